"""Whole assessments of small made-up stocks."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from made_up_stock import bowhead
from rorqual.analyses.assessment.inputs.reading import read_stock
from rorqual.analyses.assessment.method.biology import AgeStructuredBiology, LogisticBiology
from rorqual.analyses.assessment.method.diagnostics import warnings_for
from rorqual.analyses.assessment.method.history import CatchSeries
from rorqual.analyses.assessment.method.hitting import Hitting
from rorqual.analyses.assessment.method.model import StockModel, Target
from rorqual.analyses.assessment.method.posterior import sample_posterior
from rorqual.analyses.assessment.method.priors import LogUniform, Normal, Uniform
from rorqual.analyses.assessment.method.survey_series import SurveySeries
from rorqual.population.faults import Fault
from rorqual.population.life_history import Structure
from rorqual.population.projection import catch_series
from rorqual.settings.reading import read_settings

CATCHES = CatchSeries(np.arange(1900, 1940), catch_series(np.full(40, 300.0)))


def survey(estimates, sd, years=(2000,), **settings):
    estimates = np.atleast_1d(estimates) * 1.0
    return {
        "survey": SurveySeries(
            years=np.array(years), estimates=estimates, sd=np.full(estimates.size, sd), **settings
        )
    }


BACKWARDS = StockModel(
    biology=LogisticBiology(),
    parameters={
        "max_growth_rate": Uniform(0.01, 0.06),
        "z": 2.39,
        "abundance_2000": Normal(5000, 1000),
    },
    catches=[CATCHES],
    data=survey(6000, 500, distribution="normal"),
    first_year=1900,
    year=2005,
    target=Target(2000),
)


def changed(model=BACKWARDS, drop=(), **parameters):
    kept = {name: value for name, value in model.parameters.items() if name not in drop}
    return replace(
        model,
        parameters=kept | parameters,
        target=None if "abundance_2000" in drop else model.target,
    )


def test_the_backwards_posterior_of_the_abundance_is_conjugate():
    posterior = sample_posterior(BACKWARDS, ess=20_000)
    found = posterior.sample.statistics()["abundance_2000"]
    assert abs(found["mean"] - 5800) < 4 * found["mcse"]
    evidence = stats.norm.logpdf(6000, 5000, np.hypot(1000, 500))
    assert abs(posterior.sample.log_evidence - evidence) < 4 * posterior.sample.log_evidence_mcse
    assert warnings_for(posterior) == []


AGE_STRUCTURED = changed(
    replace(BACKWARDS, biology=AgeStructuredBiology(Structure(50, density_dependence="mature"))),
    adult_survival=Uniform(0.95, 0.98),
    age_at_maturity=Uniform(6, 10),
)


@pytest.mark.parametrize(
    "model",
    [
        BACKWARDS,
        AGE_STRUCTURED,
        changed(AGE_STRUCTURED, maturity_spread=2.0, age_at_recruitment=3.0),
        replace(changed(AGE_STRUCTURED, K=LogUniform(9000, 20_000)), first_year=1970),
        changed(AGE_STRUCTURED, initial_depletion=Uniform(0.5, 0.9)),
        replace(
            changed(AGE_STRUCTURED, later=Uniform(0.7, 1.5)),
            capacity=[(1930, None), (1980, "later")],
        ),
    ],
    ids=["logistic", "recursion", "ogives", "recent start", "depleted start", "changing K"],
)
def test_saved_draws_hit_their_abundance_and_give_their_quantities_again(model):
    posterior = sample_posterior(model, ess=500)
    _, trajectories = posterior.solution.every_year(["1+"])
    draws = posterior.resample
    np.testing.assert_allclose(trajectories.size("1+", 2000), draws["abundance_2000"], rtol=1e-4)
    np.testing.assert_allclose(trajectories.size("1+", 2005), draws["abundance"], rtol=1e-6)
    herd = posterior.solution.herd(2005)
    np.testing.assert_allclose(
        herd.size() / (herd.K * herd.capacity), draws["depletion"], rtol=1e-6
    )


@pytest.mark.parametrize("cv", [0.2, 0.001])
def test_steering_forwards_draws_changes_neither_posterior_nor_evidence(cv):
    model = replace(
        changed(drop=["abundance_2000"], K=LogUniform(5000, 20_000)), data=survey(6000, cv)
    )
    # Exactly: integrate over the abundance, with the Jacobian of the root.
    rate, size = (
        grid.ravel()
        for grid in np.meshgrid(
            np.arange(0.01005, 0.06, 1e-4), 6000 * np.exp(cv * np.linspace(-6, 6, 49))
        )
    )
    low, high = (
        BACKWARDS.solve({"max_growth_rate": rate, "z": 2.39, "abundance_2000": size * step}).K
        for step in (0.999, 1.001)
    )
    weights = stats.lognorm.pdf(6000, cv, scale=size) * np.log(high / low) / 0.002 * (high < 20_000)
    sample = sample_posterior(model, ess=5000).sample
    found = sample.statistics()["K"]
    assert sample.draws < 200_000
    assert abs(found["mean"] - np.average((low + high) / 2, weights=weights)) < 4 * found["mcse"]
    feasible = sample_posterior(model, draws=200_000).sample.fault_shares[Fault.NONE]
    evidence = np.log(weights.sum() / 500 * cv / 4 / np.log(4) / feasible)
    assert abs(sample.log_evidence - evidence) < 4 * sample.log_evidence_mcse


def test_where_several_K_hit_the_target_the_smallest_is_taken_and_reported():
    """A fast-growing stock with late maturity overshoots K after whaling ends."""
    overshooting = replace(
        changed(
            AGE_STRUCTURED,
            ["max_growth_rate"],
            msyr=Uniform(0.06, 0.065),
            z=6.0,
            age_at_maturity=14.0,
            abundance_2000=Uniform(7000, 9000),
        ),
        data=survey(8000, 0.1),
    )
    posterior = sample_posterior(overshooting, ess=400)
    assert posterior.several_roots > 0.05
    assert any("several starting sizes" in warning for warning in warnings_for(posterior))
    every = overshooting.solve_for_every_root(
        {name: draws[:200] for name, draws in posterior.resample.items()}
    )
    _, firsts = np.unique(every.draws, return_index=True)
    np.testing.assert_allclose(posterior.resample["K"][:200], every.K[firsts], rtol=1e-4)


def test_draws_without_a_root_are_counted():
    model = replace(
        changed(K=9000.0, abundance_2000=Uniform(4000, 10_000)),
        first_year=1990,
        catches=[replace(CATCHES, years=CATCHES.years + 80)],
    )
    posterior = sample_posterior(model, draws=20_000)
    assert posterior.infeasible["above_k"]["prior_share"] == pytest.approx(1 / 6, abs=0.01)
    assert posterior.infeasible["no_root"]["draws"] > 1000
    assert any("no starting size hits" in warning for warning in warnings_for(posterior))


@pytest.mark.parametrize(
    ("model", "sampling", "words"),
    [
        (BACKWARDS, {"draws": 200}, "effective sample size is only"),
        (
            changed(abundance_2000=Uniform(500, 5800)),
            {},
            r"upper bound of the prior on abundance_2000 (5800)",
        ),
        (changed(abundance_2000=Normal(2000, 500)), {}, "tail of its prior"),
        (
            replace(BACKWARDS, data=survey([2000, 4000, 8000], 0.05, (1996, 1998, 2000))),
            {},
            "model.start_year = 1996",
        ),
        (replace(BACKWARDS, data={}), {}, "no data"),
    ],
)
def test_a_result_that_cannot_be_trusted_says_so(model, sampling, words):
    assert any(words in warning for warning in warnings_for(sample_posterior(model, **sampling)))


def test_practice_finds_the_same_roots_in_fewer_projections(monkeypatch):
    model, rng = read_stock(read_settings(bowhead()).scenario()).model, np.random.default_rng(1)
    values = model.values_at(rng.random((len(model.priors), 10_000)))
    practised = model.practised_on(rng.random((len(model.priors), 10_000)), rng)
    plain, projected, miss = model.solve(values), [], Hitting.miss
    monkeypatch.setattr(
        Hitting, "miss", lambda *given: projected.append(given[1].size) or miss(*given)
    )
    quick = practised.solve(values)
    assert (quick.faults == plain.faults).all()
    assert pytest.approx(plain.K, rel=1e-6) == quick.K
    assert sum(projected) < 2.5 * len(quick)
