"""A limit of the Gray Whale Strike Limit Algorithm as a summary and a report."""

from collections.abc import Iterator, Mapping, Sequence

import pandas as pd

from rorqual.analyses.catch_limits.method.gray_whale import filter_part, fit_part
from rorqual.analyses.catch_limits.method.gray_whale.advice import NEARLY_MET, GrayWhaleAdvice
from rorqual.analyses.catch_limits.method.gray_whale.request import BLOCK_YEARS, FIRST_YEAR
from rorqual.analyses.catch_limits.report.counts import allowed
from rorqual.results.blocks import Plot, Report, Section, Table
from rorqual.results.numbers import number, percent
from rorqual.results.result import Result

_LABELS = {"limit": "Limit", "block_limit": "Limit for the block"}
_ONE_STOCK = (
    "The algorithm was tuned for eastern North Pacific gray whales, and is no rule for any other "
    "stock."
)


def gray_whale_result(
    advice: GrayWhaleAdvice,
    notes: Sequence[str],
    warnings: Sequence[str],
    inputs: Mapping[str, pd.DataFrame],
) -> Result:
    request, fit, filtered = advice
    values = {"limit": advice.block_limit / BLOCK_YEARS, "block_limit": advice.block_limit}
    parts = {
        name: {
            "block_limit": part.block_limit,
            "unconstrained": part.unconstrained,
            "on_floor": part.is_on_floor,
        }
        for name, part in (("fit", fit), ("filter", filtered))
    }
    parts["fit"] |= {"K": fit.K, "r": fit.r, "abundance": fit.sizes[-1]}
    summary = {
        "rule": "gray-whale",
        "year": request.year,
        **values,
        "block_years": BLOCK_YEARS,
        "need": request.need,
        "parts": parts,
        "last_survey_year": request.surveys.years[-1],
        "cautions": [_ONE_STOCK],
        "input_notes": list(notes),
        "estimates": {name: {"estimate": value} for name, value in values.items()},
    }
    path = pd.DataFrame({"year": range(FIRST_YEAR, request.year + 1), "abundance": fit.sizes})
    return Result(
        "limit",
        summary,
        warnings=[*_warnings(advice), *warnings],
        tables={"trajectory": path},
        inputs=inputs,
        report=_report(advice, notes),
    )


def _warnings(advice: GrayWhaleAdvice) -> Iterator[str]:
    request, fit, filtered = advice
    anchor = request.year - BLOCK_YEARS
    floors = (
        ("fit", fit, f"{percent(fit_part.FLOOR)} of five times the catch of {anchor}"),
        ("filter", filtered, f"{percent(filter_part.FLOOR)} of the catch of the last five years"),
    )
    for name, part, floor in floors:
        if part.is_on_floor and part.unconstrained < request.block_need:
            yield (
                f"The {name} part is on its floor, {floor}: it gives {allowed(part.block_limit)} "
                f"whales for the block, where its model would allow {allowed(part.unconstrained)}. "
                "That is the rule, but it holds the limit up even in a collapse. Assess the stock "
                "before giving advice."
            )
    if not request.catches[-BLOCK_YEARS] and request.need:
        yield (
            f"There is no catch in {anchor}. The rule bounds its fit part by that year's catch "
            "alone, so that part is zero, whatever the stock. Check the catches."
        )
    if fit.K == fit_part.GREATEST_K:
        yield (
            f"The fitted K is on the rule's bound of {fit.K:,.0f}, so its model cannot describe "
            "these data. Check that they are of eastern North Pacific gray whales."
        )


def _report(advice: GrayWhaleAdvice, notes: Sequence[str]) -> Report:
    request, fit, filtered = advice
    limit, block = allowed(advice.block_limit / BLOCK_YEARS), allowed(advice.block_limit)
    met = advice.block_limit == request.block_need
    steps = {
        "Fit part": (fit.unconstrained, fit.block_limit),
        "Filter part": (filtered.unconstrained, filtered.block_limit),
        "Their mean": (None, advice.mean),
        "Need": (None, request.block_need),
        "Limit": (None, advice.block_limit),
    }
    rows = [
        (step, *(None if n is None else allowed(n) for n in two)) for step, two in steps.items()
    ]
    table = Table(
        pd.DataFrame(rows, columns=["Whales in the block", "Before bounds", "Used"], dtype=object)
    )
    reasoning = (
        f"The fit part finds a K of {number(fit.K)}, a growth rate of {percent(fit.r, 2)} and "
        f"{number(fit.sizes[-1])} whales in {request.year}. It allows the need or, if that is "
        "less, the largest catch that leaves the stock at 60% of K, or 20% larger, after 20 "
        "years. The filter part takes the 80th percentile of the catches that 1,044 Kalman "
        "filters allow. Past catches bound both. The limit is their mean, or the whole need if "
        f"the mean is {percent(NEARLY_MET)} of it or more."
    )
    return Report(
        f"The strike limit is {limit} whales a year, or {block} from {request.year} to "
        f"{request.year + BLOCK_YEARS - 1}. "
        f"{'That is the whole need.' if met else f'The need is {number(request.need)} a year.'} "
        f"{_ONE_STOCK}",
        sections=[
            Section("Why this limit", [reasoning, table, Plot("fit")]),
            Section("How the inputs were used", list(notes)),
        ],
        methods="The limit was computed with Rorqual's independent implementation of the "
        "International Whaling Commission's Gray Whale Strike Limit Algorithm, as its routines of "
        f"June 2004 compute it, with five-year blocks and from {FIRST_YEAR}. {reasoning}",
        labels=_LABELS,
        highlights={"Whales a year": limit, "In the block": block},
        terminal=[table],
        compared=list(_LABELS),
        lists_estimates=False,
        kind="Gray Whale Strike Limit Algorithm",
    )
