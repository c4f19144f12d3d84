import numpy as np
import pytest
from scipy import stats

import rorqual
from made_up_stock import CATCHES, NormalEstimate, bowhead, logistic
from rorqual.analyses.assessment.saved import reopen

PYTHON_OBJECTS = {
    "parameters.max_growth_rate": stats.beta(5, 95),
    "catches.multiplier": {"mixture": [{"weight": 1, "prior": stats.uniform(1, 0.2)}]},
    "data.mine": NormalEstimate(2010, 4000, 300),
}


@pytest.mark.parametrize(
    ("stock", "scenario"),
    [(bowhead(), None), (bowhead(), "preferred-1950"), (logistic(PYTHON_OBJECTS), None)],
    ids=["equilibrium", "recent start", "Python objects"],
)
def test_reopened_draws_follow_their_saved_trajectories(tmp_path, stock, scenario):
    result = rorqual.assess(stock, scenario=scenario, ess=1000)
    model, solution, *_ = reopen(result.save(tmp_path, report=False))
    sizes = solution.every_year(["1+"])[1].sizes("1+", model.years)
    np.testing.assert_allclose(sizes.T, result.posterior["trajectory"][0], rtol=1e-6)


def test_a_changed_input_is_named_and_the_saved_copy_is_used(tmp_path):
    path = tmp_path / "landings.csv"
    CATCHES.to_csv(path, index=False)
    result = rorqual.assess(logistic({"catches.file": path}), ess=2000)
    assert reopen(result).timeline.warnings == []
    CATCHES.assign(catch=1).to_csv(path, index=False)
    model, _, timeline, _ = reopen(result)
    assert timeline.warnings[0].startswith("landings.csv has changed")
    assert model.catches[0].landed.sum() == CATCHES["catch"].sum()


def test_the_assessments_own_warnings_are_passed_on():
    assert (
        "warns: There are no data"
        in reopen(rorqual.assess(logistic({"data": None}))).timeline.warnings[0]
    )


def test_draws_that_the_model_no_longer_gives_are_refused():
    result = rorqual.assess(logistic(), ess=500)
    result.provenance["settings"]["catches"]["last_year"] = 1970
    with pytest.raises(rorqual.InputError, match="does not reproduce"):
        reopen(result)


def test_what_is_not_one_assessment_is_refused(tmp_path):
    several = rorqual.assess(logistic(), all_scenarios=True, ess=500)
    for given, words in [
        (several, "several scenarios"),
        (rorqual.check(logistic()), "results of `rorqual check`"),
        (tmp_path, "no results here"),
        (3, "not an assessment"),
    ]:
        with pytest.raises(rorqual.InputError, match=words):
            reopen(given)
