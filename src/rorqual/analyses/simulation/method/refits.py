"""Giving each estimator the data that each true stock produced."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal, TypeAlias

import numpy as np

from rorqual.analyses.assessment.method.model import DEVIATIONS, StockModel
from rorqual.analyses.assessment.method.posterior import restore, sample_posterior, with_first_guess
from rorqual.analyses.assessment.method.simulated_data import simulate_data, with_observations
from rorqual.analyses.assessment.method.single_estimates import Minimum
from rorqual.analyses.assessment.method.trajectories import Term
from rorqual.analyses.hitter_fitter.method.analysis import (
    USUAL_STARTS,
    USUALLY_PROFILED,
    profile_and_improve,
)
from rorqual.analyses.hitter_fitter.method.maximum import check_fittable, maximise
from rorqual.analyses.hitter_fitter.method.space import usually_estimated
from rorqual.analyses.simulation.method.truths import Source, draw_truths
from rorqual.errors import InputError
from rorqual.estimation.replicates import Workers
from rorqual.kernels.arrays import Floats
from rorqual.runtime.parallel import Checkpoint, random_generator, run_batches
from rorqual.runtime.progress import progress
from rorqual.spelling import Option

Method: TypeAlias = Literal["assess", "fit"]

# What each refit says of each quantity. `rank` is the posterior probability below the truth.
COLUMNS = ("estimate", "q2.5", "q5", "q95", "q97.5", "rank")

_LEVELS = ("median", *COLUMNS[1:-1])
_STREAM = 22
_BATCH = 4
_SHORT_SAMPLE = 0.5  # of the effective size wanted


@dataclass(frozen=True, eq=False)
class Design:
    model: StockModel  # makes the truths and their data
    source: Source
    estimators: Mapping[str, StockModel]
    method: Method
    replicates: int
    ess: int
    seed: int


@dataclass(frozen=True, eq=False)
class Simulation:
    """Each of `refits` has the shape (replicates, quantities, `COLUMNS`), with NaN for none."""

    design: Design
    truths: dict[str, Floats]
    refits: dict[str, Floats]


def check_estimator(truth: StockModel, estimator: StockModel, method: Method) -> None:
    """Refuse an estimator that cannot use the truth's data, or whose answers mean other things."""
    if method == "fit":
        check_fittable(estimator, usually_estimated(estimator))
    if not (estimator.priors or estimator.has_process_error):
        raise InputError(
            "every parameter is fixed, so this scenario estimates nothing. It can serve as the "
            f"truth: name a scenario with priors in {Option('estimators')}.",
            setting="estimators",
        )
    if estimator.year != truth.year:
        raise InputError(
            f"its status is for {estimator.year}, and the truth's for {truth.year}. Give both the "
            "same year."
        )
    for name, term in estimator.data.items():
        if isinstance(term, Minimum):
            continue
        if name not in truth.data:
            raise InputError(
                f'it fits the data "{name}", which the scenario of the truth does not make. Choose '
                f"a {Option('scenario')} that has all the data of its estimators.",
                setting="scenario",
            )
        if _design_of(term) != _design_of(truth.data[name]):
            raise InputError(
                f'its data "{name}" differ from those of the truth in kind, years or component. '
                "Give them another name, and add them to the scenario of the truth."
            )
        shapes = [getattr(each, "distribution", None) for each in (truth.data[name], term)]
        if shapes == ["normal", "lognormal"]:
            raise InputError(
                f'it takes "{name}" as lognormal, but the truth makes normal estimates, which '
                "may be negative. Make those of the truth lognormal."
            )


def _design_of(term: Term) -> tuple[object, ...]:
    return type(term), list(term.needs()), getattr(term, "parameter", None)


def _defined_otherwise(truth: StockModel, estimator: StockModel) -> set[str]:
    """The quantities whose names mean different things in the two models."""

    def definitions(model: StockModel) -> dict[str, object]:
        biology = model.biology
        return {
            "msyr msy q0": biology.msyr_component,
            "msyl abundance_over_msyl q0": biology.msyl_component,
            "max_growth_rate": getattr(biology, "growth_rate_formula", "true"),
            "trend": model.trend_years,
            "initial_depletion": model.first_year,
            "min_abundance min_depletion": (model.first_year, model.last_known_year),
        } | {event.parameter: event for event in model.events}

    ours, theirs = definitions(truth), definitions(estimator)
    unlike = [names for names in ours if ours[names] != theirs.get(names)]
    return {*unlike, *(name for names in unlike for name in names.split())}


