"""Tests of one series of residuals: their size, their runs and their shape in time.

The size and the runs follow JABBA (Winker et al. 2018). The tests of shape ignore any additional
CV that the model estimated, since a pattern inflates that CV and would then hide behind it.
"""

from dataclasses import dataclass
from functools import cached_property
from math import comb, nan, sqrt
from typing import Literal, NamedTuple

import numpy as np
from scipy import special

from rorqual.kernels.arrays import Flags, Floats, Integers

FEWEST_FOR_RUNS = 8  # with fewer, no order of signs is rare enough to fail

Shape = Literal["offset", "drift", "step", "bend"]

# The true variance over the stated one: exactly one, or else log-uniform up to a thousand.
_INFLATIONS = np.concatenate([[1.0], 1000 ** ((np.arange(60) + 0.5) / 60)])
_INFLATION_PRIOR = np.concatenate([[1 / 3], np.full(60, 2 / 3 / 60)])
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
    """`values` are ln(observed / predicted), in order of year, and `sd` their stated errors."""

    years: Integers
    values: Floats
    sd: Floats
    correlation: Floats | None = None
    additional_cv: float | Floats = 0.0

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
            # A step up or down after any year, or a peak or trough in any but the outermost.
            steps = self.years[:, None] > np.array(years[:-1])
            turns = np.array(years[1:-1])
            before, after = (turns - self.years[:, None]), (self.years[:, None] - turns)
            bends = np.maximum(before / (turns - first), after / (last - turns))
            sizes, p_values = self._tested(steps.astype(float))
            best = int(np.argmin(p_values))
            p_value = min(p_values[best] * len(p_values), 1)
            found["step"] = Pattern("step", sizes[best], p_value, years[best], years[best + 1])
            sizes, p_values = self._tested(bends)
            best = int(np.argmin(p_values))
            p_value = min(p_values[best] * len(p_values), 1)
            found["bend"] = Pattern("bend", sizes[best], p_value, years[best + 1], last)
        return found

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
        if shapes is not None:
            shapes = self._rotated(shapes)
            overlap = product(shapes, level) / precision
            along = product(shapes, values) - overlap * along
            precision = product(shapes, shapes) - overlap**2 * precision
            left, log_volume = left - along**2 / precision, log_volume + np.log(precision)
        log_support = -0.5 * (left + log_volume)
        support = _INFLATION_PRIOR[:, None] * np.exp(log_support - log_support.max(axis=0))
        support /= support.sum(axis=0)
        p_values = 2 * special.ndtr(-np.abs(along) / np.sqrt(precision))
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
