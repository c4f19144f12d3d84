"""The true stocks of a simulation test."""

from dataclasses import replace
from typing import Literal, TypeAlias

import numpy as np

from rorqual.analyses.assessment.method.model import DEVIATIONS, StockModel
from rorqual.analyses.assessment.method.posterior import restore, sample_posterior
from rorqual.analyses.assessment.method.quantities import evaluate
from rorqual.analyses.assessment.method.single_estimates import Minimum
from rorqual.analyses.assessment.method.solution import Solution
from rorqual.analyses.hitter_fitter.method.analysis import USUAL_STARTS
from rorqual.analyses.hitter_fitter.method.maximum import maximise
from rorqual.analyses.hitter_fitter.method.space import usually_estimated
from rorqual.errors import InputError
from rorqual.kernels.arrays import Floats, spread
from rorqual.population.faults import EXPLANATIONS, REMEDIES, Fault
from rorqual.runtime.parallel import random_generator

Source: TypeAlias = Literal["prior", "posterior", "fit"]

_STREAM = 21
_BATCH = 1024
_LEAST_FEASIBLE_SHARE, _DRAWS_BEFORE_JUDGING = 1e-4, 200_000


def draw_truths(model: StockModel, source: Source, count: int, seed: int) -> dict[str, Floats]:
    """Every parameter and quantity of `count` stocks, and any `DEVIATIONS` by stock and year.

    A longer run begins with a shorter one.
    """
    if source == "prior":
        return _from_prior(model, count, seed)
    if source == "fit":
        maximum = maximise(model, usually_estimated(model), USUAL_STARTS, seed)
        drawn = _quantities(maximum.model, maximum.solution)
    else:
        resample = sample_posterior(model, seed=seed).resample
        drawn = _quantities(model, restore(model, resample)) | {
            name: resample[name] for name in model.parameters
        }
    return {name: values[np.arange(count) % len(values)] for name, values in drawn.items()}


def _from_prior(model: StockModel, count: int, seed: int) -> dict[str, Floats]:
    """A lower bound on abundance is knowledge without error, so it restricts the prior."""
    bounds = {name: term for name, term in model.data.items() if isinstance(term, Minimum)}
    careful = replace(model, always_scans=True)  # the smallest root, as an assessment takes
    parts: list[dict[str, Floats]] = []
    found = 0
    while found < count:
        rng = random_generator(seed, _STREAM, len(parts))
        values = model.values_at(rng.random((len(model.priors), _BATCH)))
        solution, trajectories = careful.solve(values, _BATCH, rng).project([])
        allowed = sum(
            (term.log_likelihood(trajectories) for term in bounds.values()),
            spread(0, len(solution)),
        )
        parts.append(_quantities(model, solution.take(np.flatnonzero(allowed == 0))))
        found, tried = found + parts[-1]["K"].size, len(parts) * _BATCH
        is_hopeless = tried >= _DRAWS_BEFORE_JUDGING and found < _LEAST_FEASIBLE_SHARE * tried
        if is_hopeless or not (found or model.priors or model.has_process_error):
            raise InputError(_why_infeasible(solution))
    return {name: np.concatenate([part[name] for part in parts])[:count] for name in parts[0]}


def _quantities(model: StockModel, solution: Solution) -> dict[str, Floats]:
    """A bias that the likelihood integrates out is left out: each data set draws its own."""
    found, noise = evaluate(model, solution).quantities, solution.noise
    tables = (noise.deviations, noise.birth_deviations) if noise else (None, None)
    paths = {name: t.T for name, t in zip(DEVIATIONS, tables, strict=True) if t is not None}
    return paths | {
        name: spread(value, len(solution))
        for name, value in found.items()
        if name in model.parameters or not name.startswith(("bias_", "best_bias_"))
    }


def _why_infeasible(solution: Solution) -> str:
    lead = "the priors give too few possible stocks to draw a truth from"
    if len(solution):
        return f"{lead}: nearly all fall below the lower bound on abundance. Check that bound."
    fault = Fault(int(np.bincount(solution.faults).argmax()))
    return f"{lead}: mostly, {EXPLANATIONS[fault]}. {REMEDIES[fault]}"
