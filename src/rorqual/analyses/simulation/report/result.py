"""A simulation test as a result: its tables, and its answer in words."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from rorqual.analyses.assessment.report.methods import (
    describe_dynamics,
    describe_history,
    references,
)
from rorqual.analyses.assessment.report.result import AsRead
from rorqual.analyses.assessment.report.sections import reading_section
from rorqual.analyses.assessment.report.wording import listed
from rorqual.analyses.hitter_fitter.report.shared import in_order, label
from rorqual.analyses.simulation.method.performance import chance_range, performance
from rorqual.analyses.simulation.method.refits import COLUMNS, Design, Simulation
from rorqual.analyses.simulation.report.figures import PLOTTED, figure_names
from rorqual.results.blocks import Plot, Report, Section, Table
from rorqual.results.numbers import MISSING, percent
from rorqual.results.references import PUNT_AND_BUTTERWORTH
from rorqual.results.result import Result
from rorqual.spelling import Option
from rorqual.version import VERSION

Performance = Mapping[str, Mapping[str, Mapping[str, float]]]  # by estimator, then quantity

SHOWN = (
    "K",
    "abundance",
    "depletion",
    "mature_female_depletion",
    "abundance_over_msyl",
    "msyr",
    "replacement_yield",
    "q0",
)

_FEW = 100


def simulation_result(simulation: Simulation, truth_name: str, as_read: AsRead) -> Result:
    design = simulation.design
    found = {name: performance(simulation, name) for name in design.estimators}
    found = {name: {key: own[key] for key in in_order(own)} for name, own in found.items()}
    refits = {
        name: int(np.isfinite(own[:, :, 0]).any(axis=1).sum())
        for name, own in simulation.refits.items()
    }
    labels = {name: label(name, design.model) for name in simulation.truths}
    replicates = _replicates(simulation, found)
    tables = [_table(name, own, refits[name], labels) for name, own in found.items() if own]
    summary = {
        "year": design.model.year,
        "truth": design.source,
        "method": design.method,
        "replicates": design.replicates,
        "estimates": next(iter(found.values())),
        "estimators": {
            name: {
                "refits": refits[name],
                "failed": design.replicates - refits[name],
                "estimates": own,
            }
            for name, own in found.items()
        },
    }
    rows = [
        {"estimator": name, "quantity": quantity, **statistics}
        for name, own in found.items()
        for quantity, statistics in own.items()
    ]
    plots = {kind: list(map(Plot, names)) for kind, names in figure_names(summary).items()}
    report = Report(
        _headline(simulation, truth_name, found, refits),
        sections=[
            Section("Bias, error and coverage", [*tables, _GUIDE]),
            Section("Estimates against the truth", plots["recovery"]),
            Section("Where the truth fell in the posterior", plots["ranks"]),
            reading_section(as_read.overviews, as_read.notes),
        ],
        methods=_methods(simulation, truth_name),
        references=list(dict.fromkeys([*references(design.model), PUNT_AND_BUTTERWORTH])),
        labels={name: f"{words}: bias" for name, words in labels.items()},
        terminal=tables,
        compared=PLOTTED,
        lists_estimates=False,
    )
    return Result(
        "simulate",
        summary,
        warnings=[*_warnings(design, refits), *as_read.warnings],
        tables={"performance": pd.DataFrame(rows), "replicates": replicates},
        inputs=as_read.tables,
        report=report,
    )


_GUIDE = (
    "Bias and RMSE are the mean and the root mean square of the error, as a share of the truth. "
    "Where a true value is zero or negative they are left out, and performance.csv gives them in "
    "the quantity's own units. A true 90% interval covers the truth 90% of the time, and misses it "
    "5% of the time on each side. Only when the truth is drawn from an estimator's own prior must "
    "a Bayesian interval do so. The simulated data hold no errors but those that the stock file "
    "states, so real intervals are likely to do worse."
)


def _replicates(simulation: Simulation, found: Performance) -> pd.DataFrame:
    """One row for each estimator, quantity and data set. A failed refit has no estimate."""
    places = {name: place for place, name in enumerate(simulation.truths)}
    frames = [
        pd.DataFrame(
            {
                "estimator": estimator,
                "quantity": name,
                "replicate": np.arange(1, simulation.design.replicates + 1),
                "truth": simulation.truths[name],
                **dict(zip(COLUMNS, simulation.refits[estimator][:, places[name]].T, strict=True)),
            }
        )
        for estimator, own in found.items()
        for name in own
    ]
    return pd.concat(frames, ignore_index=True)


def _table(
    name: str, found: Mapping[str, Mapping[str, float]], refits: int, labels: Mapping[str, str]
) -> Table:
    def share(statistics: Mapping[str, float], key: str, decimals: int) -> str:
        return percent(statistics[key], decimals) if key in statistics else MISSING

    columns = {
        "Bias": ("relative_bias", 1),
        "RMSE": ("relative_rmse", 1),
        "Covered": ("coverage90", 0),
        "Truth below": ("truth_below90", 0),
        "Truth above": ("truth_above90", 0),
    }
    rows = [
        (labels[quantity], *(share(found[quantity], *column) for column in columns.values()))
        for quantity in SHOWN
        if quantity in found
    ]
    low, high = (percent(end, 0) for end in chance_range(refits))
    caption = (
        f'Estimator "{name}", over {refits:,} data sets. By chance alone, true 90% intervals would '
        f"cover {low} to {high}."
    )
    return Table(pd.DataFrame(rows, columns=["Quantity", *columns]), caption)


def _truth_in_words(simulation: Simulation, name: str) -> str:
    design = simulation.design
    if design.source == "fit":
        return f'fixed at the maximum-likelihood fit of "{name}"'
    if not design.model.priors:
        return f'fixed as in "{name}"'
    return f'drawn from the {design.source} of "{name}"'


def _headline(
    simulation: Simulation, truth_name: str, found: Performance, refits: Mapping[str, int]
) -> str:
    truth = _truth_in_words(simulation, truth_name)
    sentences = [
        f"{simulation.design.replicates:,} data sets were simulated, with the truth {truth}."
    ]
    for name, own in found.items():
        covered = [own[key]["coverage90"] for key in SHOWN if "coverage90" in own.get(key, {})]
        if not covered:
            continue
        span = " to ".join(dict.fromkeys(percent(x, 0) for x in (min(covered), max(covered))))
        low, high = chance_range(refits[name], risk=0.05 / len(covered))
        verdicts = ["too seldom"] * (min(covered) < low) + ["more often than they claim"] * (
            max(covered) > high
        )
        verdict = "as chance allows"
        if verdicts:
            verdict = f"for some quantities {' and for others '.join(verdicts)}"
        sentences.append(f'The 90% intervals of "{name}" covered it {span} of the time, {verdict}.')
        if "relative_bias" in (status := own.get("depletion", {})):
            bias, error = (percent(status[key], 1) for key in ("relative_bias", "relative_rmse"))
            sentences.append(f"Its share of K had a bias of {bias} and an RMSE of {error}.")
    return " ".join(sentences)


def _warnings(design: Design, refits: Mapping[str, int]) -> Iterator[str]:
    why = (
        "the search did not converge" if design.method == "fit" else "they conflict with its priors"
    )
    for name, count in refits.items():
        if count < design.replicates:
            yield (
                f'"{name}" failed on {design.replicates - count:,} of {design.replicates:,} '
                f"data sets, as {why}. Those are left out, which flatters it. "
                "The table of replicates shows their truths."
            )
    if design.replicates < _FEW:
        yield (
            f"With only {design.replicates} data sets, these figures are rough. Use "
            f"{Option('replicates', 400)} to measure coverage to within about 3%."
        )


def _methods(simulation: Simulation, truth_name: str) -> str:
    design = simulation.design
    estimate = (
        "Estimates were posterior medians, with intervals from the 5% to the 95% point, by "
        f"importance sampling to an effective sample size of {design.ess:,}."
    )
    if design.method == "fit":
        estimate = "Estimates were those of maximum likelihood, with profile intervals."
    names = listed([f'"{name}"' for name in design.estimators])
    return (
        f"{describe_dynamics(design.model)} {describe_history(design.model)}\n\n"
        f"Following Punt & Butterworth (1999), {design.replicates:,} data sets were simulated with "
        f"Rorqual {VERSION} (seed {design.seed}). The true stock was "
        f"{_truth_in_words(simulation, truth_name)}, and the data had the years and error "
        f"distributions of the real ones. Each set was analysed under the settings of {names}. "
        f"{estimate}"
    )
