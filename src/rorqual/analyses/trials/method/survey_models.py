"""Simulated abundance surveys, of the animals aged 1+ at the start of a year."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import log1p, sqrt
from typing import NamedTuple, Protocol, Self

import numpy as np
from scipy.special import gammaincinv

from rorqual.analyses.trials.method.chance import Chance, Stream
from rorqual.analyses.trials.method.schedule import UNCHANGING, Schedule
from rorqual.kernels.arrays import Floats

_MANY_SIGHTINGS = 70  # from here on the Commission's program takes the count as its mean
_COUNTS = np.arange(1, 160)  # a Poisson count of mean under 70 all but never passes this
_ALPHA2, _BETA2, _FREEDOM = 0.12, 0.025, 10  # of the North Atlantic fin whale trials


class Survey(NamedTuple):
    """One year's survey in each replicate. `multiplier` is what one sighting would have given."""

    estimate: Floats
    cv: Floats
    multiplier: Floats


class ErrorModel(Protocol):
    def observe(self, size: Floats, pristine: Floats, chance: Chance, year: int) -> Survey:
        """An unbiased survey of `size` animals."""


@dataclass(frozen=True)
class CommissionErrors:
    """Poisson sightings times a lognormal error, with a CV that is itself estimated.

    `cv` is the CV reported, on average, at 0.6 K. The true one is larger by a part that the
    surveys cannot see, which `process_error` (the Commission's ETA) scales.
    """

    cv: Schedule
    process_error: float = 1.0
    min_degrees_of_freedom: float = 5.0

    def observe(self, size: Floats, pristine: Floats, chance: Chance, year: int) -> Survey:
        q = self.cv.at(year) ** 2 / 0.04
        alpha2 = 0.02 * q + 0.1 * self.process_error
        beta2 = 0.012 * q + 0.013 * self.process_error
        sightings, error = _sighted(size, pristine, alpha2, beta2, chance, year)
        freedom = max(self.min_degrees_of_freedom, round(2.9 / (alpha2 + beta2) - 1))
        variance = np.log1p(q * (0.02 + 0.012 / (beta2 * np.maximum(sightings, 1))))
        multiplier = beta2 * pristine * error
        return Survey(
            multiplier * sightings, _estimated(variance, freedom, chance, year), multiplier
        )


@dataclass(frozen=True)
class ErrorsLikeThePast:
    """The Commission's errors in a sub-area, scaled to match those of its real surveys."""

    scale: float

    @classmethod
    def of(cls, cvs: Floats, sizes: Floats, pristine: float) -> Self:
        """From the real surveys' CVs, and the model's sizes in their years."""
        return cls(float(np.mean(cvs**2) / (_ALPHA2 + _BETA2 * pristine / np.mean(sizes))))

    def observe(self, size: Floats, pristine: Floats, chance: Chance, year: int) -> Survey:
        alpha2, beta2 = _ALPHA2 * self.scale, _BETA2 * self.scale
        sightings, error = _sighted(size, pristine, alpha2, beta2, chance, year)
        variance = np.log1p(alpha2 + 1 / (np.maximum(sightings, 1) * error))
        multiplier = beta2 * pristine * error
        return Survey(
            multiplier * sightings, _estimated(variance, _FREEDOM, chance, year), multiplier
        )


def _sighted(
    size: Floats, pristine: Floats, alpha2: float, beta2: float, chance: Chance, year: int
) -> tuple[Floats, Floats]:
    """The sightings, and the lognormal error in what each stands for."""
    sightings = _sightings(size / (beta2 * pristine), chance.uniform(Stream.SIGHTINGS, year))
    return sightings, np.exp(sqrt(log1p(alpha2)) * chance.normal(Stream.SURVEY_ERROR, year))


def _estimated(variance: Floats, freedom: float, chance: Chance, year: int) -> Floats:
    """The CV that is reported."""
    chi_square = 2 * gammaincinv(freedom / 2, chance.uniform(Stream.REPORTED_CV, year))
    return np.asarray(np.sqrt(variance * chi_square / freedom))


def _sightings(mean: Floats, uniform: Floats) -> Floats:
    """Poisson counts by inversion, so that under one seed a larger stock never shows fewer."""
    capped = np.minimum(mean, _MANY_SIGHTINGS)[:, None]
    none = np.exp(-capped)
    at_most = none + none * np.cumprod(capped / _COUNTS, axis=1).cumsum(axis=1)
    counts = (none[:, 0] < uniform) + (at_most < uniform[:, None]).sum(axis=1)
    return np.where(mean < _MANY_SIGHTINGS, counts, mean)


@dataclass(frozen=True)
class LognormalErrors:
    """Estimates whose mean is the true size (Wade 1998). They state `cv` and have `true_cv`."""

    cv: Schedule
    true_cv: Schedule

    def observe(self, size: Floats, pristine: Floats, chance: Chance, year: int) -> Survey:
        variance = log1p(self.true_cv.at(year) ** 2)
        error = sqrt(variance) * chance.normal(Stream.SURVEY_ERROR, year) - variance / 2
        # Only a stock that has died out gives a zero, and then one animal would have been seen.
        return Survey(size * np.exp(error), np.full(size.size, self.cv.at(year)), np.exp(error))


@dataclass(frozen=True)
class SurveyPlan:
    """When surveys are made, how they err, and how many years pass before a rule may use one."""

    years: tuple[int, ...]
    errors: Mapping[str, ErrorModel]  # by the sub-areas that are surveyed
    bias: Schedule = UNCHANGING
    delay: int = 1

    def observe(
        self, sub_area: str, size: Floats, pristine: Floats, chance: Chance, year: int
    ) -> Survey:
        estimate, cv, multiplier = self.errors[sub_area].observe(size, pristine, chance, year)
        bias = self.bias.at(year)
        return Survey(bias * estimate, cv, bias * multiplier)
