"""Least squares on the natural scale (Butterworth & Punt 1999, eqs 4 and 5), from many starts."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rorqual.analyses.catch_at_age.method.msyr.model import Model
from rorqual.analyses.catch_at_age.method.msyr.quantities import Wanted, quantities
from rorqual.estimation.least_squares import NoFit, Residuals, Solutions, minimise, standard_errors
from rorqual.estimation.profiles import Profile, Surface, profile
from rorqual.kernels.arrays import Floats
from rorqual.population.projection import Record
from rorqual.runtime.parallel import random_generator

_STARTS_STREAM = 0
_SAME_MINIMUM = 0.01  # in the negative log-likelihood
_RIVALS = 3


@dataclass(frozen=True, eq=False)
class Fit:
    """`minima` are the distinct ends of the searches, best first, and `reached` counts each."""

    model: Model
    mortality: float
    minima: Solutions
    reached: tuple[int, ...]

    @property
    def point(self) -> Floats:
        return np.asarray(self.minima.points[0])

    @property
    def converged(self) -> bool:
        return bool(self.minima.converged[0])

    @property
    def on_bound(self) -> tuple[str, ...]:
        touched = np.flatnonzero(self.model.bounds.touched(self.point))
        return tuple(self.model.parameter_names[index] for index in touched)

    @property
    def rivals(self) -> Floats:
        """The next best local minima, which make good starts for a nearby problem."""
        return self.minima.points[1 : 1 + _RIVALS]

    @cached_property
    def neg_log_liks(self) -> Floats:
        return _neg_log_lik(self.model, self.minima.squares)

    @property
    def sigma(self) -> float:
        return float(residual_sd(self.model, self.minima.squares)[0])

    @cached_property
    def predicted(self) -> Floats:
        return self.model.predict(self.point[:, None], np.array([self.mortality]))[:, 0]

    def estimates(self, wanted: Wanted, minimum: int = 0) -> dict[str, float]:
        found = self._quantities(wanted, self.minima.points[minimum, :, None, None])
        return {name: value.item() for name, value in found.items()}

    def standard_errors(self, wanted: Wanted) -> dict[str, float]:
        errors = standard_errors(
            self._standardised,
            lambda _, points: np.stack(list(self._quantities(wanted, points).values())),
            self.point,
            self.model.bounds,
        )
        return dict(zip(self.estimates(wanted), errors.tolist(), strict=True))

    def profile(self, wanted: Wanted, quantity: str) -> Profile:
        """With sigma estimated afresh at each point."""
        count = self.model.fitted.years.size

        def neg_log_lik(squares: float) -> float:
            return count / 2 * float(np.log(max(squares, 1e-300)))

        others = np.vstack([self.point, self.rivals])
        surface = Surface(self._standardised, self.model.bounds, self.point, neg_log_lik, others)
        return profile(surface, lambda points: self._quantities(wanted, points)[quantity])

    def trajectory(self) -> dict[str, Floats]:
        """Ages 1+, mature females and their capacity, at the start of every year."""
        model, point = self.model, self.point[:, None]
        record = Record.every_year(["1+", "mature_females"], len(model.years))
        projection = model.project(model.stocks(point, np.array([self.mortality])), point, record)
        relative = model.capacity_shapes.T @ model.ratios(point)
        capacity = relative * np.exp(point[0]) * projection.share_of_K("mature_females")
        return {
            "n_1plus": projection.series("1+")[:, 0],
            "mature_females": projection.series("mature_females")[:, 0],
            "mature_female_capacity": capacity[:, 0],
        }

    @cached_property
    def _standardised(self) -> Residuals:
        observed = self.model.fitted.recruits[:, None]
        each = self.model.residuals(observed, np.array([self.mortality]), self.sigma)
        return lambda problems, points: each(0 * problems, points)

    def _quantities(self, wanted: Wanted, points: Floats) -> dict[str, Floats]:
        draws = points.reshape(len(points), -1)
        found = quantities(self.model, wanted, draws, np.full(draws.shape[1], self.mortality))
        return {name: value.reshape(points.shape[1:]) for name, value in found.items()}


def fit(model: Model, mortality: float, starts: int, seed: int = 1) -> Fit:
    observed = np.repeat(model.fitted.recruits[:, None], starts, axis=1)
    points = scattered(model, starts, random_generator(seed, _STARTS_STREAM, 0))
    solved = search(model, observed, np.full(starts, mortality), points)
    order = [row for row in solved.ranking() if np.isfinite(solved.squares[row])]
    if not order:
        raise NoFit
    heights = _neg_log_lik(model, solved.squares)
    distinct: dict[int, int] = {}
    for row in order:
        same = (kept for kept in distinct if heights[row] - heights[kept] < _SAME_MINIMUM)
        known = next(same, row)
        distinct[known] = distinct.get(known, 0) + 1
    minima = Solutions._make(part[list(distinct)] for part in solved)
    return Fit(model, mortality, minima, tuple(distinct.values()))


def scattered(model: Model, count: int, random: np.random.Generator) -> Floats:
    """A Latin hypercube over MSYR and the ratios of capacity. `search` supplies K1."""
    lower, upper = model.bounds.lower.copy(), model.bounds.upper
    ratios = slice(1, len(model.knots))
    lower[ratios] = np.minimum(-0.5, upper[ratios] - 1)
    strata = random.permuted(np.tile(np.arange(count)[:, None], lower.size), axis=0)
    return np.asarray(lower + (upper - lower) * (strata + random.random(strata.shape)) / count)


def search(model: Model, observed: Floats, mortality: Floats, starts: Floats) -> Solutions:
    """Fit each column of `observed` from its row of `starts`, with K1 first brought to scale."""
    starts = starts.copy()
    with np.errstate(all="ignore"):
        # A stock too large for the catches to matter has recruits in proportion to K1.
        starts[:, 0] = model.bounds.upper[0]
        uncaught = model.predict(starts.T, mortality)
        scale = (uncaught * observed).sum(axis=0) / (uncaught**2).sum(axis=0)
        starts[:, 0] += np.log(np.where(scale > 0, scale, 1.0))
        for _ in range(8):
            died_out = np.isnan(model.predict(starts.T, mortality)).any(axis=0) & (scale > 0)
            if not died_out.any():
                break
            starts[died_out, 0] += 0.7
    residuals = model.residuals(observed, mortality, _scale(model))
    return minimise(residuals, starts, model.bounds)


def residual_sd(model: Model, squares: Floats) -> Floats:
    """Eq. 5. The floor keeps the likelihood of a perfect fit finite."""
    return _scale(model) * np.maximum(np.sqrt(squares / model.fitted.years.size), 1e-9)


def _scale(model: Model) -> float:
    return float(model.fitted.recruits.mean())


def _neg_log_lik(model: Model, squares: Floats) -> Floats:
    return np.asarray(model.fitted.years.size * (np.log(residual_sd(model, squares)) + 0.5))
