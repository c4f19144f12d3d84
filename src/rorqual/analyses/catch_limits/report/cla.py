"""A limit of the Catch Limit Algorithm as a summary, tables and a report."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict

import numpy as np
import pandas as pd

from rorqual.analyses.catch_limits.method.cla.advice import Advice
from rorqual.analyses.catch_limits.method.cla.explanation import Explanation
from rorqual.analyses.catch_limits.method.cla.tuning import Tuning
from rorqual.analyses.catch_limits.method.rounding import whole_whales
from rorqual.analyses.catch_limits.report import cla_wording as wording
from rorqual.analyses.catch_limits.report.counts import allowed
from rorqual.estimation.levels import LEVELS
from rorqual.results.blocks import Block, Plot, Report, Section, Table
from rorqual.results.estimates import estimates_table
from rorqual.results.numbers import percent
from rorqual.results.result import Result


def cla_result(
    advice: Advice,
    notes: Sequence[str],
    warnings: Sequence[str],
    inputs: Mapping[str, pd.DataFrame],
) -> Result:
    """`notes` say how the inputs were read."""
    request, unadjusted, explanation = advice.request, advice.unadjusted, advice.explanation
    limits = {"limit": advice.limits[0], "limit_before_phase_out": unadjusted.limit}
    schedule = _schedule(advice)
    summary = {
        "rule": "cla",
        "year": request.data.year,
        **limits,
        "limits_by_year": dict(zip(map(str, advice.years), advice.limits, strict=True)),
        "why_zero": wording.why_zero(advice),
        "protected_probability": unadjusted.protected_probability,
        "last_survey_year": advice.last_survey,
        "phase_out_factor": advice.phase_out[0],
        "female_share": request.sexes and request.sexes.female_share,
        "sex_ratio_factor": advice.sex_ratio,
        "other_deaths": request.other_deaths,
        "parameters": asdict(request.tuning),
        "input_notes": list(notes),
        "estimates": {name: {"estimate": value} for name, value in limits.items()}
        | (explanation.quantiles if explanation else {}),
        "diagnostics": {"converged": unadjusted.converged, "integration_error": unadjusted.error},
    }
    tables = {"limits": schedule}
    if explanation:
        tables["trajectory"] = trajectory_table(explanation)
        tables["distributions"] = _distributions(explanation)
    return Result(
        "limit",
        summary,
        warnings=[*wording.warnings(advice), *warnings],
        tables=tables,
        inputs=inputs,
        report=_report(advice, tables, notes),
    )


def _schedule(advice: Advice) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "year": advice.years,
            "limit_before_phase_out": advice.unadjusted.limit,
            "phase_out_factor": advice.phase_out,
            "sex_ratio_factor": advice.sex_ratio,
            "other_deaths": advice.request.other_deaths,
            "limit": advice.limits,
            "whole_whales": whole_whales(advice.limits),
        }
    )


def trajectory_table(explanation: Explanation) -> pd.DataFrame:
    quantiles = np.quantile(explanation.sizes, list(LEVELS.values()), axis=0)
    columns = dict(zip(LEVELS, quantiles, strict=True))
    return pd.DataFrame({"year": explanation.years, **columns})


def _report(advice: Advice, tables: Mapping[str, pd.DataFrame], notes: Sequence[str]) -> Report:
    request, schedule = advice.request, _schedule_table(advice, tables["limits"])
    sections = [Section("The limit, year by year", [wording.adjustments(advice), schedule])]
    highlights = {f"Limit for {request.data.year}": allowed(advice.limits[0])}
    if advice.limits[0] != advice.unadjusted.limit:
        highlights["Before adjustments"] = allowed(advice.unadjusted.limit)
    if explanation := advice.explanation:
        reasons: list[Block] = [wording.reasoning(advice), Plot("control_law"), Plot("marginals")]
        quantiles = estimates_table({"estimates": explanation.quantiles}, wording.LABELS)
        sections += [
            Section("Why this limit", reasons),
            Section(
                "The stock as the algorithm sees it",
                [Plot("trajectory"), Plot("catches"), quantiles],
            ),
        ]
        highlights["Median share of K"] = percent(explanation.quantiles["depletion"]["median"])
        protected = f"Chance at or below {percent(request.tuning.protection_level)} of K"
        highlights[protected] = percent(advice.unadjusted.protected_probability, 1)
    parameters = parameters_table(request.tuning)
    return Report(
        wording.headline(advice),
        sections=[*sections, Section("How the inputs were used", [*notes, parameters])],
        methods=f"{wording.algorithm(request.tuning)} {wording.adjustments(advice)}",
        references=wording.REFERENCES,
        labels=wording.LABELS,
        highlights=highlights,
        terminal=[schedule],
        compared=["limit", "limit_before_phase_out", "depletion"],
        lists_estimates=False,
    )


def _schedule_table(advice: Advice, schedule: pd.DataFrame) -> Table:
    headings = {"year": "Year", "limit_before_phase_out": "Unadjusted"}
    headings["phase_out_factor"] = "Phase-out"
    if advice.request.sexes is not None:
        headings["sex_ratio_factor"] = "Sex ratio"
    if advice.request.other_deaths:
        headings["other_deaths"] = "Other deaths"
    headings |= {"limit": "Limit", "whole_whales": "Whole whales"}
    shown = schedule[list(headings)].copy()
    for name in ("limit_before_phase_out", "limit"):
        shown[name] = shown[name].map(allowed)
    for name in {"phase_out_factor", "sex_ratio_factor"} & set(headings):
        shown[name] = shown[name].map("{:.3g}".format)
    return Table(shown.rename(columns=headings))


def parameters_table(tuning: Tuning) -> Table:
    rows = [(wording.SETTINGS[key], key, value) for key, value in asdict(tuning).items()]
    settings = pd.DataFrame(rows, columns=["Setting", "Key", "Value"])
    return Table(settings, "The algorithm's parameters", folded=True, exact=True)


def _distributions(explanation: Explanation) -> pd.DataFrame:
    curves = {
        "control_law": explanation.limit_curve,
        "depletion": explanation.depletion_curve,
        "productivity": explanation.productivity_curve,
    }
    frames = [
        pd.DataFrame({"quantity": quantity, "value": values, "probability_below": probabilities})
        for quantity, (values, probabilities) in curves.items()
    ]
    return pd.concat(frames, ignore_index=True)
