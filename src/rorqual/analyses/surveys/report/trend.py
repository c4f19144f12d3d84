"""A survey's trend as a summary and tables."""

from typing import Any

import numpy as np
import pandas as pd

from rorqual.analyses.surveys.method.significance import FTest
from rorqual.analyses.surveys.method.trend import Trend
from rorqual.analyses.surveys.report import slopes
from rorqual.analyses.surveys.report.series import series_tables, stock_fragment
from rorqual.analyses.surveys.report.trend_report import trend_report
from rorqual.analyses.surveys.report.trend_warnings import trend_warnings
from rorqual.analyses.surveys.report.wording import AsRead, term_name
from rorqual.results.result import Result


def trend_result(trend: Trend, reading: AsRead, covariate: str) -> Result:
    """`covariate` is the user's name for it."""
    ancova, index = trend.ancova, trend.index
    tables: dict[str, pd.DataFrame] = {}
    if index.years.size:
        tables |= series_tables(index.years, index.estimate, index.covariance)
    tables |= {
        "years": _years(trend),
        "areas": _areas(trend),
        "ancova": pd.DataFrame(
            {"term": term_name(term), **_f_test(test)} for term, test in ancova.tests.items()
        ),
        "coefficients": _coefficients(trend),
        "residuals": pd.DataFrame({"fitted": ancova.fitted, "residual": ancova.residuals}),
        "additive": _additive(trend),
        "curves": _curves(trend),
    }
    tables = {name: table for name, table in tables.items() if len(table)}
    summary = {
        "estimates": _estimates(trend),
        "level": trend.level,
        "significant": ancova.slope.p < trend.level,
        "terms": [term_name(term) for term in ancova.terms],
        "steps": [
            {"action": step.action, "term": term_name(step.term), "p": step.p}
            for step in ancova.steps
        ],
        "diagnostics": {
            "year_scatter": ancova.year_scatter and _f_test(ancova.year_scatter),
            "area_trends": ancova.area_trends and _f_test(ancova.area_trends),
            "group_size": trend.group_size and _f_test(trend.group_size),
        },
        "notes": reading.notes(),
    }
    return Result(
        "trend",
        summary,
        warnings=[*reading.warnings, *trend_warnings(trend, covariate)],
        tables=tables,
        inputs={"survey": reading.table},
        report=trend_report(trend, tables, reading, covariate),
        files=stock_fragment(relative=True) if "index" in tables else {},
    )


def _estimates(trend: Trend) -> dict[str, dict[str, float]]:
    ancova = trend.ancova
    estimates = {"annual_change": slopes.statistics(ancova.slope)}
    if ancova.between_years is not None:
        estimates["annual_change_between_years"] = slopes.statistics(ancova.between_years)
    if trend.count_slope is not None:
        estimates["annual_change_in_counts"] = slopes.statistics(trend.count_slope)
    estimates |= {
        "slope": {"estimate": ancova.slope.estimate, "se": ancova.slope.se, "p": ancova.slope.p},
        "r_squared": {"estimate": ancova.r_squared},
        "residual_sd": {"estimate": ancova.residual_sd},
    }
    for name, correlation in trend.correlations.items():
        estimates[f"correlation_{name}"] = {"estimate": correlation.r, "p": correlation.p}
    return estimates


def _f_test(test: FTest) -> dict[str, float]:
    return {"df": test.df, "error_df": test.error_df, "F": test.f, "p": test.p}


def _years(trend: Trend) -> pd.DataFrame:
    strata = trend.strata
    summed = {"effort": strata.effort, "sightings": strata.sightings, "animals": strata.animals}
    columns: dict[str, Any] = {"year": strata.years}
    columns |= {name: strata.yearly_total(v) for name, v in summed.items() if v is not None}
    if strata.covariate is not None:
        columns["covariate"] = strata.yearly_mean(strata.covariate)
    return pd.DataFrame(columns)


def _areas(trend: Trend) -> pd.DataFrame:
    strata = trend.strata
    if len(strata.areas) == 1:
        return pd.DataFrame()
    rows = pd.MultiIndex.from_product([strata.years, strata.areas], names=["year", "area"])
    return pd.DataFrame({"adjusted_rate": trend.index.by_area.ravel()}, rows).dropna().reset_index()


def _coefficients(trend: Trend) -> pd.DataFrame:
    ancova = trend.ancova
    labels = [label for term in ancova.terms for label in trend.strata.labels(term)]
    return pd.DataFrame(
        {
            "effect": ["intercept", *labels],
            "estimate": ancova.coefficients,
            "se": np.sqrt(np.diag(ancova.covariance)),
        }
    )


def _additive(trend: Trend) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "model": " + ".join(["factors", *smooth]),
            "residual_deviance": model.fit.deviance,
            "dispersion": model.fit.dispersion,
            "term": term,
            "deviance": test.deviance,
            **_f_test(test.test),
            "nominal_df": test.nominal.df,
            "nominal_p": test.nominal.p,
        }
        for smooth, model in trend.additive.items()
        for term, test in (model.factor_tests | model.smooth_tests).items()
    )


def _curves(trend: Trend) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "model": " + ".join(["factors", *smooth]),
            "term": term,
            "at": at,
            "effect": effect,
            "se": se,
        }
        for smooth, model in trend.additive.items()
        for term, curve in model.curves.items()
        for at, effect, se in zip(curve.at, curve.effect, curve.se, strict=True)
    )
