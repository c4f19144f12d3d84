"""A posterior as a result: its summary, its draws and its report."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from rorqual.analyses.assessment.method.acceptance import Check
from rorqual.analyses.assessment.method.diagnostics import checks_for
from rorqual.analyses.assessment.method.learning import learning
from rorqual.analyses.assessment.method.misfit import Fitted
from rorqual.analyses.assessment.method.model_doubts import chances_of_dying_out
from rorqual.analyses.assessment.method.posterior import RESAMPLE_SIZE, Posterior
from rorqual.analyses.assessment.method.quantities import converted_msy
from rorqual.analyses.assessment.report import distributions, tables, upsets
from rorqual.analyses.assessment.report import sections as report
from rorqual.analyses.assessment.report.components import components_section, components_summary
from rorqual.analyses.assessment.report.fits import fit_figures, fit_section
from rorqual.analyses.assessment.report.labels import MAIN_QUANTITIES, label_of
from rorqual.analyses.assessment.report.methods import methods, references
from rorqual.analyses.assessment.report.status import kobe_parts
from rorqual.analyses.assessment.report.wording import Chances, Statistics, headline, highlights
from rorqual.estimation.levels import LEVELS
from rorqual.estimation.sampling.sample import Sample
from rorqual.kernels.arrays import Floats
from rorqual.results.arrays import draws_group
from rorqual.results.blocks import Plot, Report, Section, Table
from rorqual.results.result import Result
from rorqual.runtime.parallel import random_generator

COMPARED = ("K", "depletion", "msyr", "replacement_yield", "abundance")

_PRIOR_STREAM = 3
_CONVERTED = {"1+": "1plus", "recruited": "recruited", "mature": "mature"}


class AsRead(NamedTuple):
    """What came of reading the stock file. See `report.reading_section` for the `overviews`."""

    tables: Mapping[str, pd.DataFrame]
    overviews: Mapping[str, Sequence[str]]
    notes: Sequence[str]
    warnings: Sequence[str]


class Addition(NamedTuple):
    """What a further analysis of the same scenario adds to its result."""

    summary: Mapping[str, Any] = {}
    tables: Mapping[str, pd.DataFrame] = {}
    sections: Sequence[Section] = ()
    checks: Sequence[Check] = ()
    terminal: Sequence[Table] = ()


def assessment_result(
    posterior: Posterior, seed: int, as_read: AsRead, addition: Addition, level: int
) -> Result:
    model, sample = posterior.model, posterior.sample
    after, before = (_in_order(sample.statistics(of)) for of in ("posterior", "prior"))
    # An integrated bias is drawn given the data, so its "prior" draws are no such thing.
    from_data = {
        f"{prefix}_{name}"
        for name, series in model.surveys.items()
        for prefix in ("bias", "best_bias")
        if series.integrates_bias
    }
    solution, trajectories = posterior.solution.project(tables.drawn_needs(model))
    fitted, learnt, chances = Fitted(model, trajectories), learning(posterior), _chances(sample)
    taught = distributions.learning_in_words(posterior, learnt)
    checks = [*checks_for(posterior, fitted, taught), *addition.checks]
    converted = _by_component(converted_msy(solution))
    kobe, kobe_draws = kobe_parts(model, solution)
    dying = {str(year): chance for year, chance in chances_of_dying_out(posterior).items()}
    summary = {
        "year": model.year,
        "interval": level,
        "posterior": after,
        "prior": {name: found for name, found in before.items() if name not in from_data},
        "probability_above_msyl": chances.above_msyl,
        **({"probability_died_out": dying} if dying else {}),
        "kobe": kobe,
        **components_summary(model.report_components),
        **({"msy_by_component": converted} if converted else {}),
        **addition.summary,
        "diagnostics": _diagnostics(posterior, fitted),
    }
    draws = {name: posterior.resample[name][solution.draws] for name in after}
    frames = {
        "trajectory": tables.trajectory_table(model, solution, trajectories),
        "fit": tables.fit_table(fitted),
        "draws": pd.DataFrame(draws),
        "expected": tables.expected_table(fitted),
        "residual_tests": tables.residual_tests_table(fitted),
        "learning": distributions.learning_table(learnt),
        "densities": distributions.densities_table(posterior, learnt),
        "production": tables.production_table(model, solution),
        **upsets.upset_tables(model, solution, trajectories),
    }
    shown = {"trajectory", "deviations", *fit_figures(frames["fit"]), *["priors"] * bool(learnt)}
    frames["acceptance"] = tables.acceptance_table(
        checks, shown | {one.figure for one in addition.checks}
    )
    series = {"trajectory": ("year", trajectories.sizes("1+", model.years).T)}
    series |= {name: ("year", table.T) for name, table in upsets.deviations_of(solution).items()}
    for name, output in model.report_components.items():
        series[f"trajectory_{name}"] = ("year", trajectories.sizes(output, model.years).T)
    prior_draws = sample.resampled(RESAMPLE_SIZE, random_generator(seed, _PRIOR_STREAM), "prior")
    sections = [
        report.acceptance_section(checks),
        Section("The stock through time", _through_time(frames["trajectory"])),
        components_section(model.report_components),
        report.status_section(model, after, level),
        *upsets.upset_sections(model, frames, level),
        report.priors_section(posterior, before, after, learnt, level),
        fit_section(frames, model.data, fitted.p_values, level),
        *addition.sections,
        report.conversion_section(model, converted, level),
        report.sampling_section(posterior),
        report.reading_section(as_read.overviews, as_read.notes),
    ]
    caption = f"Posterior, from {sample.ess():,.0f} effective draws"
    return Result(
        "assess",
        summary,
        warnings=[*(warning for one in checks for warning in one.warnings), *as_read.warnings],
        tables=frames | dict(addition.tables),
        arrays={
            "posterior": draws_group(draws, series, {"year": np.array(model.years)}),
            "prior": draws_group({name: prior_draws[name] for name in summary["prior"]}),
            "kobe": kobe_draws,
        },
        inputs=as_read.tables,
        report=Report(
            headline(model, after, chances, level),
            sections=sections,
            methods=methods(posterior, seed, level),
            references=references(model),
            labels={name: label_of(name, model) for name in after},
            highlights=highlights(model.year, after, chances.above_msyl),
            terminal=[report.status_table(model, after, caption, level), *addition.terminal],
            compared=COMPARED,
        ),
    )


def _through_time(table: pd.DataFrame) -> list[Plot]:
    """The catches get a figure of their own if they are uncertain, or lost beside the stock."""
    is_uncertain = (table["catch_q95"] > table["catch_q5"]).any()
    is_small = 0 < table["catch_median"].max() < 0.1 * table["q95"].max()
    return [
        Plot("trajectory"),
        Plot("depletion"),
        *[Plot("catches")] * bool(is_uncertain or is_small),
    ]


def _chances(sample: Sample) -> Chances:
    weights, surplus = sample.weights(), sample.values("replacement_yield")
    # A stock at K has a surplus of zero, give or take rounding, and does not fall.
    events = sample.values("abundance_over_msyl") > 1, surplus >= 1, surplus < -0.5
    return Chances(*(min(float(weights[event].sum()), 1.0) for event in events))


def _in_order(statistics: Statistics) -> Statistics:
    return {
        name: statistics[name] for name in (*MAIN_QUANTITIES, *statistics) if name in statistics
    }


def _by_component(converted: Mapping[str, Floats]) -> dict[str, Statistics]:
    def statistics(values: Floats) -> dict[str, float]:
        defined = values[np.isfinite(values)]
        levels = np.quantile(defined if defined.size else [np.nan], list(LEVELS.values()))
        return dict(zip(LEVELS, levels, strict=True), share_defined=defined.size / values.size)

    return {
        component: {kind: statistics(converted[f"{kind}_{suffix}"]) for kind in ("msyr", "msyl")}
        for component, suffix in _CONVERTED.items()
        if converted
    }


def _diagnostics(posterior: Posterior, fitted: Fitted) -> dict[str, Any]:
    sample = posterior.sample
    return {
        "draws": sample.draws,
        "pilot_draws": sample.pilot_draws,
        "feasible": sample.feasible,
        "infeasible": posterior.infeasible,
        "ess": sample.ess(),
        "prior_ess": sample.ess("prior"),
        "max_weight": sample.max_weight,
        "log_evidence": sample.log_evidence,
        "log_evidence_mcse": sample.log_evidence_mcse,
        "log_posterior_mean_likelihood": sample.log_posterior_mean_likelihood,
        "several_roots": posterior.several_roots,
        "fit_p_values": fitted.p_values,
        "misfits": {name: one.kind for one in fitted.misfits for name in one.names},
        "sampling_seconds": posterior.sampling_seconds,
    }
