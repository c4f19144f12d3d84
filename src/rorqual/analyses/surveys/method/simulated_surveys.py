"""Simulated surveys of a changing stock, and the trend fitted to each (Forney 1999)."""

from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, ndtri_exp, stdtr

from rorqual.analyses.surveys.method.ancova import log_rate
from rorqual.analyses.surveys.method.strata import Strata, Term
from rorqual.kernels.arrays import Floats, Integers
from rorqual.runtime.parallel import random_generator

# Numbers in one array of a batch, which sets its size.
_BATCH_NUMBERS = 200_000
_LARGEST_BATCH = 1000


@dataclass(frozen=True)
class SurveyModel:
    """What a year's survey is like. A cell is one area under one set of conditions."""

    effort: Floats  # (actual years, cells); zero where a cell was not searched
    design: Floats  # (cells, effects): the model that is fitted, without year
    mean_log_rate: Floats  # by cell
    residual_sd: float  # at unit effort
    added_rate: float
    largest_rate: float = np.inf  # seen in any row

    @classmethod
    def of(
        cls,
        strata: Strata,
        terms: list[Term],
        fitted: Floats,
        residual_sd: float,
        added_rate: float,
    ) -> "SurveyModel":
        """`fitted` holds the expected log rate of each row, with no trend."""
        codes = [np.zeros_like(strata.year), *(f.codes for f in strata.factors.values())]
        _, first, cell = np.unique(codes, axis=1, return_index=True, return_inverse=True)
        effort = np.zeros((strata.years.size, first.size))
        effort[strata.year_number, cell] = strata.effort
        design, largest = strata.design(terms)[first], (strata.animals / strata.effort).max()
        return cls(effort, design, fitted[first], residual_sd, added_rate, float(largest))


@dataclass(frozen=True)
class Experiment:
    """Surveys in `years` of a stock that changes by `change` a year. Call it for one batch."""

    model: SurveyModel
    years: Integers
    change: float
    max_rate: float
    seed: int

    @property
    def batch_size(self) -> int:
        cells, effects = self.model.design.shape
        return int(
            np.clip(_BATCH_NUMBERS // (cells * max(self.years.size, effects)), 1, _LARGEST_BATCH)
        )

    def __call__(self, batch: int) -> dict[str, Floats]:
        """For each replicate: the slope, its p, and the share of errors that fell out of range."""
        # Every change shares one stream, so that their differences are not noise.
        rng = random_generator(self.seed, 0, batch)
        effort, animals, redrawn = self.draw_surveys(rng, self.batch_size)
        slope, p = fit_slopes(self.model, self.years, effort, animals)
        return {"slope": slope, "p": p, "redrawn": redrawn}

    def draw_surveys(self, rng: np.random.Generator, count: int) -> tuple[Floats, Floats, Floats]:
        """Effort and animals by (replicate, year, cell), and each replicate's redrawn share."""
        model = self.model
        actual_year = rng.integers(len(model.effort), size=(count, self.years.size))
        spread = model.residual_sd / np.sqrt(np.where(model.effort > 0, model.effort, 1.0))
        trend = ((1 + self.change) ** (self.years - self.years.mean()))[:, None]
        # Redrawing an error until the rate lies in [0, max_rate] is one truncated normal draw.
        # The limits depend only on (actual year, year, cell), so they are worked out once.
        low = (np.log(model.added_rate) - model.mean_log_rate) / spread
        high = np.log(self.max_rate / trend + model.added_rate) - model.mean_log_rate
        drawn = actual_year, np.arange(self.years.size)
        log_below = log_ndtr(high / spread[:, None])
        inside = -np.expm1(log_ndtr(low)[:, None] - log_below)
        outside = 1 - inside * np.exp(log_below)
        uniform = rng.random((count, *high.shape))
        error = ndtri_exp(log_below[drawn] + np.log1p(-uniform * inside[drawn]))
        rate = (
            np.exp(model.mean_log_rate + spread[actual_year] * error) - model.added_rate
        ) * trend
        effort = model.effort[actual_year]
        searched = effort > 0
        redrawn = (outside[drawn] * searched).sum(axis=(1, 2)) / searched.sum(axis=(1, 2))
        return effort, np.rint(np.clip(rate, 0, self.max_rate) * effort), redrawn


def fit_slopes(
    model: SurveyModel, years: Integers, effort: Floats, animals: Floats
) -> tuple[Floats, Floats]:
    """The year slope and its two-sided p in each replicate: weighted least squares, all at once.

    The factors are swept out of the year and the response, leaving a regression on one variable.
    A replicate whose effort cannot show a slope gets a slope of 0 and a p of 1.
    """
    response = log_rate(animals, np.where(effort > 0, effort, 1.0), model.added_rate)
    response -= np.log(model.added_rate)  # exactly zero, and so no slope, if nothing is seen
    year = np.broadcast_to((years - years.mean())[:, None], effort.shape)
    normal = (model.design.T * effort.sum(axis=1)[:, None, :]) @ model.design
    inverse = np.linalg.pinv(normal, rcond=1e-12, hermitian=True)

    def swept(values: Floats) -> Floats:
        effects = inverse @ ((effort * values).sum(axis=1) @ model.design)[:, :, None]
        return np.asarray(values - (effects[:, :, 0] @ model.design.T)[:, None, :])

    def product(first: Floats, second: Floats) -> Floats:
        return np.asarray(np.einsum("ryc,ryc,ryc->r", effort, first, second))

    x, y = swept(year), swept(response)
    xx, xy, yy = product(x, x), product(x, y), product(y, y)
    df = (effort > 0).sum(axis=(1, 2)) - np.rint((inverse * normal).sum(axis=(1, 2))) - 1
    usable = (xx > 1e-12 * product(year, year)) & (yy > 1e-20 * product(response, response))
    usable &= df >= 1
    with np.errstate(divide="ignore", invalid="ignore"):
        slope = xy / xx
        t = slope / np.sqrt(np.maximum(yy - slope * xy, 0.0) / df / xx)
    return np.where(usable, slope, 0.0), np.where(usable, 2 * stdtr(df, -np.abs(t)), 1.0)
