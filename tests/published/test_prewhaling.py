import pytest

import rorqual
from published import prewhaling_comparison
from published.prewhaling_comparison import EXAMPLE, KILLS, bering
from published.targets import assert_all_met


def test_every_published_size_is_met():
    assert_all_met(prewhaling_comparison.compare())


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ({"residual": 100}, 10333.05),
        ({"residual": 1000}, 10369.00),
        ({"residual": 3000}, 10448.90),
        ({"residual": 1000, "recruitment": 0}, 21052),
        ({"residual": 3000, "recruitment": 0}, 23052),
    ],
)
def test_the_bering_bounds_to_the_hundredth(flags, expected):
    assert bering(**flags) == pytest.approx(expected, abs=0.005)


@pytest.mark.parametrize(
    ("rate", "z", "expected"), [(0.03, 1, 13578.0), (0.03, 2.39, 12194.5), (0.01, 1, 17246.0)]
)
def test_the_lagged_logistic_meets_values_worked_separately(rate, z, expected):
    model = {"abundance": 4000, "year": 1970, "natural_mortality": 0.05, "lag": 5}
    stock = {"catches": KILLS, "lagged_logistic": model | {"max_growth_rate": rate, "z": z}}
    result = rorqual.prewhaling({"stocks": {"Bering": stock}})
    assert result.summary["initial_size"] == pytest.approx(expected, abs=0.05)


def test_the_example_sums_to_the_published_50_000_and_sets_no_upper_bound():
    summary = rorqual.prewhaling(EXAMPLE).summary
    assert summary["lower_bound"] == pytest.approx(10333.05 + 23973 + 11759 + 452 + 3000, abs=0.01)
    assert summary["upper_bound"] is None
    okhotsk = summary["stocks"]["Okhotsk"]["methods"]["mitchell"]
    assert okhotsk["lower_bound"] == pytest.approx(6613, abs=0.5)
