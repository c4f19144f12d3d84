"""The result and report of a simulation of further sampling."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from rorqual.analyses.catch_at_age.method.adapt.future import Gains, Plan
from rorqual.analyses.catch_at_age.report.labels import in_figures, labels_for, main_quantities
from rorqual.analyses.catch_at_age.report.methods import ADAPT_PAPER
from rorqual.estimation.uncertainty import listed
from rorqual.results import precision
from rorqual.results.blocks import Plot, Report, Section, Table
from rorqual.results.numbers import number, percent
from rorqual.results.result import Result
from rorqual.spelling import Option
from rorqual.version import VERSION

Statistics = Mapping[str, Mapping[str, float]]

_FEW = 100
_ROUNDING = 1e-9  # an error this small, relative to the truth, is that of a fixed value
_GUIDE = (
    "RMSE is the root mean square of the estimate's error, in the quantity's own unit. “Now” holds "
    "today's estimate against the same true stocks. The simulated data hold no errors but those "
    "that the truth's scenario states, so real gains are likely to be smaller."
)


def future_result(
    plan: Plan,
    gains: Gains,
    truth: str | None,
    inputs: Mapping[str, pd.DataFrame],
    assumed: Sequence[str],
    notes: Sequence[str],
    warnings: Sequence[str],
) -> Result:
    """`truth` names the scenario that made the true stocks, unless that is the estimator."""
    every = {name: gains.statistics(name) for name in gains.today}
    statistics = {
        name: row
        for name, row in every.items()
        if max(row["rmse"], row["rmse_now"]) > _ROUNDING * abs(row["mean_truth"])
    }
    labels, main = labels_for(statistics), main_quantities(statistics)
    fitted, table = gains.numbers.size, _table(statistics, main, labels)
    summary = {
        "future": {"years": list(plan.years), "truth": truth, "today": gains.today},
        "replicates": gains.requested,
        "estimates": statistics,
        "assumed": list(assumed),
        "diagnostics": {"refits": fitted, "failed": gains.requested - fitted},
    }
    replicates = pd.DataFrame(
        {
            "quantity": np.repeat(list(statistics), fitted),
            "replicate": np.tile(gains.numbers, len(statistics)),
            "truth": np.concatenate([gains.truths[name] for name in statistics]),
            "estimate": np.concatenate([gains.estimates[name] for name in statistics]),
        }
    )
    performance = pd.DataFrame({"quantity": name, **row} for name, row in statistics.items())
    sentences = [_finding(plan, statistics, main, labels), precision.assumed_sentence(assumed)]
    report = Report(
        " ".join(filter(None, sentences)),
        sections=[
            Section("What the sampling would gain", [table, _GUIDE, Plot("gains")]),
            Section("Estimates against the truth", [Plot("recovery")]),
            *precision.assumed_sections(assumed),
            Section("How the tables were read", list(notes)),
        ],
        methods=_methods(plan, fitted, truth),
        references=[ADAPT_PAPER],
        labels=labels,
        terminal=[table],
        compared=main[:6],
        kind="Simulation of further sampling",
    )
    return Result(
        "simulate",
        summary,
        warnings=[*_warnings(gains), *warnings],
        tables={"performance": performance, "replicates": replicates},
        inputs=inputs,
        report=report,
    )


def _table(statistics: Statistics, names: Sequence[str], labels: Mapping[str, str]) -> Table:
    rows = [
        {
            "Quantity": labels[name],
            "Mean truth": in_figures(name, row["mean_truth"], 2),
            "Mean estimate": in_figures(name, row["mean_estimate"], 2),
            "RMSE now": in_figures(name, row["rmse_now"], 2),
            "RMSE then": in_figures(name, row["rmse"], 2),
        }
        for name in names
        if (row := statistics[name])
    ]
    return Table(pd.DataFrame(rows))


def _finding(
    plan: Plan, statistics: Statistics, main: Sequence[str], labels: Mapping[str, str]
) -> str:
    changes = [
        f"from {in_figures(name, statistics[name]['rmse_now'], 2)} to "
        f"{in_figures(name, statistics[name]['rmse'], 2)} for the "
        f"{labels[name][0].lower()}{labels[name][1:].replace(', ', ' of ', 1)}"
        for name in main[:2]
    ]
    seasons = "one more season" if len(plan.years) == 1 else f"{len(plan.years)} more seasons"
    return (
        f"Sampling in {seasons}, ending in {plan.years[-1]}, would take the root mean square error "
        f"{', and '.join(changes)}."
    )


def _methods(plan: Plan, fitted: int, truth: str | None) -> str:
    maker = "the estimator itself" if truth is None else f"the scenario “{truth}”"
    survey = ""
    if plan.survey is not None:
        survey = (
            f" Each season also gave an estimate of the series {plan.survey}, lognormal with a CV "
            f"of {plan.cv:g} and any additional CV of that series."
        )
    return (
        f"Further sampling was simulated {fitted:,} times in Rorqual {VERSION}, following "
        f"Butterworth et al. (1999). Each true stock was the ADAPT fit of {maker} to one bootstrap "
        "data set, carried on with lognormal recruitments that had the mean and standard deviation "
        f"of its log recruitments from {plan.recruitment_years[0]} to {plan.recruitment_years[1]}. "
        f"In {listed(list(map(str, plan.years)))}, {number(plan.catch)} whales a season were taken "
        f"with the {plan.block} selectivity, and the ages of {percent(plan.fraction_aged)} were "
        f"read without error.{survey} The estimator was then fitted to the real data and the new."
    )


def _warnings(gains: Gains) -> Iterator[str]:
    fitted = gains.numbers.size
    if fitted < gains.requested:
        yield (
            f"{gains.requested - fitted:,} of {gains.requested:,} futures are left out, as their "
            "truth or their refit had no answer, or their stock could not bear the catch. The "
            "larger their share, the more the errors are understated."
        )
    if gains.requested < _FEW:
        yield (
            f"With {fitted} futures, each RMSE is itself uncertain by "
            f"{percent((2 * fitted) ** -0.5)} or more. Use {Option('replicates', 500)}."
        )
