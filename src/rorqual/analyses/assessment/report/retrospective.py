"""Whether the estimates shift steadily as the latest data are dropped."""

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, NamedTuple, Self

import numpy as np
import pandas as pd

from rorqual.analyses.assessment.method.diagnostics import FEW_EFFECTIVE_DRAWS
from rorqual.analyses.assessment.method.posterior import Posterior
from rorqual.analyses.assessment.method.retrospective import data_years, mohns_rho
from rorqual.analyses.assessment.report.labels import label_of
from rorqual.analyses.assessment.report.result import Addition
from rorqual.analyses.assessment.report.sections import interval_text
from rorqual.analyses.assessment.report.trajectory import Band, abundance_band, depletion_band
from rorqual.analyses.assessment.report.wording import Statistics
from rorqual.results.blocks import Block, Figure, Section, Table
from rorqual.results.style import PALETTE
from rorqual.spelling import Option

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_QUANTITIES = ("K", "abundance", "depletion", "msyr", "replacement_yield")
_YEARS_BEFORE_DATA = 10
_LARGE_RHO = 0.2


class Run(NamedTuple):
    """What is kept of one assessment, so that many need little memory."""

    statistics: Statistics
    ess: float
    abundance: Band
    depletion: Band

    @classmethod
    def of(cls, posterior: Posterior) -> Self:
        model, statistics = posterior.model, posterior.sample.statistics()
        solution, trajectories = posterior.solution.every_year(["1+"])
        return cls(
            {name: statistics[name] for name in _QUANTITIES},
            posterior.sample.ess(),
            abundance_band(model, trajectories),
            depletion_band(model, solution, trajectories),
        )


def retrospective_addition(posterior: Posterior, shortened: Mapping[int, Run]) -> Addition:
    """`shortened` holds each further run by the last year of its data."""
    model, full = posterior.model, Run.of(posterior)
    runs = {data_years(model)[0]: full, **shortened}

    def rho(kind: str) -> float:
        def median(run: Run, year: int) -> float:
            return float(getattr(run, kind).median[year - model.first_year])

        return mohns_rho(
            {year: median(run, year) for year, run in shortened.items()},
            {year: median(full, year) for year in shortened},
        )

    rhos = {kind: rho(kind) for kind in ("abundance", "depletion")}
    rows = [
        {"last_data_year": year, "quantity": name, **found}
        for year, run in runs.items()
        for name, found in run.statistics.items()
    ]
    shown = pd.DataFrame(
        {"Data to": str(year)}
        | {label_of(name, model): interval_text(run.statistics[name], name) for name in _QUANTITIES}
        for year, run in runs.items()
    )
    verdict = f"Mohn's rho is {rhos['abundance']:z.3f} for abundance"
    text = (
        "The assessment was repeated without its latest data, one year of data at a time, with the "
        f"same catches and priors. {verdict} and {rhos['depletion']:z.3f} for depletion. It is the "
        "mean relative difference from the full assessment, each taken in the last year of its "
        "data; near zero, new data have not been revising the estimates in one direction."
    )
    if model.target and model.target.year > min(runs):
        text += (
            f" The prior on the abundance in {model.target.year} stays in every run. If it is "
            "narrow, it carries later knowledge into them and hides such revisions."
        )
    since = min(year for _, year in model.data_needs) - _YEARS_BEFORE_DATA
    caption = (
        "Median abundance from each run, with a point in the last year of its data, over the 50% "
        "and 90% intervals of the full assessment."
    )
    blocks: list[Block] = [
        Figure(partial(_draw, runs, since), caption),
        Table(shown, "Medians and 90% intervals as the data grew."),
    ]
    summary = {
        "mohns_rho": rhos,
        "runs": [
            {"last_data_year": year, "ess": run.ess, "posterior": run.statistics}
            for year, run in runs.items()
        ],
    }
    return Addition(
        {"retrospective": summary},
        {"retrospective": pd.DataFrame(rows)},
        [Section("Retrospective analysis", [text, *blocks])],
        _warnings(shortened, rhos["abundance"]),
        [Table(shown.iloc[:, :4], f"Retrospective analysis: {verdict}")],
    )


def _warnings(shortened: Mapping[int, Run], rho: float) -> list[str]:
    found = [
        f"The retrospective run with data to {year} has an effective sample size of only "
        f"{run.ess:,.0f}. Raise {Option('ess')} before relying on it."
        for year, run in shortened.items()
        if run.ess < FEW_EFFECTIVE_DRAWS
    ]
    if abs(rho) > _LARGE_RHO:
        found.append(
            f"Without the latest data, abundance is estimated {abs(rho):.0%} "
            f"{'higher' if rho > 0 else 'lower'} on average (Mohn's rho). If the shifts in the "
            "retrospective figure all go one way, the model may be missing a change in the stock."
        )
    return found


def _draw(runs: Mapping[int, Run], since: int, axes: "Axes") -> None:
    for place, (year, run) in enumerate(runs.items()):
        recent = run.abundance.years >= since
        band, colour = (
            Band._make(part[recent] for part in run.abundance),
            PALETTE[place % len(PALETTE)],
        )
        label = f"To {year}" if place < len(PALETTE) else None
        if place:
            axes.plot(band.years, band.median, color=colour, linewidth=1.2, label=label)
        else:
            band.draw(axes, label="All data")
        axes.plot(year, np.interp(year, band.years, band.median), "o", color=colour, zorder=4)
    axes.set(xlabel="Year", ylabel="Whales", ylim=(0, None))
