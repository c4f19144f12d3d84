"""The ADAPT model: from searched values to numbers at age, and on to residuals."""

from dataclasses import dataclass, field, replace
from math import log
from typing import NamedTuple, Self

import numpy as np

from rorqual.analyses.catch_at_age.method.adapt import cohorts
from rorqual.analyses.catch_at_age.method.adapt.data import (
    AgeSamples,
    CatchAtAge,
    Datasets,
    SurveySeries,
)
from rorqual.analyses.catch_at_age.method.adapt.mortality import Mortality
from rorqual.analyses.catch_at_age.method.adapt.parameters import Parameter
from rorqual.analyses.catch_at_age.method.adapt.selectivity import Segment, Selectivities
from rorqual.estimation.least_squares import Bounds, Residuals
from rorqual.kernels.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class Assumptions:
    """Ages and periods count groups from 0, and dictionaries go by the name of the block."""

    oldest_tuned: int  # m
    oldest_living: int
    mortality: Mortality = field(default_factory=Mortality)
    selectivity: dict[str, tuple[Segment, ...]] = field(default_factory=dict)
    overdispersion: dict[str, float | None] = field(default_factory=dict)  # None: estimate it
    tied_periods: int = 1
    ratio_periods: tuple[int, ...] = ()  # those whose mean F[m] / F[m - 1] scales the tie (eq. 8)
    given_numbers: dict[tuple[int, int], float] = field(default_factory=dict)  # by age and period


class Stock(NamedTuple):
    """The last two axes of each array are the problems and the trials."""

    numbers: Floats  # by age and period
    mortality: Floats  # by tuned age
    selectivity: dict[str, Floats]  # by tuned age


class AgeFit(NamedTuple):
    observed: Floats  # proportions by fitted age and period
    expected: Floats
    aged: Floats  # the number aged within the fitted ages, by period

    @property
    def pearson_residuals(self) -> Floats:
        return np.asarray((self.observed - self.expected) * np.sqrt(self.aged / self.expected))

    @property
    def chi_square(self) -> float:
        """Eq. 20."""
        return float(np.sum(self.pearson_residuals**2))


class SurveyFit(NamedTuple):
    log_bias: Floats
    log_ratios: Floats  # of each estimate to its prediction
    residuals: Floats  # standardised, with that of any prior on the bias last


