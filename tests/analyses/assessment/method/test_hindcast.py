import numpy as np
import pandas as pd
import pytest
from scipy import stats

import rorqual
from made_up_stock import SURVEYS, logistic
from rorqual.analyses.assessment.method import hindcast
from rorqual.analyses.assessment.method.influence import dfbeta
from rorqual.analyses.assessment.method.retrospective import mohns_rho


def outcomes(result):
    return dict(result.tables["acceptance"][["check", "outcome"]].to_numpy().tolist())


def test_the_worked_mase():
    rows = zip([1200, 1100, 1400], [1000, 1200, 1100], [1100, 1250, 1250], strict=True)
    found = [hindcast.Prediction("surveys", 0, *row, 0.0) for row in rows]
    assert hindcast.mase(found) == pytest.approx(0.643, abs=5e-4)
    assert hindcast.mase(found, adjusted=True) == pytest.approx(0.627, abs=5e-4)


def test_the_worked_rho_residual_and_influence():
    assert mohns_rho({1: 1100, 2: 950}, {1: 1000, 2: 1000}) == pytest.approx(0.025)
    errors = np.log(1200 / np.array([900, 1000, 1100]))
    assert hindcast.one_step_residual(errors, 0.2) == pytest.approx(0.856, abs=5e-4)
    assert dfbeta(0.70, 0.62, 0.10) == pytest.approx(0.8)


def test_the_tests_of_one_step_residuals_are_those_of_the_libraries():
    from statsmodels.stats.diagnostic import acorr_ljungbox

    residuals = np.array([0.3, 1.2, 1.9, 0.4, -0.8, -1.1, 0.2])
    assert hindcast.residual_tests(residuals) == pytest.approx(
        {
            "bias": stats.ttest_1samp(residuals, 0).pvalue,
            "autocorrelation": acorr_ljungbox(residuals, 1)["lb_pvalue"].item(),
            "normality": stats.shapiro(residuals).pvalue,
        }
    )


@pytest.fixture(scope="module")
def sound():
    return rorqual.assess(logistic(), retrospective=2, ess=3000)


def test_each_run_predicts_the_survey_that_it_lacks(sound):
    alone = rorqual.assess(logistic({"data.surveys.last_year": 2010}), ess=3000)
    sizes = alone.posterior["trajectory"].sel(year=2015).to_numpy().ravel()
    row = sound.tables["hindcast"].set_index("year").loc[2015]
    assert (row["observed"], row["previous"]) == (5900, 4800)
    assert row["predicted"] == pytest.approx(np.median(sizes))
    below = stats.norm.cdf(np.log(5900 / sizes) / np.sqrt(np.log1p(0.15**2))).mean()
    assert row["residual"] == pytest.approx(stats.norm.ppf(below))
    assert sound.warnings == []
    assert outcomes(sound)["Hindcast skill"] == outcomes(sound)["Retrospective pattern"] == "passed"


def test_forecast_rho_is_taken_a_year_after_each_runs_data(sound):
    full = sound.tables["trajectory"].set_index("year")["median"]
    runs = sound.tables["retrospective_trajectories"].set_index(["last_data_year", "year"])[
        "median"
    ]
    expected = np.mean([runs[year, year + 1] / full[year + 1] - 1 for year in (2010, 2005)])
    assert sound.summary["retrospective"]["forecast_rho"]["abundance"] == pytest.approx(expected)


@pytest.mark.parametrize("year", [1990, 2005])
def test_influence_is_that_of_an_assessment_without_the_survey(sound, year):
    without = rorqual.assess(logistic({"data.surveys.file": SURVEYS[SURVEYS["year"] != year]}))
    found = sound.tables["influence"].set_index(["year", "quantity"])["dfbeta"]
    for name in ("abundance", "msyr"):
        draws = without.posterior[name].to_numpy()
        expected = (sound.summary["posterior"][name]["median"] - np.median(draws)) / draws.std()
        assert found[year, name] == pytest.approx(expected, abs=0.12)


def test_estimates_that_the_latest_data_keep_revising_are_warned_of():
    surveys = pd.DataFrame(
        {
            "year": [1995, 2005, 2010, 2015],
            "estimate": [6000, 6000, 3500, 3000],
            "cv": [0.3, 0.3, 0.15, 0.1],
        }
    )
    result = rorqual.assess(logistic({"data.surveys.file": surveys}), retrospective=2, ess=1000)
    rho = result.summary["retrospective"]["mohns_rho"]["abundance"]
    assert 0.2 < rho < 1
    assert any(f"{rho:.0%} higher on average" in warning for warning in result.warnings)
    assert outcomes(result)["Retrospective pattern"] == "failed"


def test_runs_that_lose_the_only_count_are_named_and_left_out_of_rho():
    index = pd.DataFrame({"year": [1990, 2000, 2010], "estimate": [1.1, 1.15, 1.2], "cv": 0.3})

    def run(census_year):
        data = {
            "index": {"type": "abundance", "file": index, "bias": "free"},
            "census": {"type": "abundance", "year": census_year, "estimate": 5000, "cv": 0.1},
        }
        wide = {"uniform": [500, 100_000], "year": 2015}
        stock = logistic({"data": data, "parameters.abundance": wide})
        return rorqual.assess(stock, retrospective=2, ess=1000)

    lost, partly = run(2015), run(2005)
    for result, words in ((lost, "should be ignored"), (partly, "leaves them out")):
        (warning,) = result.warnings
        assert "no datum that gives an absolute number" in warning
        assert words in warning
    assert outcomes(lost)["Retrospective pattern"] == "not testable"
    assert abs(partly.summary["retrospective"]["mohns_rho"]["abundance"]) < 0.05
