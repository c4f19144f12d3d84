"""Encounter rates adjusted to reference sighting conditions, as a yearly index of abundance."""

from dataclasses import dataclass

import numpy as np

from rorqual.analyses.surveys.method.ancova import Ancova
from rorqual.analyses.surveys.method.poisson import fit_poisson
from rorqual.analyses.surveys.method.strata import YEAR, Strata, can_estimate
from rorqual.kernels.arrays import Floats, Integers


@dataclass(frozen=True)
class AdjustedIndex:
    """Animals per unit of effort, for the years in which every area was searched and some seen."""

    years: Integers
    estimate: Floats
    covariance: Floats  # of the logarithms, up to the scale that all years share
    by_area: Floats  # (every survey year, area); NaN where there was no effort
    incomplete_years: Integers  # an area was not searched
    empty_years: Integers  # nothing was seen

    @property
    def log_se(self) -> Floats:
        return np.sqrt(np.diag(self.covariance))


def adjust_index(strata: Strata, ancova: Ancova, area_sizes: Floats) -> AdjustedIndex:
    """Divide out the condition effects, average by effort within an area, then areas by size.

    The paper gives the index no error. Ours adds quasi-Poisson noise in the counts to the error in
    the condition effects, which correlates years that had like conditions.
    """
    contrast = strata.design(ancova.terms) - strata.in_reference_conditions().design(ancova.terms)
    visibility = np.exp(contrast @ ancova.coefficients)
    year, area = strata.year_number, strata.area_number

    def totals(values: Floats) -> Floats:
        summed = np.zeros((strata.years.size, area_sizes.size, *values.shape[1:]))
        np.add.at(summed, (year, area), values)
        return summed

    effort = totals(strata.effort)
    by_area = totals(strata.animals / visibility) / np.where(effort > 0, effort, np.nan)
    shares = area_sizes / area_sizes.sum()
    estimate = by_area @ shares
    kept = estimate > 0

    # The index is the sum of worth × animals over the rows of a year.
    worth = shares[area] / effort[year, area] / visibility
    expected, dispersion = _expected_counts(strata)
    part = worth * expected
    part /= totals(part).sum(axis=1)[year]
    counting = np.log1p(dispersion * totals(part**2 / expected).sum(axis=1)[kept])  # ln(1 + CV²)
    gradient = totals(part[:, None] * contrast).sum(axis=1)[kept]
    if kept.any():
        gradient -= gradient.mean(axis=0)  # an error common to all years only rescales the index
    return AdjustedIndex(
        years=strata.years[kept],
        estimate=estimate[kept],
        covariance=np.diag(counting) + gradient @ ancova.covariance @ gradient.T,
        by_area=by_area,
        incomplete_years=strata.years[np.isnan(estimate)],
        empty_years=strata.years[estimate == 0],
    )


def _expected_counts(strata: Strata) -> tuple[Floats, float]:
    """With an effect for each year; about a line if there are too few rows for that."""
    design = np.hstack([strata.design(strata.factor_terms), strata.year_contrasts()])
    if not can_estimate(design):
        design = strata.design([*strata.factor_terms, (YEAR,)])
    fit = fit_poisson(strata.animals, strata.effort, design)
    # Counts of animals that come in groups are never steadier than Poisson counts.
    return fit.fitted, max(fit.dispersion, 1.0)