class Model:
    """Points have the shape (parameters, problems, trials); see `least_squares`.

    The terminal cells are searched as ln(N - C), which keeps F below 1 and allows a zero catch.
    """

    def __init__(self, data: CatchAtAge, assumptions: Assumptions) -> None:
        self.data, self.assumptions = data, assumptions
        m, last = assumptions.oldest_tuned, len(data.years) - 1
        self.tuned_ages = data.ages[: m + 1]
        blocks = {block.name: assumptions.selectivity.get(block.name, ()) for block in data.samples}
        self._selectivities = Selectivities(blocks, self.tuned_ages)
        cells = [(age, last) for age in range(m)]
        cells += [(m, period) for period in range(assumptions.tied_periods, last + 1)]
        self.searched_cells = [cell for cell in cells if cell not in assumptions.given_numbers]
        groups = (
            self._terminal_parameters(),
            assumptions.mortality.parameters(),
            self._selectivities.parameters,
        )
        self.parameters = [parameter for group in groups for parameter in group]
        self._splits = np.cumsum([len(group) for group in groups[:-1]])
        table = np.array([parameter[1:] for parameter in self.parameters]).reshape(-1, 3)
        self.start, self.bounds = table[:, 0], Bounds(table[:, 1], table[:, 2])

    def first_periods(self, count: int, mortality: Mortality | None = None) -> Self:
        """The model for the data as they stood after `count` periods."""
        assumptions = replace(
            self.assumptions,
            mortality=mortality or self.assumptions.mortality,
            ratio_periods=tuple(p for p in self.assumptions.ratio_periods if p < count),
        )
        return type(self)(self.data.first_periods(count), assumptions)

    def _terminal_parameters(self) -> list[Parameter]:
        data = self.data
        # Start from a steady stock of the size surveyed, or one that the catches would not dent.
        sizes = [
            np.mean(np.log(series.estimates / series.bias)) / series.power
            for series in data.surveys
            if np.isfinite(series.bias_log_sd)
        ]
        heaviest_catch = log(data.catches.sum(axis=(0, 1)).max())
        size = float(max(np.mean(sizes), heaviest_catch)) if sizes else heaviest_catch + 2
        shape = np.exp(-0.07 * data.width * np.arange(self.assumptions.oldest_living + 1))
        return [
            Parameter(
                f"the number aged {data.ages[age]} in {data.years[period]}",
                size + log(shape[age] / shape.sum()),
                size - 16,
                size + 8,
            )
            for age, period in self.searched_cells
        ]

    def stock(self, points: Floats, catches: Floats) -> Stock:
        """`catches` are summed over fleets, of shape (ages, periods, problems or 1, 1)."""
        assumptions, m = self.assumptions, self.assumptions.oldest_tuned
        escaped, for_mortality, for_selectivity = np.split(points, self._splits)
        mortality = assumptions.mortality.by_age(for_mortality, self.tuned_ages)
        survival = self.survival(mortality, self.data.years)
        last_period = np.empty((m, *points.shape[1:]))
        oldest = np.empty((catches.shape[1], *points.shape[1:]))
        terminal = {
            cell: number + catches[cell]
            for cell, number in zip(self.searched_cells, np.exp(escaped), strict=True)
        }
        for (age, period), number in (terminal | assumptions.given_numbers).items():
            if age == m:
                oldest[period] = number
            else:
                last_period[age] = number
        tie = assumptions.tied_periods, assumptions.ratio_periods
        cohorts.tie_oldest(last_period, oldest, catches, survival, *tie)
        living = catches[: assumptions.oldest_living + 1]
        curves = {
            block.name: self._selectivities.curve(block.name, for_selectivity)
            for block in self.data.samples
        }
        return Stock(
            cohorts.numbers_at_age(last_period, oldest, living, survival), mortality, curves
        )

    def survival(self, mortality: Floats, years: Integers) -> Floats:
        """Over the period that starts in each year, by tuned age and year."""
        shape = (len(mortality), len(years), *mortality.shape[1:])
        schedule = self.assumptions.mortality
        factors = schedule.by_year(years if schedule.multipliers else years[:1])
        hazard = self.data.width * mortality[:, None] * factors[:, None, None]
        return np.broadcast_to(np.exp(-hazard), shape)

    def residuals(self, datasets: Datasets, weights: dict[str, float]) -> Residuals:
        """Half the sum of their squares is the negative log-likelihood (eqs 9, 11, 12 and 14).

        `weights` are the blocks' overdispersion factors. A single data set serves every problem.
        """
        all_fleets = datasets.catches.sum(axis=0)

        def evaluate(problems: Integers, points: Floats) -> Floats:
            chosen = problems if len(datasets) > 1 else np.zeros(1, dtype=np.int64)
            stock = self.stock(points, all_fleets[..., chosen, None])
            parts = [fit.residuals for fit in self.survey_fits(stock, datasets, chosen)]
            for block in self.data.samples:
                fit = age_fit(block, stock, datasets.catches[block.fleet][..., chosen, None])
                deviances = deviance_residuals(fit, weights[block.name])
                parts.append(deviances.reshape(-1, *points.shape[1:]))
            # A tie without an answer must void the point even if no datum depends on its cohort.
            parts.append(0.0 * stock.numbers[self.assumptions.oldest_tuned, :1])
            return np.concatenate(parts)

        return evaluate

    def survey_fits(self, stock: Stock, datasets: Datasets, chosen: Integers) -> list[SurveyFit]:
        fits = []
        for number, series in enumerate(self.data.surveys):
            m = self.assumptions.oldest_tuned
            totals = cohorts.total_abundance(stock.numbers, m, series.periods)
            drift = series.bias_trend * self.data.width * (series.periods - series.periods.min())
            observed = datasets.log_estimates[number][:, chosen, None] - drift[:, None, None]
            log_ratios = observed - series.power * np.log(totals)
            fits.append(_survey_fit(series, log_ratios, datasets.log_bias[number, chosen, None]))
        return fits


def _survey_fit(series: SurveySeries, log_ratios: Floats, stated: Floats) -> SurveyFit:
    log_sd = series.log_sd[:, None, None]
    if series.bias_log_sd == 0:
        log_bias = stated + np.zeros(log_ratios.shape[1:])
        return SurveyFit(log_bias, log_ratios - stated, (log_ratios - stated) / log_sd)
    weights, prior_weight = log_sd**-2.0, series.bias_log_sd**-2.0
    weighted = (weights * log_ratios).sum(axis=0) + prior_weight * stated
    log_bias = weighted / (weights.sum() + prior_weight)  # eq. 13
    from_prior = (stated - log_bias) / series.bias_log_sd
    residuals = np.concatenate([(log_ratios - log_bias) / log_sd, from_prior[None]])
    return SurveyFit(log_bias, log_ratios - log_bias, residuals)


def age_fit(block: AgeSamples, stock: Stock, fleet_catches: Floats) -> AgeFit:
    """Eqs 15 and 17."""
    ages = slice(block.fitted_ages.start, block.fitted_ages.stop)
    caught = fleet_catches[ages, block.periods]
    total = caught.sum(axis=0)
    available = stock.selectivity[block.name][ages, None] * stock.numbers[ages, block.periods]
    available /= available.sum(axis=0)
    aged = block.fraction_aged[:, None, None] * total
    return AgeFit(caught / np.where(total > 0, total, 1.0), available, aged)


def deviance_residuals(fit: AgeFit, weight: float) -> Floats:
    """Signed roots of 2 λ n (o ln(o / e) - o + e); the last two terms cancel over the ages."""
    seen = fit.observed > 0
    excess = fit.expected / np.where(seen, fit.observed, 1.0) - 1
    deviance = fit.observed * (excess - np.log1p(excess))
    if not seen.all():
        deviance = np.where(seen, deviance, fit.expected)
    deviance *= 2 * weight * fit.aged
    return np.asarray(np.copysign(np.sqrt(deviance), fit.observed - fit.expected))
