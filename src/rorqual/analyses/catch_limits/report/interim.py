"""A limit of the interim Strike Limit Algorithm as a summary and a report."""

import math
from collections.abc import Mapping, Sequence

import pandas as pd

from rorqual.analyses.catch_limits.method.interim import (
    RATE,
    InterimRequest,
    abundance_used,
    lower_abundance,
)
from rorqual.analyses.catch_limits.report.counts import allowed
from rorqual.results.blocks import Plot, Report, Section, Table
from rorqual.results.numbers import number
from rorqual.results.result import Result

_OLD_SURVEY_YEARS = 10
_LABELS = {
    "minimum_abundance": "Lower 5th percentile of abundance",
    "limit_before_need": "Limit before the need",
    "limit": "Limit",
    "block_limit": "Limit for the block",
}
_SUPERSEDED = (
    "This is the interim algorithm. The Greenland hunts have since been given algorithms of their "
    "own, which Rorqual does not have."
)
_CANDIDATE = "The weighted form was a candidate in trials, and was never adopted."


def interim_result(
    request: InterimRequest,
    notes: Sequence[str],
    warnings: Sequence[str],
    inputs: Mapping[str, pd.DataFrame],
) -> Result:
    lower, last = (
        float(lower_abundance(request.surveys, request.weighted)),
        request.surveys.years[-1],
    )
    limit = min(RATE * lower, request.need)
    every = (lower, RATE * lower, limit, request.block_years * limit)
    values = dict(zip(_LABELS, every, strict=True))
    cautions = [_SUPERSEDED, *[_CANDIDATE] * request.weighted]
    if request.year - last > _OLD_SURVEY_YEARS:
        warnings = [
            f"The latest survey, of {last}, is {request.year - last} years old, and this rule "
            "makes no allowance for that or for the catches since. Use a newer one if you can.",
            *warnings,
        ]
    summary = {
        "rule": "interim",
        "year": request.year,
        **values,
        "block_years": request.block_years,
        "need": request.need if math.isfinite(request.need) else None,
        "weighted": request.weighted,
        "last_survey_year": last,
        "cautions": cautions,
        "input_notes": list(notes),
        "estimates": {name: {"estimate": value} for name, value in values.items()},
    }
    report = _report(request, values, cautions, notes)
    return Result("limit", summary, warnings=warnings, inputs=inputs, report=report)


def _report(
    request: InterimRequest,
    values: Mapping[str, float],
    cautions: Sequence[str],
    notes: Sequence[str],
) -> Report:
    shown = {name: allowed(value) for name, value in values.items()}
    shown["minimum_abundance"] = number(values["minimum_abundance"])
    estimate, cv = map(float, abundance_used(request.surveys, request.weighted))
    source = f"The latest survey, of {request.surveys.years[-1]},"
    if request.weighted:
        source = "The mean of the surveys, weighted by precision and by 0.9 for each year of age,"
    steps = (
        f"{source} is {number(estimate)} with a CV of {number(cv)}. Its lower 5th percentile is "
        f"{shown['minimum_abundance']}, and the rule allows 2% of that a year, or the need if that "
        "is less. Catches play no part."
    )
    need = "No need was given."
    if math.isfinite(request.need):
        met = values["limit"] == request.need
        need = "That is the whole need." if met else f"The need is {number(request.need)}."
    table = Table(pd.DataFrame({"Quantity": _LABELS.values(), "Value": shown.values()}))
    return Report(
        f"The strike limit is {shown['limit']} whales a year, or {shown['block_limit']} from "
        f"{request.year} to {request.year + request.block_years - 1}. {need} {' '.join(cautions)}",
        sections=[
            Section("Why this limit", [steps, table, Plot("surveys")]),
            Section("How the inputs were used", list(notes)),
        ],
        methods="The limit was computed with Rorqual's independent implementation of the "
        "International Whaling Commission's interim Strike Limit Algorithm, as one of its trials "
        f"programs (2017) computes it. {steps}",
        labels=_LABELS,
        highlights={"Whales a year": shown["limit"], "In the block": shown["block_limit"]},
        terminal=[table],
        compared=["limit", "block_limit"],
        lists_estimates=False,
        kind="Interim Strike Limit Algorithm",
    )
