"""Reasons to distrust an ADAPT fit."""

from collections.abc import Iterator

import numpy as np
from scipy.special import chdtrc

from rorqual.analyses.catch_at_age.method.adapt.fitting import Fit
from rorqual.estimation.least_squares import standard_errors
from rorqual.estimation.uncertainty import listed
from rorqual.kernels.arrays import Floats
from rorqual.spelling import Option

_UNDETERMINED = 3.0  # a standard error on the scale of the search: a factor of 20 in a number
_OUTLYING = 3.0
_POOR_FIT = 0.01


def catch_beyond_oldest(fit: Fit) -> float:
    return float(fit.model.data.catches[:, fit.model.assumptions.oldest_living + 1 :].sum())


def catch_above_cohorts(fit: Fit) -> Floats:
    """By age and period, what was caught of a cohort beyond what the fit leaves of it."""
    numbers = fit.numbers_at_age
    caught = fit.model.data.catches.sum(axis=0)[: len(numbers)]
    return np.asarray(np.nan_to_num(np.maximum(caught - numbers, 0.0)))


def warnings_for(fit: Fit, starts: int) -> list[str]:
    return [*_search(fit, starts), *_misfit(fit), *_catches(fit)]


def _search(fit: Fit, starts: int) -> Iterator[str]:
    if not fit.converged:
        yield (
            "The fit did not converge, so no estimate here can be trusted. Run again with more "
            f"{Option('starts')}, or estimate less: fix natural mortality or some selectivities."
        )
    elif starts > 1 and fit.starts_agreeing == 1:
        yield (
            f"Only one of {starts} starts reached the best fit, so there may be a better one. "
            f"Run again with more {Option('starts')}."
        )
    if not fit.weights_settled:
        yield (
            "The overdispersion factors were still changing after the last refit. Give each "
            "block's overdispersion as a number."
        )
    if fit.on_bound:
        yield (
            f"The fit ends on a bound for {listed(fit.on_bound)}: the bound sets that value, not "
            "the data, and standard errors are only a rough guide. Try other fixed values to see "
            "what rests on it."
        )
    errors = standard_errors(fit.residuals, lambda _, points: points, fit.point, fit.model.bounds)
    loose = [
        parameter.name
        for parameter, error in zip(fit.model.parameters, errors, strict=True)
        if error > _UNDETERMINED and parameter.name not in fit.on_bound
    ]
    if loose:
        yield (
            f"The data say almost nothing about {listed(loose)}. Do not quote what rests on that; "
            "fit more ages, add an absolute abundance or fix a parameter."
        )


def _misfit(fit: Fit) -> Iterator[str]:
    data, ages = fit.model.data, fit.age_fits
    cells = sum((len(block.observed) - 1) * np.sum(block.aged > 0) for block in ages.values())
    freedom = cells - fit.point.size
    weighted = sum(fit.weights[name] * block.chi_square for name, block in ages.items())
    if freedom > 0 and chdtrc(freedom, weighted) < _POOR_FIT:
        advice = ', or set overdispersion = "estimate" for each block'
        if set(fit.model.assumptions.overdispersion.values()) == {None}:
            advice = ": the estimated overdispersion does not allow for all of it"
        yield (
            f"The ages scatter more than samples of their size should (chi-square {weighted:,.1f} "
            f"on about {freedom} degrees of freedom), so the intervals are too narrow. Check the "
            f"numbers aged and the residuals{advice}."
        )
    outliers = [
        f"{series.name} in {data.years[period]}"
        for series, survey_fit in zip(data.surveys, fit.survey_fits, strict=True)
        for period, residual in zip(series.periods, survey_fit.residuals, strict=False)
        if abs(residual) > _OUTLYING
    ]
    if outliers:
        yield (
            f"The fit misses {listed(outliers)} by more than {_OUTLYING:g} standard errors. Check "
            "the estimate, or give that series an additional_cv."
        )


def _catches(fit: Fit) -> Iterator[str]:
    data, oldest = fit.model.data, fit.model.assumptions.oldest_living
    total = data.catches.sum()
    if beyond := catch_beyond_oldest(fit):
        yield (
            f"A catch of {beyond:,.6g} ({beyond / total:.2%} of the total) is older than max_age, "
            f"{data.ages[oldest]}, and is taken from no cohort. Raise max_age if that matters."
        )
    excess = catch_above_cohorts(fit)
    if excess.any():
        age, period = np.unravel_index(excess.argmax(), excess.shape)
        yield (
            f"Catches exceed what is left of their cohorts by {excess.sum():,.1f} in all, most "
            f"({excess.max():,.1f}) at age {data.ages[age]} in {data.years[period]}; those cohorts "
            "are set to zero. If that is many, check the oldest ages and the tied periods."
        )
    unfitted = data.catches.sum(axis=1) > 0
    for block in data.samples:
        unfitted[block.fleet, block.periods] = False
    for fleet, periods in zip(data.fleets, unfitted, strict=True):
        if periods.any():
            yield (
                f"No block covers the {fleet} catches of "
                f"{listed(list(map(str, data.years[periods])))}: they are taken from the stock, "
                "but their ages are not fitted. Add a block if they should be."
            )
