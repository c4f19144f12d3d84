"""Whether a fitted model explains its data and, if not, the pattern of what it misses."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, Protocol, runtime_checkable

import numpy as np

from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.method.residuals import FEWEST_FOR_RUNS, Pattern, Residuals
from rorqual.analyses.assessment.method.single_estimates import Minimum, SingleEstimate
from rorqual.analyses.assessment.method.survey_series import SurveySeries
from rorqual.analyses.assessment.method.trajectories import Term, Trajectories
from rorqual.kernels.arrays import Floats

POOR_FIT = 0.01  # posterior predictive p-value
# The p-values at which a lone series fails. Several share them, so false alarms do not add up.
LIMITS = {"drift": 0.04, "step": 0.02, "bend": 0.02, "offset": 0.005, "runs": 0.05}
_LIMITS_FOR_A_FALL = {"drift": 0.08, "step": 0.04, "bend": 0.08}  # which costs more to miss

# A leverage near one needs many draws, or the seed decides the test. Its cost rises with the square
# of the number of estimates.
_FEWEST_DRAWS_FOR_LEVERAGE, _WORK_FOR_LEVERAGE = 300, 20_000_000
SUGGESTIVE = 0.15  # enough to name the pattern of a misfit that is already established
_MORE_THAN_STATED = 0.05


@runtime_checkable
class _Testable(Protocol):
    def p_value(self, model: Trajectories) -> Floats: ...


class Series(NamedTuple):
    """Estimates that are tested together: one series, or several data of a year or two each."""

    names: tuple[str, ...]
    residuals: Residuals
    predicted: Floats

    @property
    def name(self) -> str:
        return ", ".join(self.names)

    def p_value(self, test: str) -> float | None:
        """None if there are too few estimates for the test."""
        residuals = self.residuals
        if test == "runs":
            return residuals.runs.p_value if len(residuals) >= FEWEST_FOR_RUNS else None
        found = {shape: one.p_value for shape, one in residuals.patterns.items()}
        return found.get(test) if np.unique(residuals.years).size > 2 else None  # type: ignore[call-overload]


class Misfit(NamedTuple):
    """`kind` is a shape of `Pattern`, or "runs", "scatter" or "conflict" for what has none."""

    names: tuple[str, ...]
    kind: str
    p_value: float
    series: Series | None = None
    pattern: Pattern | None = None


@dataclass(frozen=True, eq=False)
class Fitted:
    """A model with the trajectories of its posterior draws, or of its one best fit."""

    model: StockModel
    trajectories: Trajectories

    @cached_property
    def p_values(self) -> dict[str, float]:
        """For each datum, the chance that the fitted model gives data that fit as badly."""
        return {
            name: float(term.p_value(self.trajectories).mean())
            for name, term in self.model.data.items()
            if isinstance(term, _Testable)
        }

    @cached_property
    def predicted(self) -> dict[str, Floats]:
        """The model's value for each observation, of shape (observations, draws)."""
        found = {}
        for name, term in self.model.data.items():
            if isinstance(term, SurveySeries | SingleEstimate):
                found[name] = np.atleast_2d(term.predicted(self.trajectories))
            elif isinstance(term, Minimum):
                found[name] = self.trajectories.min_abundance[None]
        return found

    @cached_property
    def surveys(self) -> dict[str, Series]:
        return {name: self._series(name, term) for name, term in self.model.surveys.items()}

    @cached_property
    def series(self) -> list[Series]:
        """Surveys that were given one by one can drift too, so they are put together."""
        short = [
            self.surveys[name]
            for name, term in self.model.surveys.items()
            if np.unique(term.years).size < 3 and not term.integrates_bias
        ]
        pooled = {one.name for one in short} if len(short) > 1 else set()
        alone = [one for name, one in self.surveys.items() if name not in pooled]
        return [*alone, _pooled(short)] if pooled else alone

    def limit(self, series: Series, test: str) -> float:
        falls = any(
            one.shape == test and one.size < 0 for one in series.residuals.patterns.values()
        )
        return (LIMITS | _LIMITS_FOR_A_FALL if falls else LIMITS)[test] / self.tried(test)

    def tried(self, test: str) -> int:
        """How many series share the test's limit."""
        return max(sum(one.p_value(test) is not None for one in self.series), 1)

    def fails(self, series: Series, test: str) -> bool:
        p_value = series.p_value(test)
        # Smooth estimates close to the model also make long runs, and those do no harm.
        matters = test != "runs" or series.residuals.exceeds_stated_errors
        return p_value is not None and p_value < self.limit(series, test) and matters

    @cached_property
    def misfits(self) -> list[Misfit]:
        poor = {name: p_value for name, p_value in self.p_values.items() if p_value < POOR_FIT}
        found = [misfit for one in self.series for misfit in self._misfits_of(one, poor)]
        others = (name for name in poor if name not in self.surveys)
        return [*found, *(Misfit((name,), "conflict", poor[name]) for name in others)]

    @cached_property
    def counts_whales(self) -> bool:
        """Whether any datum gives an absolute number. A lower bound sets no size."""
        return any(_is_absolute(term, self.trajectories) for term in self.model.data.values())

    def _misfits_of(self, series: Series, poor: Mapping[str, float]) -> Iterator[Misfit]:
        residuals, names = series.residuals, series.names
        failed = [test for test in LIMITS if self.fails(series, test)]
        p_values = [series.p_value(test) or 0.0 for test in failed]
        p_values += [poor[name] for name in names if name in poor]
        if not p_values:
            return
        in_time = [one for shape, one in residuals.patterns.items() if shape != "offset"]
        best = min(in_time, key=lambda one: one.p_value / LIMITS[one.shape], default=None)
        scattered = len(residuals) > 1 and residuals.scatter_p < _MORE_THAN_STATED
        two_years_differ = len(in_time) == 1 and len(residuals) == 2 and scattered
        if best and (best.p_value < SUGGESTIVE or two_years_differ):
            yield Misfit(names, best.shape, min(p_values), series, best)
        elif "runs" in failed and residuals.runs.found > 1:
            yield Misfit(names, "runs", min(p_values), series)
        elif scattered and not failed and len(names) == 1:
            yield Misfit(names, "scatter", min(p_values), series)
        else:
            for one in [self.surveys[name] for name in names if name in poor] or [series]:
                offset = one.residuals.patterns["offset"]
                yield Misfit(one.names, "offset", poor.get(one.name, min(p_values)), one, offset)

    def _series(self, name: str, term: SurveySeries) -> Series:
        predicted, extra = np.median(self.predicted[name], axis=1), term.additional_cv
        if isinstance(extra, str):
            extra = float(np.median(self.trajectories.parameters[extra]))
        estimates = sum(each.years.size for each in self.model.surveys.values())
        draws = max(_WORK_FOR_LEVERAGE // estimates**2, _FEWEST_DRAWS_FOR_LEVERAGE)
        with np.errstate(divide="ignore", invalid="ignore"):
            modelled = np.log(self.predicted[name][:, :draws])
            values, sd = np.log(term.estimates / predicted), term.sd
            if term.distribution == "normal":
                scale = np.where(predicted > 0, predicted, term.sd)
                values, sd = (term.estimates - predicted) / scale, term.sd / scale
        return Series(
            (name,), Residuals(term.years, values, sd, term.correlation, extra, modelled), predicted
        )


def _pooled(parts: list[Series]) -> Series:
    each = [one.residuals for one in parts]
    columns: list[Any] = [
        np.concatenate(column)
        for column in (
            [one.years for one in each],
            [one.values for one in each],
            [one.sd for one in each],
            [np.full(len(one), one.additional_cv) for one in each],
            [one.predicted for one in parts],
            [np.asarray(one.modelled) for one in each],
        )
    ]
    order = np.argsort(columns[0], kind="stable")
    years, values, sd, extra, predicted, modelled = (column[order] for column in columns)
    names = tuple(one.name for one in parts)
    return Series(names, Residuals(years, values, sd, None, extra, modelled), predicted)


def _is_absolute(term: Term, trajectories: Trajectories) -> bool:
    if isinstance(term, SurveySeries):
        return term.bias != "free"
    if isinstance(term, SingleEstimate | Minimum):
        return False
    # A user's own term counts whales if it can tell a stock from one twice its size.
    projection = trajectories.projection
    doubled = replace(trajectories, projection=replace(projection, table=2 * projection.table))
    return not np.allclose(term.log_likelihood(trajectories), term.log_likelihood(doubled))
