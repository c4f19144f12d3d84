"""The fast form of the Catch Limit Algorithm that trials use, against that of `rorqual limit`."""

import numpy as np
import pandas as pd
import pytest

import rorqual
from rorqual.analyses.trials.method import cla_rule

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

K = 10_000
ACCURACY = 1e-4 * K  # what the Commission's trials program asks of its own routine
PRISTINE = {"stock": {"depletion": 0.99, "msyr": 0.01}}
RECOVERING = {"stock": {"depletion": 0.3, "msyr": 0.04}}
CASES = {
    "base": PRISTINE,
    "recovering": RECOVERING,
    "reported after the next assessment": PRISTINE | {"surveys": {"delay": 3, "first_year": -6}},
    "zero estimates": {"stock": {"depletion": 0.02, "msyr": 0.04}},
    "never hunted": {"stock": {"depletion": 1, "msyr": 0.01, "catch_years": 0}},
    "vague surveys": PRISTINE | {"surveys": {"cv": 1.5}},
    "crash": PRISTINE | {"removals": {"multiplier": 10}},
    "estimates that outgrow the grid": RECOVERING | {"surveys": {"bias": [[0, 0.05], [99, 20]]}},
    "low quantile": PRISTINE | {"rules": {"low": {"type": "cla", "probability": 0.05}}},
    "precise yearly surveys": RECOVERING
    | {"surveys": {"type": "lognormal", "cv": 0.1, "interval": 1}},
}


def limits_both_ways(monkeypatch, settings, years, replicates=3, seed=1):
    """The grid's limit and the reference's, in each replicate of those years of a trial."""
    pairs, on_the_grid = [], cla_rule.Assessor.limits

    def compared(assessor, evidence):
        limits = on_the_grid(assessor, evidence)
        for row, limit in enumerate(limits if evidence.year in years else []):
            pairs.append((limit, cla_rule.single_limit(evidence, row, assessor._tuning)))
        return limits

    monkeypatch.setattr(cla_rule.Assessor, "limits", compared)
    rorqual.trial(settings, replicates=replicates, seed=seed)
    return np.array(pairs).T


@pytest.mark.parametrize("case", CASES)
def test_the_grid_gives_the_limit_of_the_reference(monkeypatch, case):
    fast, reference = limits_both_ways(monkeypatch, CASES[case], years={0, 10, 70, 95})
    assert reference.max() > 5 * ACCURACY
    assert fast == pytest.approx(reference, abs=ACCURACY)


def test_a_long_history_through_a_bottleneck_is_resolved(monkeypatch):
    stock = {"depletion": 0.55, "msyr": 0.025, "catch_years": 30, "protected_years": 120}
    fast, reference = limits_both_ways(monkeypatch, {"stock": stock}, years={90})
    assert reference.max() > 5 * ACCURACY
    assert fast == pytest.approx(reference, abs=ACCURACY)


@pytest.mark.parametrize("msyr", [0.01, 0.025])
def test_centuries_of_surveys_are_resolved(monkeypatch, msyr):
    settings = {"years": 600, "stock": {"depletion": 0.8, "msyr": msyr}}
    fast, reference = limits_both_ways(monkeypatch, settings, years={200, 595})
    assert reference.max() > 5 * ACCURACY
    assert fast == pytest.approx(reference, abs=ACCURACY)


def test_a_sharp_peak_of_productivity_away_from_the_crowded_nodes_is_resolved(monkeypatch):
    """This replicate grows one, and a grid that is blind to it misses by half a whale."""
    fast, reference = limits_both_ways(monkeypatch, CASES["precise yearly surveys"], {75}, 1, 5)
    assert fast == pytest.approx(reference, abs=ACCURACY / 4)


def test_where_no_grid_will_do_the_reference_is_used(monkeypatch):
    monkeypatch.setattr(cla_rule, "_SHAPES", ((16, 8), (32, 8)))
    fast, reference = limits_both_ways(monkeypatch, PRISTINE | {"years": 6}, years={0, 5})
    assert reference.min() > 0
    assert (fast == reference).all()


def test_a_trial_sets_the_limits_that_the_limit_command_would():
    def by_the_command(data):
        surveys = {"year": 2000 + data.survey_years, "estimate": data.estimates, "cv": data.cvs}
        return rorqual.limit(
            catches=pd.DataFrame({"year": 2000 + data.catch_years, "catch": data.catches}),
            surveys=pd.DataFrame(surveys),
            year=2000 + data.year,
        ).summary["limit"]

    rules = {"fast": {"type": "cla"}, "command": {"function": by_the_command, "cycle_years": 5}}
    found = rorqual.trial(PRISTINE | {"years": 30, "rules": rules}, replicates=1)
    catches = found.tables["trajectories"].query("quantity == 'catch'").groupby("rule")["median"]
    fast, command = (catches.get_group(rule).to_numpy() for rule in rules)
    assert command.min() > 20
    assert fast == pytest.approx(command, rel=2e-3)


def test_limits_are_phased_out_when_surveys_stop():
    found = rorqual.trial(PRISTINE | {"years": 20, "surveys": {"years": [-1]}}, replicates=1)
    catch = found.tables["trajectories"].query("quantity == 'catch'")["median"].to_numpy()
    assert catch[5:10] / catch[5] == pytest.approx([1, 1, 1, 0.8, 0.6])
    assert catch[11] == pytest.approx(catch[10] / 2)
    assert not catch[12:].any()
