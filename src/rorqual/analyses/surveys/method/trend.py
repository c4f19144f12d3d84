"""The whole trend analysis of one sighting survey (Forney 1999)."""

from dataclasses import dataclass

import numpy as np

from rorqual.analyses.surveys.method.additive import (
    AdditiveModel,
    fit_additive_models,
    group_size_test,
)
from rorqual.analyses.surveys.method.adjusted_index import AdjustedIndex, adjust_index
from rorqual.analyses.surveys.method.ancova import Ancova, Slope, fit_ancova
from rorqual.analyses.surveys.method.poisson import fit_poisson
from rorqual.analyses.surveys.method.significance import Correlation, FTest, correlate
from rorqual.analyses.surveys.method.strata import Strata
from rorqual.kernels.arrays import Floats


@dataclass(frozen=True)
class Trend:
    strata: Strata
    level: float
    added_rate: float
    stepwise: bool
    spline_df: int
    area_sizes: Floats | None  # None: the areas count equally
    ancova: Ancova
    count_slope: Slope | None  # of the same terms fitted to the counts, with no added rate
    index: AdjustedIndex
    additive: dict[tuple[str, ...], AdditiveModel]
    group_size: FTest | None
    correlations: dict[str, Correlation]  # of index and covariate: "levels" and "changes"


def study_trend(
    strata: Strata,
    area_sizes: Floats | None,
    *,
    level: float,
    added_rate: float,
    stepwise: bool,
    spline_df: int,
) -> Trend:
    ancova = fit_ancova(strata, added_rate, level if stepwise else None)
    sizes = np.ones(len(strata.areas)) if area_sizes is None else area_sizes
    index = adjust_index(strata, ancova, sizes)
    sightings = strata.animals if strata.sightings is None else strata.sightings
    return Trend(
        strata=strata,
        level=level,
        added_rate=added_rate,
        stepwise=stepwise,
        spline_df=spline_df,
        area_sizes=area_sizes,
        ancova=ancova,
        count_slope=_count_slope(strata, ancova),
        index=index,
        additive=fit_additive_models(strata, sightings, spline_df),
        group_size=None if strata.sightings is None else group_size_test(strata, sightings),
        correlations=_correlations(strata, index),
    )


def _count_slope(strata: Strata, ancova: Ancova) -> Slope | None:
    """None if it has no finite value, as when every animal was seen in the first year."""
    design = strata.design(ancova.terms)
    seen = design[strata.animals > 0]
    if np.linalg.matrix_rank(seen) == np.linalg.matrix_rank(seen[:, :-1]):
        return None
    fit = fit_poisson(strata.animals, strata.effort, design)
    if not fit.converged or fit.covariance[-1, -1] <= 0:
        return None
    return Slope(float(fit.coefficients[-1]), float(np.sqrt(fit.covariance[-1, -1])), fit.error_df)


def _correlations(strata: Strata, index: AdjustedIndex) -> dict[str, Correlation]:
    if strata.covariate is None:
        return {}
    covariate = strata.yearly_mean(strata.covariate)[np.isin(strata.years, index.years)]
    found = {
        "levels": correlate(index.estimate, covariate),
        "changes": correlate(np.diff(index.estimate), np.diff(covariate)),
    }
    return {name: each for name, each in found.items() if each is not None}
