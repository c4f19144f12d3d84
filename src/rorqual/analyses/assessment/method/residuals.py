"""Tests of one series of residuals: their size, their runs and their shape in time.

The size and the runs follow JABBA (Winker et al. 2018). The tests of shape find their own
extra variance, since a pattern inflates the model's additional CV and would then hide behind it.
"""

from dataclasses import dataclass
from functools import cached_property
from math import comb, exp, nan, pi, sqrt
from typing import Literal, NamedTuple

import numpy as np
from scipy import special

from rorqual.kernels.arrays import Flags, Floats, Integers

FEWEST_FOR_RUNS = 8  # with fewer, no order of signs is rare enough to fail

Shape = Literal["offset", "drift", "step", "bend"]

# The true variance over the stated one: exactly one, or else log-uniform up to a thousand.
_INFLATIONS = np.concatenate([[1.0], 1000 ** ((np.arange(60) + 0.5) / 60)])
_INFLATION_PRIOR = np.concatenate([[1 / 3], np.full(60, 2 / 3 / 60)])
_MOST_LEVERAGE = 0.75  # beyond this, what is left of a shape is mostly the priors' doing
# The constants of a control chart of moving ranges.
_RANGE_TO_SD, _OUTLYING_RANGE = 1.128, 3.267


class Runs(NamedTuple):
    """`p_value` is exact; `normal_p` is the approximation that JABBA and ss3diags print."""

    found: int
    expected: float
    variance: float
    normal_p: float
    p_value: float


class Slope(NamedTuple):
    """A year's change in the residuals, with the t test that rests on their own scatter."""

    slope: float
    se: float
    p_value: float


class Pattern(NamedTuple):
    """`size` is negative if the latest estimates lie low. A step lies between the two years."""

    shape: Shape
    size: float
    p_value: float
    first_year: int
    last_year: int


