"""The sections of an assessment's report that are mostly tables."""

from collections.abc import Mapping, Sequence

import pandas as pd

from rorqual.analyses.assessment.method.acceptance import Check
from rorqual.analyses.assessment.method.biology import AgeStructuredBiology
from rorqual.analyses.assessment.method.diagnostics import FEW_EFFECTIVE_DRAWS, HEAVY_WEIGHT
from rorqual.analyses.assessment.method.learning import Learning
from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.method.posterior import RESAMPLE_SIZE, Posterior
from rorqual.analyses.assessment.method.priors import LogNormal
from rorqual.analyses.assessment.report.bands import ENDS, USUAL_LEVEL
from rorqual.analyses.assessment.report.distributions import learning_in_words
from rorqual.analyses.assessment.report.labels import (
    COMPONENTS,
    MAIN_QUANTITIES,
    in_figures,
    label_of,
)
from rorqual.analyses.assessment.report.wording import Statistics, describe_prior
from rorqual.results.blocks import Block, Plot, Section, Table
from rorqual.results.numbers import MISSING, number, percent

_GLOSSARY = (
    "K is the size of the stock without whaling. MSY is the largest catch that can be sustained, "
    "MSYL the share of K at which it is taken, and MSYR the share of the stock that it takes. The "
    "replacement yield is the catch that leaves the stock the same size a year later. Q0 is 90% of "
    "MSY for a stock above MSYL; below it, Q0 is also kept one whale under the replacement yield."
)


def _in_figures(statistics: Mapping[str, float], quantity: str, level: int) -> list[str]:
    error = statistics.get("mcse") or 0.0
    return [in_figures(quantity, statistics[name], error) for name in ("median", *ENDS[level])]


def interval_text(statistics: Mapping[str, float], quantity: str, level: int = USUAL_LEVEL) -> str:
    """A median over its interval."""
    median, low, high = _in_figures(statistics, quantity, level)
    return median if low == high else f"{median}\n({low} to {high})"


def acceptance_section(checks: Sequence[Check]) -> Section:
    rows = [
        (one.name, one.outcome.capitalize().replace(" ", "\N{NO-BREAK SPACE}"), one.finding)
        for one in checks
    ]
    caption = "What was checked. Each check that fails has a warning, which says what to do."
    return Section(
        "Acceptance", [Table(pd.DataFrame(rows, columns=["Check", "Outcome", "Finding"]), caption)]
    )


def main_quantities(model: StockModel, statistics: Statistics) -> list[str]:
    years = [year for year in model.report_years if year != model.year]
    dated = [f"{kind}_{year}" for year in years for kind in ("abundance", "depletion")]
    return [name for name in (*MAIN_QUANTITIES, *dated) if name in statistics]


def status_table(model: StockModel, statistics: Statistics, caption: str, level: int) -> Table:
    rows = [
        (label_of(name, model), *_in_figures(statistics[name], name, level))
        for name in main_quantities(model, statistics)
    ]
    ends = (f"{end[1:]}%" for end in ENDS[level])
    return Table(pd.DataFrame(rows, columns=["Quantity", "Median", *ends]), caption)


def status_section(model: StockModel, statistics: Statistics, level: int) -> Section:
    table = status_table(model, statistics, f"Posterior medians and {level}% intervals.", level)
    return Section("Status and yield", [table, _GLOSSARY, Plot("kobe"), Plot("production")])


def priors_section(
    posterior: Posterior,
    before: Statistics,
    after: Statistics,
    learnt: Mapping[str, Learning],
    level: int,
) -> Section:
    model = posterior.model
    stated = {name: describe_prior(prior) for name, prior in model.parameters.items()}
    biases = {
        f"bias_{name}": one.bias for name, one in model.surveys.items() if one.integrates_bias
    }
    for name, bias in biases.items():
        stated[name] = describe_prior(bias) if isinstance(bias, LogNormal) else "flat in its log"
    rows = [
        (
            label_of(name, model),
            words[0].upper() + words[1:],
            interval_text(before[name], name, level) if name in model.priors else MISSING,
            interval_text(after[name], name, level)
            if name in {*model.priors, *biases}
            else MISSING,
        )
        for name, words in stated.items()
    ]
    table = pd.DataFrame(rows, columns=["Parameter", "Prior", "Feasible prior", "Posterior"])
    blocks: list[Block] = [Table(table, f"Parameters, with medians and {level}% intervals.")]
    if learnt:
        ratios = [
            (
                label_of(name, model),
                number(one.ppmr, 2),
                number(one.ppvr, 2),
                f"{one.contraction:z.0%}",
            )
            for name, one in learnt.items()
        ]
        frame = pd.DataFrame(ratios, columns=["Quantity", "PPMR", "PPVR", "Variance removed"])
        caption = "Posterior over prior: the ratio of means (PPMR) and of squared CVs (PPVR)"
        blocks = [learning_in_words(posterior, learnt), Plot("priors"), *blocks]
        blocks.append(Table(frame, caption, folded=True))
    return Section("Priors and posteriors", blocks)


def conversion_section(
    model: StockModel, converted: Mapping[str, Statistics], level: int
) -> Section:
    """`converted` holds, for each component, the statistics of "msyr" and "msyl"."""
    blocks: list[Block] = []
    if isinstance(model.biology, AgeStructuredBiology):
        rows = [
            (
                COMPONENTS[name].capitalize(),
                *(interval_text(both[kind], kind, level) for kind in ("msyr", "msyl")),
            )
            for name, both in converted.items()
        ]
        caption = (
            "The same stocks under an even harvest of each component, with MSYL measured on that "
            f"component: medians and {level}% intervals. Rates on different components are not "
            "comparable, so say which one is quoted."
        )
        if any(both["msyr"]["share_defined"] < 1 for both in converted.values()):
            caption += " Draws whose yield has no peak on a component are left out of its row."
        blocks.append(Table(pd.DataFrame(rows, columns=["Component", "MSYR", "MSYL"]), caption))
    return Section("MSYR and MSYL by component", blocks)


def sampling_section(posterior: Posterior) -> Section:
    sample, of_the_prior = posterior.sample, ""
    if posterior.model.has_process_error:
        of_the_prior = f", of {sum(sample.faults.values()):,} more from the prior"
    rows = [
        ("Effective sample size", f"{sample.ess():,.0f}", f"At least {FEW_EFFECTIVE_DRAWS}"),
        ("Largest weight of one draw", percent(sample.max_weight), f"Below {HEAVY_WEIGHT:.0%}"),
        ("Draws", f"{sample.draws:,}", ""),
        ("Feasible draws" + of_the_prior, f"{sample.feasible:,}", ""),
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
