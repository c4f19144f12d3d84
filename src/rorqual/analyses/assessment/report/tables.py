"""The tables of a fitted stock, from which its figures are drawn."""

from collections.abc import Collection, Sequence
from functools import partial
from math import nan
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from rorqual.analyses.assessment.method import status
from rorqual.analyses.assessment.method.acceptance import Check
from rorqual.analyses.assessment.method.biology import AgeStructuredBiology
from rorqual.analyses.assessment.method.misfit import Fitted
from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.method.single_estimates import Minimum, SingleEstimate
from rorqual.analyses.assessment.method.solution import Solution
from rorqual.analyses.assessment.method.survey_series import SurveySeries
from rorqual.analyses.assessment.method.trajectories import Need, Trajectories
from rorqual.analyses.assessment.report.bands import QUANTILES, band, band_in_spans
from rorqual.analyses.assessment.report.methods import what_is_estimated
from rorqual.kernels.arrays import Floats, PerDraw
from rorqual.population.components import Output

A_BOUND = "Bound on the lowest abundance"

_OBSERVED = {f"observed_{name}": QUANTILES[name] for name in ("q2.5", "q5", "q95", "q97.5")}
_FIT_COLUMNS = [
    *("data", "year", "observed", "median", "q5", "q95", "q2.5", "q97.5"),
    *("residual", "log_residual", *_OBSERVED, "bias", "component", "of"),
]
_TEST_COLUMNS = [
    *("data", "estimates", "rmse", "sdnr", "sdnr_limit", "runs", "runs_expected", "runs_p"),
    *("band", "drift", "drift_se", "drift_t_p", "drift_p", "step_p", "bend_p", "offset_p"),
]
_DRAWS_FOR_MEDIANS = 1000
_DRAWS_FOR_PRODUCTION = 200


def drawn_needs(model: StockModel) -> list[Need]:
    """Every year only of what is drawn through time, since each output takes much memory."""
    drawn: list[Output] = ["1+", *(series.component for series in model.surveys.values())]
    drawn += model.report_components.values()
    return [*((output, year) for output in drawn for year in model.years), *model.data_needs]


def removals(model: StockModel, solution: Solution, found: Trajectories, years: range) -> Floats:
    """The catches by year and draw. A stock that has died out gives none."""
    killed = np.where(found.sizes("1+", years) > 0, status.killed(solution, years), 0)
    killed[np.array(years) > status.last_catch_year(model, model.years[-1])] = nan
    return killed


def trajectory_table(model: StockModel, solution: Solution, found: Trajectories) -> pd.DataFrame:
    """The unnamed quantiles are of abundance."""
    years = model.years
    K: PerDraw = np.median(solution.K)
    if model.capacity:
        K = band_in_spans(years, partial(status.capacities, solution))["median"]
    return pd.DataFrame(
        {
            "year": years,
            **band_in_spans(years, partial(found.sizes, "1+")),
            **band_in_spans(years, partial(status.shares_of_K, solution, found), "depletion_"),
            **band_in_spans(years, partial(removals, model, solution, found), "catch_"),
            "K_median": K,
            **_other_medians(model, solution),
            **{
                column: values
                for name, output in model.report_components.items()
                for column, values in band_in_spans(
                    years, partial(found.sizes, output), f"{name}_"
                ).items()
            },
        }
    )


def _other_medians(model: StockModel, solution: Solution) -> dict[str, Floats]:
    """From some of the draws, in a projection that is not kept."""
    biology = model.biology
    females: list[Output] = ["mature_females"] if isinstance(biology, AgeStructuredBiology) else []
    some, found = _some(solution, _DRAWS_FOR_MEDIANS).every_year(
        dict.fromkeys([biology.msyl_component, biology.msyr_component, *females])
    )
    columns = status.kobe(model, some, found, model.years)._asdict()
    for output in females:
        columns["mature_female_depletion"] = status.shares_of_K(some, found, model.years, output)
    medians = {f"{name}_median": band(values)["median"] for name, values in columns.items()}
    unlisted = np.array(model.years) > status.last_catch_year(model, model.years[-1])
    medians["catch_rate_over_msyr_median"][unlisted] = nan
    return medians


def _some(solution: Solution, count: int) -> Solution:
    return solution.take(np.arange(min(len(solution), count)))


def production_table(model: StockModel, solution: Solution) -> pd.DataFrame:
    """The lasting catch at each step from an empty stock to K, with the median size there."""
    some, found = _some(solution, _DRAWS_FOR_PRODUCTION).project([])
    sizes, catches = status.production(model, some, found)
    return pd.DataFrame({"abundance": band(sizes)["median"], **band(catches)})


