"""The two bootstraps of the fit to recruitment: of its residuals, and of the ADAPT behind it."""

from dataclasses import dataclass

import numpy as np

from rorqual.analyses.catch_at_age.method.msyr.fitting import Fit, residual_sd, scattered, search
from rorqual.analyses.catch_at_age.method.msyr.model import Model
from rorqual.analyses.catch_at_age.method.msyr.quantities import Wanted, quantities
from rorqual.estimation.replicates import Outcomes, Replicates, Workers, gather
from rorqual.kernels.arrays import Floats
from rorqual.runtime.parallel import random_generator

_ERRORS_STREAM, _STARTS_STREAM = 2, 3  # apart from those of ADAPT, which may share the seed
_BATCH = 50
_FRESH_STARTS = 6


def residual_replicates(fit: Fit, count: int, seed: int) -> tuple[Floats, Floats]:
    """Recruits by year and replicate (eq. 7), and the mortality of each replicate."""
    errors = random_generator(seed, _ERRORS_STREAM, 0).standard_normal((count, fit.predicted.size))
    return (fit.predicted + fit.sigma * errors).T, np.full(count, fit.mortality)


def bootstrap(
    fit: Fit,
    wanted: Wanted,
    recruits: Floats,
    mortality: Floats,
    seed: int,
    workers: Workers,
) -> Replicates:
    """Refit to each column of `recruits`, from the fit's own minima and from fresh starts."""
    task = _Refit(fit.model, np.vstack([fit.point, fit.rivals]), wanted, recruits, mortality, seed)
    return gather(task, mortality.size, _BATCH, workers)


@dataclass(frozen=True, eq=False)
class _Refit:
    model: Model
    minima: Floats
    wanted: Wanted
    recruits: Floats
    mortality: Floats
    seed: int

    def __call__(self, batch: int) -> Outcomes:
        model, chosen = self.model, slice(batch * _BATCH, (batch + 1) * _BATCH)
        recruits, mortality = self.recruits[:, chosen], self.mortality[chosen]
        random = random_generator(self.seed, _STARTS_STREAM, batch)
        starts = [
            np.vstack([self.minima, scattered(model, _FRESH_STARTS, random)]) for _ in mortality
        ]
        each = len(starts[0])
        repeated = np.repeat(recruits, each, axis=1), np.repeat(mortality, each)
        solved = search(model, *repeated, np.vstack(starts)).best_of(each)
        values = quantities(model, self.wanted, solved.points.T, mortality)
        values["sigma"] = residual_sd(model, solved.squares)
        return Outcomes.of(solved, model.bounds, values)
