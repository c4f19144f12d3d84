import pytest

from made_up_stock import bowhead
from published import variant_cases
from published.targets import assert_all_met, is_met, read_published

ROWS = read_published("remaining-variants.csv")
QUICK = ("mortality-", "fixed-", "ageing-", "future-", "dolphin-inshore", "M2-T1-D4")


@pytest.mark.parametrize(
    "case",
    [
        case if case.startswith(QUICK) else pytest.param(case, marks=pytest.mark.long)
        for case in ROWS["case"].unique()
    ],
)
def test_every_row_of_a_case_is_met(case):
    assert_all_met(variant_cases.compare([case]))


def test_rows_in_print_are_told_from_those_of_other_programs():
    assert len(ROWS) == 361
    cases = ["future-simple", "ageing-scaled", "mortality-1plus-1pc"]
    assert set(variant_cases.compare(cases, in_print=True)["case"]) == {"future-simple"}
    assert set(variant_cases.compare(cases, in_print=False)["case"]) == set(cases[1:])


@pytest.mark.long
def test_the_printed_age_at_maturity_is_our_age_at_first_parturition():
    compared = variant_cases.compare(file="bowhead-maturity.csv")
    assert not is_met(compared).any()
    assert_all_met(compared.assign(ours=compared["ours"] + 1))


@pytest.mark.long
def test_full_pooling_is_the_forwards_method():
    census = {"data.census.estimate": 8200, "data.census.se": 564}
    pooled = variant_cases.assessed(bowhead(variant_cases.pooled(1) | census))
    forwards = variant_cases.estimates("forwards")
    for name in ("K", "depletion", "msyr"):
        for statistic in ("q5", "median", "q95"):
            assert pooled[name][statistic] == pytest.approx(forwards[name][statistic], rel=0.02)
