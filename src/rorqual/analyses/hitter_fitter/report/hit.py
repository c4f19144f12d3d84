"""The trajectories through an abundance, as a result."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.method.trajectories import Trajectories
from rorqual.analyses.assessment.report.labels import COMPONENTS, MAIN_QUANTITIES, in_words
from rorqual.analyses.assessment.report.methods import (
    describe_dynamics,
    describe_history,
    references,
)
from rorqual.analyses.assessment.report.result import AsRead
from rorqual.analyses.assessment.report.sections import reading_section
from rorqual.analyses.assessment.report.trajectory import survey_points
from rorqual.analyses.assessment.report.wording import listed
from rorqual.analyses.hitter_fitter.method.hitter import Hits, explain_misses
from rorqual.analyses.hitter_fitter.report import shared
from rorqual.population.faults import EXPLANATIONS, Fault
from rorqual.results.blocks import Block, Figure, Panels, Report, Section, Table
from rorqual.results.numbers import number, percent
from rorqual.results.references import PUNT
from rorqual.results.result import Result
from rorqual.results.style import BLUE, GREY, INK, PALETTE
from rorqual.version import VERSION

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BRIEF = {
    "K": "K",
    "initial_depletion": "Start / K",
    "abundance": "Abundance",
    "depletion": "Abundance / K",
    "min_abundance": "Lowest",
    "trend": "Trend",
    "msy": "MSY",
    "replacement_yield": "RY",
    "neg_log_lik": shared.NEG_LOG_LIK_LABEL,
}
_PLOTTED = ("K", "depletion", "replacement_yield", "neg_log_lik")
_MOST_NAMED = 8  # lines in the legend, and columns of the full table


def hit_result(stated: StockModel, hits: Hits, as_read: AsRead, *, chosen_msyr: bool) -> Result:
    """`stated` is the model of the stock file. `chosen_msyr` is whether the user listed MSYR."""
    model, aim = hits.model, hits.aim
    table = pd.DataFrame({"msyr": hits.quantities["msyr"], "root": _root_numbers(hits)})
    table = table.assign(
        **{name: hits.quantities[name] for name in shared.in_order(hits.quantities)}
    )
    _, trajectories = shared.every_year(model, hits.solution)
    labels = {name: shared.label(name, model) for name in hits.quantities}
    smallest = table[table["root"] == 1]
    by_rate = {
        (f"{name}_at_msyr_{row['msyr']:g}", f"{labels[name]} at MSYR {row['msyr']:g}"): row[name]
        for row in smallest.to_dict("records")
        for name in MAIN_QUANTITIES
        if name in row and name != "msyr"
    }
    summary = {
        "year": model.year,
        "target": {"abundance": aim.abundance, **aim.target._asdict(), "source": aim.source},
        "held": hits.held,
        "hits": table.to_dict("records"),
        "misses": [
            {"msyr": rate, "reason": EXPLANATIONS[why]} for rate, why in hits.misses.items()
        ],
        "estimates": {name: {"estimate": value} for (name, _), value in by_rate.items()},
    }
    brief = _brief_table(model, table)
    treatments = dict.fromkeys(("msyr", "max_growth_rate"), "Set by each MSYR")
    treatments |= dict.fromkeys(hits.replaced, "Solved for")
    treatments |= {aim.target.parameter: "Replaced by the abundance hit"}
    report = Report(
        _headline(hits, table),
        sections=[
            Section("Trajectories", [_trajectory_figure(hits, table, trajectories), brief]),
            Section("Against MSYR", _against_msyr(table, labels)),
            shared.parameters_section(stated, hits.held, treatments),
            reading_section(as_read.overviews, as_read.notes),
        ],
        methods=_methods(hits),
        references=list(dict.fromkeys([PUNT, *references(model)])),
        labels=dict(by_rate.keys()),
        terminal=[brief, *shared.held_tables(model, hits.held)],
        compared=[name for name, _ in by_rate if name.startswith(("K_", "depletion_"))][:6],
        lists_estimates=False,
    )
    return Result(
        "hit",
        summary,
        warnings=[*_warnings(hits, table, chosen_msyr), *as_read.warnings],
        tables={"hits": table, "trajectories": _trajectory_table(model, table, trajectories)},
        inputs=as_read.tables,
        report=report,
    )


def _root_numbers(hits: Hits) -> list[int]:
    owners = hits.solution.draws
    return (np.arange(owners.size) - np.searchsorted(owners, owners) + 1).tolist()


def _trajectory_table(model: StockModel, table: pd.DataFrame, found: Trajectories) -> pd.DataFrame:
    rows = table.loc[table.index.repeat(len(model.years)), ["msyr", "root"]].reset_index(drop=True)
    sizes = found.sizes("1+", model.years).T.ravel()
    return rows.assign(year=np.tile(model.years, len(table)), abundance=sizes)


def _rate(msyr: float) -> str:
    return f"{100 * msyr:.6g}%"


def _aimed_at(hits: Hits) -> str:
    target = hits.aim.target
    return f"{number(hits.aim.abundance)} {COMPONENTS[target.component]} in {target.year}"


def _headline(hits: Hits, table: pd.DataFrame) -> str:
    def one(row: "pd.Series[float]") -> str:
        return (
            f"At an MSYR of {_rate(row['msyr'])}, K is {in_words('K', row['K'])} and the stock "
            f"stood at {percent(row['depletion'])} of it in {hits.model.year}."
        )

    smallest = table[table["root"] == 1]
    count = f"{len(table)} trajectories pass" if len(table) > 1 else "One trajectory passes"
    sentences = [f"{count} through {_aimed_at(hits)} ({hits.aim.source})."]
    sentences += [one(smallest.iloc[place]) for place in sorted({0, len(smallest) - 1})]
    if hits.misses:
        sentences.append(f"There is none {explain_misses(hits.misses, ', where ')}.")
    return " ".join(sentences)


def _warnings(hits: Hits, table: pd.DataFrame, chosen_msyr: bool) -> list[str]:
    """An MSYR that the biology rules out is no surprise, unless the user asked for it."""
    found = []
    if several := [f"{rate:g}" for rate in table.loc[table["root"] == 2, "msyr"]]:
        found.append(
            f"At MSYR {listed(several)}, more than one starting size hits the abundance. All are "
            "listed, and this abundance cannot tell them apart: compare their fit to other data."
        )
    unhit = {Fault.NO_ROOT, Fault.ABOVE_K, Fault.DIED_OUT}
    if missed := {rate: why for rate, why in hits.misses.items() if chosen_msyr or why in unhit}:
        found.append(f"Some values of MSYR have no result: {explain_misses(missed)}.")
    if "neg_log_lik" in table and (ruled_out := int(np.isinf(table["neg_log_lik"]).sum())):
        found.append(
            f"The data rule out {ruled_out} of these trajectories, as by a lower bound on "
            "abundance. Their −ln L is infinite."
        )
    return found


def _brief_table(model: StockModel, table: pd.DataFrame) -> Table:
    shown = {"MSYR": [f"{rate:g}" for rate in table["msyr"]]}
    shown |= {"Root": table["root"].tolist()} if table["root"].max() > 1 else {}
    shown |= {words: table[name].tolist() for name, words in _BRIEF.items() if name in table}
    if "neg_log_lik" in table:
        shown[shared.NEG_LOG_LIK_LABEL] = [
            f"{x:.2f}".replace("inf", "∞") for x in table["neg_log_lik"]
        ]
    caption = f"Abundance and replacement yield (RY) are for {model.year}."
    return Table(
        pd.DataFrame(shown), caption + " A lower −ln L fits the data better." * bool(model.data)
    )


def _names(table: pd.DataFrame) -> list[str]:
    several = table.groupby("msyr")["root"].transform("max") > 1
    return [
        _rate(rate) + f", root {root}" * shared_rate
        for rate, root, shared_rate in zip(table["msyr"], table["root"], several, strict=True)
    ]


def _trajectory_figure(hits: Hits, table: pd.DataFrame, trajectories: Trajectories) -> Figure:
    caption = "The stock at the start of each year, for each MSYR."
    if hits.aim.target.component == "1+":
        caption += " The cross marks the abundance hit."
    if table["root"].max() > 1:
        caption += " Broken lines are the larger roots."
    if survey_points(hits.model, trajectories):
        caption += " Points are survey estimates with their 90% intervals."
    return Figure(partial(_draw_trajectories, hits, table, trajectories), caption)


def _draw_trajectories(hits: Hits, table: pd.DataFrame, found: Trajectories, axes: "Axes") -> None:
    model, rates = hits.model, table["msyr"].unique().tolist()
    sizes = found.sizes("1+", model.years)
    for rate, root, line in zip(table["msyr"], table["root"], sizes.T, strict=True):
        place, is_named = (
            rates.index(rate),
            len(rates) <= _MOST_NAMED or rate in (rates[0], rates[-1]),
        )
        colour = PALETTE[place if len(rates) <= _MOST_NAMED else place > 0] if is_named else GREY
        look = (
            {"zorder": 3, "label": _rate(rate) if root == 1 else None} if is_named else {"lw": 0.5}
        )
        axes.plot(model.years, line, "-" if root == 1 else "--", color=colour, **look)
    shared.draw_catches(model, hits.solution, axes)
    for points in survey_points(model, found):
        points._replace(label="").draw(axes, GREY)
    if hits.aim.target.component == "1+":
        axes.plot(hits.aim.target.year, hits.aim.abundance, "x", color=INK, ms=8, mew=1.6, zorder=6)
    axes.set(xlabel="Year", ylabel="Whales", ylim=(0, min(axes.get_ylim()[1], 1.6 * sizes.max())))


def _against_msyr(table: pd.DataFrame, labels: dict[str, str]) -> list[Block]:
    blocks: list[Block] = []
    if table["msyr"].nunique() > 1:
        drawn = [name for name in _PLOTTED if name in table and np.isfinite(table[name]).any()]
        panels = [Figure(partial(_draw_against_msyr, table, name), labels[name]) for name in drawn]
        blocks.append(Panels(panels, "How the answer depends on MSYR."))
    shown = table.iloc[np.unique(np.linspace(0, len(table) - 1, _MOST_NAMED).round().astype(int))]
    every = shown.drop(columns=["msyr", "root"]).T.set_axis(
        np.array(_names(table))[shown.index], axis=1
    )
    caption = "Every quantity, by MSYR." + " hits.csv has the other rows." * (
        len(shown) < len(table)
    )
    return [
        *blocks,
        Table(every.rename(index=labels).rename_axis("Quantity"), caption, folded=True),
    ]


def _draw_against_msyr(table: pd.DataFrame, name: str, axes: "Axes") -> None:
    smallest, larger = table[table["root"] == 1], table[table["root"] > 1]
    axes.plot(smallest["msyr"], smallest[name], "o-" if len(smallest) <= 20 else "-", color=BLUE)
    if len(larger):
        axes.plot(larger["msyr"], larger[name], "o", color=BLUE, mfc="white", label="Larger roots")
    axes.set_xlabel("MSYR")


def _methods(hits: Hits) -> str:
    model = hits.model
    solved = "the starting size" if "K" in model.parameters else "K"
    fixed = [name for name in model.parameters if name not in {"msyr", hits.aim.target.parameter}]
    return (
        f"{describe_dynamics(model)} {describe_history(model)} "
        f"{shared.describe_fixed(model, fixed)}\n\n"
        f"For each value of MSYR, {solved} was solved for so that the "
        f"trajectory passed through {_aimed_at(hits)} (hitting with fixed MSYR; Punt 1999), "
        f"with Rorqual {VERSION}. All sizes at which the stock survives the catches were scanned, "
        "and every root found is reported."
    )
