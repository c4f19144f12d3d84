"""The scenarios of a trial side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from rorqual.analyses.trials.method.statistics import Estimates
from rorqual.analyses.trials.report.tables import cell, paired_difference
from rorqual.results.blocks import Section, Table
from rorqual.results.comparison import compare_scenarios
from rorqual.results.numbers import MISSING
from rorqual.results.result import Result

_MOST_COLUMNS = 4


def compare_trials(results: Mapping[str, Result]) -> Result:
    """The usual comparison follows each scenario's first rule or law; this adds the others."""
    frames = {
        scenario: result.tables["performance"].rename(columns={"law": "rule"})
        for scenario, result in results.items()
    }
    performance = pd.concat(frames, names=["scenario"]).reset_index(0).reset_index(drop=True)
    reports = [result._report for result in results.values()]
    columns = {q: each.labels[q] for each in reports for q in each.compared[:_MOST_COLUMNS]}
    several = any(len(_strategies(result)) > 1 for result in results.values())
    every = _every_strategy(results, columns)
    sections = [
        Section("Every rule or law in every scenario", [every] if several else []),
        Section("Differences under the same errors", _differences(results, columns)),
    ]
    comparison = compare_scenarios(results, sections=sections, tables={"performance": performance})
    if several:
        report = comparison._report
        headline = f"{report.headline} These figures are for each scenario's first rule or law."
        comparison._report = replace(report, headline=headline, terminal=[every])
    return comparison


def _strategies(result: Result) -> Mapping[str, Estimates]:
    found: Mapping[str, Estimates] = result.summary.get("rules") or result.summary["laws"]
    return found


def _every_strategy(results: Mapping[str, Result], columns: Mapping[str, str]) -> Table:
    rows = [
        [scenario, name, *(cell(found.get(q, {}), interval=False) for q in columns)]
        for scenario, result in results.items()
        for name, found in _strategies(result).items()
    ]
    frame = pd.DataFrame(rows, columns=["Scenario", "Rule or law", *columns.values()])
    return Table(frame, "Medians, or a chance. performance.csv has every statistic.")


def _differences(results: Mapping[str, Result], columns: Mapping[str, str]) -> Sequence[Table]:
    """Each scenario less the first, for the rules or laws that both have."""
    (first, base), *others = (
        (scenario, _replicates_by_strategy(result)) for scenario, result in results.items()
    )

    def entry(scores: pd.DataFrame, baseline: pd.DataFrame, quantity: str) -> str:
        if quantity not in scores or quantity not in baseline:
            return MISSING
        shared = min(len(scores), len(baseline))
        return paired_difference(scores[quantity].iloc[:shared], baseline[quantity].iloc[:shared])

    rows = [
        [scenario, name, *(entry(scores, base[name], quantity) for quantity in columns)]
        for scenario, by_strategy in others
        for name, scores in by_strategy.items()
        if name in base
    ]
    frame = pd.DataFrame(rows, columns=["Scenario", "Rule or law", *columns.values()])
    caption = (
        f"The mean difference from {first} in the same replicate, ± its Monte Carlo standard error."
    )
    return [Table(frame, caption)] if rows else []


def _replicates_by_strategy(result: Result) -> dict[str, pd.DataFrame]:
    frame = result.tables["replicates"]
    return {str(name): rows for name, rows in frame.groupby(frame.columns[0], sort=False)}
