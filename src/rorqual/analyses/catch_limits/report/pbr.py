"""Potential Biological Removal as a summary and a report."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from rorqual.analyses.catch_limits.method.pbr import (
    RemovalRequest,
    minimum_abundance,
    potential_biological_removal,
)
from rorqual.analyses.catch_limits.report.counts import whales
from rorqual.results.blocks import Figure, Report, Section, Table
from rorqual.results.numbers import number
from rorqual.results.result import Result
from rorqual.results.style import BLUE, GREY, ORANGE

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_OLD_SURVEY_YEARS = 8  # the longest gap between surveys in Wade's trials
_LABELS = {
    "abundance": "Abundance estimate",
    "cv": "Its CV",
    "minimum_abundance": "Minimum abundance, Nmin",
    "max_growth_rate": "Maximum growth rate, Rmax",
    "recovery_factor": "Recovery factor, Fr",
    "limit": "Limit",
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
    estimate, cv, rate, factor, survey_year, year = request
    minimum = float(minimum_abundance(estimate, cv))
    limit = float(potential_biological_removal(minimum, rate, factor))
    values = dict(zip(_LABELS, (estimate, cv, minimum, rate, factor, limit), strict=True))
    if year and survey_year and year - survey_year > _OLD_SURVEY_YEARS:
        warnings = [
            f"The estimate of {survey_year} is {year - survey_year} years old, and PBR makes no "
            "allowance for that. Use a newer one if you can.",
            *warnings,
        ]
    summary = {
        "rule": "pbr",
        "year": year,
        "limit": limit,
        "minimum_abundance": minimum,
        "last_survey_year": survey_year,
        "input_notes": list(notes),
        "estimates": {name: {"estimate": value} for name, value in values.items()},
    }
    steps = (
        f"An estimate of {number(estimate)} with a CV of {number(cv)} has a 20th percentile of "
        f"{number(minimum)}. That is multiplied by half of a maximum growth rate of {rate:g}, and "
        f"by a recovery factor of {factor:g}."
    )
    figure = Figure(
        partial(_draw, request, limit), "What the same estimate would allow at other precisions."
    )
    table = Table(pd.DataFrame({"Quantity": _LABELS.values(), "Value": values.values()}))
    report = Report(
        f"The Potential Biological Removal is {whales(limit)} animals a year, from all human "
        "causes.",
        sections=[Section("Why this limit", [steps, figure, *notes])],
        methods="Potential Biological Removal (Wade 1998) was computed with Rorqual, taking the "
        f"abundance estimate as lognormal. {steps}",
        references=[_REFERENCE],
        labels=_LABELS,
        highlights={
            "Animals a year": whales(limit),
            "Minimum abundance": number(minimum),
            "Recovery factor": f"{factor:g}",
        },
        terminal=[table],
        compared=["limit", "minimum_abundance"],
        kind="Potential Biological Removal",
    )
    return Result("limit", summary, warnings=warnings, inputs=inputs, report=report)


def _draw(request: RemovalRequest, limit: float, axes: "Axes") -> None:
    cvs = np.linspace(0, max(1.0, 1.2 * request.cv), 60)
    minimum = minimum_abundance(request.estimate, cvs)
    for factor in sorted({0.1, 0.5, 1.0, request.recovery_factor}):
        limits = potential_biological_removal(minimum, request.max_growth_rate, factor)
        colour = BLUE if factor == request.recovery_factor else GREY
        axes.plot(cvs, limits, color=colour)
        axes.annotate(
            f"Fr = {factor:g}",
            (cvs[-1], limits[-1]),
            (0, 9),
            textcoords="offset points",
            ha="right",
            color=colour,
        )
    axes.plot(request.cv, limit, "o", color=ORANGE, label="This stock")
    axes.set(xlabel="CV of the estimate", ylabel="Animals a year", ylim=(0, None))
