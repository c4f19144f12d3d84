"""The report of an allocation: the chosen law's catches, and all the laws side by side."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from rorqual.analyses.allocation.method.hunt import Hunt
from rorqual.analyses.catch_limits.report.counts import allowed
from rorqual.results.blocks import Plot, Report, Section, Table
from rorqual.results.numbers import number, percent

TITLES = {
    "ranking": "Ranking",
    "even_catch": "Even catch",
    "even_exploitation": "Even exploitation",
    "even_recovery": "Even recovery",
    "even_recovery_unbounded": "Even recovery, unbounded",
    "diminishing_returns": "Diminishing returns",
}
_PRINCIPLES = {
    "ranking": "takes each species up to its cap, in order of preference",
    "even_catch": "takes the same number of whales of each species, up to its cap",
    "even_exploitation": "takes the same share of each species' cap",
    "even_recovery": "takes the same share of each replacement yield, up to the cap and never more "
    "than that yield",
    "even_recovery_unbounded": "takes the same multiple of each replacement yield, up to the cap",
}
_REFERENCE = (
    "Witting, L. A note on the development of Catch Control Laws for multi-species subsistence "
    "whaling. Journal of Cetacean Research and Management."
)

Summary = Mapping[str, Any]


def allocation_report(hunt: Hunt, summary: Summary, notes: Sequence[str]) -> Report:
    catches, principle = _catches(summary), _principle(hunt, summary)
    whole = sum(
        summary["whole_whales"][name] * w for name, w in zip(hunt.species, hunt.meat, strict=True)
    )
    rounding = (
        f"Whole whales are rounded down, which breaks no cap; they land {number(whole)} tonnes."
    )
    sections = [
        Section("The catches", [principle, catches, rounding, *notes]),
        Section("The laws side by side", [Plot("laws"), _comparison(summary)]),
    ]
    terminal = [catches]
    if summary["uncertainty"]:
        sections.append(_uncertainty(summary))
        terminal.append(_spread_table(summary))
    return Report(
        _headline(summary),
        sections=sections,
        methods=f"A need of {number(summary['need_tonnes'])} tonnes of meat was shared among "
        f"{len(hunt.species)} species with Rorqual, following Witting's multi-species catch "
        f"control laws. {' '.join([principle, *notes])}",
        references=[_REFERENCE],
        labels={"total_tonnes": "Meat landed (t)", "shortfall_tonnes": "Shortfall (t)"}
        | {f"catch_{name}": f"Catch of {name}" for name in hunt.species},
        highlights={
            "Need (t)": number(summary["need_tonnes"]),
            "Landed (t)": number(summary["total_tonnes"]),
            "All caps (t)": number(summary["max_tonnes"]),
        },
        terminal=terminal,
        lists_estimates=False,
        compared=["shortfall_tonnes", *(f"catch_{name}" for name in hunt.species)],
    )


def _headline(summary: Summary) -> str:
    under, need = f"Under {TITLES[summary['law']].lower()}", number(summary["need_tonnes"])
    if not summary["shortfall_tonnes"]:
        return f"{under}, the need of {need} tonnes is met in full."
    most = summary["max_tonnes"]
    cause = "Every species is at its cap."
    if summary["total_tonnes"] < most * (1 - 1e-9):
        cause = f"The caps would allow {number(most)} tonnes."
    return (
        f"{under}, {number(summary['total_tonnes'])} tonnes are landed, which is "
        f"{number(summary['shortfall_tonnes'])} short of the need of {need}. {cause}"
    )


def _principle(hunt: Hunt, summary: Summary) -> str:
    if (law := summary["law"]) == "diminishing_returns":
        return (
            "Above its knee, a species' own rule grants only part of each whale asked for. Of the "
            "splits of the need that land most meat, the search takes the one nearest, by least "
            f"squares in tonnes, to {TITLES[hunt.preferred_law].lower()}. That law alone would "
            f"land {number(summary['total_tonnes_without_search'])} tonnes."
        )
    knees = " Above its knee, a species is granted only part of what is asked." * hunt.has_knees
    return f"{TITLES[law]} {_PRINCIPLES[law]}.{knees}"


def _catches(summary: Summary) -> Table:
    columns = {
        "Catch": "catch_whales",
        "Whole whales": "whole_whales",
        "Cap": "cap_whales",
        "Meat (t)": "catch_tonnes",
    }
    frame = pd.DataFrame({heading: summary[key] for heading, key in columns.items()})
    for heading in ("Catch", "Cap"):
        frame[heading] = frame[heading].map(allowed)
    return Table(frame.rename_axis("Species"))


def _comparison(summary: Summary) -> Table:
    laws = summary["laws"]
    rows = [
        [TITLES[law], *map(allowed, found["catch_whales"].values()), found["shortfall_tonnes"]]
        for law, found in laws.items()
    ]
    frame = pd.DataFrame(rows, columns=["Law", *summary["catch_whales"], "Shortfall (t)"])
    return Table(frame, "Whales caught under each law, at the present need.")


def _uncertainty(summary: Summary) -> Section:
    found = summary["uncertainty"]
    words = (
        f"The law was also applied to {found['draws']:,} sets of posterior draws, each taken as "
        "the true caps and replacement yields of the assessed species. It met the need in "
        f"{percent(found['need_met_probability'])} of them. The chance of decline is the posterior "
        "probability that the advised catch is above the replacement yield."
    )
    return Section("Uncertainty from the assessments", [words, _spread_table(summary)])


def _spread_table(summary: Summary) -> Table:
    found = summary["uncertainty"]
    rows = [
        (
            name,
            *map(allowed, (summary["catch_whales"][name], *spread.values())),
            percent(found["decline_probability"].get(name)),
        )
        for name, spread in found["catch_whales"].items()
    ]
    headings = ["Species", "Advised", "Median", "5%", "95%", "Chance of decline"]
    return Table(pd.DataFrame(rows, columns=headings), "Catches across the posterior draws.")
