import numpy as np
import pandas as pd
import pytest

import rorqual
from analyses.hitter_fitter.worked_stock import CENSUS, Z, stock
from rorqual.estimation.profiles import RISES

FASTEST = 0.118


def weakly_surveyed(catches, surveys, year=2020):
    return {
        "year": year,
        "catches": {"file": catches},
        "model": {"type": "logistic"},
        "parameters": {
            "max_growth_rate": {"uniform": [0, FASTEST]},
            "z": Z,
            "abundance": {"loguniform": [500, 60_000], "year": 2000},
        },
        "data": {"surveys": {"type": "abundance", "file": surveys}},
    }


def on_a_grid(catches, surveys):
    """Each quantity and −ln L, for stocks inside the bounds, by the equation written out."""
    rate, K = np.meshgrid(FASTEST * np.linspace(0, 1, 150) ** 2, np.geomspace(500, 90_000, 900))
    size, sizes, killed = K.copy(), {}, dict(catches.to_numpy().tolist())
    for year in range(catches["year"].min(), 2021):
        sizes[year] = size
        size = size + rate * size * (1 - (size / K) ** Z) - killed.get(year, 0)
        size = np.where(size >= 1, size, np.nan)
    cost = sum(
        0.5 * (np.log(estimate / sizes[year]) / sd) ** 2
        + np.log(estimate * sd * (2 * np.pi) ** 0.5)
        for year, estimate, sd in surveys.itertuples(index=False)
    )
    now = sizes[2020]
    found = {"K": K, "abundance": now, "depletion": now / K, "msyr": rate * Z / (Z + 1)}
    found["replacement_yield"] = rate * now * (1 - (now / K) ** Z)
    return found, np.where((sizes[2000] >= 500) & (sizes[2000] <= 60_000) & (now > 0), cost, np.inf)


def test_a_profile_finds_the_valley_at_a_growth_rate_of_zero():
    catches = pd.DataFrame({"year": range(1930, 1960), "catch": 150})
    surveys = pd.DataFrame({"year": [2005, 2010], "estimate": [4100, 3700], "cv": 0.3})
    K = rorqual.fit(weakly_surveyed(catches, surveys), profile="K").summary["estimates"]["K"]
    assert (K["profile90_lower"], K["profile90_upper"]) == pytest.approx((2769, 9980), rel=1e-3)


@pytest.mark.parametrize(
    "seed", [0, 1, *(pytest.param(n, marks=pytest.mark.long) for n in range(2, 14))]
)
def test_no_point_within_the_rise_lies_outside_the_interval(seed):
    rng = np.random.default_rng(seed)
    first, size, count = rng.integers(1900, 1960), np.exp(rng.uniform(7, 9.5)), rng.integers(2, 5)
    catches = pd.DataFrame({"year": range(first, first + rng.integers(10, 60))})
    catches["catch"] = round(size * rng.uniform(0.01, 0.1))
    sd = rng.uniform(0.1, 0.4)
    years = np.sort(rng.choice(np.arange(1985, 2020), count, replace=False))
    surveys = pd.DataFrame(
        {"year": years, "estimate": size * np.exp(rng.normal(0, sd, count)), "log_se": sd}
    )
    summary = rorqual.fit(weakly_surveyed(catches, surveys)).summary
    quantities, cost = on_a_grid(catches, surveys)
    rises = cost - summary["diagnostics"]["neg_log_lik"]
    assert rises.min() > -0.003
    for level, rise in RISES.items():
        for name, values in quantities.items():
            low, high = (
                summary["estimates"][name][f"profile{level}_{end}"] for end in ("lower", "upper")
            )
            inside, slack = values[rises < rise - 0.02], 0.005 * (high - low) + 1e-6
            assert low - slack <= inside.min(), (name, level)
            assert inside.max() <= high + slack, (name, level)


def test_a_profile_by_data_shows_two_estimates_in_conflict():
    data = {
        name: CENSUS | {"estimate": size, "se": 100}
        for name, size in (("low", 1000), ("high", 1400))
    }
    prior = {"uniform": [500, 2000], "year": 2000}
    result = rorqual.fit(stock(data, msyr=0.02, abundance=prior), profile="abundance_2000")
    assert result.summary["estimates"]["abundance_2000"]["estimate"] == pytest.approx(1200, abs=0.5)
    for name, rows in result.tables["profiles_by_data"].groupby("data"):
        exact = 0.5 * ((rows["value"] - data[name]["estimate"]) / 100) ** 2
        assert rows["rise"].tolist() == pytest.approx((exact - exact.min()).tolist(), abs=1e-4)
        assert np.interp(1200, rows["value"], rows["rise"]) + exact.min() == pytest.approx(
            2, abs=0.01
        )
    assert result.figures[:3] == ["trajectory", "profiles", "profiles-by-data"]
