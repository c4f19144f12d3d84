"""The bootstrap of ADAPT: new age samples and surveys, centred on those observed."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtr

from rorqual.analyses.catch_at_age.method.adapt.data import CatchAtAge, Datasets
from rorqual.analyses.catch_at_age.method.adapt.fitting import Fit, batch_size, cells_in_a_fit
from rorqual.analyses.catch_at_age.method.adapt.model import Model
from rorqual.analyses.catch_at_age.method.adapt.quantities import Comparisons, quantities
from rorqual.analyses.catch_at_age.method.groups import members
from rorqual.estimation.least_squares import minimise
from rorqual.estimation.replicates import Outcomes, Replicates, Workers, gather
from rorqual.kernels.arrays import Floats
from rorqual.runtime.parallel import random_generator

_STREAM = 1
_CELLS_IN_A_TASK = 1_000_000
_MOST_BATCHES_IN_A_TASK = 5


def bootstrap(
    fit: Fit,
    comparisons: Comparisons,
    replicates: int,
    ageing_error: float,
    seed: int,
    workers: Workers,
) -> Replicates:
    """Refit to each new data set, with λ held at its estimate.

    Several batches are fitted as one. NumPy's calls are then long enough for threads to spend
    their time in them, and not in waiting for the interpreter.
    """
    size = batch_size(fit.model)
    room = _CELLS_IN_A_TASK // (size * cells_in_a_fit(fit.model))
    together = int(np.clip(room, 1, _MOST_BATCHES_IN_A_TASK))
    batches = range(-(-replicates // size))
    task = _Refit(
        fit.model, fit.point, fit.weights, comparisons, ageing_error, seed, batches, together
    )
    return gather(task, replicates, size * together, workers)


@dataclass(frozen=True, eq=False)
class _Refit:
    model: Model
    point: Floats
    weights: dict[str, float]
    comparisons: Comparisons
    ageing_error: float
    seed: int
    batches: range
    together: int

    @cached_property
    def _misreading(self) -> Floats:
        return misreading(self.model.data, self.ageing_error)

    def __call__(self, task: int) -> Outcomes:
        model, size = self.model, batch_size(self.model)
        own = self.batches[task * self.together :][: self.together]
        datasets = Datasets.joined(
            [
                resample(model.data, self.weights, self._misreading, size, random)
                for random in (random_generator(self.seed, _STREAM, batch) for batch in own)
            ]
        )
        starts = np.tile(self.point, (len(datasets), 1))
        solved = minimise(model.residuals(datasets, self.weights), starts, model.bounds)
        with np.errstate(all="ignore"):
            found = quantities(model, self.comparisons, solved.points.T[:, :, None], datasets)
        values = {name: value[:, 0] for name, value in found.items()}
        return Outcomes.of(solved, model.bounds, values)


def resample(
    data: CatchAtAge,
    weights: dict[str, float],
    misread: Floats,
    count: int,
    random: np.random.Generator,
) -> Datasets:
    """Each period keeps its total catch. Catches outside every block stay as they are."""
    catches = np.repeat(data.catches[..., None], count, axis=-1)
    for block in data.samples:
        for period, fraction in zip(block.periods, block.fraction_aged, strict=True):
            caught = data.catches[block.fleet, :, period]
            total = caught.sum()
            if total * fraction > 0:
                size = max(round(weights[block.name] * fraction * total), 1)
                chances = caught @ misread
                sample = random.multinomial(size, chances / chances.sum(), count)
                catches[block.fleet, :, period] = sample.T * (total / size)
    observed = Datasets.observed(data)
    log_estimates = tuple(
        random.normal(centre, series.log_sd[:, None], (len(centre), count))
        for series, centre in zip(data.surveys, observed.log_estimates, strict=True)
    )
    spread = np.nan_to_num([series.bias_log_sd for series in data.surveys], posinf=0.0)
    log_bias = random.normal(observed.log_bias, spread[:, None], (len(spread), count))
    return Datasets(catches, log_estimates, log_bias)


def misreading(data: CatchAtAge, cv: float) -> Floats:
    """The chance that an animal of each age group (rows) is read as of each group (eq. 18).

    True ages are even within their group, and readings beyond the table join its end groups.
    """
    if cv == 0:
        return np.eye(len(data.ages))
    true = np.array([members(age, data.width) for age in data.ages], dtype=np.float64)[..., None]
    edges = true[1:, 0, 0] - 0.5
    with np.errstate(divide="ignore"):  # age 0 is read without error
        below = ndtr((edges - true) / (cv * true)).mean(axis=1)
    return np.asarray(np.diff(below, prepend=0.0, append=1.0))
