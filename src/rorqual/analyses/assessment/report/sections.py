"""The sections of an assessment's report that are mostly tables."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
import pandas as pd

from rorqual.analyses.assessment.method.biology import AgeStructuredBiology
from rorqual.analyses.assessment.method.diagnostics import FEW_EFFECTIVE_DRAWS, HEAVY_WEIGHT
from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.method.posterior import RESAMPLE_SIZE, Posterior
from rorqual.analyses.assessment.method.priors import LogNormal
from rorqual.analyses.assessment.report.distributions import Density, draw_update
from rorqual.analyses.assessment.report.labels import (
    COMPONENTS,
    MAIN_QUANTITIES,
    in_figures,
    label_of,
)
from rorqual.analyses.assessment.report.wording import Statistics, describe_prior
from rorqual.results.blocks import Block, Figure, Panels, Section, Table
from rorqual.results.numbers import MISSING, percent

_LEVELS = ("median", "q5", "q95")
_PANEL_INCHES = 1.45
_MOST_PANELS = 24
_GLOSSARY = (
    "K is the size of the stock without whaling. MSY is the largest catch that can be sustained, "
    "MSYL the share of K at which it is taken, and MSYR the share of the stock that it takes. The "
    "replacement yield is the catch that leaves the stock the same size a year later. Q0 is 90% of "
    "MSY for a stock above MSYL; below it, Q0 is also kept one whale under the replacement yield."
)


def interval_text(statistics: Mapping[str, float], quantity: str = "") -> str:
    """A median over its 90% interval."""
    median, low, high = (in_figures(quantity, statistics[level]) for level in _LEVELS)
    return median if low == high else f"{median}\n({low} to {high})"


def main_quantities(model: StockModel, statistics: Statistics) -> list[str]:
    years = [year for year in model.report_years if year != model.year]
    dated = [f"{kind}_{year}" for year in years for kind in ("abundance", "depletion")]
    return [name for name in (*MAIN_QUANTITIES, *dated) if name in statistics]


def status_table(model: StockModel, statistics: Statistics, caption: str) -> Table:
    rows = [
        (label_of(name, model), *(in_figures(name, statistics[name][level]) for level in _LEVELS))
        for name in main_quantities(model, statistics)
    ]
    return Table(pd.DataFrame(rows, columns=["Quantity", "Median", "5%", "95%"]), caption)


def status_section(model: StockModel, statistics: Statistics) -> Section:
    caption = "Posterior medians and 90% intervals. Rates and shares are fractions."
    return Section("Status and yield", [status_table(model, statistics, caption), _GLOSSARY])


def priors_section(posterior: Posterior, before: Statistics, after: Statistics) -> Section:
    model, sample = posterior.model, posterior.sample
    stated = {name: describe_prior(prior) for name, prior in model.parameters.items()}
    priors = {
        name: Density.of(sample.values(name), sample.weights("prior"))
        for name in dict.fromkeys(["K", "depletion", *model.priors])
        if before[name]["q2.5"] < before[name]["q97.5"]
    }
    # An integrated bias is drawn given the data, so the sample holds no prior for it.
    biases = {
        f"bias_{name}": one.bias for name, one in model.surveys.items() if one.integrates_bias
    }
    for name, bias in biases.items():
        stated[name] = "flat in its log"
        if isinstance(bias, LogNormal):
            stated[name] = describe_prior(bias)
            priors[name] = Density.of(bias.ppf((np.arange(RESAMPLE_SIZE) + 0.5) / RESAMPLE_SIZE))
    panels = [
        Figure(
            partial(draw_update, prior, Density.of(sample.values(name), sample.weights())),
            label_of(name, model),
            _PANEL_INCHES,
        )
        for name, prior in list(priors.items())[:_MOST_PANELS]
    ]
    rows = [
        (
            label_of(name, model),
            words[0].upper() + words[1:],
            interval_text(before[name]) if name in model.priors else MISSING,
            interval_text(after[name]) if name in model.priors or name in biases else MISSING,
        )
        for name, words in stated.items()
    ]
    table = pd.DataFrame(rows, columns=["Parameter", "Prior", "Feasible prior", "Posterior"])
    blocks: list[Block] = [Table(table, "Parameters, with medians and 90% intervals.")]
    if panels:
        caption = (
            "Each posterior (blue) over its prior (grey, dashed). The prior is that of the draws "
            "that describe a possible stock, so it may differ from the one stated. Where the two "
            "are alike, the data said little and the result rests on the prior."
        )
        blocks.insert(0, Panels(panels, caption))
    return Section("Priors and posteriors", blocks)


def conversion_section(model: StockModel, converted: Mapping[str, Statistics]) -> Section:
    """`converted` holds, for each component, the statistics of "msyr" and "msyl"."""
    blocks: list[Block] = []
    if isinstance(model.biology, AgeStructuredBiology):
        rows = [
            (
                COMPONENTS[name].capitalize(),
                interval_text(both["msyr"]),
                interval_text(both["msyl"]),
            )
            for name, both in converted.items()
        ]
        caption = (
            "The same stocks under an even harvest of each component, with MSYL measured on that "
            "component: medians and 90% intervals. Rates on different components are not "
            "comparable, so say which one is quoted."
        )
        if any(both["msyr"]["share_defined"] < 1 for both in converted.values()):
            caption += " Draws whose yield has no peak on a component are left out of its row."
        blocks.append(Table(pd.DataFrame(rows, columns=["Component", "MSYR", "MSYL"]), caption))
    return Section("MSYR and MSYL by component", blocks)


def sampling_section(posterior: Posterior) -> Section:
    sample = posterior.sample
    rows = [
        ("Effective sample size", f"{sample.ess():,.0f}", f"At least {FEW_EFFECTIVE_DRAWS}"),
        ("Largest weight of one draw", percent(sample.max_weight), f"Below {HEAVY_WEIGHT:.0%}"),
        ("Draws", f"{sample.draws:,}", ""),
        ("Feasible draws", f"{sample.feasible:,}", ""),
        ("Log evidence", f"{sample.log_evidence:.2f} ± {sample.log_evidence_mcse:.2f}", ""),
    ]
    table = pd.DataFrame(rows, columns=["Diagnostic", "Value", "Should be"])
    blocks: list[Block] = [Table(table, "How well the sample stands for the posterior.")]
    reasons = sorted(posterior.infeasible.values(), key=lambda one: -float(one["prior_share"]))
    if reasons:
        shares = [f"in {percent(float(one['prior_share']))}, {one['reason']}" for one in reasons]
        blocks.append(f"Part of the prior describes no possible stock: {'; '.join(shares)}.")
    blocks.append(
        f"Trajectories, fits and conversions among components use {RESAMPLE_SIZE:,} equally "
        "weighted draws, so they may differ in the last digit from the estimates, which use all."
    )
    return Section("Sampling", blocks)


def reading_section(overviews: Mapping[str, Sequence[str]], notes: Sequence[str]) -> Section:
    """`overviews` gives each table's file, its rows and totals, and any choices made."""
    rows = [(key, f"From {file}: {' '.join(words)}") for key, (file, *words) in overviews.items()]
    table = pd.DataFrame(rows, columns=["Table", "Understood as"])
    blocks: list[Block] = [Table(table, "Check these totals against the sources.")]
    return Section("Tables and assumptions", blocks + [" ".join(notes)] * bool(notes))
