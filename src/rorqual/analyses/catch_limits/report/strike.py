"""A subsistence strike limit as a summary and a report."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from rorqual.analyses.assessment.method.posterior_yield import YIELD_NAMES
from rorqual.analyses.catch_limits.method.rounding import whole_whales
from rorqual.analyses.catch_limits.method.strike_limit import StrikeLimit, StrikeRequest
from rorqual.analyses.catch_limits.report.counts import whales
from rorqual.estimation.levels import LEVELS
from rorqual.results.blocks import Figure, Report, Section, Table
from rorqual.results.numbers import number, percent
from rorqual.results.result import Result
from rorqual.results.style import BLUE, ORANGE, reference_line
from rorqual.spelling import Option

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MEANINGS = {
    "q0": "Q0 is 90% of the maximum sustainable yield for a stock above MSYL. Below MSYL it is one "
    "whale less than the replacement yield if that is lower, so that the stock can grow.",
    "replacement_yield": "The replacement yield is the catch that would leave the stock the same "
    "size a year later. It is near zero for a stock near K, however large the stock.",
}
_FEWEST_IN_TAIL = 20
_Q0_REFERENCE = (
    "Wade, P. R. and Givens, G. H. (1997). Designing catch control laws that reflect the intent of "
    "aboriginal subsistence management principles. Report of the International Whaling Commission "
    "47: 871–874."
)


def strike_result(request: StrikeRequest, found: StrikeLimit) -> Result:
    posterior, need, warnings = request.posterior, request.need, request.posterior.warnings
    bound = f"{percent(request.quantile)} quantile of {YIELD_NAMES[request.quantity]}"
    support = float(np.mean(posterior.draws >= need)) if np.isfinite(need) else None
    reason = _reason(request, found, bound)
    tail = min(request.quantile, 1 - request.quantile) * posterior.effective_draws(request.quantile)
    if tail < _FEWEST_IN_TAIL:
        warnings = [
            f"The {bound} rests on about {number(tail, 2)} draws beyond it. Assess the stock with "
            f"a larger {Option('ess')}, or take a less extreme quantile.",
            *warnings,
        ]
    summary = {
        "rule": "strike",
        "year": posterior.year,
        "limit": found.limit,
        "whole_whales": whole_whales(np.array(found.limit)),
        "why_zero": None if found.limit else reason,
        "need": need if np.isfinite(need) else None,
        "quantity": request.quantity,
        "quantile": request.quantile,
        "yield_quantile": found.yield_quantile,
        "need_probability": support,
        "estimates": {
            "limit": {"estimate": found.limit},
            "yield_quantile": {"estimate": found.yield_quantile, "mcse": found.mcse},
            request.quantity: {name: posterior.quantile(p) for name, p in LEVELS.items()},
        },
    }
    report = _report(request, found, bound, reason, support)
    return Result("limit", summary, warnings=warnings, report=report)


def _reason(request: StrikeRequest, found: StrikeLimit, bound: str) -> str:
    value, need = whales(found.yield_quantile), number(request.need)
    if found.yield_quantile <= 0:
        return f"The {bound} is {value}: at that level of caution the stock has no whales to spare."
    if request.need == 0:
        return f"There is no need; the {bound} is {value}."
    if not np.isfinite(request.need):
        return f"That is the {bound}; no need was given."
    if request.need <= found.yield_quantile:
        return f"That is the whole need: the {bound} is {value}."
    return f"That is the {bound}, which is short of the need of {need}."


def _report(
    request: StrikeRequest, found: StrikeLimit, bound: str, reason: str, support: float | None
) -> Report:
    posterior, name = request.posterior, YIELD_NAMES[request.quantity]
    when = f" for {posterior.year}" if posterior.year else ""
    source = (
        f"The {bound} comes from {posterior.effective_draws(request.quantile):,.0f} effective "
        f"posterior draws of the assessment “{posterior.assessment}”."
    )
    error = f"Its Monte Carlo error is about {number(found.mcse, 2)} whales."
    highlights = {"Strike limit": whales(found.limit), bound: whales(found.yield_quantile)}
    if support is not None:
        highlights[f"Chance that {name} covers the need"] = percent(support)
    rows = {**highlights, f"Median of {name}": whales(posterior.quantile(0.5))}
    rows["Whole whales, rounded down"] = f"{whole_whales(np.array(found.limit)):,}"
    figure = Figure(partial(_draw, request, found), f"The posterior of {name}{when}.")
    cites = request.quantity == "q0"
    return Report(
        f"The strike limit{when} is {whales(found.limit)} whales. {reason}",
        sections=[
            Section("Why this limit", [_MEANINGS[request.quantity], f"{source} {error}", figure])
        ],
        methods=f"The strike limit was computed with Rorqual as the lesser of need and the {bound}"
        f"{' (Wade and Givens 1997)' * cites}, and not less than zero. Every whale struck was "
        f"counted as killed. {source}",
        references=[_Q0_REFERENCE] * cites,
        labels={
            "limit": "Limit",
            "yield_quantile": "Chosen quantile of the yield",
            "q0": "Q0",
            "replacement_yield": "Replacement yield",
        },
        highlights=highlights,
        terminal=[Table(pd.DataFrame({"Quantity": list(rows), "Value": list(rows.values())}))],
        compared=["limit", "yield_quantile"],
        kind="Subsistence strike limit",
    )


def _draw(request: StrikeRequest, found: StrikeLimit, axes: "Axes") -> None:
    low, high = np.quantile(request.posterior.draws, [0, 0.998])
    shares = np.full(request.posterior.draws.size, 1 / request.posterior.draws.size)
    heights, edges = np.histogram(request.posterior.draws, 40, (low, high), weights=shares)
    axes.stairs(heights, edges, fill=True, color=BLUE, alpha=0.45, label="Posterior")
    axes.axvline(found.yield_quantile, color=ORANGE, label=f"{percent(request.quantile)} quantile")
    if np.isfinite(request.need):
        reference_line(axes, x=request.need, label="Need")
    axes.set(xlabel="Whales a year", ylabel="Share of draws")
