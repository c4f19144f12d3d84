"""Process error against exact answers and plain draws, and its traps. All inputs are invented."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import rorqual
from made_up_stock import SURVEYS, changed, logistic
from rorqual import InputError
from rorqual.analyses.assessment.inputs.reading import read_stock
from rorqual.analyses.assessment.method.posterior import sample_posterior
from rorqual.analyses.assessment.method.problems import PlainProblem
from rorqual.analyses.assessment.saved import reopen
from rorqual.estimation.sampling.importance import sample_prior_draws
from rorqual.settings.reading import read_settings

COUNTS = pd.DataFrame({"year": [2002, 2006, 2010], "estimate": [3000, 3900, 3100], "cv": 0.2})
RECENT = {
    "year": 2012,
    "catches": {"file": pd.DataFrame({"year": range(1990, 2012), "catch": 40})},
    "model": {"type": "logistic", "start_year": 2000},
    "parameters": {
        "msyr": {"uniform": [0.01, 0.05]},
        "msyl": 0.6,
        "K": {"uniform": [3000, 9000]},
        "abundance": {"uniform": [2000, 5000], "year": 2000},
        "process_sd": {"uniform": [0, 0.15]},
    },
    "data": {"counts": {"type": "abundance", "file": COUNTS}},
}
AT_K = {"model.start_year": None, "parameters.K": None, "parameters.abundance.year": 2008}
FORWARDS = {"model.start_year": None, "parameters.abundance": None}
AGED = {
    "model.type": "age-structured",
    "model.max_age": 12,
    "parameters.adult_survival": 0.95,
    "parameters.age_at_maturity": 5,
}
BIRTHS = AGED | {"parameters.birth_sd": {"uniform": [0, 1]}}
INDEX = {"type": "abundance", "file": COUNTS.assign(estimate=[40, 55, 38]), "bias": "free"}
CALVES = COUNTS.assign(estimate=[150, 350, 200], cv=0.4)
KINDS = {
    "a recent start": {},
    "backwards": AT_K,
    "backwards from before the surveys": AT_K | {"parameters.abundance.year": 2001},
    "backwards from after them": AT_K
    | {"parameters.abundance": {"normal": [3300, 300], "year": 2012}},
    "backwards from one number": AT_K | {"parameters.abundance": {"fixed": 3400, "year": 2006}},
    "backwards from a mixture": AT_K
    | {
        "parameters.abundance": {
            "year": 2008,
            "mixture": [
                {"weight": 0.3, "uniform": [2000, 3500]},
                {"weight": 0.7, "lognormal": [4000, 0.2]},
            ],
        }
    },
    "backwards from below K": {
        "parameters.K": None,
        "parameters.abundance.year": 2008,
        "parameters.initial_depletion": {"uniform": [0.3, 1]},
    },
    "forwards": FORWARDS,
    "forwards from one K": FORWARDS | {"parameters.K": 4000},
    "an index": AT_K | {"data.index": INDEX},
    "a bias with a prior": {"data.counts.bias": {"lognormal": [0.9, 0.2]}},
    "normal errors and an event": {
        "data.counts.distribution": "normal",
        "events.bloom": {"years": [2007], "mortality": {"uniform": [0, 0.4]}},
    },
    "ages": AGED | AT_K | {"data.index": INDEX | {"component": "mature_females"}},
    "mortality that follows density": AGED
    | {"model.density_acts_on": "mortality", "parameters.msyr": 0.01},
    "numbers and births": BIRTHS | FORWARDS,
    "counts of calves": BIRTHS
    | {
        "parameters.process_sd": 0,
        "data.calves": {"type": "abundance", "file": CALVES, "component": "calves"},
    },
}


def model_of(stock):
    return read_stock(read_settings(stock).scenario()).model


@pytest.mark.parametrize(
    "kind",
    [
        pytest.param(kind, marks=[pytest.mark.long] * (place % 4 != 1))
        for place, kind in enumerate(KINDS)
    ],
)
def test_steering_changes_neither_the_posterior_nor_the_evidence(kind):
    model = model_of(changed(RECENT, KINDS[kind]))
    steered = sample_posterior(model, ess=8000).sample
    plain = sample_prior_draws(PlainProblem(model), 80_000, 2, 1)
    assert plain.ess() > 1500
    assert steered.draws < 80_000
    error = np.hypot(steered.log_evidence_mcse, plain.log_evidence_mcse)
    assert steered.log_evidence == pytest.approx(plain.log_evidence, abs=4 * error)
    assert steered.log_posterior_mean_likelihood == pytest.approx(
        plain.log_posterior_mean_likelihood, abs=0.12
    )
    assert steered.fault_shares[0] == pytest.approx(plain.fault_shares[0], abs=0.04)
    for of in ("posterior", "prior"):
        ours, theirs = steered.statistics(of), plain.statistics(of)
        assert ours.keys() == theirs.keys()
        for name in ("K", "abundance", "depletion", "min_abundance", *model.priors):
            error = np.hypot(ours[name]["mcse"], theirs[name]["mcse"])
            assert ours[name]["mean"] == pytest.approx(
                theirs[name]["mean"], abs=4 * error + 1e-9
            ), name


def test_a_random_walk_has_the_posterior_of_normal_algebra():
    years, sd = np.arange(2000, 2020), 0.1
    logs = np.log(3000) + np.cumsum(np.random.default_rng(1).normal(0, 0.12, years.size))
    table = pd.DataFrame({"year": years, "estimate": np.exp(logs), "log_se": 0.05})
    walk = {
        "year": 2019,
        "report_years": [2030],
        "catches.multiplier": 0,
        "parameters.msyr": 0,
        "parameters.K": 1e7,
        "parameters.abundance": {"lognormal": [3000, 0.5], "year": 2000},
        "parameters.process_sd": None,
        "parameters.process_variance": sd**2,
        "data.counts.file": table,
    }
    summary = rorqual.assess(changed(RECENT, walk), ess=10_000, threads=1).summary
    prior = 0.5**2 + sd**2 * np.minimum.outer(years - 2000, years - 2000)
    observed = prior + 0.05**2 * np.eye(years.size)
    evidence = stats.multivariate_normal.logpdf(logs - np.log(3000), cov=observed) - logs.sum()
    gain = np.linalg.solve(observed, prior[-1])
    mean, variance = np.log(3000) + gain @ (logs - np.log(3000)), prior[-1, -1] - gain @ prior[-1]
    assert summary["diagnostics"]["log_evidence"] == pytest.approx(evidence, abs=0.02)
    assert summary["diagnostics"]["draws"] < 15_000
    assert summary["posterior"]["process_sd"]["median"] == pytest.approx(sd)
    for name, steps in {"abundance": 0, "abundance_2030": 11}.items():
        exact = stats.norm(mean, np.sqrt(variance + steps * sd**2))
        for statistic, level in {"q5": 0.05, "median": 0.5, "q95": 0.95}.items():
            found = exact.cdf(np.log(summary["posterior"][name][statistic]))
            assert found == pytest.approx(level, abs=0.04 * np.sqrt(level * (1 - level)))


def test_a_process_sd_of_zero_is_the_model_without_one():
    with_zero, without = (
        rorqual.assess(logistic(changes), ess=300, threads=1).summary["posterior"]
        for changes in ({"parameters.process_sd": 0}, {})
    )
    assert with_zero.pop("process_sd")["median"] == 0
    assert with_zero == without


@pytest.mark.parametrize("kind", ["an index", "numbers and births"])
def test_saved_deviations_rebuild_each_draw_and_are_the_same_on_any_threads(kind, tmp_path):
    stock = changed(RECENT, KINDS[kind] | {"report_years": [2020]})
    one, two = (rorqual.assess(stock, ess=500, threads=threads) for threads in (1, 2))
    assert one.summary["posterior"] == two.summary["posterior"]
    assert one.posterior.equals(two.posterior)
    one.save(tmp_path / "out")
    saved = rorqual.load(tmp_path / "out").posterior
    assert saved["deviation"].dims == ("chain", "draw", "year")
    assert ("birth_deviation" in saved) == ("births" in kind)
    assert not [name for name in saved if name.startswith("_")]
    model, solution, *_ = reopen(tmp_path / "out")
    sizes = solution.every_year(["1+"])[1].sizes("1+", model.years)
    assert pytest.approx(saved["trajectory"].values[0], rel=1e-9) == sizes.T
    assert sizes[-1] == pytest.approx(saved["abundance_2020"].values[0], rel=1e-6)
    later = saved["deviation"].sel(year=2015) / saved["process_sd"]
    assert float(later.std()) == pytest.approx(1, abs=0.12)


def test_the_saved_deviations_are_those_of_the_equation():
    drawn = rorqual.assess(RECENT, ess=300, threads=1).posterior.isel(chain=0)
    N, following = (drawn["trajectory"].sel(year=year) for year in (2005, 2006))
    expected = N + drawn["max_growth_rate"] * N * (1 - (N / drawn["K"]) ** drawn["z"]) - 40
    assert (expected * np.exp(drawn["deviation"].sel(year=2005))).values == pytest.approx(
        following.values
    )


def test_the_report_shows_deviations_events_and_the_method(tmp_path, check_report):
    result = rorqual.assess(
        changed(RECENT, AT_K | KINDS["normal errors and an event"]), ess=500, threads=1
    )
    assert result.tables["deviations"]["year"].tolist() == list(range(1990, 2013))
    assert "deviations" in result.figures
    result.save(tmp_path / "out")
    text = check_report(tmp_path / "out").inner_text("body")
    for words in ("Whales killed before 2012", "bloom", "depends on the deviations", "backwards"):
        assert words in text
    assert "deterministic" not in text


def test_priors_on_K_and_a_later_abundance_are_refused():
    with pytest.raises(InputError, match=r"parameters\.abundance\.year = 2000") as refusal:
        rorqual.check(changed(RECENT, {"parameters.abundance.year": 2006}))
    assert refusal.value.choices == (2000,)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (KINDS["counts of calves"] | {"parameters.process_sd": 0.05}, "data.calves.*Delete"),
        ({"parameters.process_variance": 0.01}, "process_sd and process_variance conflict"),
        ({"parameters.birth_sd": 0.3}, "birth_sd: the logistic model has no ages"),
        ({"parameters.process_sd": 10}, "process_sd: 10 is impossible.*0.05 for 5%"),
    ],
)
def test_what_cannot_be_done_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        rorqual.check(changed(RECENT, changes))


@pytest.mark.parametrize("command", [rorqual.fit, rorqual.hit])
def test_one_best_trajectory_refuses_process_error(command):
    with pytest.raises(InputError, match=r"process_sd: .*Run `rorqual assess`"):
        command(logistic({"parameters.process_sd": 0.05}))
    assert command(logistic({"parameters.process_sd": 0})).summary


def test_noise_that_outgrows_whales_asks_for_an_additional_cv_until_it_has_one():
    table = pd.DataFrame({"year": range(2001, 2011), "estimate": [3000, 4200] * 5, "cv": 0.05})
    stock = changed(
        RECENT, {"data.counts.file": table, "parameters.process_sd": {"uniform": [0, 0.5]}}
    )
    (doubt,) = (one for one in rorqual.assess(stock, ess=500, threads=1).warnings if "breed" in one)
    advised = changed(stock, {key.name: key.value for key in doubt.remedies[0].settings})
    result = rorqual.assess(advised, ess=500, threads=1)
    assert not [one for one in result.warnings if "breed" in one]
    assert result.summary["posterior"]["process_sd"]["median"] < 0.1


@pytest.mark.parametrize(("msyl", "overshoots"), [(0.8, True), (0.6, False)])
def test_overshoot_under_noise_is_counted_apart_and_warned_of(msyl, overshoots):
    stock = {
        "catches.multiplier": 0.5,
        "catches.file": pd.DataFrame({"year": [1920], "catch": [1]}),
        "parameters": {"max_growth_rate": 0.1, "msyl": msyl, "K": 4000, "process_sd": 0.1},
        "data.surveys.file": SURVEYS.assign(estimate=4000),
    }
    result = rorqual.assess(logistic(stock), ess=5000 if overshoots else 500, threads=1)
    infeasible = result.summary["diagnostics"]["infeasible"]
    lost = {name: reason["prior_share"] for name, reason in infeasible.items()}
    assert lost.pop("died_out", 0) < 0.01
    assert lost == ({"overshot": pytest.approx(0.43, abs=0.05)} if overshoots else {})
    assert any("overshoots" in warning for warning in result.warnings) == overshoots


def test_a_component_that_is_empty_rules_a_draw_out():
    calves = {"type": "abundance", "file": CALVES, "component": "calves", "bias": "free"}
    stock = changed(RECENT, AGED | {"parameters.msyl": 0.75, "data.calves": calves})
    posterior = rorqual.assess(stock, ess=300, threads=1).summary["posterior"]
    assert np.isfinite([statistics["mean"] for statistics in posterior.values()]).all()
