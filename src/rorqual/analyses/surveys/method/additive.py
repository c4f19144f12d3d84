"""The additive model of sightings on year and a covariate (Forney 1999, equation 3)."""

from dataclasses import dataclass

import numpy as np

from rorqual.analyses.surveys.method.ancova import compare, weighted_fit
from rorqual.analyses.surveys.method.poisson import PoissonFit, fit_poisson
from rorqual.analyses.surveys.method.significance import FTest
from rorqual.analyses.surveys.method.splines import Spline
from rorqual.analyses.surveys.method.strata import COVARIATE, YEAR, Strata, can_estimate
from rorqual.kernels.arrays import Floats

_CURVE_POINTS = 60


@dataclass(frozen=True)
class DevianceTest:
    """The rise in deviance when a term is dropped.

    `nominal` counts a spline at its stated degrees of freedom, as the paper does. A spline soaks up
    more noise than that, so `test` counts what it spends, and keeps its false-alarm rate.
    """

    deviance: float
    test: FTest
    nominal: FTest


@dataclass(frozen=True)
class Curve:
    """A smooth term's effect on the log rate, about its mean."""

    at: Floats
    effect: Floats
    se: Floats


@dataclass(frozen=True)
class AdditiveModel:
    """Every factor, with some of the smooth terms."""

    fit: PoissonFit
    factor_tests: dict[str, DevianceTest]
    smooth_tests: dict[str, DevianceTest]
    curves: dict[str, Curve]


def fit_additive_models(
    strata: Strata, sightings: Floats, df: int
) -> dict[tuple[str, ...], AdditiveModel]:
    """The factors alone, with each smooth term, and with both; keyed by the smooth terms.

    A model that the rows are too few to estimate is left out.
    """
    splines = {YEAR: Spline.through(strata.year.astype(float), df)}
    if strata.covariate is not None:
        splines[COVARIATE] = Spline.through(strata.covariate, df)
    factors = strata.factor_terms
    design = strata.design(factors)
    models: dict[tuple[str, ...], AdditiveModel] = {}
    for names in [(), (YEAR,), (COVARIATE,), (YEAR, COVARIATE)]:
        smooth = [splines[name] for name in names if name in splines]
        if len(smooth) < len(names) or not _has_room(design, smooth):
            continue
        fit = fit_poisson(sightings, strata.effort, design, smooth)
        factor_tests, smooth_tests, curves = {}, {}, {}
        for factor in factors:
            reduced = strata.design(term for term in factors if term != factor)
            factor_tests[factor[0]] = _test(
                fit, fit_poisson(sightings, strata.effort, reduced, smooth)
            )
        start = design.shape[1]
        for name, spline in zip(names, smooth, strict=True):
            others = tuple(other for other in names if other != name)
            smooth_tests[name] = _test(fit, models[others].fit)
            curves[name] = _curve(fit, spline, start)
            start += spline.columns().shape[1]
        models[names] = AdditiveModel(fit, factor_tests, smooth_tests, curves)
    return models


def group_size_test(strata: Strata, sightings: Floats) -> FTest | None:
    """Does mean group size differ among years? If it does, sightings do not track animals."""
    seen = sightings > 0
    factors = strata.design(strata.factor_terms)[seen]
    size = np.log(strata.animals[seen] / sightings[seen])
    years = strata.year_contrasts()[seen]
    fits = [
        weighted_fit(size, _independent(design), sightings[seen])
        for design in (np.hstack([factors, years]), factors)
    ]
    if fits[0] is None or fits[0].df_resid == fits[1].df_resid:
        return None
    return compare(*fits)


def _independent(design: Floats) -> Floats:
    """A basis for the design, which loses rank when a year or a class has no sightings."""
    basis = np.linalg.svd(design, full_matrices=False)[0]
    return np.asarray(basis[:, : np.linalg.matrix_rank(design)])


def _has_room(design: Floats, splines: list[Spline]) -> bool:
    """Whether the splines' smoothest shapes can be told from the factors and from each other."""
    shapes = [spline.columns()[:, : spline.df] for spline in splines]
    columns = np.hstack([design, *shapes])
    return can_estimate(columns) and len(design) > columns.shape[1] + len(splines)


def _test(full: PoissonFit, reduced: PoissonFit) -> DevianceTest:
    change = max(reduced.deviance - full.deviance, 0.0)

    def f_test(df: float, error_df: float) -> FTest:
        return FTest(change / df / (full.pearson / error_df), df, error_df)

    return DevianceTest(
        deviance=change,
        test=f_test(max(full.spent_df - reduced.spent_df, 1.0), full.error_df),
        nominal=f_test(full.nominal_df - reduced.nominal_df, full.fitted.size - full.nominal_df),
    )


def _curve(fit: PoissonFit, spline: Spline, start: int) -> Curve:
    at = np.linspace(spline.values.min(), spline.values.max(), _CURVE_POINTS)
    columns = spline.columns(at)
    own = slice(start, start + columns.shape[1])
    variance = ((columns @ fit.covariance[own, own]) * columns).sum(axis=1)
    return Curve(at, columns @ fit.coefficients[own], np.sqrt(np.maximum(variance, 0.0)))
