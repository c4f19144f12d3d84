"""What ADAPT is fitted to: catches by fleet, age and period, the numbers aged, and surveys."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from rorqual.kernels.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class AgeSamples:
    """The age readings of one selectivity block: some periods of one fleet.

    `periods` and `fitted_ages` count groups from 0. `fraction_aged` has a value for each period.
    """

    name: str
    fleet: int
    periods: Integers
    fitted_ages: range
    fraction_aged: Floats


@dataclass(frozen=True, eq=False)
class SurveySeries:
    """Estimates of q exp(bias_trend (year - first year)) N^power, with lognormal errors.

    `bias` is q if `bias_log_sd` is 0, and otherwise the median of its prior; an infinite
    `bias_log_sd` makes the series a relative index.
    """

    name: str
    periods: Integers
    estimates: Floats
    log_sd: Floats
    bias: float = 1.0
    bias_log_sd: float = 0.0
    bias_trend: float = 0.0
    power: float = 1.0


@dataclass(frozen=True, eq=False)
class CatchAtAge:
    """`catches` has the shape (fleets, ages, periods). Years and ages step by `width`."""

    first_year: int
    first_age: int
    width: int
    fleets: tuple[str, ...]
    catches: Floats
    samples: tuple[AgeSamples, ...]
    surveys: tuple[SurveySeries, ...]

    @property
    def years(self) -> Integers:
        return self.first_year + self.width * np.arange(self.catches.shape[2])

    @property
    def ages(self) -> Integers:
        return self.first_age + self.width * np.arange(self.catches.shape[1])

    def has_observations_of(self, other: Self) -> bool:
        """Whether the likelihoods of models fitted to the two can be compared."""
        ours, theirs = self._observations(), other._observations()
        return len(ours) == len(theirs) and all(map(np.array_equal, ours, theirs))

    def _observations(self) -> list[ArrayLike]:
        found: list[ArrayLike] = [self.catches, self.years, self.ages]
        for block in self.samples:
            found += [block.fleet, block.periods, block.fitted_ages, block.fraction_aged]
        for series in self.surveys:
            prior = [series.bias, series.bias_log_sd] if 0 < series.bias_log_sd < np.inf else []
            found += [series.periods, series.estimates, series.log_sd, prior]
        return found

    def first_periods(self, count: int) -> Self:
        """The data as they stood after `count` periods."""
        samples = (
            replace(block, periods=block.periods[kept], fraction_aged=block.fraction_aged[kept])
            for block in self.samples
            if (kept := block.periods < count).any()
        )
        surveys = (
            replace(
                series,
                periods=series.periods[kept],
                estimates=series.estimates[kept],
                log_sd=series.log_sd[kept],
            )
            for series in self.surveys
            if (kept := series.periods < count).any()
        )
        catches = self.catches[:, :, :count]
        return replace(self, catches=catches, samples=tuple(samples), surveys=tuple(surveys))


@dataclass(frozen=True, eq=False)
class Datasets:
    """The numbers of one or more data sets of the same design, with the data sets last."""

    catches: Floats  # (fleets, ages, periods, data sets)
    log_estimates: tuple[Floats, ...]  # for each series, (surveys, data sets)
    log_bias: Floats  # (series, data sets)

    @classmethod
    def observed(cls, data: CatchAtAge) -> Self:
        return cls(
            data.catches[..., None],
            tuple(np.log(series.estimates)[:, None] for series in data.surveys),
            np.log([series.bias for series in data.surveys]).reshape(-1, 1),
        )

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        by_series = zip(*(part.log_estimates for part in parts), strict=True)
        return cls(
            np.concatenate([part.catches for part in parts], axis=-1),
            tuple(map(np.hstack, by_series)),
            np.hstack([part.log_bias for part in parts]),
        )

    def __len__(self) -> int:
        return self.catches.shape[-1]
