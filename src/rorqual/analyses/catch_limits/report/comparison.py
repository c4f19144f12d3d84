"""Limits of several scenarios side by side, each rounded down as it is on its own."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from rorqual.analyses.catch_limits.report.counts import allowed
from rorqual.results.blocks import Plot, Section, Table
from rorqual.results.comparison import compare_scenarios
from rorqual.results.estimates import centre, estimates_of
from rorqual.results.numbers import MISSING, number, percent
from rorqual.results.result import Result

_SHARES = ("depletion", "deaths_over_limit")
_MOST_IN_TERMINAL = 6  # columns


def compare_limits(results: Mapping[str, Result]) -> Result:
    compared = compare_scenarios(results)
    labels = compared._report.labels
    columns = {"Scenario": list(results), "Rule": [r.summary["rule"] for r in results.values()]}
    for quantity in next(iter(results.values()))._report.compared:
        found = [centre(estimates_of(r.summary).get(quantity, {})) for r in results.values()]
        if any(value is not None for value in found):
            columns[labels.get(quantity, quantity)] = [_text(quantity, value) for value in found]
    frame = pd.DataFrame(columns)
    table = Table(frame, "Limits in whales, rounded down, by scenario. A share of K is a median.")
    compared._report = replace(
        compared._report,
        headline=_headline({name: result.summary["limit"] for name, result in results.items()}),
        sections=[Section("Scenarios side by side", [Plot("comparison"), table])],
        terminal=[Table(frame.iloc[:, :_MOST_IN_TERMINAL])],
    )
    return compared


def _text(quantity: str, value: float | None) -> str:
    if value is None:
        return MISSING
    if quantity in _SHARES:
        return percent(value)
    return number(value) if quantity == "minimum_abundance" else allowed(value)


def _headline(limits: Mapping[str, float]) -> str:
    low, high = min(limits, key=limits.__getitem__), max(limits, key=limits.__getitem__)
    if limits[low] == limits[high]:
        return f"The limit is {allowed(limits[low])} whales a year in every scenario."
    return (
        f"{len(limits)} scenarios are compared. The limit runs from {allowed(limits[low])} ({low}) "
        f"to {allowed(limits[high])} ({high}) whales a year."
    )
