"""Maximum likelihood for ADAPT, with the reweighting for overdispersion."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rorqual.analyses.catch_at_age.method.adapt.data import Datasets
from rorqual.analyses.catch_at_age.method.adapt.model import (
    AgeFit,
    Model,
    Stock,
    SurveyFit,
    age_fit,
)
from rorqual.analyses.catch_at_age.method.adapt.quantities import Comparisons, quantities
from rorqual.estimation.least_squares import NoFit, Residuals, Solutions, minimise, standard_errors
from rorqual.estimation.profiles import Profile, Surface, profile
from rorqual.kernels.arrays import Floats
from rorqual.runtime.parallel import random_generator

_STARTS_STREAM = 0
_MAX_REWEIGHTINGS = 50
_SAME_MINIMUM = 1e-3  # in the negative log-likelihood
_CELLS_AT_ONCE = 400_000


@dataclass(frozen=True, eq=False)
class Fit:
    model: Model
    point: Floats
    weights: dict[str, float]  # λ, by block
    neg_log_lik: float
    converged: bool
    weights_settled: bool
    starts_agreeing: int

    @cached_property
    def observed(self) -> Datasets:
        return Datasets.observed(self.model.data)

    @cached_property
    def residuals(self) -> Residuals:
        return self.model.residuals(self.observed, self.weights)

    @cached_property
    def stock(self) -> Stock:
        catches = self.observed.catches.sum(axis=0)[..., None]
        return self.model.stock(self.point[:, None, None], catches)

    @cached_property
    def age_fits(self) -> dict[str, AgeFit]:
        """By block, without the axes for problems and trials."""
        catches = self.observed.catches[..., None]
        return {
            block.name: AgeFit(
                *(part[..., 0, 0] for part in age_fit(block, self.stock, catches[block.fleet]))
            )
            for block in self.model.data.samples
        }

    @cached_property
    def survey_fits(self) -> list[SurveyFit]:
        fits = self.model.survey_fits(self.stock, self.observed, np.zeros(1, dtype=np.int64))
        return [SurveyFit(*(part[..., 0, 0] for part in fit)) for fit in fits]

    @property
    def on_bound(self) -> tuple[str, ...]:
        touched = np.flatnonzero(self.model.bounds.touched(self.point))
        return tuple(self.model.parameters[index].name for index in touched)

    @property
    def mortality_is_constant(self) -> bool:
        in_time = self.model.assumptions.mortality.multipliers
        return not in_time and bool(np.ptp(self.stock.mortality) == 0)

    @property
    def chi_square(self) -> float:
        return sum(block.chi_square for block in self.age_fits.values())

    @cached_property
    def numbers_at_age(self) -> Floats:
        """By age and period, with NaN for the cohorts that are too old to be estimated."""
        numbers = self.stock.numbers[..., 0, 0]
        ages, periods = np.indices(numbers.shape)
        return np.where(ages - periods > self.model.assumptions.oldest_tuned, np.nan, numbers)

    def estimates(self, comparisons: Comparisons) -> dict[str, float]:
        found = self._quantities(comparisons, self.point[:, None, None])
        return {name: value.item() for name, value in found.items()}

    def standard_errors(self, comparisons: Comparisons) -> dict[str, float]:
        """From the curvature of the likelihood at its maximum."""
        errors = standard_errors(
            self.residuals,
            lambda _, points: np.stack(list(self._quantities(comparisons, points).values())),
            self.point,
            self.model.bounds,
        )
        return dict(zip(self.estimates(comparisons), errors.tolist(), strict=True))

    def profile(self, comparisons: Comparisons, quantity: str) -> Profile:
        no_others = np.empty((0, self.point.size))
        surface = Surface(self.residuals, self.model.bounds, self.point, _half, no_others)
        return profile(surface, lambda points: self._quantities(comparisons, points)[quantity])

    def _quantities(self, comparisons: Comparisons, points: Floats) -> dict[str, Floats]:
        return quantities(self.model, comparisons, points, self.observed)


def _half(squares: float) -> float:
    return squares / 2


def batch_size(model: Model) -> int:
    """How many fits to run at once. It depends on the model alone, never on the machine."""
    return int(np.clip(_CELLS_AT_ONCE // cells_in_a_fit(model), 1, 50))


def cells_in_a_fit(model: Model) -> int:
    return (model.assumptions.oldest_living + 1) * len(model.data.years) * (model.start.size + 1)


def fit(model: Model, starts: int = 1, seed: int = 1) -> Fit:
    """The best of several starts; then, for blocks that ask, λ is updated until it settles."""
    stated = model.assumptions.overdispersion
    weights = {block.name: stated.get(block.name) or 1.0 for block in model.data.samples}
    estimated = [name for name in weights if stated.get(name, 1.0) is None]
    observed, points = Datasets.observed(model.data), _starting_points(model, starts, seed)
    residuals, size = model.residuals(observed, weights), batch_size(model)
    batches = [
        minimise(residuals, points[first : first + size], model.bounds)
        for first in range(0, starts, size)
    ]
    every = Solutions(*map(np.concatenate, zip(*batches, strict=True)))
    best = every.best_of(starts)
    if not np.isfinite(best.squares[0]):
        raise NoFit
    agreeing = int(np.sum(every.squares / 2 < best.squares[0] / 2 + _SAME_MINIMUM))

    def outcome(settled: bool) -> Fit:
        point, squares, converged = (part[0] for part in best)
        return Fit(model, point, weights, float(squares) / 2, bool(converged), settled, agreeing)

    for _ in range(_MAX_REWEIGHTINGS):
        current = outcome(settled=True)
        updated = {name: _overdispersion(current.age_fits[name]) for name in estimated}
        if all(abs(updated[name] / weights[name] - 1) < 1e-5 for name in estimated):
            return current
        weights = weights | updated
        best = minimise(model.residuals(observed, weights), best.points, model.bounds)
    return outcome(settled=False)


def _starting_points(model: Model, starts: int, seed: int) -> Floats:
    """The model's own start, then stocks of other sizes, with the other parameters scattered."""
    random = random_generator(seed, _STARTS_STREAM, 0)
    shifts = random.uniform(-1, 1, (starts, model.start.size + 1))
    cells = len(model.searched_cells)
    shifts[:, :cells] = 0.3 * shifts[:, :cells] + shifts[:, -1:]
    shifts[0] = 0.0
    return np.asarray(model.start + shifts[:, :-1])


def _overdispersion(fit: AgeFit) -> float:
    """Eq. 16, over the periods with a sample."""
    sampled = fit.aged > 0
    misfit = ((fit.observed - fit.expected) ** 2).sum(axis=0)
    variance = (fit.expected * (1 - fit.expected)).sum(axis=0)
    return 1 / max(float(np.mean((fit.aged * misfit / variance)[sampled])), 1.0)
