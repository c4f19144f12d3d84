import numpy as np
import pytest
from scipy import stats

import rorqual
from analyses.hitter_fitter.worked_stock import SURVEYS, stock
from rorqual import InputError
from rorqual.analyses.example import find_example
from rorqual.analyses.simulation.method.performance import statistics

OVERCONFIDENT = {"sure": {"parameters": {"msyr": {"uniform": [0.06, 0.07]}}}}


def coverages(result, estimator="reference"):
    estimates = result.summary["estimators"][estimator]["estimates"]
    return {name: found["coverage90"] for name, found in estimates.items()}


def chance_range(replicates, quantities):
    """Holds all the coverages of true 90% intervals 99 times in 100."""
    low, high = stats.binom.interval(1 - 0.01 / quantities, replicates, 0.9)
    return low / replicates, high / replicates


@pytest.mark.long
@pytest.mark.parametrize(
    "settings",
    [find_example("bowhead").settings_file, stock(), stock(process_sd={"uniform": [0, 0.1]})],
    ids=["bowhead", "logistic", "process error"],
)
def test_with_the_truth_from_the_prior_90_percent_intervals_cover_90_percent(settings):
    result = rorqual.simulate(settings, replicates=400, ess=500)
    found = coverages(result)
    low, high = chance_range(400, len(found))
    # An interval of whole numbers holds its ends whole, so it covers more.
    assert found.pop("last_juvenile_age", 1) >= low
    assert {"K", "depletion", "msyr", "replacement_yield"} <= set(found)
    assert {name: share for name, share in found.items() if not low <= share <= high} == {}
    assert result.summary["estimators"]["reference"]["refits"] == 400


def test_a_wrong_prior_is_found_out_on_the_same_data_sets():
    result = rorqual.simulate(
        stock(scenarios=OVERCONFIDENT), estimators=["reference", "sure"], replicates=40, ess=200
    )
    low, _ = chance_range(40, 1)
    assert coverages(result, "sure")["msyr"] < low <= coverages(result)["msyr"]
    sound, wrong = result._report.headline.split('"sure"')
    assert "as chance allows" in sound and "too seldom" in wrong
    rows = result.tables["replicates"].query("quantity == 'msyr'")
    truths = rows.pivot(index="replicate", columns="estimator", values="truth")
    assert truths["sure"].equals(truths["reference"])
    errors = rows.query("estimator == 'sure'").eval("estimate - truth")
    stated = result.summary["estimators"]["sure"]["estimates"]["msyr"]
    assert stated["bias"] == pytest.approx(errors.mean())
    assert stated["rmse"] == pytest.approx((errors**2).mean() ** 0.5)


def test_maximum_likelihood_recovers_a_fixed_truth_from_precise_data():
    data = {"surveys": {"type": "abundance", "file": SURVEYS.assign(log_se=1e-4)}}
    result = rorqual.simulate(stock(data), truth="fit", method="fit", replicates=10)
    assert result.summary["estimates"]["msyr"]["relative_rmse"] < 1e-3


def test_threads_change_no_number():
    runs = [rorqual.simulate(stock(), replicates=12, ess=100, threads=n) for n in (1, 2)]
    assert runs[0].tables["replicates"].equals(runs[1].tables["replicates"])


def test_the_report_is_sound_and_few_data_sets_are_warned_of(check_report, tmp_path):
    result = rorqual.simulate(stock(), replicates=10, ess=100)
    result.save(tmp_path)
    assert "only 10 data sets" in check_report(tmp_path).inner_text("body")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"truth": "real"}, "prior, posterior, fit"),
        ({"method": "fit", "ess": 500}, "no effect"),
        ({"estimators": "other"}, "other"),
        ({"replicates": 10**9}, "^replicates"),
    ],
)
def test_bad_arguments_are_explained(arguments, message):
    with pytest.raises(InputError, match=message):
        rorqual.simulate(stock(), **arguments)


def test_coverage_counts_the_truths_inside_each_interval():
    truth = np.array([0.5, 1.5, 5, 5, 5, 8.5, 8.5, 9.5])
    found = statistics(truth, truth, *np.full((8, 4), [1, 2, 8, 9]).T)
    assert (found["coverage90"], found["coverage95"]) == (3 / 8, 6 / 8)
    assert (found["truth_below90"], found["truth_above90"]) == (2 / 8, 3 / 8)
    on_the_limits = statistics(truth, truth, truth, truth, truth, truth)  # as whole ages can be
    assert (on_the_limits["coverage90"], on_the_limits["coverage95"]) == (1, 1)
