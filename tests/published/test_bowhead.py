import pytest

import rorqual
from made_up_stock import bowhead
from published import bowhead_comparison
from published.bowhead_comparison import ESS, STOCK_FILE, beside_the_paper
from published.targets import assert_all_met


def reference_rows(summary):
    return beside_the_paper({"reference": summary}).query("case == 'reference'")


@pytest.mark.parametrize("seed", [1, 2, 3, 4, 5])
def test_the_reference_case_is_met_on_any_seed(seed):
    summary = rorqual.assess(STOCK_FILE, ess=ESS, seed=seed).summary
    assert summary["diagnostics"]["ess"] >= ESS
    assert_all_met(reference_rows(summary))


@pytest.mark.long
def test_every_published_figure_is_met():
    compared = bowhead_comparison.compare()
    assert len(compared) == 522
    assert_all_met(compared)


def test_the_papers_upper_limits_are_not_95_percent_points():
    summary = rorqual.assess(STOCK_FILE, ess=ESS).summary

    def typical_miss():
        rows = reference_rows(summary).query("statistic == 'q97.5'")
        return (rows["ours"] / rows["value"] - 1).abs().median()

    assert typical_miss() < 0.01
    for statistics in (*summary["posterior"].values(), *summary["prior"].values()):
        statistics["q97.5"] = statistics["q95"]
    assert typical_miss() > 0.03


@pytest.mark.parametrize(("formula", "median"), [("punt-1999", 0.0514), ("true", 0.033)])
def test_the_papers_growth_rate_follows_the_printed_formula(formula, median):
    summary = rorqual.assess(bowhead({"model.growth_rate_formula": formula})).summary
    assert summary["posterior"]["max_growth_rate"]["median"] == pytest.approx(median, abs=0.001)
