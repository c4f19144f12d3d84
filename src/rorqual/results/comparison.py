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
from rorqual.results.estimates import centre, estimates_of, interval, statistics_frame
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
    misfits = [name for name, each in results.items() if each.summary["diagnostics"].get("misfits")]
    names = {name: name + "\nRejected: does not fit" * (name in misfits) for name in results}
    brief = dict(list(compared.items())[:_MOST_IN_TERMINAL])
    report = Report(
        _headline(list(results), compared, misfits),
        sections=[_section(names, compared), *sections],
        methods=first._report.methods and f"For the reference scenario: {first._report.methods}",
        references=list(dict.fromkeys(r for x in results.values() for r in x._report.references)),
        labels=labels,
        terminal=[Table(_frame(names, brief, intervals=False))],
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
        tables={"comparison": statistics_frame(rows), **(tables or {})},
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


def _headline(names: list[str], compared: Mapping[str, ByScenario], misfits: list[str]) -> str:
    count = len(names)
    sentences = [f"{count} scenarios are compared." if count > 1 else "There is one scenario."]
    if misfits:
        sentences.append(f"The data reject {', '.join(misfits)}.")
    for label, by_scenario in list(compared.items())[:2]:
        centres = {n: value for n, value in centres_of(by_scenario).items() if n not in misfits}
        if not centres:
            continue
        low, high = min(centres, key=centres.__getitem__), max(centres, key=centres.__getitem__)
        if centres[low] != centres[high]:
            among = ", among the others," if misfits else ""
            sentences.append(
                f"{label}{among} runs from {number(centres[low])} ({low}) "
                f"to {number(centres[high])} ({high})."
            )
    return " ".join(sentences)


def _frame(
    names: Mapping[str, str], compared: Mapping[str, ByScenario], *, intervals: bool
) -> pd.DataFrame:
    """`names` gives what is written for each scenario."""

    def entry(statistics: Mapping[str, Any]) -> str:
        ends = interval(statistics) if intervals else None
        spread = f"\n({number(ends[0])} to {number(ends[1])})" if ends else ""
        return cell(centre(statistics)) + spread

    columns = {label: [entry(found[name]) for name in names] for label, found in compared.items()}
    return pd.DataFrame({"Scenario": list(names.values()), **columns})


def _section(names: Mapping[str, str], compared: Mapping[str, ByScenario]) -> Section:
    caption = f"{what_is_compared(compared)}, by scenario."
    table = Table(_frame(names, compared, intervals=True), caption)
    return Section("Scenarios side by side", [*[Plot("comparison")] * bool(compared), table])
