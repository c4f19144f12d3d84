"""Why a survey's trend, or its index, may not be trustworthy."""

from collections.abc import Iterator

import numpy as np

from rorqual.analyses.surveys.method.strata import AREA, COVARIATE, YEAR, Strata
from rorqual.analyses.surveys.method.trend import Trend
from rorqual.analyses.surveys.report.wording import listed, p_clause, signed_percent
from rorqual.results.numbers import number, percent

# The added rate shrinks the slope by about its share of the rate.
_NOTABLE_ADDED_SHARE = 0.1
_NOTABLE_EMPTY_SHARE = 0.25
_ROUGH_LOG_SE = 0.7


def trend_warnings(trend: Trend, covariate: str) -> Iterator[str]:
    yield from rate_warnings(trend.strata, trend.added_rate)
    yield from _slope_warnings(trend)
    yield from _index_warnings(trend)
    yield from _additive_warnings(trend, covariate)


def rate_warnings(strata: Strata, added_rate: float) -> Iterator[str]:
    """The faults of ln(rate + added rate) as a measure of abundance."""
    mean_rate = strata.animals.sum() / strata.effort.sum()
    yield from added_rate_warning(mean_rate, added_rate)
    empty = strata.effort[strata.animals == 0].sum() / strata.effort.sum()
    if empty > _NOTABLE_EMPTY_SHARE:
        yield (
            f"{percent(empty)} of the effort is in rows with no animals, where the log rate is set "
            "by added_rate alone, so the slope depends on that choice. Merge classes, and compare "
            "the trend in the quasi-Poisson model of the counts."
        )


def added_rate_warning(mean_rate: float, added_rate: float) -> Iterator[str]:
    if added_rate > _NOTABLE_ADDED_SHARE * mean_rate:
        yield (
            f"added_rate ({added_rate:g}) is not small beside the mean rate ({number(mean_rate)} "
            "animals per unit of effort), and flattens any trend. It is in the same units: try "
            f"added_rate = {mean_rate / 50:.1g} under [model]."
        )


def _slope_warnings(trend: Trend) -> Iterator[str]:
    ancova = trend.ancova
    scatter, between = ancova.year_scatter, ancova.between_years
    if scatter is not None and between is not None and scatter.p < trend.level:
        low, high = (signed_percent(between.annual_change(q)) for q in (0.025, 0.975))
        yield (
            f"The years scatter about the trend by more than their rows explain "
            f"({p_clause(scatter.p)}), so the analysis of covariance claims too much. With "
            f"years as the replicates it is {signed_percent(between.annual_change())} a year "
            f"({low} to {high}; {p_clause(between.p)})."
        )
    factors = {name for term in ancova.year_interactions for name in term} - {YEAR}
    if ancova.area_trends is not None and ancova.area_trends.p < trend.level:
        factors.add(AREA)
    for factor in sorted(factors):
        yield (
            f"The trend differs with {factor}, and the one given is an average weighted by effort. "
            f"Choose one {factor} at a time with the setting where."
        )


def _index_warnings(trend: Trend) -> Iterator[str]:
    index = trend.index
    if trend.area_sizes is None and len(trend.strata.areas) > 1:
        yield "The areas count equally in the index. If they differ in size, give area_sizes."
    if index.incomplete_years.size:
        yield (
            f"The index leaves out {listed(index.incomplete_years)}, when not every area was "
            "searched. To keep more years, choose fewer areas with the setting where."
        )
    if (rough := index.log_se > _ROUGH_LOG_SE).any():
        yield (
            f"The index for {listed(index.years[rough])} rests on so few animals that its error is "
            "large and itself only rough."
        )
    if index.empty_years.size:
        yield (
            f"The index leaves out {listed(index.empty_years)}, when nothing was seen, since zero "
            "has no logarithm. An assessment that uses it will not know how low the rate fell."
        )


def _additive_warnings(trend: Trend, covariate: str) -> Iterator[str]:
    strata = trend.strata
    if trend.group_size is not None and trend.group_size.p < trend.level:
        yield (
            f"Group size differs among years ({p_clause(trend.group_size.p)}), so the additive "
            "model, which counts sightings, may not follow the number of animals."
        )
    if not all(model.fit.converged for model in trend.additive.values()):
        yield "An additive model did not converge. Merge classes, or lower spline_df."
    if strata.covariate is None:
        return
    if (COVARIATE,) not in trend.additive:
        yield (
            f"The effect of {covariate} is not estimated: the rows are too few, or it changes "
            "together with the area or a condition. Lower spline_df, or use fewer conditions."
        )
        return
    if (YEAR, COVARIATE) not in trend.additive:
        yield f"The effect of {covariate} cannot be told from that of year in these rows."
    for unit, groups in (
        ("a year", [strata.year]),
        ("a year and area", [strata.year, strata.area_number]),
    ):
        count = np.unique(groups, axis=1).shape[1]
        distinct = np.unique([*groups, strata.covariate.astype(np.float32)], axis=1).shape[1]
        if distinct == count < strata.year.size:
            yield (
                f"{covariate} has one value {unit}, so it has {count} replicates, not "
                f"{strata.year.size}. Its p in the additive model is too small if the years differ "
                "for any other reason; its correlation with the index does not have this fault."
            )
            return