def bias_of(series: SurveySeries, trajectories: Trajectories) -> Floats:
    """Each draw's bias, or its best value where it is integrated out."""
    sizes = trajectories.size(series.component, int(series.years[0]))
    return np.asarray(series.predicted(trajectories)[0] / sizes)


def fit_table(fitted: Fitted) -> pd.DataFrame:
    """Each observation beside the model's value for it, on the scale of the observation.

    `residual` is in standard errors, with any additional CV, and ignores correlations.
    """
    rows: list[dict[str, Any]] = []
    for name, predicted in fitted.predicted.items():
        term = fitted.model.data[name]
        names = ("median", "q5", "q95", "q2.5", "q97.5")
        levels = np.quantile(predicted, [QUANTILES[each] for each in names], axis=1)
        columns: dict[str, Any] = dict(zip(names, levels, strict=True))
        if isinstance(term, SurveySeries):
            columns |= _of_surveys(fitted, name, term, predicted)
        elif isinstance(term, SingleEstimate):
            columns |= _of_one_estimate(term, levels[0])
        elif isinstance(term, Minimum):
            columns |= {"observed": term.animals, "of": A_BOUND}
        spread = (np.broadcast_to(column, len(predicted)).tolist() for column in columns.values())
        rows += [
            dict(zip(columns, row, strict=True), data=name) for row in zip(*spread, strict=True)
        ]
    return pd.DataFrame(rows, columns=_FIT_COLUMNS).astype({"year": "Int64"})


def _of_surveys(fitted: Fitted, name: str, term: SurveySeries, predicted: Floats) -> dict[str, Any]:
    errors = special.ndtri(list(_OBSERVED.values()))[:, None] * term.sd
    is_normal = term.distribution == "normal"
    ends = term.estimates + errors if is_normal else term.estimates * np.exp(errors)
    series = fitted.surveys[name]
    with np.errstate(divide="ignore", invalid="ignore"):
        bias = predicted[0] / fitted.trajectories.size(term.component, int(term.years[0]))
        log_residual = np.log(term.estimates / series.predicted)
    return {
        "year": term.years,
        "observed": term.estimates,
        "residual": series.residuals.standardised,
        "log_residual": log_residual,
        **dict(zip(_OBSERVED, ends, strict=True)),
        "bias": np.median(bias),
        "component": term.component,
        "of": what_is_estimated(term),
    }


def _of_one_estimate(term: SingleEstimate, median: Floats) -> dict[str, Any]:
    levels = list(_OBSERVED.values())
    reaches = special.ndtri(levels) if term.df is None else special.stdtrit(term.df, levels)
    return {
        "observed": term.estimate,
        "residual": (term.estimate - median) / term.scale,
        **dict(zip(_OBSERVED, term.estimate + term.scale * reaches, strict=True)),
        "of": what_is_estimated(term),
    }


def expected_table(fitted: Fitted) -> pd.DataFrame:
    """What each series of surveys would have found in every year of its span."""
    parts, found = [], fitted.trajectories
    for name, series in fitted.model.surveys.items():
        if series.years.size > 1:
            first, last = int(series.years[0]), int(series.years[-1])
            years = range(max(first - 1, found.first_year), min(last + 2, fitted.model.years.stop))
            expected = found.sizes(series.component, years) * bias_of(series, found)
            parts.append(pd.DataFrame({"data": name, "year": years, **band(expected)}))
    empty = pd.DataFrame(columns=["data", "year", *QUANTILES])
    return pd.concat(parts, ignore_index=True) if parts else empty


def residual_tests_table(fitted: Fitted) -> pd.DataFrame:
    """The parameters are shared among the series, so the RMSE allows only for each one's level."""
    rows = []
    for series in fitted.series:
        residuals = series.residuals
        if np.unique(residuals.years).size < 3:
            continue
        tests = ("runs", "drift", "step", "bend", "offset")
        rows.append(
            {
                "data": series.name,
                "estimates": len(residuals),
                "rmse": residuals.rmse(1),
                "sdnr": residuals.sdnr,
                "sdnr_limit": residuals.sdnr_limit,
                "runs": residuals.runs.found,
                "runs_expected": residuals.runs.expected,
                "band": residuals.band,
                **dict(zip(("drift", "drift_se", "drift_t_p"), residuals.slope, strict=True)),
                **{
                    f"{test}_p": nan if (p := series.p_value(test)) is None else p for test in tests
                },
            }
        )
    return pd.DataFrame(rows, columns=_TEST_COLUMNS)


def acceptance_table(checks: Sequence[Check], figures: Collection[str]) -> pd.DataFrame:
    """Each row names its figure, if that is among the `figures` of the result."""
    rows = [(*one[:3], one.figure if one.figure in figures else "") for one in checks]
    return pd.DataFrame(rows, columns=["check", "outcome", "finding", "figure"])
