"""The trend in encounter rate by weighted analysis of covariance (Forney 1999, equation 1)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import stdtrit
from statsmodels.regression.linear_model import WLS

from rorqual.analyses.surveys.method.significance import FTest, Step, choose_stepwise
from rorqual.analyses.surveys.method.strata import (
    AREA,
    YEAR,
    Strata,
    Term,
    can_estimate,
    require_estimable,
)
from rorqual.errors import InputError
from rorqual.kernels.arrays import Floats

# A residual sum of squares below this share of the total is rounding error.
_EXACT_FIT = 1e-20


@dataclass(frozen=True)
class Slope:
    """Change in the log rate a year."""

    estimate: float
    se: float
    df: float

    @property
    def p(self) -> float:
        return FTest((self.estimate / self.se) ** 2, 1, self.df).p

    def annual_change(self, probability: float = 0.5) -> float:
        """The change a year as a fraction, or one of its confidence limits."""
        return float(np.expm1(self.estimate + self.se * stdtrit(self.df, probability)))


@dataclass(frozen=True)
class Ancova:
    """The model that gives the trend. Year is its last term, whether or not it was chosen."""

    terms: list[Term]
    steps: list[Step]
    tests: dict[Term, FTest]
    coefficients: Floats
    covariance: Floats
    slope: Slope
    r_squared: float
    residual_sd: float  # at unit effort
    fitted: Floats
    residuals: Floats  # standardised
    year_interactions: list[Term]  # chosen, but left out so that there is one slope
    area_trends: FTest | None  # do the areas' slopes differ?
    year_scatter: FTest | None  # do the years depart from the line?
    between_years: Slope | None  # the slope with years, not rows, as the replicates


def log_rate(animals: Floats, effort: Floats, added_rate: float) -> Floats:
    return np.log(animals / effort + added_rate)


class RateModels:
    """Weighted least-squares fits of the log rate, each made once."""

    def __init__(self, strata: Strata, added_rate: float) -> None:
        require_estimable(strata)
        self.strata = strata
        self.response = log_rate(strata.animals, strata.effort, added_rate)
        self._fits: dict[tuple[Term, ...], Any] = {}
        if self.fit([*strata.factor_terms, (YEAR,)]) is None:
            raise InputError(
                "the rates fit the model exactly, so their error cannot be estimated. Give the "
                "counts as observed, not fitted or smoothed values."
            )

    def fit(self, terms: list[Term]) -> Any:
        """A statsmodels result, or None if the rows cannot estimate these terms and their error."""
        if tuple(terms) not in self._fits:
            self._fits[tuple(terms)] = self.fit_design(self.strata.design(terms))
        return self._fits[tuple(terms)]

    def fit_design(self, design: Floats) -> Any:
        return weighted_fit(self.response, design, self.strata.effort)

    def choose(self, threshold: float | None) -> tuple[list[Term], list[Step]]:
        """The terms chosen stepwise; every main effect if there is no threshold."""
        main_effects = [*self.strata.factor_terms, (YEAR,)]
        if threshold is None:
            return main_effects, []

        def p_of(term: Term, others: list[Term]) -> float:
            # A term must leave the trend estimable, since year joins the model in the end.
            terms = sorted({*others, term})
            if self.fit(sorted({*terms, (YEAR,)})) is None:
                return 1.0
            return compare(self.fit(terms), self.fit(sorted(others))).p

        return choose_stepwise(main_effects, p_of, threshold)


def weighted_fit(response: Floats, design: Floats, weights: Floats) -> Any:
    """A statsmodels result, or None if the design is aliased or leaves no error to measure."""
    if not can_estimate(design):
        return None
    fit = WLS(response, design, weights=weights, hasconst=True).fit()
    return fit if fit.ssr > _EXACT_FIT * (weights @ response**2) else None


def compare(full: Any, reduced: Any) -> FTest:
    df = reduced.df_resid - full.df_resid
    return FTest(float((reduced.ssr - full.ssr) / df / full.scale), df, full.df_resid)


def without_year(terms: list[Term]) -> list[Term]:
    return sorted((term for term in terms if YEAR not in term), key=lambda term: (len(term), term))


def fit_ancova(strata: Strata, added_rate: float, threshold: float | None) -> Ancova:
    """Fit ln(animals / effort + added_rate), weighted by effort, to the factors and the year."""
    models = RateModels(strata, added_rate)
    chosen, steps = models.choose(threshold)
    factors = without_year(chosen)
    terms = [*factors, (YEAR,)]
    fit = models.fit(terms)
    held = {(name,) for term in terms if len(term) > 1 for name in term}
    tests = {
        term: compare(fit, models.fit([other for other in terms if other != term]))
        for term in terms
        if term not in held
    }
    by_year = models.fit_design(np.hstack([strata.design(factors), strata.year_contrasts()]))
    return Ancova(
        terms=terms,
        steps=steps,
        tests=tests,
        coefficients=fit.params,
        covariance=fit.cov_params(),
        slope=_last_slope(fit),
        r_squared=float(fit.rsquared),
        residual_sd=float(np.sqrt(fit.scale)),
        fitted=fit.fittedvalues,
        residuals=fit.wresid / np.sqrt(fit.scale),
        year_interactions=[term for term in chosen if len(term) > 1 and YEAR in term],
        area_trends=_area_trends(models, terms),
        year_scatter=None if by_year is None else compare(by_year, fit),
        between_years=None if by_year is None else _slope_of_year_effects(strata, by_year.params),
    )


def _area_trends(models: RateModels, terms: list[Term]) -> FTest | None:
    """Always tested: opposite trends cancel, and then stepwise choice never offers them."""
    if (AREA,) not in models.strata.factor_terms:
        return None
    common = sorted({*terms, (AREA,)})
    separate = models.fit([*common, (AREA, YEAR)])
    return None if separate is None else compare(separate, models.fit(common))


def _last_slope(fit: Any) -> Slope:
    return Slope(float(fit.params[-1]), float(fit.bse[-1]), float(fit.df_resid))


def _slope_of_year_effects(strata: Strata, coefficients: Floats) -> Slope | None:
    years = strata.years - strata.years.mean()
    effects = np.append(0.0, coefficients[1 - years.size :])
    ones = np.ones(years.size)
    fit = weighted_fit(effects, np.column_stack([ones, years]), ones)
    return None if fit is None else _last_slope(fit)
