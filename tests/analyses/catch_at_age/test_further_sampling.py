"""`simulate` on a file for `vpa`."""

import numpy as np
import pytest

import rorqual
from analyses.catch_at_age.known_stocks import AgedStock
from analyses.catch_at_age.minke import adapt_settings, changed, point_estimates
from rorqual.analyses.catch_at_age.method.adapt import future

PLAN = {
    "years": [2015, 2016, 2018],
    "block": "coastal",
    "catch": 2000,
    "fraction_aged": 0.2,
    "survey": "index",
    "cv": 0.1,
    "recruitment_years": [2005, 2014],
}


def planned(**changes):
    return changed(AgedStock().settings() | {"future": dict(PLAN)}, **changes)


def simulated(replicates=50, **changes):
    return rorqual.simulate(planned(**changes), replicates=replicates, threads=1)


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {
            "blocks__coastal__first_age": 3,
            "blocks__coastal__selectivity": [{"ages": 3, "value": "free"}],
        },
        {"data__index__bias_trend": 0.02, "data__index__power": 0.7},
        {"mortality__multipliers": {"2012": 1, "2017": 1.5}},
    ],
    ids=["plain", "young not fitted", "drifting index", "changing mortality"],
)
def test_near_perfect_new_data_recover_each_true_stock(changes):
    exact = {"years": list(range(2015, 2021)), "catch": 3000, "fraction_aged": 1, "cv": 0.002}
    noisy = {f"blocks__{name}__number_aged": 30 for name in ("coastal", "pelagic")}
    result = simulated(20, future=PLAN | exact, **noisy, **changes)
    young = result.summary["estimates"]["recruits_2014"]
    assert young["rmse"] < 0.5 * young["rmse_now"]
    assert abs(young["bias"]) < 0.1 * young["mean_truth"]


def test_todays_error_is_the_spread_of_the_bootstrap_and_the_statistics_follow_the_table():
    result, today = simulated(100), rorqual.vpa(planned(), bootstrap=200, threads=1)
    row = result.summary["estimates"]["m_mean"]
    assert row["rmse_now"] == pytest.approx(today.summary["estimates"]["m_mean"]["sd"], rel=0.25)
    own = result.tables["replicates"].query("quantity == 'm_mean'")
    assert row["rmse"] == pytest.approx(np.sqrt(np.mean((own["estimate"] - own["truth"]) ** 2)))
    errors = point_estimates(today)["m_mean"] - own["truth"]
    assert row["rmse_now"] == pytest.approx(np.sqrt(np.mean(errors**2)))


def test_another_scenario_can_be_the_truth_and_the_run_can_be_repeated(tmp_path):
    result = simulated(10, future__truth="high", scenarios__high={"mortality": {"rate": 0.15}})
    row = result.summary["estimates"]["m_mean"]
    assert row["mean_truth"] == pytest.approx(0.15)
    assert row["rmse_now"] == pytest.approx(0.06, abs=1e-3)
    assert 0.09 < row["mean_estimate"] < 0.15
    again = rorqual.simulate(result.restore_inputs(tmp_path), replicates=10)
    assert again.summary["estimates"]["m_mean"] == pytest.approx(row)


def test_a_run_resumes_and_is_the_same_on_any_threads(tmp_path, monkeypatch):
    first = rorqual.simulate(adapt_settings(), replicates=100, threads=2, checkpoint=tmp_path)
    longer = rorqual.simulate(adapt_settings(), replicates=150, threads=1).tables["replicates"]
    assert (
        longer.query("replicate <= 100").reset_index(drop=True).equals(first.tables["replicates"])
    )
    monkeypatch.setattr(future, "resample", None)
    again = rorqual.simulate(adapt_settings(), replicates=100, checkpoint=tmp_path)
    assert again.summary["estimates"] == first.summary["estimates"]


@pytest.mark.long
def test_a_cluster_gives_the_same_numbers():
    from distributed import Client

    with Client(processes=False, n_workers=1, dashboard_address=None) as client:
        remote = rorqual.simulate(planned(), replicates=30, scheduler=client)
    assert remote.summary["estimates"] == simulated(30).summary["estimates"]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"future": None}, r"future: this table is missing.*years = \[2015, 2016\]"),
        ({"future__years": [2014]}, "2014 is not after the catches"),
        ({"future__block": "costal"}, "Did you mean coastal"),
        ({"future__survey": "aerial"}, 'there is no "aerial"'),
        ({"future__cv": None}, "survey and cv go together"),
        ({"future__recruitment_years": [2005, 2020]}, "not among the years of recruitment"),
        ({"future__truth": "other"}, "future.truth"),
        ({"future__catch": 1e6}, "can bear the catch"),
        (
            {"future__truth": "short", "scenarios__short": {"catches": {"last_year": 2013}}},
            "other periods",
        ),
    ],
)
def test_a_plan_that_cannot_be_followed_is_refused(changes, words):
    with pytest.raises(rorqual.InputError, match=words):
        simulated(2, **changes)


def test_options_for_stock_files_are_refused():
    with pytest.raises(rorqual.InputError, match="`method` has no effect on a file for `vpa`"):
        rorqual.simulate(planned(), method="fit")


@pytest.mark.long
def test_the_report_is_sound_and_its_figures_draw_when_loaded(tmp_path, check_report):
    rorqual.simulate(adapt_settings()).save(tmp_path)
    check_report(tmp_path)
    loaded = rorqual.load(tmp_path)
    assert loaded.figures == ["gains", "recovery"]
    assert all(loaded.plot(name).axes for name in loaded.figures)
