"""Potential Biological Removal as a summary and a report."""

from collections.abc import Mapping, Sequence

import pandas as pd

from rorqual.analyses.catch_limits.method.pbr import RemovalRequest
from rorqual.analyses.catch_limits.report.counts import allowed
from rorqual.results.blocks import Plot, Report, Section, Table
from rorqual.results.numbers import number, percent
from rorqual.results.result import Result

_OLD_SURVEY_YEARS = 8  # the longest gap between surveys in Wade's trials
_LABELS = {
    "abundance": "Abundance estimate",
    "cv": "Its CV",
    "minimum_abundance": "Minimum abundance, Nmin",
    "max_growth_rate": "Maximum growth rate, Rmax",
    "recovery_factor": "Recovery factor, Fr",
    "limit": "Limit",
    "other_deaths": "Human-caused deaths a year",
    "deaths_over_limit": "Deaths as a share of the limit",
}
_REFERENCE = (
    "Wade, P. R. (1998). Calculating limits to the allowable human-caused mortality of cetaceans "
    "and pinnipeds. Marine Mammal Science 14: 1–37."
)


def pbr_result(
    request: RemovalRequest,
    notes: Sequence[str],
    warnings: Sequence[str],
    inputs: Mapping[str, pd.DataFrame],
) -> Result:
    minimum, estimate, cv, rate, factor, survey_year, year, deaths = request
    share = None if deaths is None else deaths / request.limit
    every = (estimate, cv, minimum, rate, factor, request.limit, deaths, share)
    values = {name: value for name, value in zip(_LABELS, every, strict=True) if value is not None}
    if year and survey_year and year - survey_year > _OLD_SURVEY_YEARS:
        warnings = [
            f"The estimate of {survey_year} is {year - survey_year} years old, and PBR makes no "
            "allowance for that. Use a newer one if you can.",
            *warnings,
        ]
    summary = {
        "rule": "pbr",
        "year": year,
        "limit": request.limit,
        "minimum_abundance": minimum,
        "last_survey_year": survey_year,
        "other_deaths": deaths,
        "deaths_over_limit": share,
        "input_notes": list(notes),
        "estimates": {name: {"estimate": value} for name, value in values.items()},
    }
    report = _report(request, values, notes)
    return Result("limit", summary, warnings=warnings, inputs=inputs, report=report)


def _report(request: RemovalRequest, values: Mapping[str, float], notes: Sequence[str]) -> Report:
    shown = {name: number(value) for name, value in values.items()}
    shown |= {
        "limit": allowed(request.limit),
        "max_growth_rate": f"{100 * request.max_growth_rate:g}%",
    }
    headline = (
        f"The Potential Biological Removal is {shown['limit']} animals a year, from all human "
        "causes."
    )
    highlights = {
        "Animals a year": shown["limit"],
        "Minimum abundance": shown["minimum_abundance"],
        "Recovery factor": f"{request.recovery_factor:g}",
    }
    if (share := values.get("deaths_over_limit")) is not None:
        text = ">100%" if 1 < share < 1.005 else percent(share)
        shown["deaths_over_limit"] = highlights[_LABELS["deaths_over_limit"]] = text
        verdict = "exceed the limit" if share > 1 else "are within the limit"
        headline += f" The {shown['other_deaths']} deaths a year {verdict}: they are {text} of it."
    if request.cv is None:
        start = f"The minimum abundance is given as {shown['minimum_abundance']}."
    else:
        start = (
            f"A lognormal estimate of {shown['abundance']} with a CV of {shown['cv']} has a 20th "
            f"percentile of {shown['minimum_abundance']}."
        )
    steps = (
        f"{start} That is multiplied by half of a maximum growth rate of "
        f"{shown['max_growth_rate']}, and by a recovery factor of {request.recovery_factor:g}."
    )
    plot = Plot("recovery_factor" if request.cv is None else "precision")
    table = Table(pd.DataFrame({"Quantity": map(_LABELS.get, shown), "Value": shown.values()}))
    return Report(
        headline,
        sections=[Section("Why this limit", [steps, table, plot, *notes])],
        methods=f"Potential Biological Removal (Wade 1998) was computed with Rorqual. {steps}",
        references=[_REFERENCE],
        labels=_LABELS,
        highlights=highlights,
        terminal=[table],
        compared=["limit", "minimum_abundance", "deaths_over_limit"],
        lists_estimates=False,
        kind="Potential Biological Removal",
    )
