"""The parametric bootstrap: new data from the fitted model, each set fitted afresh."""

from functools import partial

import numpy as np

from rorqual.analyses.assessment.method.simulated_data import DataSets, simulate_data
from rorqual.analyses.hitter_fitter.method.maximum import Maximum
from rorqual.analyses.hitter_fitter.method.simplex import minimise
from rorqual.analyses.hitter_fitter.method.surface import Surface
from rorqual.estimation.replicates import Outcomes, Replicates, Workers, gather
from rorqual.runtime.parallel import random_generator

_BATCH = 250
_STREAM = 12
_OTHER_OPTIMA, _OTHERS_WITHIN = 2, 10.0


def bootstrap(fit: Maximum, replicates: int, seed: int, workers: Workers) -> Replicates:
    return gather(partial(_refit, fit, seed, replicates), replicates, _BATCH, workers)


def _refit(fit: Maximum, seed: int, replicates: int, batch: int) -> Outcomes:
    model, count = fit.model, min(_BATCH, replicates - batch * _BATCH)
    _, truth = fit.solution.project(model.data_needs)
    rng = random_generator(seed, _STREAM, batch)
    sets = [simulate_data(model.data, truth, 0, rng) for _ in range(count)]
    surface = Surface(
        model, {name: DataSets.of([data[name] for data in sets]) for name in model.data}
    )
    starts = np.concatenate([fit.point, fit.other_optima(_OTHERS_WITHIN, _OTHER_OPTIMA)])
    ends = minimise(
        lambda searches, points: surface(searches // len(starts), points),
        np.tile(starts, (count, 1)),
    ).best_of(len(starts))
    everyone, possible = np.arange(count), np.isfinite(ends.values)
    found = surface.quantities(ends.points, everyone, converted=True)
    return Outcomes(
        {name: found[name] for name in fit.estimates},
        possible,
        ends.converged & possible,
        np.asarray(surface.blocked(everyone, ends.points).any(axis=(1, 2))),
    )
