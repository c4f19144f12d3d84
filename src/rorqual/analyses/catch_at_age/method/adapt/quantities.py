"""The named outputs of an ADAPT fit."""

from dataclasses import dataclass

import numpy as np

from rorqual.analyses.catch_at_age.method.adapt import cohorts
from rorqual.analyses.catch_at_age.method.adapt.data import Datasets
from rorqual.analyses.catch_at_age.method.adapt.model import Model, Stock
from rorqual.analyses.catch_at_age.method.groups import Span
from rorqual.kernels.arrays import Floats, Integers


@dataclass(frozen=True)
class Comparisons:
    """Trends from a first to a last year, and ratios of one year's recruits to another's."""

    recruit_trends: tuple[Span, ...] = ()
    recruit_ratios: tuple[Span, ...] = ()
    abundance_trends: tuple[Span, ...] = ()


def recruit_years(model: Model) -> Integers:
    """From that of the cohort at the oldest tuned age in the first period."""
    data = model.data
    return data.first_year + data.width * np.arange(
        -model.assumptions.oldest_tuned, len(data.years)
    )


def recruits(model: Model, stock: Stock) -> Floats:
    m = model.assumptions.oldest_tuned
    survival = model.survival(stock.mortality, recruit_years(model)[:m])
    early = cohorts.early_recruits(stock.numbers[: m + 1, 0], survival)
    return np.concatenate([early, stock.numbers[0]])


def quantities(
    model: Model, comparisons: Comparisons, points: Floats, datasets: Datasets
) -> dict[str, Floats]:
    """Each of shape (problems, trials), for one data set or one for each problem."""
    data, m = model.data, model.assumptions.oldest_tuned
    stock = model.stock(points, datasets.catches.sum(axis=0)[..., None])
    years, recruited = recruit_years(model), recruits(model, stock)
    by_year = dict(zip(years.tolist(), recruited, strict=True))
    found = {"m_mean": stock.mortality.mean(axis=0)}
    for first, last in comparisons.recruit_trends:
        found[f"recruit_trend_{first}_{last}"] = _trend(recruited, years, first, last)
    for year, base in comparisons.recruit_ratios:
        found[f"recruit_ratio_{year}_{base}"] = by_year[year] / by_year[base]
    for first, last in comparisons.abundance_trends:
        # Only the ages known in the first year, so that every year counts the same ones.
        known = stock.numbers[: m + 1 + (first - data.first_year) // data.width].sum(axis=0)
        found[f"abundance_trend_{first}_{last}"] = _trend(known, data.years, first, last)
    fits = model.survey_fits(stock, datasets, np.arange(len(datasets)))
    biases = {
        series.name: np.exp(fit.log_bias)
        for series, fit in zip(data.surveys, fits, strict=True)
        if series.bias_log_sd > 0
    }
    found |= {"q" if len(biases) == 1 else f"q_{name}": q for name, q in biases.items()}
    found |= {f"recruits_{year}": number for year, number in by_year.items()}
    totals = cohorts.total_abundance(stock.numbers, m, np.arange(len(data.years)))
    found |= {f"total_{year}": total for year, total in zip(data.years, totals, strict=True)}
    found |= {f"m_age{age}": stock.mortality[row] for row, age in enumerate(model.tuned_ages)}
    for block in data.samples:
        curve = stock.selectivity[block.name]
        found |= {f"sel_{block.name}_{data.ages[row]}": curve[row] for row in block.fitted_ages}
    return found


def _trend(series: Floats, years: Integers, first: int, last: int) -> Floats:
    within = (years >= first) & (years <= last)
    weights = cohorts.slope_weights(years[within])
    return np.asarray(np.einsum("y,y...->...", weights, np.log(series[within])))
