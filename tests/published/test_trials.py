import pytest

import rorqual
from published import pbr_trials_comparison, rmp_trials_comparison
from published.targets import assert_all_met, is_met, read_published
from rorqual.analyses.example import find_example

TUNING_TRIAL = "F2-T1-D1"
OTHERS = [c for c in read_published("rmp-trials.csv")["case"].unique() if c != TUNING_TRIAL]


@pytest.mark.parametrize(
    "case", [TUNING_TRIAL, *(pytest.param(case, marks=pytest.mark.long) for case in OTHERS)]
)
def test_a_single_stock_trial_matches_the_commissions_program(case):
    assert_all_met(rmp_trials_comparison.compare([case]))


def test_the_tolerances_tell_one_tuning_from_another():
    published = read_published("rmp-trials.csv").query("case == 'F2-T1-D1-tuning-0.60'")
    found = rmp_trials_comparison.estimates(TUNING_TRIAL)
    ours = [found[row.quantity][row.statistic] for row in published.itertuples()]
    assert is_met(published.assign(ours=ours)).mean() < 0.5


@pytest.mark.long
def test_wades_trials_match_a_separate_program():
    compared = pbr_trials_comparison.compare()
    assert len(compared) == 16
    assert_all_met(compared)


def test_half_the_recovery_factor_makes_up_for_twice_the_deaths():
    file = find_example("pbr-trials").settings_file
    base = rorqual.trial(file, replicates=100).summary["estimates"]
    biased = rorqual.trial(file, scenario="1-deaths-doubled", replicates=100).summary["rules"]
    assert biased["Fr 0.5"]["final_depletion"] == pytest.approx(base["final_depletion"])
    assert biased["Fr 1"]["above_msyl"]["mean"] == 0
