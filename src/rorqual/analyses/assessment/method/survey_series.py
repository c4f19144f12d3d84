"""The likelihood of abundance estimates (Punt & Butterworth 1999, eqs 4 to 9)."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf, log, pi
from typing import Literal, NamedTuple, Self

import numpy as np
from scipy import special

from rorqual.analyses.assessment.method.priors import LogNormal
from rorqual.analyses.assessment.method.trajectories import Need, Trajectories
from rorqual.kernels.arrays import Floats, Integers, PerDraw
from rorqual.population.components import Output


class _Fit(NamedTuple):
    """Generalised least squares for a constant shift of the residuals."""

    residuals: Floats  # made independent, of shape (estimates, draws)
    weights: Floats
    precision: Floats  # of the shift
    shift: Floats
    scatter: Floats  # the weighted sum of squares about the shift


@dataclass(frozen=True, eq=False, kw_only=True)
class SurveySeries:
    """Estimates whose median is the bias times the size of a component.

    `sd` is on the log scale, or in animals if the distribution is normal. `bias` is a number; the
    name of a parameter; "free", for an index; or a lognormal prior without bounds. The last two
    are integrated out exactly, "free" under a flat prior on log bias. `additional_cv`, a number
    or the name of a parameter, adds its square to each variance of the log estimates.
    `estimates` may have a column for each draw, so that many data sets are fitted at once.
    """

    years: Integers
    estimates: Floats
    sd: Floats
    distribution: Literal["lognormal", "normal"] = "lognormal"
    correlation: Floats | None = None
    component: Output = "1+"
    bias: float | str | LogNormal = 1.0
    additional_cv: float | str = 0.0

    def __post_init__(self) -> None:
        if self.distribution == "normal" and (self.integrates_bias or self.additional_cv):
            raise ValueError("an integrated bias and an additional CV need lognormal estimates")
        if isinstance(self.bias, LogNormal) and (self.bias.low, self.bias.high) != (0, inf):
            raise ValueError("a bounded prior on bias must be a parameter")

    @property
    def integrates_bias(self) -> bool:
        return self.bias == "free" or isinstance(self.bias, LogNormal)

    def needs(self) -> Iterable[Need]:
        return [(self.component, int(year)) for year in self.years]

    def log_likelihood(self, model: Trajectories, /) -> Floats:
        with np.errstate(divide="ignore", invalid="ignore"):
            fit = self._fit(model)
            # A component that is counted may be empty, as the calves are far above K.
            return np.where(np.isfinite(fit.shift), self._log_likelihood(fit), -np.inf)

    def _log_likelihood(self, fit: _Fit) -> Floats:
        total = 0.5 * (np.log(fit.weights / (2 * pi)).sum(axis=0) - fit.scatter)
        if self.distribution == "lognormal":
            total -= np.log(self.estimates).sum(axis=0)
        if self.bias == "free":
            return np.asarray(total + 0.5 * np.log(2 * pi / fit.precision))
        widening = self._widening(fit)
        return np.asarray(
            total - 0.5 * (fit.precision * fit.shift**2 / widening + np.log(widening))
        )

    def log_bias(self, model: Trajectories) -> tuple[Floats, Floats]:
        """The mean and standard deviation of an integrated log bias, given each draw."""
        fit = self._fit(model)
        if not isinstance(self.bias, LogNormal):
            return fit.shift, fit.precision**-0.5
        widening = self._widening(fit)
        return log(self.bias.median) + fit.shift * (
            1 - 1 / widening
        ), self.bias.log_sd / widening**0.5

    def predicted(self, model: Trajectories) -> Floats:
        """The median estimates, of shape (estimates, draws), at each draw's best bias."""
        bias = np.exp(self.log_bias(model)[0]) if self.integrates_bias else self._given_bias(model)
        return bias * model.sizes(self.component, self.years)

    def p_value(self, model: Trajectories) -> Floats:
        """The chance, for each draw, of residuals as large as these or drifting as much in time."""
        fit, free = self._fit(model), self.bias == "free"
        squares = fit.scatter + (0 if free else fit.precision * fit.shift**2 / self._widening(fit))
        if self.years.size <= free:
            return np.ones(len(model))
        size = np.asarray(special.chdtrc(self.years.size - free, squares))
        if np.unique(self.years).size < 3:
            return size
        level = self._independent(np.ones((self.years.size, 1)))
        time = self._independent((self.years - self.years.mean())[:, None])
        time = time - level * (time * level * fit.weights).sum(axis=0) / fit.precision
        drift = (time * fit.weights * fit.residuals).sum(axis=0) ** 2
        drift /= (time**2 * fit.weights).sum(axis=0)
        return np.asarray(np.minimum(2 * np.minimum(size, special.chdtrc(1, drift)), 1))

    def simulated(self, model: Trajectories, draw: int, rng: np.random.Generator) -> Self:
        """The same surveys with estimates that this draw might have given.

        An index keeps the scale of the real one, and a bias with a prior is drawn from it.
        """
        variances, rotation = self._principal_axes
        variances = variances + np.broadcast_to(self._additional(model), len(model))[draw] ** 2
        errors = rng.standard_normal(self.years.size) * variances**0.5
        errors = errors if rotation is None else np.einsum("ij,j->i", rotation, errors)
        if self.bias == "free":
            medians = self.predicted(model)[:, draw]
        else:
            medians = (self._given_bias(model) * model.sizes(self.component, self.years))[:, draw]
        if isinstance(self.bias, LogNormal):
            errors += self.bias.log_sd * rng.standard_normal()
        normal = self.distribution == "normal"
        return replace(self, estimates=medians + errors if normal else medians * np.exp(errors))

    def until(self, year: int) -> Self | None:
        """The estimates up to a year; None if there are none."""
        kept = np.flatnonzero(self.years <= year)
        if not kept.size:
            return None
        return replace(
            self,
            years=self.years[kept],
            estimates=self.estimates[kept],
            sd=self.sd[kept],
            correlation=None if self.correlation is None else self.correlation[np.ix_(kept, kept)],
        )

    @cached_property
    def _principal_axes(self) -> tuple[Floats, Floats | None]:
        """Along these, errors are independent whatever the additional variance."""
        if self.correlation is None:
            return self.sd**2, None
        variances, rotation = np.linalg.eigh(self.correlation * np.outer(self.sd, self.sd))
        return variances, rotation

    def _independent(self, values: Floats) -> Floats:
        rotation = self._principal_axes[1]
        # Not `@`, whose sums may depend on how many threads the linear algebra library runs.
        return values if rotation is None else np.einsum("ij,id->jd", rotation, values)

    def _given_bias(self, model: Trajectories) -> PerDraw:
        if isinstance(self.bias, LogNormal):
            return self.bias.median
        if isinstance(self.bias, str):
            return 1.0 if self.bias == "free" else model.parameters[self.bias]
        return self.bias

    def _additional(self, model: Trajectories) -> PerDraw:
        given = self.additional_cv
        return model.parameters[given] if isinstance(given, str) else given

    def _widening(self, fit: _Fit) -> Floats:
        """How many times the prior on bias multiplies the variance of the shift."""
        return 1 + fit.precision * (self.bias.log_sd**2 if isinstance(self.bias, LogNormal) else 0)

    def _fit(self, model: Trajectories) -> _Fit:
        medians = model.sizes(self.component, self.years) * self._given_bias(model)
        observed = self.estimates.reshape(self.years.size, -1)
        raw = observed - medians if self.distribution == "normal" else np.log(observed / medians)
        residuals, level = self._independent(raw), self._independent(np.ones((len(raw), 1)))
        weights = 1 / (self._principal_axes[0][:, None] + self._additional(model) ** 2)
        precision = (level**2 * weights).sum(axis=0)
        shift = (level * weights * residuals).sum(axis=0) / precision
        scatter = ((residuals - level * shift) ** 2 * weights).sum(axis=0)
        return _Fit(residuals, weights, precision, shift, scatter)
