"""Which scenarios of a comparison the data reject, and what the others say."""

from collections.abc import Mapping, Sequence
from math import log
from typing import Any

import pandas as pd

from rorqual.analyses.assessment.report.labels import in_words, label_of
from rorqual.analyses.assessment.report.sections import interval_text
from rorqual.analyses.assessment.report.wording import chance, listed, with_interval
from rorqual.results.blocks import Table
from rorqual.results.result import Result

DECISIVE = 100  # a Bayes factor, on Jeffreys's scale
MISFIT, OUTWEIGHED = "misfit", "evidence"

_MOST_LISTED = 4
_MARKS = {MISFIT: "Rejected: does not fit", OUTWEIGHED: "Rejected: far less evidence"}


def rejections(
    results: Mapping[str, Result], factors: Mapping[str, Mapping[str, Any]]
) -> dict[str, str]:
    """Those that miss their data, or that a comparable scenario outweighs decisively."""
    best: dict[str, float] = {}
    misfits = {name for name, each in results.items() if each.summary["diagnostics"]["misfits"]}
    for name, factor in factors.items():
        if name not in misfits:
            score = factor["log_evidence"]
            best[factor["against"]] = max(best.get(factor["against"], score), score)
    return {
        name: MISFIT if name in misfits else OUTWEIGHED
        for name, factor in factors.items()
        if name in misfits or best[factor["against"]] - factor["log_evidence"] > log(DECISIVE)
    }


def comparison_headline(
    results: Mapping[str, Result], rejected: Mapping[str, str], level: int
) -> str:
    kept = {name: each.summary for name, each in results.items() if name not in rejected}
    if not kept:
        which = (
            "The data reject every scenario"
            if len(results) > 1
            else "The data reject the only scenario"
        )
        return f"{which}, so there is no estimate to rely on. The warnings say what to try next."
    names = list(rejected)
    which = (
        listed(names)
        if len(names) <= _MOST_LISTED
        else f"{len(names)} of the {len(results)} scenarios"
    )
    verdict = f"The data reject {which}. " if names else ""
    years = {summary["year"] for summary in kept.values()}
    when = f"in {years.pop()}" if len(years) == 1 else "in each one's status year"
    scope = f"Across {'the other ' * bool(names)}{len(kept)} scenarios"
    if len(kept) == 1:
        scope = f"In {next(iter(kept))}"

    def span(values: Mapping[str, float], told: Mapping[str, str]) -> str:
        low, high = min(values, key=values.__getitem__), max(values, key=values.__getitem__)
        if told[low] == told[high]:
            return f"is {told[low]}"
        return f"runs from {told[low]} in {low} to {told[high]} in {high}"

    def medians(quantity: str) -> dict[str, float]:
        return {name: summary["posterior"][quantity]["median"] for name, summary in kept.items()}

    shares = {n: with_interval(s["posterior"], "depletion", level, "") for n, s in kept.items()}
    above = {name: summary["probability_above_msyl"] for name, summary in kept.items()}
    yields = medians("replacement_yield")
    in_whales = {name: in_words("replacement_yield", value) for name, value in yields.items()}
    return (
        f"{verdict}{scope}, the share of K {when} {span(medians('depletion'), shares)}. The "
        f"probability of being above MSYL {span(above, {n: chance(p) for n, p in above.items()})}. "
        f"The median replacement yield {span(yields, in_whales)}."
    )


def scenario_table(
    results: Mapping[str, Result],
    rejected: Mapping[str, str],
    quantities: Sequence[str],
    level: int,
) -> Table:
    rows = []
    for name, result in results.items():
        statistics, count = result.summary["posterior"], len(result.warnings)
        mark = _MARKS[rejected[name]] if name in rejected else ""
        mark = mark or f"{count} warning{'s' * (count > 1)}" * bool(count)
        cells = [(label_of(q), interval_text(statistics[q], q, level)) for q in quantities]
        if "depletion" in quantities:
            cells.append(
                ("Probability above MSYL", chance(result.summary["probability_above_msyl"]))
            )
        rows.append({"Scenario": f"{name}\n{mark}".strip(), **dict(cells)})
    caption = f"Medians with {level}% intervals."
    if OUTWEIGHED in rejected.values():
        caption += f" Far less evidence is under 1/{DECISIVE} of that of a scenario that fits."
    return Table(pd.DataFrame(rows), caption)
