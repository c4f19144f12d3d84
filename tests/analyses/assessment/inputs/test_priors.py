"""Slips in the unit of a prior's spread, or of a multiple. All inputs are invented."""

import pandas as pd
import pytest

import rorqual
from made_up_stock import logistic
from rorqual import InputError

SLIPS = [
    ({"lognormal": [20000, 5000]}, "SD of the logarithm"),
    ({"lognormal": [20000, 25]}, "0.25 for 25%"),
    ({"normal": [20000, 0.25]}, r"normal = \[20000, 5000\]"),
    ({"normal": [200, 0.25]}, r"normal = \[200, 50\]"),
    ({"mixture": [{"weight": 1, "lognormal": [20000, 25]}]}, "0.25 for 25%"),
]


@pytest.mark.parametrize(("prior", "advice"), SLIPS)
def test_a_spread_in_the_wrong_unit_is_refused_by_every_command(prior, advice):
    future = {
        "life_history": "porpoise",
        "parameters": {"abundance": prior, "initial_depletion": 0.4},
        "bycatch": {"number": 100},
    }
    stock = logistic({"parameters.abundance": prior | {"year": 2010}})
    stock_commands = (rorqual.assess, rorqual.check, rorqual.fit, rorqual.hit, rorqual.simulate)
    for command, settings in [(rorqual.project, future), *((c, stock) for c in stock_commands)]:
        with pytest.raises(InputError, match=f"parameters.abundance.*{advice}"):
            command(settings)


@pytest.mark.parametrize(
    ("key", "value", "advice"),
    [
        ("catches.multiplier", 120, "1.2 for 120%"),
        ("catches.multiplier", {"uniform": [100, 140]}, "1.2 for 120%"),
        ("catches.multiplier", {"normal": [1.2, 5]}, "0.05 for 5%"),
        ("data.surveys.bias", {"lognormal": [0.9, 10]}, "SD of the logarithm"),
        ("parameters.max_growth_rate", {"normal": [0.04, 1]}, "0.01 for 1%"),
        ("parameters.max_growth_rate", {"beta": [0.04, 0.01]}, "two shapes"),
    ],
)
def test_percentages_are_refused_in_other_priors(key, value, advice):
    with pytest.raises(InputError, match=f"{key}.*{advice}"):
        rorqual.check(logistic({key: value}))


@pytest.mark.parametrize(
    ("key", "value"),
    [("catches.multiplier", 20), ("data.surveys.bias", 80), ("model.capacity.2000", 50)],
)
def test_a_multiple_that_may_be_a_percentage_draws_a_warning(key, value):
    (warning,) = rorqual.check(logistic({key: value})).warnings
    assert key in warning
    assert f"{value}%" in warning


@pytest.mark.parametrize(
    "changes",
    [
        {"parameters.abundance": {"lognormal": [5000, 2], "year": 2010}},
        {"parameters.abundance": {"normal": [5000, 50], "year": 2010}},
        {"parameters.max_growth_rate": {"normal": [0, 0.1], "min": 0}},
        {"parameters.max_growth_rate": {"beta": [0.5, 0.5], "max": 0.1}},
        {"catches.multiplier": {"normal": [1.6, 0.04]}},
    ],
)
def test_wide_and_narrow_priors_that_make_sense_pass(changes):
    assert not rorqual.check(logistic(changes)).warnings


def two_periods(fraction):
    table = pd.DataFrame({"year": range(1950, 1980), "low": 100, "high": 400})
    series = {"file": table, "between": ["low", "high"]}
    late = series | {"first_year": 1965, "fraction": fraction}
    return logistic({"catches": {"early": series | {"last_year": 1964}, "late": late}})


def test_series_that_share_a_fraction_act_as_one():
    shared = two_periods("early")
    whole = shared | {"catches": {"early": shared["catches"]["early"] | {"last_year": 1979}}}
    found, expected = (
        rorqual.assess(stock, ess=300, threads=1).summary["posterior"] for stock in (shared, whole)
    )
    assert "catch_fraction_late" not in found
    for name in ("catch_fraction_early", "K"):
        assert found[name] == pytest.approx(expected[name], rel=1e-4)


@pytest.mark.parametrize("other", ["late", "erly", "0.5"])
def test_a_fraction_is_shared_only_with_a_series_that_has_one(other):
    with pytest.raises(InputError, match=r"catches\.late\.fraction.*Name one of early"):
        rorqual.check(two_periods(other))
