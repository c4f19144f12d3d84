"""The scenarios of a trial side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import pandas as pd

from rorqual.analyses.trials.method.statistics import Estimates
from rorqual.analyses.trials.report.tables import (
    cell,
    colour_of,
    label_of,
    paired_difference,
    part_suffixes,
    strategies_of,
)
from rorqual.results.blocks import Figure, Panels, Plot, Section, Table
from rorqual.results.comparison import compare_scenarios
from rorqual.results.comparison_figures import label_rows
from rorqual.results.contents import Contents
from rorqual.results.estimates import centre
from rorqual.results.figures import Maker
from rorqual.results.numbers import MISSING, percent
from rorqual.results.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_COLUMNS = 4

ByStrategy = Mapping[str, Mapping[str, Estimates]]  # and then by scenario


def compare_trials(results: Mapping[str, Result]) -> Result:
    """Scenarios may have different rules, so each row and each point is named by both."""
    frames = {
        scenario: result.tables["performance"].rename(columns={"law": "rule"})
        for scenario, result in results.items()
    }
    performance = pd.concat(frames, names=["scenario"]).reset_index(0).reset_index(drop=True)
    comparison = compare_scenarios(results, tables={"performance": performance})
    firsts = {scenario: frame["rule"].iloc[0] for scenario, frame in frames.items()}
    rows = comparison.tables["comparison"]
    rows["rule"] = rows["scenario"].map(firsts)
    columns = _columns(results)
    every = _every_strategy(results, columns)
    comparison._report = replace(
        comparison._report,
        headline=_headline(results),
        sections=[
            Section("Scenarios side by side", [Plot("comparison"), every]),
            Section("Differences under the same errors", _differences(results, columns)),
        ],
        terminal=[every],
    )
    return comparison


def comparison_figures(result: Contents) -> dict[str, Maker]:
    return {"comparison": _figure}


def _by_strategy(results: Mapping[str, Contents]) -> ByStrategy:
    found: dict[str, dict[str, Estimates]] = {}
    for scenario, result in results.items():
        for name, estimates in strategies_of(result.summary).items():
            found.setdefault(name, {})[scenario] = estimates
    return found


def _columns(results: Mapping[str, Contents]) -> dict[str, str]:
    """Results of version 1.0 do not say which quantities to compare."""
    compared = [q for each in results.values() for q in each._report.compared[:_MOST_COLUMNS]]
    first = next(iter(results.values())).summary["estimates"]
    finals = [f"final_depletion{suffix}" for suffix in part_suffixes(first)[:_MOST_COLUMNS]]
    return {quantity: label_of(quantity) for quantity in compared or finals}


def _headline(results: Mapping[str, Result]) -> str:
    def worst(by_scenario: Mapping[str, Estimates]) -> str:
        depletion, scenario, suffix = min(
            (found[f"final_depletion{suffix}"]["median"], scenario, suffix)
            for scenario, found in by_scenario.items()
            for suffix in part_suffixes(found)
        )
        return f"{percent(depletion)} in {scenario}" + f" (for {suffix[1:]})" * bool(suffix)

    count = len(results)
    cases = "; ".join(f"{name}, {worst(own)}" for name, own in _by_strategy(results).items())
    compared = f"{count} scenarios are compared." if count > 1 else "There is one scenario."
    kind = "law" if "laws" in next(iter(results.values())).summary else "rule"
    return f"{compared} The lowest median final share of K under each {kind} is: {cases}."


def _every_strategy(results: Mapping[str, Result], columns: Mapping[str, str]) -> Table:
    rows = [
        [scenario, name, *(cell(found.get(q, {}), interval=False) for q in columns)]
        for scenario, result in results.items()
        for name, found in strategies_of(result.summary).items()
    ]
    frame = pd.DataFrame(rows, columns=["Scenario", "Rule or law", *columns.values()])
    verdicts = [
        found["verdict"] if (found := result.summary.get("verdicts", {}).get(name)) else MISSING
        for result in results.values()
        for name in strategies_of(result.summary)
    ]
    if set(verdicts) != {MISSING}:
        frame["Verdict"] = verdicts
    return Table(frame, "Medians, or a chance. performance.csv has every statistic.")


def _figure(result: Contents) -> Panels:
    scenarios, strategies = list(result.scenarios), _by_strategy(result.scenarios)
    sharing = {s: [name for name, own in strategies.items() if s in own] for s in scenarios}
    crowd = max(map(len, sharing.values()))

    def draw(quantity: str, axes: "Axes") -> None:
        for position, (name, own) in enumerate(strategies.items()):
            label, colour = name.replace("_", " "), colour_of(position)
            for scenario, found in own.items():
                statistics, fellows = found.get(quantity, {}), sharing[scenario]
                shift = fellows.index(name) - (len(fellows) - 1) / 2
                row = scenarios.index(scenario) + 0.7 * shift / crowd
                if "q5" in statistics:
                    axes.hlines(row, statistics["q5"], statistics["q95"], colour, lw=1.3)
                if (middle := statistics.get("pooled", centre(statistics))) is not None:
                    axes.plot(middle, row, "o", color=colour, markersize=4, label=label)
        label_rows(axes, scenarios)

    height = 0.55 + (0.11 + 0.08 * crowd) * max(len(scenarios), 3)
    columns = _columns(result.scenarios)
    panels = [Figure(partial(draw, quantity), label, height) for quantity, label in columns.items()]
    caption = "Medians with the 5th and 95th percentiles, or a chance, for each rule or law."
    return Panels(panels, caption, share_rows=True)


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
