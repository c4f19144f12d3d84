"""Scenarios side by side, for any analysis."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import pandas as pd

from rorqual.results.blocks import Figure, Panels, Report, Section, Table
from rorqual.results.estimates import centre, estimates_of, interval
from rorqual.results.numbers import cell, number
from rorqual.results.result import Result
from rorqual.results.style import BLUE, ORANGE, reference_line

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_QUANTITIES = 6
_MOST_IN_TERMINAL = 4
_LONGEST_NAME = 24

ByScenario = Mapping[str, Mapping[str, Any]]


def compare_scenarios(
    results: Mapping[str, Result],
    *,
    extra: Mapping[str, Any] | None = None,
    sections: Sequence[Section] = (),
    tables: Mapping[str, pd.DataFrame] | None = None,
    warnings: Sequence[str] = (),
) -> Result:
    """One result that holds the others and compares them.

    An analysis may add `extra` keys to its summary, and sections, tables and warnings of its own.
    """
    first = next(iter(results.values()))
    estimates = {name: estimates_of(result.summary) for name, result in results.items()}
    labels = {k: v for result in results.values() for k, v in result._report.labels.items()}
    compared = {
        labels.get(quantity, quantity): {n: e.get(quantity, {}) for n, e in estimates.items()}
        for quantity in _quantities(first._report.compared, estimates)
    }
    rows = [
        {"scenario": name, "quantity": quantity, **statistics}
        for name, found in estimates.items()
        for quantity, statistics in found.items()
    ]
    brief = dict(list(compared.items())[:_MOST_IN_TERMINAL])
    report = Report(
        _headline(len(results), compared),
        sections=[_section(list(results), compared), *sections],
        methods=first._report.methods and f"For the reference scenario: {first._report.methods}",
        references=list(dict.fromkeys(r for x in results.values() for r in x._report.references)),
        labels=labels,
        terminal=[Table(_frame(list(results), brief, intervals=False))],
        kind=first._report.kind,
    )
    summaries = {
        name: {key: value for key, value in result.summary.items() if key != "provenance"}
        for name, result in results.items()
    }
    return Result(
        first.summary["analysis"],
        {"name": first.summary["name"], "scenario": None, "scenarios": summaries, **(extra or {})},
        warnings=[*warnings, *_gathered_warnings(results)],
        tables={"comparison": pd.DataFrame(rows), **(tables or {})},
        report=report,
        scenarios=results,
    )


def _quantities(chosen: Sequence[str], estimates: Mapping[str, ByScenario]) -> list[str]:
    numeric = dict.fromkeys(
        quantity
        for found in estimates.values()
        for quantity, statistics in found.items()
        if isinstance(centre(statistics), int | float)
    )
    return [name for name in chosen if name in numeric] or list(numeric)[:MOST_QUANTITIES]


def _gathered_warnings(results: Mapping[str, Result]) -> list[str]:
    """Each warning once, with the scenarios that gave it."""
    given: dict[str, list[str]] = {}
    for name, result in results.items():
        for warning in result.warnings:
            given.setdefault(warning, []).append(name)
    return [
        f"{'Every scenario' if len(names) == len(results) > 1 else ', '.join(names)}: {warning}"
        for warning, names in given.items()
    ]


def _centres(by_scenario: ByScenario) -> dict[str, float]:
    centres = {name: centre(statistics) for name, statistics in by_scenario.items()}
    return {name: value for name, value in centres.items() if isinstance(value, int | float)}


def _headline(count: int, compared: Mapping[str, ByScenario]) -> str:
    sentences = [f"{count} scenarios are compared." if count > 1 else "There is one scenario."]
    for label, by_scenario in list(compared.items())[:2]:
        centres = _centres(by_scenario)
        low, high = min(centres, key=centres.__getitem__), max(centres, key=centres.__getitem__)
        if centres[low] != centres[high]:
            sentences.append(
                f"{label} runs from {number(centres[low])} ({low}) "
                f"to {number(centres[high])} ({high})."
            )
    return " ".join(sentences)


def _frame(
    names: list[str], compared: Mapping[str, ByScenario], *, intervals: bool
) -> pd.DataFrame:
    def entry(statistics: Mapping[str, Any]) -> str:
        ends = interval(statistics) if intervals else None
        spread = f"\n({number(ends[0])} to {number(ends[1])})" if ends else ""
        return cell(centre(statistics)) + spread

    columns = {label: [entry(found[name]) for name in names] for label, found in compared.items()}
    return pd.DataFrame({"Scenario": names, **columns})


def _section(names: list[str], compared: Mapping[str, ByScenario]) -> Section:
    every = [statistics for found in compared.values() for statistics in found.values()]
    levels = sorted({ends[2] for statistics in every if (ends := interval(statistics))})
    medians = all("median" in found and "estimate" not in found for found in every if found)
    what = "Medians" if medians else "Estimates"
    what += f" with {' or '.join(levels)} intervals" if levels else ""
    height = 0.55 + 0.19 * max(len(names), 3)
    panels = [Figure(partial(_draw, found), label, height) for label, found in compared.items()]
    return Section(
        "Scenarios side by side",
        [
            Panels(panels, f"{what}. The dashed line marks the first scenario."),
            Table(_frame(names, compared, intervals=True), f"{what}, by scenario."),
        ],
    )


def _draw(by_scenario: ByScenario, axes: "Axes") -> None:
    from matplotlib.ticker import MaxNLocator

    centres = _centres(by_scenario)
    rows = {name: row for row, name in enumerate(by_scenario) if name in centres}
    colours = {name: BLUE if row else ORANGE for name, row in rows.items()}
    spans = {name: ends for name in rows if (ends := interval(by_scenario[name]))}
    if spans:
        lows, highs, _ = zip(*spans.values(), strict=True)
        axes.hlines([rows[n] for n in spans], lows, highs, [colours[n] for n in spans], lw=1.3)
    axes.scatter(list(centres.values()), list(rows.values()), 16, list(colours.values()), zorder=3)
    reference_line(axes, x=centres.get(next(iter(by_scenario))))
    axes.set_yticks(range(len(by_scenario)), list(map(_shortened, by_scenario)), fontsize=8)
    axes.set_ylim(len(by_scenario) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
    axes.margins(x=0.06)
    axes.xaxis.set_major_locator(MaxNLocator(3, steps=[1, 2, 5, 10]))


def _shortened(name: str) -> str:
    half = _LONGEST_NAME // 2
    return name if len(name) <= _LONGEST_NAME else f"{name[: half - 1]}…{name[-half:]}"
