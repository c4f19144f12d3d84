"""The trajectories through an abundance, as a result."""

import numpy as np
import pandas as pd

from rorqual.analyses.assessment.method.misfit import Fitted
from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.method.model_doubts import unruly_dynamics
from rorqual.analyses.assessment.method.trajectories import Trajectories
from rorqual.analyses.assessment.report.components import components_section, components_summary
from rorqual.analyses.assessment.report.labels import (
    COMPONENTS,
    MAIN_QUANTITIES,
    in_figures,
    in_words,
)
from rorqual.analyses.assessment.report.methods import (
    describe_dynamics,
    describe_history,
    references,
)
from rorqual.analyses.assessment.report.result import AsRead
from rorqual.analyses.assessment.report.sections import reading_section
from rorqual.analyses.assessment.report.tables import removals
from rorqual.analyses.assessment.report.wording import listed
from rorqual.analyses.hitter_fitter.method.hitter import Hits, explain_misses
from rorqual.analyses.hitter_fitter.report import shared
from rorqual.analyses.hitter_fitter.report.hit_figures import MOST_NAMED, as_rate
from rorqual.population.faults import EXPLANATIONS, Fault
from rorqual.results.blocks import Block, Plot, Report, Section, Table
from rorqual.results.numbers import number, percent
from rorqual.results.references import PUNT
from rorqual.results.result import Result
from rorqual.version import VERSION

_OF_ONE_FIT = ["fitted", "residual", "log_residual"]
_BRIEF = {
    "K": "K",
    "initial_depletion": "Starting share of K",
    "abundance": "Abundance",
    "depletion": "Share of K",
    "min_abundance": "Lowest",
    "trend": "Trend",
    "msy": "MSY",
    "replacement_yield": "RY",
    "neg_log_lik": shared.NEG_LOG_LIK_LABEL,
}


def hit_result(stated: StockModel, hits: Hits, as_read: AsRead, *, chosen_msyr: bool) -> Result:
    """`stated` is the model of the stock file. `chosen_msyr` is whether the user listed MSYR."""
    model, aim = hits.model, hits.aim
    table = pd.DataFrame({"msyr": hits.quantities["msyr"], "root": _root_numbers(hits)})
    table = table.assign(
        **{name: hits.quantities[name] for name in shared.in_order(hits.quantities)}
    )
    outputs = dict.fromkeys(
        ["1+", *(output for output, _ in model.data_needs), *model.report_components.values()]
    )
    _, trajectories = hits.solution.every_year(outputs)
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
        **components_summary(model.report_components),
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
            Section("Trajectories", [Plot("trajectory"), brief]),
            components_section(model.report_components),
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
        tables={
            "hits": table,
            "trajectories": _trajectory_table(hits, table, trajectories),
            "data": shared.best_fit_table(Fitted(model, trajectories)).drop(columns=_OF_ONE_FIT),
        },
        inputs=as_read.tables,
        report=report,
    )


def _root_numbers(hits: Hits) -> list[int]:
    owners = hits.solution.draws
    return (np.arange(owners.size) - np.searchsorted(owners, owners) + 1).tolist()


def _trajectory_table(hits: Hits, table: pd.DataFrame, found: Trajectories) -> pd.DataFrame:
    years = hits.model.years
    rows = table.loc[table.index.repeat(len(years)), ["msyr", "root"]].reset_index(drop=True)
    return rows.assign(
        year=np.tile(years, len(table)),
        abundance=found.sizes("1+", years).T.ravel(),
        catch=removals(hits.model, hits.solution, found, years).T.ravel(),
        **{
            name: found.sizes(output, years).T.ravel()
            for name, output in hits.model.report_components.items()
        },
    )


def _aimed_at(hits: Hits) -> str:
    target = hits.aim.target
    return f"{number(hits.aim.abundance)} {COMPONENTS[target.component]} in {target.year}"


def _headline(hits: Hits, table: pd.DataFrame) -> str:
    model = hits.model
    when, of = (f" in {model.first_year}", "that year's K") if model.capacity else ("", "it")

    def one(row: "pd.Series[float]") -> str:
        return (
            f"At an MSYR of {as_rate(row['msyr'])}, K is {in_words('K', row['K'])}{when} and the "
            f"stock stood in {model.year} at {percent(row['depletion'])} of {of}."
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
    found: list[str] = [*unruly_dynamics(hits.model, hits.solution)]
    if several := [f"{rate:g}" for rate in table.loc[table["root"] == 2, "msyr"]]:
        found.append(
            f"At MSYR {listed(several)}, more than one starting size hits the abundance. All are "
            "listed, and this abundance cannot tell them apart: compare their fit to other data."
        )
    unhit = {Fault.NO_ROOT, Fault.ABOVE_K, Fault.DIED_OUT}
    if missed := {rate: why for rate, why in hits.misses.items() if chosen_msyr or why in unhit}:
        found.append(f"Some values of MSYR have no result: {explain_misses(missed)}.{hits.bound}")
    if "neg_log_lik" in table and (ruled_out := int(np.isinf(table["neg_log_lik"]).sum())):
        found.append(
            f"The data rule out {ruled_out} of these trajectories, as by a lower bound on "
            "abundance. Their −ln L is infinite."
        )
    return found


def _brief_table(model: StockModel, table: pd.DataFrame) -> Table:
    shown = {"MSYR": [as_rate(rate) for rate in table["msyr"]]}
    shown |= {"Root": table["root"].tolist()} if table["root"].max() > 1 else {}
    shown |= {
        words: [in_figures(name, x) for x in table[name]]
        for name, words in _BRIEF.items()
        if name in table
    }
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
        as_rate(rate) + f", root {root}" * shared_rate
        for rate, root, shared_rate in zip(table["msyr"], table["root"], several, strict=True)
    ]


def _against_msyr(table: pd.DataFrame, labels: dict[str, str]) -> list[Block]:
    blocks: list[Block] = [Plot("msyr")] if table["msyr"].nunique() > 1 else []
    shown = table.iloc[np.unique(np.linspace(0, len(table) - 1, MOST_NAMED).round().astype(int))]
    written = {name: [in_figures(name, x) for x in shown[name]] for name in shown.columns[2:]}
    every = pd.DataFrame(written).T.set_axis(np.array(_names(table))[shown.index], axis=1)
    caption = "Every quantity, by MSYR." + " hits.csv has the other rows." * (
        len(shown) < len(table)
    )
    return [
        *blocks,
        Table(every.rename(index=labels).rename_axis("Quantity"), caption, folded=True),
    ]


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
