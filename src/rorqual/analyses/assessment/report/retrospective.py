"""What the runs without the latest data, and without each datum, add to an assessment."""

from collections.abc import Sequence
from math import isnan
from typing import Any

import pandas as pd

from rorqual.analyses.assessment.method.hindcast import Prediction
from rorqual.analyses.assessment.method.influence import Influence
from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.method.retrospective import QUANTITIES, Retrospective
from rorqual.analyses.assessment.report.fits import p_in_figures
from rorqual.analyses.assessment.report.labels import label_of
from rorqual.analyses.assessment.report.result import Addition
from rorqual.analyses.assessment.report.sections import interval_text
from rorqual.results.blocks import Block, Plot, Section, Table


def retrospective_addition(
    model: StockModel, found: Retrospective, influences: Sequence[Influence], level: int
) -> Addition:
    runs, rhos = found.runs, found.mohns_rho
    shown = pd.DataFrame(
        {"Data to": str(year)}
        | {
            label_of(name, model): interval_text(run.statistics[name], name, level)
            for name in QUANTITIES
        }
        for year, run in runs.items()
    )
    verdict = f"Mohn's rho is {rhos['abundance']:z.2f} for abundance"
    blocks: list[Block] = [
        _explanation(model, found, verdict),
        Plot("retrospective"),
        Table(shown, f"Medians and {level}% intervals as the data grew."),
    ]
    if found.predictions:
        blocks += [_hindcast_in_words(found.hindcast), Plot("hindcast")]
    influence = pd.DataFrame(influences, columns=Influence._fields).astype({"year": "Int64"})
    blocks += [Plot("influence")] * bool(influence["year"].count())
    blocks.append(_influence_table(model, influence))
    summary = {
        "mohns_rho": rhos,
        "forecast_rho": found.forecast_rho,
        "hindcast": found.hindcast,
        "runs": [
            {
                "last_data_year": year,
                "ess": run.ess,
                "posterior": run.statistics,
                "counts_whales": run.counts_whales,
            }
            for year, run in runs.items()
        ],
    }
    return Addition(
        {"retrospective": summary},
        {**_tables(model, found), "influence": influence},
        [Section("Retrospective analysis", blocks)],
        found.checks,
        [Table(shown.iloc[:, :4], f"Retrospective analysis: {verdict}")],
    )


def _tables(model: StockModel, found: Retrospective) -> dict[str, pd.DataFrame]:
    rows = [
        {"last_data_year": year, "quantity": name, **statistics}
        for year, run in found.runs.items()
        for name, statistics in run.statistics.items()
    ]
    paths = [
        pd.DataFrame({"last_data_year": year, "year": model.years, "median": run.abundance})
        for year, run in found.shortened.items()
    ]
    return {
        "retrospective": pd.DataFrame(rows),
        "retrospective_trajectories": pd.concat(paths, ignore_index=True),
        "hindcast": pd.DataFrame(found.predictions, columns=Prediction._fields),
    }


def _explanation(model: StockModel, found: Retrospective, verdict: str) -> str:
    text = (
        "The assessment was repeated without its latest data, one year of data at a time, with "
        f"the same catches and priors. {verdict} and {found.mohns_rho['depletion']:z.2f} for the "
        "share of K. It is the mean relative difference from the full assessment, each taken in "
        "the last year of its data; near zero, new data have not been revising the estimates in "
        "one direction. Taken a year later, as a forecast, it is "
        f"{found.forecast_rho['abundance']:z.2f} for abundance."
    )
    if model.target and model.target.year > min(found.runs):
        text += (
            f" The prior on the abundance in {model.target.year} stays in every run. If it is "
            "narrow, it carries later knowledge into them and hides such revisions."
        )
    return text


def _hindcast_in_words(hindcast: dict[str, Any]) -> str:
    tests = [
        f"{name}, p = {p_in_figures(p_value)}".replace("= <", "< ")
        for name, p_value in hindcast["residual_p_values"].items()
        if not isnan(p_value)
    ]
    return (
        f"Each run also predicted the next survey. Its mean error was {hindcast['mase']:.2f} "
        f"times that of assuming no change (MASE; adjusted, {hindcast['adjusted_mase']:.2f}), and "
        "below 1 it has skill. A stock that changes little gives it no chance to show any."
    ) + f" Tests of the one-step-ahead residuals: {'; '.join(tests)}." * bool(tests)


def _influence_table(model: StockModel, influence: pd.DataFrame) -> Table:
    wide = influence[influence["quantity"] == "K"][["data", "year"]].set_axis(
        ["Data", "Year"], axis=1
    )
    for name, rows in influence.groupby("quantity", sort=False):
        wide[label_of(str(name), model)] = [f"{value:z.1f}" for value in rows["dfbeta"]]
    caption = "The influence of each datum, in standard deviations of the estimate without it"
    return Table(wide, caption, folded=True)