def run_simulation(
    design: Design, workers: Workers, checkpoint: str | os.PathLike[str] | None = None
) -> Simulation:
    with progress("Drawing the truth"):
        truths = draw_truths(design.model, design.source, design.replicates, design.seed)
    quicker = {
        name: with_first_guess(model, design.seed) for name, model in design.estimators.items()
    }
    batches = [
        (first, {name: values[first : first + _BATCH] for name, values in truths.items()})
        for first in range(0, design.replicates, _BATCH)
    ]
    parts = []
    with progress("Simulated data sets", design.replicates) as task:
        for part in run_batches(
            partial(_run_batch, replace(design, estimators=quicker)),
            batches,
            threads=workers.threads,
            scheduler=workers.scheduler,
            checkpoint=Checkpoint.of(checkpoint, design),
        ):
            parts.append(part)
            task.advance(part.shape[1])
    refits = dict(zip(quicker, np.concatenate(parts, axis=1), strict=True))
    for name, found in refits.items():
        if np.isnan(found).all():
            raise InputError(
                f'the estimator "{name}" gave no answer for any data set. See that `rorqual '
                f"{design.method}` runs on it, and that its priors allow stocks like the truth."
            )
    return Simulation(design, _estimable(truths), refits)


def _estimable(truths: dict[str, Floats]) -> dict[str, Floats]:
    return {name: values for name, values in truths.items() if name not in DEVIATIONS}


def _run_batch(design: Design, batch: tuple[int, dict[str, Floats]]) -> Floats:
    """Of shape (estimators, replicates, quantities, `COLUMNS`)."""
    first, truths = batch
    solution, trajectories = restore(design.model, truths).project(design.model.data_needs)
    truths = _estimable(truths)
    found = np.full((len(design.estimators), truths["K"].size, len(truths), len(COLUMNS)), np.nan)
    for draw, place in enumerate(solution.draws.tolist()):
        rng = random_generator(design.seed, _STREAM, first + place)
        data = simulate_data(design.model.data, trajectories, draw, rng)
        truth, seed = (
            {name: values[place] for name, values in truths.items()},
            int(rng.integers(2**63)),
        )
        for number, model in enumerate(design.estimators.values()):
            given = {
                n: with_observations(term, data.get(n, term)) for n, term in model.data.items()
            }
            rows = _refit(design, replace(model, data=given), truth, seed)
            unlike = _defined_otherwise(design.model, model)
            for row, name in enumerate(truths):
                found[number, place, row] = np.nan if name in unlike else rows.get(name, np.nan)
    return found


def _refit(
    design: Design, model: StockModel, truth: Mapping[str, float], seed: int
) -> dict[str, list[float]]:
    """Nothing, if the refit fails."""
    try:
        if design.method == "fit":
            return _by_likelihood(model, seed)
        return _by_posterior(model, truth, design.ess, seed)
    except InputError:  # these data and this estimator's priors cannot meet
        return {}


def _by_posterior(
    model: StockModel, truth: Mapping[str, float], ess: int, seed: int
) -> dict[str, list[float]]:
    sample = sample_posterior(model, ess=ess, seed=seed).sample
    if sample.ess() < _SHORT_SAMPLE * ess:
        return {}
    weights, statistics, rows = sample.weights(), sample.statistics(), {}
    for name in truth.keys() & sample.names:
        rank = (weights * (1 + np.sign(truth[name] - sample.values(name)))).sum() / 2
        rows[name] = [*(statistics[name][level] for level in _LEVELS), rank]
    return rows


def _by_likelihood(model: StockModel, seed: int) -> dict[str, list[float]]:
    maximum = maximise(model, usually_estimated(model), USUAL_STARTS, seed)
    maximum, profiles = profile_and_improve(maximum, USUALLY_PROFILED)
    if not maximum.converged:
        return {}
    rows = {name: [estimate, *[np.nan] * 5] for name, estimate in maximum.estimates.items()}
    for name, profile in profiles.items():
        (low, high), (lower, higher) = profile.intervals[90], profile.intervals[95]
        rows[name][1:5] = [limit.value for limit in (lower, low, high, higher)]
    return rows
