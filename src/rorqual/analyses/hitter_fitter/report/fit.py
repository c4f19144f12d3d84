"""A maximum-likelihood fit, as a result."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import pandas as pd

from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.method.posterior import restore
from rorqual.analyses.assessment.method.priors import Prior
from rorqual.analyses.assessment.method.status import capacities, shares_of_K
from rorqual.analyses.assessment.method.trajectories import Trajectories
from rorqual.analyses.assessment.report import tables as stock_tables
from rorqual.analyses.assessment.report.bands import USUAL_LEVEL, band_in_spans
from rorqual.analyses.assessment.report.components import components_section, components_summary
from rorqual.analyses.assessment.report.fits import fit_section
from rorqual.analyses.assessment.report.labels import COMPONENTS, in_figures, in_words
from rorqual.analyses.assessment.report.methods import (
    describe_dynamics,
    describe_history,
    describe_likelihood,
    references,
)
from rorqual.analyses.assessment.report.result import COMPARED, AsRead
from rorqual.analyses.assessment.report.sections import main_quantities, reading_section
from rorqual.analyses.assessment.report.wording import counted, listed
from rorqual.analyses.hitter_fitter.method.analysis import Fit
from rorqual.analyses.hitter_fitter.method.maximum import SAME_FIT, Maximum
from rorqual.analyses.hitter_fitter.method.profiles import rises_by_data
from rorqual.analyses.hitter_fitter.report import shared
from rorqual.estimation.profiles import Limit
from rorqual.results import precision as precision_parts
from rorqual.results.blocks import Block, Plot, Report, Section, Table
from rorqual.results.numbers import MISSING, number
from rorqual.results.result import Result
from rorqual.version import VERSION

Statistics = Mapping[str, Mapping[str, float]]

_MOST_IN_BAND = 5000


def fit_result(stated: StockModel, fit: Fit, as_read: AsRead) -> Result:
    """`stated` is the model of the stock file."""
    maximum, model = fit.maximum, fit.maximum.model
    fixed = {name: x for name, x in model.parameters.items() if not isinstance(x, Prior)}
    values = maximum.estimates | fixed
    statistics = fit.precision.statistics({name: values[name] for name in shared.in_order(values)})
    labels = {name: shared.label(name, model) for name in statistics}
    trajectories, tables = fit.fitted.trajectories, _tables(fit)
    key, space = _key_table(fit, statistics, labels), maximum.surface.space
    ranges = dict(
        zip(space.names, zip(space.low.tolist(), space.high.tolist(), strict=True), strict=True)
    )
    searched = {
        name: f"Estimated from {number(round(low, 8), 4)} to {number(high, 4)}"
        for name, (low, high) in ranges.items()
    }
    summary = {
        "year": model.year,
        "estimates": statistics,
        "estimated": {name: {"lower": low, "upper": high} for name, (low, high) in ranges.items()},
        "held": maximum.held,
        **components_summary(model.report_components),
        "diagnostics": _diagnostics(fit, trajectories),
    }
    report = Report(
        _headline(fit, statistics),
        sections=[
            Section("The stock through time", [Plot("trajectory")]),
            components_section(model.report_components),
            Section("Estimates", [key, *_precision_blocks(fit, tables)]),
            fit_section(tables, model.data, fit.fitted.p_values, USUAL_LEVEL),
            shared.parameters_section(stated, maximum.held, searched),
            Section("The search", [_search_text(maximum)]),
            reading_section(as_read.overviews, as_read.notes),
        ],
        methods=_methods(fit, list(fixed)),
        references=references(model),
        labels=labels,
        highlights={
            labels[name]: in_words(name, values[name])
            for name in ("abundance", "depletion", "msyr", "replacement_yield")
        },
        terminal=[key, *shared.held_tables(model, maximum.held)],
        compared=COMPARED,
    )
    return Result(
        "fit",
        summary,
        warnings=[*fit.warnings, *as_read.warnings],
        tables=tables,
        inputs=as_read.tables,
        report=report,
    )


def _diagnostics(fit: Fit, trajectories: Trajectories) -> dict[str, Any]:
    maximum = fit.maximum
    by_data = maximum.model.log_likelihoods(trajectories)
    return {
        "neg_log_lik": maximum.neg_log_lik,
        "neg_log_lik_by_data": {name: -float(value[0]) for name, value in by_data.items()},
        "converged": maximum.converged,
        "starts": maximum.starts.values.size,
        "starts_at_best": maximum.agreeing,
        "on_bound": {bound.parameter: bound.side for bound in maximum.bounds},
        "open_intervals": {
            name: ends
            for name, profile in fit.precision.profiles.items()
            if (
                ends := [
                    f"profile{level}_{side}"
                    for level, limits in profile.intervals.items()
                    for side, limit in zip(("lower", "upper"), limits, strict=True)
                    if limit.is_open
                ]
            )
        },
        "fit_p_values": fit.fitted.p_values,
        "misfits": {name: one.kind for one in fit.fitted.misfits for name in one.names},
        **precision_parts.precision_summary(fit.precision),
    }


def _headline(fit: Fit, statistics: Statistics) -> str:
    def told(name: str, lead: str = "") -> str:
        text = in_words(name, statistics[name]["estimate"])
        if ends := precision_parts.interval_90(statistics[name]):
            low, high = (in_words(name, end) for end in ends[:2])
            text += f" ({lead.format(ends[2])}{low} to {high})" if low != high else ""
        return text

    model = fit.maximum.model
    baseline = "that year's K" if model.capacity else f"a carrying capacity of {told('K')}"
    component = model.biology.msyr_component
    harvested = f" of the {COMPONENTS[component]}" * (component != "1+")
    text = (
        f"The best fit puts the number of {counted(model)} at the start of {model.year} at "
        f"{told('abundance', '90% {} interval ')}, which is {told('depletion')} of "
        f"{baseline}. MSYR is {told('msyr')}{harvested}."
    )
    if held := len(fit.maximum.held):
        text += f" This leaves out the uncertainty of the {held} parameter{'s' * (held > 1)} held."
    return text


def _key_table(fit: Fit, statistics: Statistics, labels: Mapping[str, str]) -> Table:
    def end(name: str, limit: Limit) -> str:
        return in_figures(name, limit.value) + "*" * limit.is_open

    model, profiles = fit.maximum.model, fit.precision.profiles
    names = list(dict.fromkeys([*main_quantities(model, statistics), *model.priors, *profiles]))
    columns = {
        "Quantity": [labels[name] for name in names],
        "Estimate": [in_figures(name, statistics[name]["estimate"]) for name in names],
    }
    if profiles:
        columns["90% profile"] = [
            " to ".join(end(name, limit) for limit in profiles[name].intervals[90])
            if name in profiles
            else MISSING
            for name in names
        ]
    if any("q5" in row for row in statistics.values()):
        columns["90% bootstrap"] = [
            " to ".join(in_figures(name, statistics[name][level]) for level in ("q5", "q95"))
            if "q5" in statistics[name]
            else MISSING
            for name in names
        ]
    caption = "Maximum-likelihood estimates."
    if any(limit.is_open for profile in profiles.values() for limit in profile.intervals[90]):
        caption += " * marks an end that is set by a bound, not by the data."
    return Table(pd.DataFrame(columns), caption)


def _precision_blocks(fit: Fit, tables: Mapping[str, pd.DataFrame]) -> list[Block]:
    blocks: list[Block] = list(filter(None, [precision_parts.bootstrap_count(fit.precision)]))
    drawn = (name for name in ("profiles", "profiles_by_data") if name in tables)
    return [*blocks, *(Plot(name.replace("_", "-")) for name in drawn)]


def _tables(fit: Fit) -> dict[str, pd.DataFrame]:
    expected = stock_tables.expected_table(fit.fitted)[["data", "year", "median"]]
    tables = {
        "trajectory": _trajectory(fit),
        "fit": shared.best_fit_table(fit.fitted),
        "starts": _starts(fit.maximum),
        "expected": expected.rename(columns={"median": "fitted"}),
        "residual_tests": stock_tables.residual_tests_table(fit.fitted),
        **precision_parts.precision_tables(fit.precision),
    }
    if fit.profiles and len(fit.maximum.model.data) > 1:
        parts = (
            pd.DataFrame({"quantity": name, "data": datum, "value": profile.values, "rise": rises})
            for name, profile in fit.profiles.items()
            for datum, rises in rises_by_data(fit.maximum, profile).items()
        )
        tables["profiles_by_data"] = pd.concat(parts, ignore_index=True)
    return tables


def _trajectory(fit: Fit) -> pd.DataFrame:
    model, solution, found = fit.maximum.model, fit.maximum.solution, fit.fitted.trajectories
    years, replicates = model.years, fit.precision.replicates
    table = pd.DataFrame({"year": years, "abundance": found.sizes("1+", years)[:, 0]})
    components = model.report_components
    _, parts = solution.every_year(components.values())
    further = {name: parts.sizes(output, years)[:, 0] for name, output in components.items()}
    if replicates is not None and replicates.fitted > 1:
        refitted = {name: values[:_MOST_IN_BAND] for name, values in replicates.values.items()}
        again = restore(model, {**model.parameters, **refitted})  # type: ignore[dict-item]
        band = band_in_spans(years, partial(again.every_year(["1+"])[1].sizes, "1+"))
        table = table.assign(q5=band["q5"], q95=band["q95"])
        for name, output in components.items():
            band = band_in_spans(years, partial(again.every_year([output])[1].sizes, output))
            further |= {f"{name}_{end}": band[end] for end in ("q5", "q95")}
    return table.assign(
        depletion=shares_of_K(solution, found, years)[:, 0],
        catch=stock_tables.removals(model, solution, found, years)[:, 0],
        K=capacities(solution, years)[:, 0],
        **further,
    )


def _starts(fit: Maximum) -> pd.DataFrame:
    ends = fit.starts
    values = fit.surface.space.values(ends.points)
    return pd.DataFrame({"neg_log_lik": ends.values, "converged": ends.converged, **values})


def _search_text(fit: Maximum) -> str:
    return (
        f"Of {fit.starts.values.size:,} searches, {fit.starts.converged.sum():,} converged and "
        f"{fit.agreeing:,} came within {SAME_FIT:g} of the lowest −ln L, {fit.neg_log_lik:.3f}. "
        "starts.csv shows where each ended."
    )


def _methods(fit: Fit, fixed: list[str]) -> str:
    model, precision = fit.maximum.model, fit.precision
    text = (
        f"{describe_dynamics(model)} {describe_history(model)} "
        f"{shared.describe_fixed(model, fixed)}\n\n{describe_likelihood(model)} It was maximised "
        f"over {listed(list(model.priors))} with Rorqual {VERSION} (seed {fit.effort.seed}), "
        f"by Nelder-Mead searches from {fit.effort.starts:,} starts."
    )
    if precision.profiles:
        text += (
            " Profile intervals hold the values at which the log-likelihood fell by less than half "
            "the matching quantile of chi-square with one degree of freedom."
        )
    if precision.replicates is not None:
        text += (
            f" Bootstrap intervals are percentiles of {precision.replicates.fitted:,} refits to "
            "data simulated from the fitted model with the stated errors."
        )
    return text
