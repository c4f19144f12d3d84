"""A subsistence strike limit as a summary and a report."""

import numpy as np
import pandas as pd

from rorqual.analyses.assessment.method.posterior_yield import YIELD_NAMES
from rorqual.analyses.catch_limits.method.rounding import whole_whales
from rorqual.analyses.catch_limits.method.strike_limit import StrikeLimit, StrikeRequest
from rorqual.estimation.levels import LEVELS
from rorqual.kernels.arrays import Floats
from rorqual.results.blocks import Plot, Report, Section, Table
from rorqual.results.numbers import number, percent, rounded_down
from rorqual.results.result import Result
from rorqual.spelling import Option

_MEANINGS = {
    "q0": (
        "Q0 is 90% of the maximum sustainable yield for a stock above MSYL. Below MSYL it is one "
        "whale less than the replacement yield if that is lower, so that the stock can grow. So "
        "it is for a stock of any size that is losing whales to a die-off or to lasting deaths."
    ),
    "replacement_yield": "The replacement yield is the catch that would leave the stock the same "
    "size a year later. It is near zero for a stock near K, however large the stock.",
}
_FEWEST_IN_TAIL = 20
_BINS = 40
_Q0_REFERENCE = (
    "Wade, P. R. and Givens, G. H. (1997). Designing catch control laws that reflect the intent of "
    "aboriginal subsistence management principles. Report of the International Whaling Commission "
    "47: 871–874."
)


def strike_result(request: StrikeRequest, found: StrikeLimit) -> Result:
    posterior, need, warnings = request.posterior, request.need, request.posterior.warnings
    bound = f"{100 * request.quantile:.10g}% quantile of {YIELD_NAMES[request.quantity]}"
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
    tables = {"posterior": _histogram(posterior.draws)}
    report = _report(request, found, bound, reason, support)
    return Result("limit", summary, warnings=warnings, tables=tables, report=report)


def _whales(count: float, error: float) -> str:
    """Rounded down, and to no digit that the Monte Carlo error makes false."""
    return rounded_down(count, 4, error) if count >= 0 else number(count, 2)


def _reason(request: StrikeRequest, found: StrikeLimit, bound: str) -> str:
    value, need = _whales(found.yield_quantile, found.mcse), f"{request.need:,.10g}"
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
    limit = (
        f"{found.limit:,.10g}" if found.limit == request.need else _whales(found.limit, found.mcse)
    )
    highlights = {"Strike limit": limit, bound: _whales(found.yield_quantile, found.mcse)}
    if support is not None:
        highlights[f"Chance that {name} covers the need"] = _chance(
            support, 1 - request.quantile, found.limit == request.need
        )
    rows = {**highlights, f"Median of {name}": _whales(posterior.quantile(0.5), found.mcse)}
    rows["Whole whales, rounded down"] = f"{whole_whales(np.array(found.limit)):,}"
    figure = Plot("yield")
    cites = request.quantity == "q0"
    return Report(
        f"The strike limit{when} is {limit} whales. {reason}",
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
        lists_estimates=False,
        kind="Subsistence strike limit",
    )


def _chance(support: float, wanted: float, is_met: bool) -> str:
    """A need that the limit falls short of is never shown with the chance that would grant it."""
    shown = ">99%" if support > 0.99 else percent(support)
    is_misread = not is_met and round(support, 2) >= wanted - 1e-9
    return f"just under {100 * wanted:.10g}%" if is_misread else shown


def _histogram(draws: Floats) -> pd.DataFrame:
    low, high = np.quantile(draws, [0, 0.998])
    is_fixed = high - low <= 1e-9 * abs(high)
    counts, edges = np.histogram(draws, _BINS, (low - 0.5, high + 0.5) if is_fixed else (low, high))
    return pd.DataFrame({"low": edges[:-1], "high": edges[1:], "share": counts / draws.size})
