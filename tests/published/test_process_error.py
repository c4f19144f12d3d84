import pytest

from published import process_error_comparison as comparison
from published.targets import assert_all_met, read_published

CASES = [
    case for case in read_published("process-error.csv")["case"].unique() if "project" not in case
]


@pytest.mark.parametrize(
    "case", [pytest.param(case, marks=[pytest.mark.long] * (case != "gray")) for case in CASES]
)
def test_every_row_is_met(case, outside):
    summaries = comparison.summaries_of(case, comparison.cases(outside)[case])
    assert_all_met(comparison.beside_the_rows(summaries))
    assert summaries[case]["diagnostics"]["draws"] < 20 * comparison.ESS
