"""The report of a projection: the decision table, and each option's future."""

from collections.abc import Mapping
from functools import partial
from math import isfinite
from typing import TYPE_CHECKING, Any

import pandas as pd

from rorqual.analyses.assessment.method.biology import AgeStructuredBiology
from rorqual.analyses.assessment.report.labels import label_of
from rorqual.analyses.assessment.report.wording import chance, describe_prior
from rorqual.analyses.projection.method.decision import Decision
from rorqual.analyses.projection.report import wording
from rorqual.analyses.projection.report.basis import Basis
from rorqual.results.blocks import Figure, Panels, Report, Section, Table
from rorqual.results.numbers import number, percent
from rorqual.results.references import PUNT
from rorqual.results.style import PALETTE, bands, reference_line

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Options = Mapping[str, Mapping[str, Any]]


def projection_report(
    decision: Decision, basis: Basis, options: Options, trajectories: pd.DataFrame
) -> Report:
    choice, has_chance = decision.choice, decision.has_chance
    titles = {name: _title(decision, name, option) for name, option in options.items()}
    futures = {titles[str(name)]: rows for name, rows in trajectories.groupby("option", sort=False)}
    table, level = _decision_table(decision, options, titles), wording.level_in_words(choice)
    x_label = "Year" if decision.outset.first_year else "Years from the start"
    top = 1.05 * trajectories["abundance_q95"].max()
    panels = Panels(
        [Figure(partial(_draw_future, rows, x_label, top), name) for name, rows in futures.items()],
        f"Abundance under each option{': the median and its 90% interval' * has_chance}.",
    )
    sections = [Section("Decision table", [table]), Section("The futures", [panels])]
    if has_chance:
        draw = partial(_draw_chances, futures, x_label, choice.goal.probability)
        caption = f"The chance of being at or above {level}. The dashed line is the goal."
        sections.append(Section("Recovery", [Figure(draw, caption)]))
    if basis.assessment is None:
        given = {label_of(k): describe_prior(v) for k, v in basis.model.parameters.items()}
        frame = pd.DataFrame({"Parameter": list(given), "Value or prior": list(given.values())})
        sections.append(Section("The life history", [*basis.notes, Table(frame)]))
    start = decision.outcomes[0].by_year
    highlights = {
        "Abundance at the start": number(round(start["abundance_median"][0])),
        "Abundance over K": percent(start["depletion_median"][0]),
    }
    if decision.at_largest is not None:
        largest = wording.amount_in_words(choice, decision.at_largest.amount)
        highlights = {f"Largest {choice.kind}": largest} | highlights
    has_ages = isinstance(basis.model.biology, AgeStructuredBiology)
    return Report(
        wording.headline(decision),
        sections=sections,
        methods=wording.methods(decision, basis),
        references=[*[PUNT] * has_ages, *basis.references],
        labels={
            "largest_removal": "Largest removal that meets the goal",
            "initial_abundance": "Abundance at the start",
            "initial_depletion": "Abundance over K at the start",
        },
        highlights=highlights,
        terminal=[table],
        compared=["largest_removal"],
    )


def _title(decision: Decision, name: str, option: Mapping[str, Any]) -> str:
    if name == "schedule":
        return "As scheduled"
    if name == "0":
        return "None"
    amount = wording.amount_in_words(decision.choice, option["amount"])
    return f"{amount} (largest)" if name == "largest" else amount


def _decision_table(decision: Decision, options: Options, titles: Mapping[str, str]) -> Table:
    choice, has_chance = decision.choice, decision.has_chance

    def odds(probability: float) -> str:
        if not has_chance:
            return "yes" if probability else "no"
        return chance(probability).replace("over ", ">").replace("under ", "<")

    def spread(values: Mapping[str, float], write: Any) -> str:
        median, low, high = (write(values[level]) for level in ("median", "q5", "q95"))
        return median if low == high else f"{median} ({low} to {high})"

    def years(value: float) -> str:
        return f"{value:.0f}" if isfinite(value) else f">{choice.years}"

    level = wording.level_in_words(choice)
    is_plain = choice.goal.level is None and choice.goal.years == choice.years
    rows = [
        {choice.kind.capitalize(): titles[name]}
        | ({} if is_plain else {"At the goal": odds(option["goal_probability"])})
        | {
            "Above MSYL": odds(option["above_msyl_probability"]),
            "Declined": odds(option["decline_probability"]),
            "Died out": odds(option["extinction_probability"]),
            f"Years to {level}": spread(option["years_to_recovery"], years),
            "Abundance over K": spread(option["depletion"], percent),
        }
        for name, option in options.items()
    ]
    caption = f"The stock {wording.when(decision, choice.years)}"
    caption += ": chances, and medians with 90% intervals." if has_chance else "."
    return Table(pd.DataFrame(rows), caption)


def _draw_future(rows: pd.DataFrame, x_label: str, top: float, axes: "Axes") -> None:
    interval = rows["abundance_q5"], rows["abundance_q95"]
    bands(axes, rows["year"], rows["abundance_median"], interval)
    axes.set(xlabel=x_label, ylabel="Abundance", ylim=(0, top or 1))


def _draw_chances(
    futures: Mapping[str, pd.DataFrame], x_label: str, wanted: float, axes: "Axes"
) -> None:
    for place, (name, rows) in enumerate(futures.items()):
        dashes, colour = divmod(place, len(PALETTE))
        chances, line = 100 * rows["at_goal_probability"], ("-", ":", "-.")[dashes]
        axes.plot(rows["year"], chances, color=PALETTE[colour], linestyle=line, label=name)
    reference_line(axes, y=100 * wanted)
    axes.set(xlabel=x_label, ylabel="Chance, %", ylim=(-2, 102))