@dataclass(frozen=True, eq=False)
class Residuals:
    """`values` are ln(observed / predicted), in order of year, and `sd` their stated errors.

    `modelled` holds posterior draws of ln(predicted), of shape (estimates, draws).
    """

    years: Integers
    values: Floats
    sd: Floats
    correlation: Floats | None = None
    additional_cv: float | Floats = 0.0
    modelled: Floats | None = None

    def __len__(self) -> int:
        return self.years.size

    @property
    def standardised(self) -> Floats:
        return np.asarray(self.values / np.hypot(self.sd, self.additional_cv))

    def rmse(self, parameters: int) -> float:
        spare = len(self) - parameters
        return sqrt((self.values**2).sum() / spare) if spare > 0 else nan

    @property
    def sdnr(self) -> float:
        """The standard deviation of the normalised residuals, about zero."""
        return sqrt((self.standardised**2).sum() / (len(self) - 1))

    @property
    def sdnr_limit(self) -> float:
        return sqrt(special.chdtri(len(self) - 1, 0.05) / (len(self) - 1))

    @property
    def exceeds_stated_errors(self) -> bool:
        return bool(((self.values / self.sd) ** 2).mean() > 1)

    @property
    def scatter_p(self) -> float:
        """The chance of so much scatter about their own level, under the stated errors."""
        variances, rotated = self._principal_axes
        values, level = rotated[:, 0], rotated[:, 1]
        shift = (level * values / variances).sum() / (level**2 / variances).sum()
        squares = ((values - shift * level) ** 2 / variances).sum()
        return float(special.chdtrc(len(self) - 1, squares))

    @property
    def band(self) -> float:
        """Three standard deviations, judged from the steps between neighbours."""
        steps = np.abs(np.diff(self.values))
        usual = steps[steps < _OUTLYING_RANGE * steps.mean()]
        return float(3 * usual.mean() / _RANGE_TO_SD) if usual.size else 0.0

    @cached_property
    def runs(self) -> Runs:
        """Correlated errors would make runs of their own, so they are first made independent."""
        values = self.values
        if self.correlation is not None:
            values = np.linalg.solve(np.linalg.cholesky(self._covariance), values)
        return _runs(values > 0)

    @cached_property
    def slope(self) -> Slope:
        """By generalised least squares. It needs three estimates, of two years or more."""
        columns = np.column_stack([self.values, np.ones(len(self)), self._time])
        values, level, time = np.linalg.solve(np.linalg.cholesky(self._covariance), columns).T
        time = time - level * (time * level).sum() / (level**2).sum()
        values = values - level * (values * level).sum() / (level**2).sum()
        slope, spare = (time * values).sum() / (time**2).sum(), len(self) - 2
        se = sqrt(((values - slope * time) ** 2).sum() / spare / (time**2).sum())
        t = abs(slope) / se if se else (np.inf if slope else 0.0)
        return Slope(float(slope), se, float(2 * special.stdtr(spare, -t)))

    @cached_property
    def patterns(self) -> dict[Shape, Pattern]:
        """The best of each shape that so many years can show."""
        years = np.unique(self.years).tolist()
        first, last = years[0], years[-1]
        sizes, p_values = self._tested(None)
        found: dict[Shape, Pattern] = {
            "offset": Pattern("offset", sizes[0], p_values[0], first, last)
        }
        if len(years) > 1:
            sizes, p_values = self._tested(self._time[:, None])
            found["drift"] = Pattern("drift", sizes[0], p_values[0], first, last)
        if len(years) > 3:
            steps = (self.years[:, None] > np.array(years[:-1])).astype(float)
            best, size, p_value = self._best_of(steps)
            found["step"] = Pattern("step", size, p_value, years[best], years[best + 1])
            # A peak or trough in any year but the outermost; then the same, but level before it.
            turns = np.array(years[1:-1])
            before = (turns - self.years[:, None]) / (turns - first)
            after = (self.years[:, None] - turns) / (last - turns)
            shapes = np.hstack([np.maximum(before, after), np.maximum(after, 0)[:, ::-1]])
            best, size, p_value = self._best_of(shapes)
            turn = int(np.concatenate([turns, turns[::-1]])[best])
            found["bend"] = Pattern("bend", size, p_value, turn, last)
        return found

    def _best_of(self, shapes: Floats) -> tuple[int, float, float]:
        """The place, size and p-value of the best column, allowing for having tried them all.

        Neighbouring columns are much alike, so the bound from the length of the curve through them
        (Hotelling's tube) is often tighter than Bonferroni's.
        """
        sizes, p_values = self._tested(shapes)
        best = int(np.argmin(p_values))
        units = self._directions(shapes, self._principal_axes[0])
        length = np.arccos(np.minimum(np.abs((units[:, 1:] * units[:, :-1]).sum(axis=0)), 1)).sum()
        least = p_values[best]
        tube = least + exp(-0.5 * special.ndtri(least / 2) ** 2) * length / pi
        return best, sizes[best], float(min(tube, least * len(p_values), 1))

    def _directions(self, shapes: Floats, variances: Floats) -> Floats:
        """What each column adds to a level, as a unit vector among standardised residuals."""
        scale = variances[:, None] ** -0.5
        level, columns = self._principal_axes[1][:, 1:] * scale, self._rotated(shapes) * scale
        columns = columns - level * (columns * level).sum(axis=0) / (level**2).sum()
        return np.asarray(columns / np.sqrt((columns**2).sum(axis=0)))

    def _leverage(self, shapes: Floats) -> Floats | float:
        """The share of the noise along each shape that the fit has taken up, and so hidden."""
        if self.modelled is None:
            return 0.0
        variances = self._principal_axes[0] + self.additional_cv**2
        weights = self._directions(shapes, variances) / np.sqrt(variances)[:, None]
        along = np.einsum("es,ed->sd", weights, self._rotated(self.modelled))
        return np.asarray(np.minimum(np.nan_to_num(along.var(axis=1)), _MOST_LEVERAGE))

    def _tested(self, shapes: Floats | None) -> tuple[list[float], list[float]]:
        """The size of each column of `shapes` beside a level, or of the level, and its p-value.

        The errors may be larger than stated, so the p-value is averaged over every extra variance,
        weighted by how well that explains the scatter left about the shape. It is thus the normal
        test where the stated errors hold, and the t test where they clearly do not.
        """
        variances, rotated = self._principal_axes
        weights = 1 / (variances + (_INFLATIONS[:, None] - 1) * np.median(self.sd) ** 2)
        values, level = rotated[:, :1], rotated[:, 1:]

        def product(a: Floats, b: Floats) -> Floats:
            return np.asarray(np.einsum("ve,es->vs", weights, a * b))

        precision, along = product(level, level), product(level, values)
        left = product(values, values) - along**2 / precision
        log_volume = np.log(precision) - np.log(weights).sum(axis=1, keepdims=True)
        left_by_the_fit = 1.0 if shapes is None else 1 - self._leverage(shapes)
        if shapes is not None:
            shapes = self._rotated(shapes)
            overlap = product(shapes, level) / precision
            along = product(shapes, values) - overlap * along
            precision = product(shapes, shapes) - overlap**2 * precision
            left, log_volume = left - along**2 / precision, log_volume + np.log(precision)
        log_support = -0.5 * (left + log_volume)
        support = _INFLATION_PRIOR[:, None] * np.exp(log_support - log_support.max(axis=0))
        support /= support.sum(axis=0)
        p_values = 2 * special.ndtr(-np.abs(along) / np.sqrt(precision * left_by_the_fit))
        sizes = (support * along / precision).sum(axis=0)
        return sizes.tolist(), (support * p_values).sum(axis=0).tolist()

    @property
    def _time(self) -> Floats:
        return np.asarray(self.years - self.years.mean())

    @property
    def _stated_covariance(self) -> Floats:
        correlation = np.eye(len(self)) if self.correlation is None else self.correlation
        return np.asarray(correlation * np.outer(self.sd, self.sd))

    @property
    def _covariance(self) -> Floats:
        return np.asarray(self._stated_covariance + np.eye(len(self)) * self.additional_cv**2)

    @cached_property
    def _eigen(self) -> tuple[Floats, Floats | None]:
        if self.correlation is None:
            return self.sd**2, None
        variances, rotation = np.linalg.eigh(self._stated_covariance)
        return variances, rotation

    @cached_property
    def _principal_axes(self) -> tuple[Floats, Floats]:
        """Variances along axes where errors are independent; the values and a level on them."""
        return self._eigen[0], self._rotated(np.column_stack([self.values, np.ones(len(self))]))

    def _rotated(self, columns: Floats) -> Floats:
        rotation = self._eigen[1]
        return columns if rotation is None else np.einsum("ij,is->js", rotation, columns)


def _runs(positive: Flags) -> Runs:
    n, a = positive.size, int(positive.sum())
    b, count = n - a, 1 + int((positive[1:] != positive[:-1]).sum())
    if not a * b:
        return Runs(1, 1.0, 0.0, 0.001, 2.0 ** (1 - n))
    expected = 1 + 2 * a * b / n
    variance = 2 * a * b * (2 * a * b - n) / (n**2 * (n - 1))

    def orders(runs: int) -> int:
        """Of a positive and b negative signs, with so many runs."""
        more, fewer = (runs - 1) // 2, runs // 2 - 1
        return comb(a - 1, more) * comb(b - 1, fewer) + comb(a - 1, fewer) * comb(b - 1, more)

    normal_p = float(special.ndtr((count - expected) / sqrt(variance))) if variance else 1.0
    exact = sum(map(orders, range(2, count + 1))) / comb(n, a)
    return Runs(count, expected, variance, normal_p, exact)
