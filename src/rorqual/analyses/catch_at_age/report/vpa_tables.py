"""An ADAPT fit as tables."""

import numpy as np
import pandas as pd

from rorqual.analyses.catch_at_age.method.adapt.analysis import Analysis
from rorqual.analyses.catch_at_age.method.adapt.fitting import Fit
from rorqual.results.precision import precision_tables, series_frame


def vpa_tables(analysis: Analysis) -> dict[str, pd.DataFrame]:
    fit = analysis.fit
    tables = {
        "recruitment": series_frame(analysis.statistics, "recruits"),
        "abundance": series_frame(analysis.statistics, "total"),
        "numbers_at_age": _numbers_at_age(fit),
        "selectivity": _selectivity(analysis),
        "survey_fit": _survey_fit(fit),
        "age_fit": _age_fit(fit),
    }
    if analysis.peels:
        tables["retrospective"] = _retrospective(analysis)
    return tables | precision_tables(analysis.precision)


def _numbers_at_age(fit: Fit) -> pd.DataFrame:
    data, numbers = fit.model.data, fit.numbers_at_age
    periods, ages = np.nonzero(~np.isnan(numbers.T))
    frame = pd.DataFrame({"year": data.years[periods], "age": data.ages[ages]})
    frame = frame.assign(number=numbers[ages, periods], catch=data.catches.sum(0)[ages, periods])
    return frame.assign(fraction_caught=frame["catch"] / frame["number"].replace(0, np.nan))


def _selectivity(analysis: Analysis) -> pd.DataFrame:
    data = analysis.fit.model.data
    rows = [
        (block.name, age, analysis.statistics[f"sel_{block.name}_{age}"])
        for block in data.samples
        for age in data.ages[block.fitted_ages]
    ]
    return pd.DataFrame(
        [(name, age, row["estimate"], row["se"]) for name, age, row in rows],
        columns=["block", "age", "selectivity", "se"],
    )


def _survey_fit(fit: Fit) -> pd.DataFrame:
    data = fit.model.data
    frames = []
    for series, fitted in zip(data.surveys, fit.survey_fits, strict=True):
        columns = {
            "series": series.name,
            "year": data.years[series.periods],
            "estimate": series.estimates,
            "log_sd": series.log_sd,
            "predicted": series.estimates / np.exp(fitted.log_ratios),
            "residual": fitted.log_ratios / series.log_sd,
        }
        frames.append(pd.DataFrame(columns))
    return pd.concat(frames, ignore_index=True)


def _age_fit(fit: Fit) -> pd.DataFrame:
    data = fit.model.data
    frames = []
    for block in data.samples:
        fitted = fit.age_fits[block.name]
        periods, ages = np.nonzero(np.broadcast_to(fitted.aged > 0, fitted.observed.shape).T)
        columns = {
            "block": block.name,
            "year": data.years[block.periods[periods]],
            "age": data.ages[block.fitted_ages][ages],
            "aged_in_period": fitted.aged[periods],
            "observed": fitted.observed[ages, periods],
            "expected": fitted.expected[ages, periods],
            "residual": fitted.pearson_residuals[ages, periods] * fit.weights[block.name] ** 0.5,
        }
        frames.append(pd.DataFrame(columns))
    return pd.concat(frames, ignore_index=True)


def _retrospective(analysis: Analysis) -> pd.DataFrame:
    rows = [
        (peel.last_year, year, peel.estimates[name], peel.estimates.get(f"total_{year}", np.nan))
        for peel in analysis.peels
        if peel.converged
        for name in peel.estimates
        if name.startswith("recruits_") and (year := int(name.removeprefix("recruits_")))
    ]
    return pd.DataFrame(rows, columns=["last_year", "year", "recruits", "total"])
