import tomllib

import pytest

import rorqual
from published import survey_trend_comparison as comparison
from published.targets import assert_all_met


@pytest.mark.long
def test_every_published_figure_is_met():
    compared = comparison.compare()
    assert len(compared) == 20
    assert_all_met(compared)


def test_the_printed_totals_cannot_stand_in_for_the_unprinted_strata():
    slope = comparison.central_totals().summary["estimates"]["slope"]
    assert (slope["estimate"], slope["se"]) == pytest.approx((-0.0118, 0.0348), abs=1e-4)


@pytest.mark.long
def test_power_agrees_with_a_separate_simulation_of_the_same_assumptions():
    folder = comparison.EXAMPLES / "porpoise-power"
    settings = tomllib.loads((folder / "porpoise-power.toml").read_text(encoding="utf-8"))
    settings["survey"]["file"] = folder / settings["survey"]["file"]
    settings["power"]["max_years"] = 2
    table = rorqual.power(settings, replicates=20_000).tables["power"]
    table = table.set_index(["level", "change"]).sort_index()
    # Both simulations have 20,000 replicates: three SEs of a difference are at most 0.015.
    declines = table.power.loc[:, [-0.1, -0.05]].sort_index().tolist()
    assert declines == pytest.approx([0.745, 0.302, 0.840, 0.440], abs=0.015)
    wrong = table.wrong_sign_probability[0.1]
    assert wrong[0.05] == pytest.approx(0.148, abs=0.011)
    assert wrong[0.1] == pytest.approx(0.021, abs=0.0043)
