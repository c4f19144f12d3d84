"""Scenarios side by side, for any analysis."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from rorqual.results.blocks import Plot, Report, Section, Table
from rorqual.results.comparison_figures import (
    ByScenario,
    centres_of,
    compared_quantities,
    what_is_compared,
)
from rorqual.results.estimates import centre, estimates_of, interval
from rorqual.results.numbers import cell, number
from rorqual.results.result import Result

_MOST_IN_TERMINAL = 4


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
    compared = compared_quantities(results)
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


def _headline(count: int, compared: Mapping[str, ByScenario]) -> str:
    sentences = [f"{count} scenarios are compared." if count > 1 else "There is one scenario."]
    for label, by_scenario in list(compared.items())[:2]:
        centres = centres_of(by_scenario)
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
    caption = f"{what_is_compared(compared)}, by scenario."
    table = Table(_frame(names, compared, intervals=True), caption)
    return Section("Scenarios side by side", [*[Plot("comparison")] * bool(compared), table])
