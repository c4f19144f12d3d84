"""Mortality events and process error in a report: what each event took, and the deviations."""

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from rorqual.analyses.assessment.method.history import Event
from rorqual.analyses.assessment.method.model import DEVIATIONS, StockModel
from rorqual.analyses.assessment.method.solution import Solution
from rorqual.analyses.assessment.method.trajectories import Trajectories
from rorqual.analyses.assessment.report.bands import ENDS, band, band_in_spans, draw_band, level_of
from rorqual.analyses.assessment.report.labels import in_words
from rorqual.analyses.assessment.report.wording import listed
from rorqual.kernels.arrays import Floats, spread
from rorqual.results.blocks import Block, Figure, Panels, Plot, Section, Table
from rorqual.results.contents import Contents
from rorqual.results.style import GREY

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_TITLES = dict(zip(DEVIATIONS, ("Numbers", "Births"), strict=True))


def deviations_of(solution: Solution) -> dict[str, Floats]:
    """Those that the model has, of shape (years, draws)."""
    noise = solution.noise
    tables = (noise.deviations, noise.birth_deviations) if noise else (None, None)
    return {name: one for name, one in zip(DEVIATIONS, tables, strict=True) if one is not None}


def upset_tables(
    model: StockModel, solution: Solution, found: Trajectories
) -> dict[str, pd.DataFrame]:
    """The tables "deviations" and "events", if there are any."""
    tables = {}
    columns: dict[str, Floats] = {}
    for name, table in deviations_of(solution).items():
        columns |= band_in_spans(range(len(table)), table.__getitem__, f"{name}_")
    if columns:
        tables["deviations"] = pd.DataFrame({"year": model.years, **columns})
    if model.events:
        shares = np.array(
            [spread(solution.values[e.parameter], len(solution)) for e in model.events]
        )
        tables["events"] = pd.DataFrame(
            {
                "event": [event.name for event in model.events],
                "years": [years_in_words(event) for event in model.events],
                **band(shares, "mortality_"),
                **band(_deaths(model, solution, found, shares), "deaths_"),
            }
        )
    return tables


def _deaths(model: StockModel, solution: Solution, found: Trajectories, shares: Floats) -> Floats:
    """Whales aged 1+ killed before the last known year, by event and draw.

    Events that share a year share its deaths in proportion to their instantaneous rates.
    """
    rates, deaths = -np.log1p(-shares), np.zeros_like(shares)
    deviations = deviations_of(solution).get("deviation")
    for step, year in enumerate(range(model.first_year, model.last_known_year)):
        if acting := [place for place, event in enumerate(model.events) if event.acts_in(year)]:
            left = found.size("1+", year + 1) / (
                1 if deviations is None else np.exp(deviations[step])
            )
            total = np.maximum(rates[acting].sum(axis=0), 1e-300)
            deaths[acting] += left * np.expm1(total) * rates[acting] / total
    return deaths


def years_in_words(event: Event) -> str:
    first, last = event.years[0], event.years[-1]
    if event.is_lasting:
        return f"from {first} on"
    if len(event.years) == last - first + 1 > 2:
        return f"{first} to {last}"
    return listed([str(year) for year in event.years])


def upset_sections(
    model: StockModel, tables: Mapping[str, pd.DataFrame], level: int
) -> list[Section]:
    blocks: list[Block] = []
    if "events" in tables:
        events = tables["events"]

        def told(prefix: str, like: str) -> list[str]:
            ends = (events[f"{prefix}_{end}"] for end in ("median", *ENDS[level]))
            words = [[in_words(like, value) for value in row] for row in zip(*ends, strict=True)]
            return [mid + f" ({low} to {high})" * (low != high) for mid, low, high in words]

        shown = {
            "Event": events["event"],
            "Years": events["years"],
            "Share killed each year": told("mortality", "depletion"),
            f"Whales killed before {model.last_known_year}": told("deaths", "abundance"),
        }
        blocks.append(
            Table(
                pd.DataFrame(shown),
                f"Medians, with {level}% intervals. An event first shows in the next year's size.",
            )
        )
    if "deviations" in tables:
        blocks.append(Plot("deviations"))
    if not blocks:
        return []
    titles = ["mortality events"] * ("events" in tables) + [
        "process error"
    ] * model.has_process_error
    return [Section(listed(titles).capitalize(), blocks)]


def deviations_figure(result: Contents) -> Figure | Panels:
    table, level = result.tables["deviations"], level_of(result.summary)
    names = [name for name in DEVIATIONS if f"{name}_median" in table]

    def draw(name: str, axes: "Axes") -> None:
        percentages = 100 * table.filter(regex=f"^{name}_").apply(np.expm1)
        axes.axhline(0, color=GREY, linewidth=0.8)
        draw_band(axes, percentages.assign(year=table["year"]), level, prefix=f"{name}_")
        axes.set(xlabel="Year", ylabel="Above or below the model (%)")

    caption = (
        "How far each year departed from the model without process error: the median, with 50% "
        f"and {level}% intervals. Where there are no data, the band is that of the prior. A long "
        "run to one side suggests a cause that the model lacks."
    )
    panels = [Figure(partial(draw, name), _TITLES[name]) for name in names]
    if len(panels) > 1:
        return Panels(panels, caption)
    return Figure(panels[0].draw, f"{panels[0].caption}. {caption}")


def describe_upsets(model: StockModel) -> str:
    """For the methods: sentences that each begin with a space, if any."""
    text = "".join(
        f' The event "{event.name}" killed the same share of every age and sex in each year '
        f"({years_in_words(event)}), after natural deaths and the catch."
        for event in model.events
    )
    if model.noisy[0]:
        text += (
            " Process error multiplied each year's numbers by an independent lognormal factor "
            "with median 1."
        )
    if model.noisy[1]:
        text += (
            " Each year's births were multiplied by an independent lognormal factor with mean 1, "
            "up to one calf for each mature female."
        )
    return text
