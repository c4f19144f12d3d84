"""The report of a projection: the decision table, the futures, and the risk year by year."""

from collections.abc import Callable, Mapping
from math import isfinite
from typing import Any

import pandas as pd

from rorqual.analyses.assessment.report.components import components_section
from rorqual.analyses.assessment.report.labels import label_of
from rorqual.analyses.assessment.report.wording import describe_prior
from rorqual.analyses.projection.method.decision import Decision
from rorqual.analyses.projection.report import wording
from rorqual.analyses.projection.report.basis import Basis
from rorqual.analyses.projection.report.options import (
    largest_in_words,
    level_in_words,
    odds,
    option_titles,
)
from rorqual.results.blocks import Block, Plot, Report, Section, Table
from rorqual.results.numbers import number, percent
from rorqual.results.references import PUNT

Summary = Mapping[str, Any]


def projection_report(
    decision: Decision, basis: Basis, summary: Summary, risk: pd.DataFrame
) -> Report:
    sections = [
        Section("Decision table", [_decision_table(decision, summary, "\n")]),
        Section("The futures", [Plot("futures"), Plot("options")]),
        components_section(decision.choice.components),
    ]
    if decision.has_chance:
        by_year: list[Block] = [_risk_table(decision, summary, risk), Plot("recovery")]
        sections.append(Section(f"Risk by {decision.choice.kind} and year", by_year))
    if basis.assessment is None:
        given = {label_of(k): describe_prior(v) for k, v in basis.model.parameters.items()}
        frame = pd.DataFrame({"Parameter": list(given), "Value or prior": list(given.values())})
        sections.append(Section("The life history", [*basis.notes, Table(frame)]))
    start, when = decision.outcomes[0].by_year, wording.when(decision, 0)
    abundance = start["abundance_median"][0]
    highlights = {
        f"Abundance {when}": number(
            float(f"{abundance:.3g}") if decision.has_chance else round(abundance)
        ),
        f"Share of K {when}": percent(start["depletion_median"][0]),
    }
    if decision.at_largest is not None:
        highlights = {f"Largest {decision.choice.kind}": largest_in_words(summary)} | highlights
    return Report(
        wording.headline(decision, largest_in_words(summary)),
        sections=sections,
        methods=wording.methods(decision, basis),
        references=[*[PUNT] * wording.has_ages(decision), *basis.references],
        labels={
            "largest_removal": "Largest removal that meets the goal",
            "initial_abundance": "Abundance at the start",
            "initial_depletion": "Share of K at the start",
        },
        highlights=highlights,
        terminal=[_decision_table(decision, summary, " ")],
        compared=["largest_removal"],
        lists_estimates=False,
    )


def _decision_table(decision: Decision, summary: Summary, gap: str) -> Table:
    """`gap` stands between a median and its interval."""
    choice, goal, options = decision.choice, decision.choice.goal, summary["options"]

    def chance(probability: float, wanted: float | None = None) -> str:
        if not decision.has_chance:
            return "yes" if probability else "no"
        return odds(probability, wanted)

    def spread(values: Mapping[str, float], write: Callable[[float], str]) -> str:
        median, low, high = (write(values[level]) for level in ("median", "q5", "q95"))
        return median if low == high else f"{median}{gap}({low} to {high})"

    def years(value: float) -> str:
        return f"{value:.0f}" if isfinite(value) else f">{choice.years}"

    is_plain = goal.level is None and goal.years == choice.years
    rows, short = [], []
    for name, title in option_titles(summary).items():
        option = options[name]
        if not option["taken_in_full"]:
            chance_of_it = (
                f" in {odds(option['shortfall_probability'])} of futures" * decision.has_chance
            )
            mean = number(option[f"mean_{choice.kind}"])
            short.append(f"{title.lower()}{chance_of_it}, for a mean of {mean}")
        row = {choice.kind.capitalize(): title + "*" * (not option["taken_in_full"])}
        if not is_plain:
            row["At the goal"] = chance(option["goal_probability"], goal.probability)
        rows.append(
            row
            | {
                "Above MSYL": chance(option["above_msyl_probability"], goal.probability),
                "Declined": chance(option["decline_probability"]),
                "Died out": chance(option["extinction_probability"]),
                f"Years to {level_in_words(goal.level)}": spread(
                    option["years_to_recovery"], years
                ),
                "Share of K": spread(option["depletion"], percent),
            }
        )
    caption = f"The stock {wording.when(decision, choice.years)}"
    caption += ": chances, and medians with 90% intervals." if decision.has_chance else "."
    if short:
        caption += f" * Not taken in full: {'; '.join(short)}."
    return Table(pd.DataFrame(rows), caption)


def _risk_table(decision: Decision, summary: Summary, risk: pd.DataFrame) -> Table:
    choice, chances = decision.choice, risk.set_index("option").to_dict("index")
    rows = [
        {choice.kind.capitalize(): title + "*" * (not summary["options"][name]["taken_in_full"])}
        | {str(year): odds(p, choice.goal.probability) for year, p in chances[name].items()}
        for name, title in option_titles(summary).items()
    ]
    dated = "at the start of each year" if summary["first_year"] else "after so many years"
    return Table(pd.DataFrame(rows), f"The chance of being at or above MSYL {dated}.")
