import pandas as pd
import pytest

import rorqual
from made_up_stock import logistic
from rorqual.analyses.assessment.report.wording import chance, with_interval

RISING = pd.DataFrame(
    {
        "year": range(1989, 2020, 6),
        "estimate": [9000, 11_500, 15_000, 19_000, 24_500, 31_000],
        "cv": 0.05,
    }
)
SCATTER = {"data": {"surveys": {"additional_cv": {"uniform": [0, 1]}}}}


def recent(K):
    return {"model": {"start_year": 1989}, "parameters": {"K": K}}


def compare(scenarios):
    prior = {"loguniform": [1000, 45_000], "year": 1989}
    changes = {"data.surveys.file": RISING, "parameters.abundance": prior, "scenarios": scenarios}
    return rorqual.assess(logistic(changes), all_scenarios=True, ess=1000)


@pytest.fixture(scope="module")
def compared():
    wasteful = {"extends": "large", "data": {"surveys": {"additional_cv": 0.5}}}
    wasteful["parameters"] = {"max_growth_rate": 0.042}  # that of the surveys, so nothing drifts
    return compare(
        {"scatter": SCATTER, "small": recent(45_000), "large": recent(150_000), "vague": wasteful}
    )


def test_scenarios_are_rejected_for_misfit_or_for_far_less_evidence(compared):
    assert compared.summary["rejected"] == {
        "reference": "misfit",
        "scatter": "misfit",
        "vague": "evidence",
    }


def test_the_headline_keeps_rejected_scenarios_out_of_its_ranges(compared):
    verdict, rest = compared._report.headline.split(". ", 1)
    assert verdict == "The data reject reference, scatter and vague"
    assert not any(name in rest for name in compared.summary["rejected"])
    low, high = (compared.scenarios[name].summary for name in ("large", "small"))
    assert f"from {with_interval(low['posterior'], 'depletion', 90, '')} in large" in rest
    assert f"in large to {chance(high['probability_above_msyl'])} in small" in rest


def test_the_terminal_marks_each_row_and_gives_its_interval_and_probability(compared):
    rows = compared._report.terminal[0].frame.to_dict("records")
    for row, (name, result) in zip(rows, compared.scenarios.items(), strict=True):
        assert ("Rejected" in row["Scenario"]) == (name in compared.summary["rejected"])
        assert row["Probability above MSYL"] == chance(result.summary["probability_above_msyl"])
        assert " to " in row["Share of K"]


def test_every_line_of_the_trajectories_is_named(compared):
    names = compared.plot("trajectory").axes[0].get_legend_handles_labels()[1]
    assert sorted(name.split()[0] for name in names) == sorted(compared.scenarios)


def test_a_comparison_gives_no_estimate_if_every_scenario_is_rejected():
    assert compare({"scatter": SCATTER})._report.headline.startswith(
        "The data reject every scenario, so"
    )
