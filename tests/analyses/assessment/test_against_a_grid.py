"""The logistic posterior of awkward stocks beside a plain grid. All inputs are invented.

The grid shares no code with the package. Its axes are the uniform numbers behind the priors.
"""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pytest

import rorqual

ESS, YEAR, LATER = 8000, 2020, 2060
HUNT = dict.fromkeys(range(1950, 1980), 300)
FALLING = {1992: 10_000, 2000: 9300, 2008: 8000, 2015: 6800}
RISING = {1995: 3100, 2005: 4400, 2015: 5200}


@dataclass
class Case:
    """A pair is a prior's ends: log-uniform for K and the abundance, and otherwise uniform."""

    catches: dict
    surveys: dict
    cv: float = 0.2
    r: tuple | float = (0, 0.08)
    z: float = 2.39
    K: tuple | None = None
    abundance: tuple | None = None  # in 2015
    start_year: int | None = None
    depletion: tuple | None = None
    capacity: tuple | float = 1.0  # by 2020
    deaths: tuple | float = 0.0  # from 2000 on
    least: float = 0
    points: int = 20_000
    seeds: int = 1
    stated: dict = field(default_factory=dict)

    def settings(self):
        def prior(given, kind="uniform"):
            return {kind: list(given)} if isinstance(given, tuple) else given

        parameters = {"max_growth_rate": prior(self.r), "z": self.z}
        if self.K:
            parameters["K"] = prior(self.K, "loguniform")
        if self.abundance:
            parameters["abundance"] = prior(self.abundance, "loguniform") | {"year": 2015}
        if self.depletion:
            parameters["initial_depletion"] = prior(self.depletion)
        model = {"type": "logistic", "capacity": {"2020": prior(self.capacity)}}
        surveys = pd.DataFrame(self.surveys.items(), columns=["year", "estimate"]).assign(
            cv=self.cv
        )
        return {
            "year": YEAR,
            "report_years": [LATER],
            "catches": {"file": pd.DataFrame(self.catches.items(), columns=["year", "catch"])},
            "model": model | ({"start_year": self.start_year} if self.start_year else {}),
            "parameters": parameters,
            "events": {"nets": {"first_year": 2000, "mortality": prior(self.deaths)}}
            if self.deaths
            else {},
            "data": {
                "surveys": {"type": "abundance", "file": surveys},
                "least": {"type": "minimum", "animals": self.least},
            },
        }

    def grid(self):
        """Weights, quantities and the log evidence."""
        names = ("r", "K", "abundance", "depletion", "capacity", "deaths")
        at = {name: getattr(self, name) for name in names}
        free = [name for name in names if isinstance(at[name], tuple)]
        # A rank-one lattice covers each axis far more finely than a product of few points.
        units = np.outer(np.sqrt([2, 3, 5][: len(free)]), np.arange(1, self.points + 1)) % 1
        for name, unit in zip(free, units, strict=True):
            low, high = at[name]
            is_log = name in ("K", "abundance")
            at[name] = low * (high / low) ** unit if is_log else low + (high - low) * unit
        first = self.start_year or min(self.catches)

        def room(K, year):
            return K * (1 + (at["capacity"] - 1) * min((year - first) / (YEAR - first), 1))

        def growth(N, K, year):
            return at["r"] * N * (1 - (N / room(K, year)) ** self.z)

        def path(K, share, last):
            sizes = {first: K * share + 0 * units[0]}
            for year in range(first, last):
                N = sizes[year] + growth(sizes[year], K, year) - self.catches.get(year, 0)
                N = N * (1 - at["deaths"] * (year >= 2000))
                sizes[year + 1] = np.where(N >= 1, N, 0)
            return sizes

        K, share = at["K"], 1 if at["depletion"] is None else at["depletion"]
        if self.abundance:
            low, high = (0 * K, 0 * K + 1) if self.K else (0 * units[0], 0 * units[0] + 3e5)
            for _ in range(50):
                middle = (low + high) / 2
                K, share = (K, middle) if self.K else (middle, share)
                over = path(K, share, 2015)[2015] > at["abundance"]
                low, high = np.where(over, low, middle), np.where(over, middle, high)
        N = path(K, share, LATER)
        feasible = N[YEAR] > 0
        if self.abundance:
            feasible &= np.abs(N[2015] / at["abundance"] - 1) < 1e-6
        known, variance = range(first, YEAR + 1), np.log1p(self.cv**2)
        lowest = np.min([N[year] for year in known], axis=0)
        weights = 1.0 * (feasible & (lowest >= self.least))
        for year, estimate in self.surveys.items():
            miss = np.log(estimate / np.maximum(N[year], 1e-9))
            weights *= (
                np.exp(-(miss**2) / (2 * variance)) / np.sqrt(2 * np.pi * variance) / estimate
            )
        steady = growth(N[YEAR], K, YEAR) - N[YEAR] * at["deaths"] / (1 - at["deaths"])
        quantities = {
            "K": K,
            "abundance": N[YEAR],
            "depletion": N[YEAR] / room(K, YEAR),
            "replacement_yield": steady,
            "min_abundance": lowest,
            "min_depletion": np.min([N[year] / room(K, year) for year in known], axis=0),
            f"abundance_{LATER}": N[LATER],
        }
        return weights / weights.sum(), quantities, np.log(weights.sum() / feasible.sum())


