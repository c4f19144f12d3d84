"""A limit by area as a summary, tables and a report."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import pandas as pd

from rorqual.analyses.catch_limits.method.areas.advice import AreaAdvice
from rorqual.analyses.catch_limits.method.areas.layout import Area
from rorqual.analyses.catch_limits.method.rounding import whole_whales
from rorqual.analyses.catch_limits.report import area_wording as wording
from rorqual.analyses.catch_limits.report.cla import parameters_table, trajectory_table
from rorqual.analyses.catch_limits.report.cla_wording import LABELS, REFERENCES
from rorqual.analyses.catch_limits.report.counts import allowed
from rorqual.results.blocks import Block, Plot, Report, Section, Table
from rorqual.results.numbers import number, percent
from rorqual.results.result import Result

_FACTORS = {"phase_out_factor": "Phase-out", "sex_ratio_factor": "Sex ratio", "cap_factor": "Cap"}


def areas_result(
    advice: AreaAdvice,
    notes: Sequence[str],
    warnings: Sequence[str],
    inputs: Mapping[str, pd.DataFrame],
) -> Result:
    request, found = advice.request, [each.unadjusted for each in advice.assessed.values()]
    totals = {
        "limit": advice.total[0],
        "limit_before_phase_out": sum(steps.unadjusted for steps in advice.steps.values()),
    }
    own = {f"limit_in_{name}": limits[0] for name, limits in advice.limits.items()}
    summary = {
        "rule": "cla",
        "year": request.year,
        **totals,
        "limits_by_year": dict(zip(map(str, request.years), advice.total, strict=True)),
        "why_zero": wording.why_all_zero(advice),
        "areas": {name: _summary(advice, area) for name, area in request.layout.areas.items()},
        "parameters": asdict(request.tuning),
        "input_notes": list(notes),
        "estimates": {name: {"estimate": value} for name, value in (totals | own).items()},
        "diagnostics": {
            "converged": all(each.converged for each in found),
            "integration_error": max(each.error for each in found),
        },
    }
    tables = {"limits": _schedule(advice)}
    if paths := {
        n: trajectory_table(a.explanation) for n, a in advice.assessed.items() if a.explanation
    }:
        tables["trajectory"] = (
            pd.concat(paths, names=["area"]).reset_index(0).reset_index(drop=True)
        )
    return Result(
        "limit",
        summary,
        warnings=[*wording.warnings(advice), *warnings],
        tables=tables,
        inputs=inputs,
        report=_report(advice, tables, notes),
    )


def _summary(advice: AreaAdvice, area: Area) -> dict[str, Any]:
    request, name = advice.request, area.name
    rows = zip(*request.series[name][:3], strict=True)
    found: dict[str, Any] = {
        "kind": area.kind,
        "sub_areas": area.sub_areas,
        "surveys": [dict(zip(("year", "estimate", "cv"), row, strict=True)) for row in rows],
    }
    if name in advice.assessed:
        found["limit_before_phase_out"] = advice.assessed[name].unadjusted.limit
        found["protected_probability"] = advice.assessed[name].unadjusted.protected_probability
    if name in advice.ceilings:
        found |= {"other_deaths": request.deaths_in(area), "limit": advice.ceilings[name]}
    if area.kind == "residual":
        found |= {"limit_before_phase_out": 0.0, "limit": 0.0}
    if area.kind == "small":
        steps, sexes = advice.steps[name], request.sexes[name]
        found |= {} if steps.share is None else {"share": steps.share}
        found |= {
            "limit_before_phase_out": steps.unadjusted,
            "last_survey_year": request.last_survey(steps.source),
            "phase_out_factor": steps.phase_out[0],
            "female_share": sexes and sexes.female_share,
            "sex_ratio_factor": steps.sex_ratio,
            "other_deaths": steps.other_deaths,
            "cap_factor": advice.cap_factors[name][0],
            "limit": advice.limits[name][0],
            "limits_by_year": dict(zip(map(str, request.years), advice.limits[name], strict=True)),
            "why_zero": wording.why_zero(advice, name),
        }
    return found


def _schedule(advice: AreaAdvice) -> pd.DataFrame:
    frames = [
        pd.DataFrame(
            {
                "area": name,
                "year": advice.request.years,
                "limit_before_phase_out": steps.unadjusted,
                "phase_out_factor": steps.phase_out,
                "sex_ratio_factor": steps.sex_ratio,
                "other_deaths": steps.other_deaths,
                "cap_factor": advice.cap_factors[name],
                "limit": advice.limits[name],
                "whole_whales": whole_whales(advice.limits[name]),
            }
        )
        for name, steps in advice.steps.items()
    ]
    return pd.concat(frames, ignore_index=True)


def _report(advice: AreaAdvice, tables: Mapping[str, pd.DataFrame], notes: Sequence[str]) -> Report:
    request, schedule = advice.request, tables["limits"]
    by_year = {name: list(map(allowed, limits)) for name, limits in advice.limits.items()}
    overview = pd.DataFrame(
        [(name, *limits) for name, limits in by_year.items()]
        + [("All", *map(allowed, advice.total))] * (len(by_year) > 1),
        columns=["Small Area", *map(str, request.years)],
    )
    first_year = _steps_table(schedule, schedule["year"] == request.year, "area")
    terminal = [
        Table(overview, "Limits in whales."),
        Table(first_year, f"The steps to each limit for {request.year}."),
    ]
    followed: list[Block] = []
    for name in advice.steps:
        steps = _steps_table(schedule, schedule["area"] == name, "year")
        followed += [wording.steps(advice, name), Table(steps, f"Small Area {name}, year by year.")]
    sections = [
        Section("The limits", [terminal[0], Plot("limits")]),
        Section("Each Small Area, step by step", followed),
        Section(
            "What the algorithm found",
            [_assessed_table(advice), *[Plot("trajectory")] * ("trajectory" in tables)],
        ),
        Section(
            "How the inputs were used",
            [
                *wording.unions(advice),
                _surveys_table(advice),
                *notes,
                parameters_table(request.tuning),
            ],
        ),
    ]
    shown = {f"In {name}": limits[0] for name, limits in by_year.items() if 1 < len(by_year) < 4}
    return Report(
        wording.headline(advice),
        sections=sections,
        methods=wording.methods(advice),
        references=REFERENCES,
        labels=LABELS | {f"limit_in_{name}": f"Limit in {name}" for name in by_year},
        highlights={f"Limit for {request.year}": allowed(advice.total[0]), **shown},
        terminal=terminal,
        compared=["limit", *(f"limit_in_{name}" for name in list(by_year)[:5])],
        lists_estimates=False,
        kind="Catch limits by area",
    )


def _steps_table(schedule: pd.DataFrame, rows: pd.Series, by: str) -> pd.DataFrame:
    """A step that changes no area's limit in any year has no column."""
    own = schedule[rows]
    shown = {"Small Area" if by == "area" else "Year": own[by]}
    shown["Unadjusted"] = own["limit_before_phase_out"].map(allowed)
    for column in ("phase_out_factor", "sex_ratio_factor", "other_deaths", "cap_factor"):
        if column == "other_deaths" and schedule[column].any():
            shown["Other deaths"] = own[column].map(number)
        elif column in _FACTORS and (schedule[column] != 1).any():
            shown[_FACTORS[column]] = own[column].map(number)
    shown |= {"Limit": own["limit"].map(allowed), "Whole whales": own["whole_whales"]}
    return pd.DataFrame(shown).reset_index(drop=True)


def _assessed_table(advice: AreaAdvice) -> Table:
    request, rows = advice.request, []
    protected = f"Chance at or below {percent(request.tuning.protection_level)} of K"
    for name, found in advice.assessed.items():
        area, explanation = request.layout.areas[name], found.explanation
        rows.append(
            {
                "Area": name,
                "Kind": area.kind.capitalize(),
                "Sub-areas": ", ".join(area.sub_areas),
                "Caught so far": request.catches_in(area).sum(),
                "Median share of K": percent(
                    explanation.quantiles["depletion"]["median"] if explanation else None
                ),
                protected: percent(found.unadjusted.protected_probability, 1),
                "Limit": allowed(found.unadjusted.limit),
            }
        )
    return Table(pd.DataFrame(rows), "The Catch Limit Algorithm's limits, before any other step.")


def _surveys_table(advice: AreaAdvice) -> Table:
    rows = [
        (name, *row)
        for name, series in advice.request.series.items()
        for row in zip(*series[:3], strict=True)
    ]
    frame = pd.DataFrame(rows, columns=["Area", "Year", "Estimate", "CV"])
    return Table(frame, "Each area's estimates, as used", folded=True)
