"""The power of surveys as a summary, a table and warnings."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from rorqual.analyses.surveys.method.ancova import Ancova
from rorqual.analyses.surveys.method.power import PowerStudy
from rorqual.analyses.surveys.report.power_report import power_report
from rorqual.analyses.surveys.report.trend_warnings import added_rate_warning
from rorqual.analyses.surveys.report.wording import (
    AsRead,
    listed,
    p_clause,
    quantity,
    signed_percent,
    true_change,
)
from rorqual.results.numbers import percent
from rorqual.results.result import Result
from rorqual.spelling import Key, Option

_FEW_REPLICATES = 1000
_NOTABLE_REDRAWN = 0.2
_NOTABLE_NOISE = 0.05  # added to the residual SD
_NOTABLE_EXCESS = 1.2  # of false alarms over the level


def power_result(
    study: PowerStudy, reading: AsRead, actual: Ancova | None, level: float, removes_trend: bool
) -> Result:
    """`actual` is the fit to the real counts, unless rates are assumed. `level` is its tests'."""
    assumed = actual is None
    doubts = [] if actual is None else _of_the_actual_years(study, actual, level)
    summary = {
        "estimates": _estimates(study),
        "years": study.plan.years,
        "replicates": study.replicates,
        "target_power": study.plan.target_power,
        "assumed": assumed,
        "residual_sd": study.model.residual_sd,
        "notes": reading.notes(),
    }
    return Result(
        "power",
        summary,
        warnings=[*reading.warnings, *doubts, *_warnings(study)],
        tables={"power": _power(study), "search": _search(study)},
        inputs={"survey": reading.table},
        report=power_report(study, reading, assumed=assumed, removes_trend=removes_trend),
    )


def _estimates(study: PowerStudy) -> dict[str, dict[str, float | None]]:
    def share(value: float) -> dict[str, float | None]:
        return {"estimate": value, "mcse": study.mcse(value)}

    estimates = {}
    for level in study.plan.levels:
        for change, found in study.detections.items():
            estimates[quantity("power", change, level)] = share(found.power[level])
            years = study.years_needed(change, level)
            estimates[quantity("years_needed", change, level)] = {"estimate": years}
        estimates[quantity("false_alarms", None, level)] = share(study.no_change.power[level])
    return estimates


def _power(study: PowerStudy) -> pd.DataFrame:
    frame = pd.DataFrame(
        {
            "change": change,
            "level": level,
            "power": found.power[level],
            "mcse": study.mcse(found.power[level]),
            "wrong_sign_probability": found.wrong_sign_probability,
            "surveys_needed": study.searches[change].surveys_needed[level],
            "years_needed": study.years_needed(change, level),
            "median_estimated_change": found.median_change,
            "slope_sd": found.slope_sd,
            "redrawn": found.redrawn,
            "max_rate": found.max_rate,
        }
        for change, found in study.detections.items()
        for level in study.plan.levels
    )
    return frame.astype({"surveys_needed": "Int64", "years_needed": "Int64"})


def _search(study: PowerStudy) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "change": change,
            "level": level,
            "surveys": surveys,
            "years": (surveys - 1) * study.plan.interval,
            "power": found.power[level],
        }
        for change, search in study.searches.items()
        for level in study.plan.levels
        for surveys, found in search.tried.items()
    )


def _of_the_actual_years(study: PowerStudy, actual: Ancova, level: float) -> Iterator[str]:
    excess = study.model.residual_sd / actual.residual_sd - 1
    if actual.slope.p < level and excess > _NOTABLE_NOISE:
        yield (
            f"The counts already change by {signed_percent(actual.slope.annual_change())} a year "
            f"({p_clause(actual.slope.p)}). Taken as noise, that adds {percent(excess)} to their "
            f"scatter, so the power is too low. Set {Key('power.remove_trend', True)}."
        )
    if actual.year_scatter and actual.year_scatter.p < level:
        yield (
            "The actual years scatter about their trend by more than their rows explain "
            f"({p_clause(actual.year_scatter.p)}). The simulation treats all rows as independent, "
            "so real surveys will take longer than this, and raise more false alarms."
        )


def _warnings(study: PowerStudy) -> Iterator[str]:
    model, plan = study.model, study.plan
    if study.replicates < _FEW_REPLICATES:
        yield (
            f"With {study.replicates} replicates a power may be out by "
            f"{percent(min(2 * study.mcse(0.5), 1))} by chance. Use {Option('replicates', 4000)} "
            "or more."
        )
    mean_rate = np.average(np.exp(model.mean_log_rate), weights=model.effort.sum(axis=0))
    yield from added_rate_warning(float(mean_rate), model.added_rate)
    for level, alarms in study.no_change.power.items():
        if alarms > max(_NOTABLE_EXCESS * level, level + 3 * study.mcse(level)):
            yield (
                f"With no trend, {percent(alarms)} of the simulated series were significant at the "
                f"{level:g} level, so the test promises more than it keeps on such counts, and its "
                "power is flattered. Merge classes that have little effort."
            )
    distorted = []
    for change, search in study.searches.items():
        reported = [search.tried[n or max(search.tried)] for n in search.surveys_needed.values()]
        if max(found.redrawn for found in (study.detections[change], *reported)) > _NOTABLE_REDRAWN:
            distorted.append(true_change(change))
    if distorted:
        yield (
            f"At {listed(distorted)} a year, over {percent(_NOTABLE_REDRAWN)} of the simulated "
            "rates fell below zero or above the ceiling and were drawn again, which distorts the "
            "power. Raise max_rate, lower added_rate, or merge classes that have little effort."
        )
    for change in plan.changes:
        if beyond := [level for level in plan.levels if study.years_needed(change, level) is None]:
            yield (
                f"A change of {true_change(change)} a year does not reach a power of "
                f"{percent(plan.target_power)} within {plan.max_years} years at the level of "
                f"{listed(beyond)}. Raise max_years, or plan more effort."
            )