CASES = {
    "a lethal plan": Case(
        HUNT | dict.fromkeys(range(2020, 2060), 120),
        {2015: 1500},
        0.3,
        abundance=(200, 20_000),
        least=300,
    ),
    "above a falling K": Case(
        {1990: 0, 2019: 0},
        FALLING,
        0.15,
        r=0.05,
        K=(5000, 30_000),
        abundance=(2000, 30_000),
        start_year=1990,
        capacity=(0.2, 1.5),
        points=1_500_000,  # only one in 3,000 fits the surveys
        seeds=8,  # a proposal with light tails often misses the far end of this ridge
        stated={"abundance": 6440, "replacement_yield": -186},
    ),
    "forwards to near K": Case(HUNT, RISING, r=(0, 0.118), z=5, K=(3000, 30_000)),
    "K triples": Case(
        dict.fromkeys(HUNT, 20), {2015: 7000}, 0.1, r=0.02, K=(2000, 9000), capacity=3.0
    ),
    "a recent start": Case(
        dict.fromkeys(range(1950, 2020), 60),
        RISING,
        abundance=(1000, 20_000),
        start_year=1985,
        depletion=(0.1, 1),
    ),
    "lasting deaths": Case(HUNT, FALLING, 0.15, abundance=(2000, 30_000), deaths=(0, 0.08)),
}


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=[pytest.mark.long] * (case.points > 100_000))
        for name, case in CASES.items()
    ],
)
def test_the_posterior_is_that_of_a_grid(name):
    case = CASES[name]
    grid = case.grid()
    for seed in range(1, case.seeds + 1):
        assert_like(grid, case, rorqual.assess(case.settings(), ess=ESS, seed=seed).summary)


def assert_like(grid, case, summary):
    weights, quantities, log_evidence = grid
    size = 1 / (1 / ESS + (weights**2).sum())
    assert size > 200  # or the grid could tell nothing
    for quantity, values in quantities.items():
        for statistic, level in {"q5": 0.05, "median": 0.5, "q95": 0.95}.items():
            ours, error = (
                summary["posterior"][quantity][statistic],
                np.sqrt(level * (1 - level) / size),
            )
            near = 1e-5 * abs(ours)  # many draws may share one value, such as zero
            below, up_to = (
                weights[chosen].sum() for chosen in (values < ours - near, values <= ours + near)
            )
            assert below - 4 * error < level < up_to + 4 * error, (quantity, statistic)
    assert summary["diagnostics"]["log_evidence"] == pytest.approx(log_evidence, abs=0.08)
    dead = weights[quantities[f"abundance_{LATER}"] == 0].sum()
    assert summary["probability_died_out"] == pytest.approx({str(LATER): dead}, abs=2 / size**0.5)
    for quantity, median in case.stated.items():
        assert summary["posterior"][quantity]["median"] == pytest.approx(median, rel=0.03)
