"""A posterior as a result: its summary, its draws and its report."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from rorqual.analyses.assessment.method.diagnostics import fit_p_values, warnings_for
from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.method.posterior import RESAMPLE_SIZE, Posterior
from rorqual.analyses.assessment.method.quantities import converted_msy
from rorqual.analyses.assessment.method.trajectories import Need
from rorqual.analyses.assessment.report import sections as report
from rorqual.analyses.assessment.report.fits import fit_section, fitted_values
from rorqual.analyses.assessment.report.labels import MAIN_QUANTITIES, label_of
from rorqual.analyses.assessment.report.methods import methods, references
from rorqual.analyses.assessment.report.trajectory import mature_female_band, trajectory_blocks
from rorqual.analyses.assessment.report.wording import Statistics, headline, highlights
from rorqual.estimation.levels import LEVELS
from rorqual.kernels.arrays import Floats
from rorqual.population.components import Output
from rorqual.results.arrays import draws_group
from rorqual.results.blocks import Report, Section, Table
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
    warnings: Sequence[str] = ()
    terminal: Sequence[Table] = ()


def assessment_result(
    posterior: Posterior, seed: int, as_read: AsRead, addition: Addition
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
    females = mature_female_band(model, posterior.solution)
    solution, trajectories = posterior.solution.project(_needs(model))
    band, figures = trajectory_blocks(model, solution, trajectories, females)
    above_msyl = float(sample.weights()[sample.values("abundance_over_msyl") > 1].sum())
    fitted, p_values = fitted_values(model, trajectories), fit_p_values(posterior)
    converted = _by_component(converted_msy(solution))
    summary = {
        "year": model.year,
        "posterior": after,
        "prior": {name: found for name, found in before.items() if name not in from_data},
        "probability_above_msyl": min(above_msyl, 1.0),
        **({"msy_by_component": converted} if converted else {}),
        **addition.summary,
        "diagnostics": _diagnostics(posterior, p_values),
    }
    draws = {name: posterior.resample[name][solution.draws] for name in after}
    series = {"trajectory": ("year", trajectories.sizes("1+", model.years).T)}
    prior_draws = sample.resampled(RESAMPLE_SIZE, random_generator(seed, _PRIOR_STREAM), "prior")
    sections = [
        Section("The stock through time", figures),
        report.status_section(model, after),
        report.priors_section(posterior, before, after),
        fit_section(model, trajectories, fitted, p_values),
        *addition.sections,
        report.conversion_section(model, converted),
        report.sampling_section(posterior),
        report.reading_section(as_read.overviews, as_read.notes),
    ]
    caption = f"Posterior, from {sample.ess():,.0f} effective draws"
    return Result(
        "assess",
        summary,
        warnings=[*warnings_for(posterior), *as_read.warnings, *addition.warnings],
        tables={
            "trajectory": pd.DataFrame(band._asdict()).rename(columns={"years": "year"}),
            "fit": fitted,
            **addition.tables,
        },
        arrays={
            "posterior": draws_group(draws, series, {"year": np.array(model.years)}),
            "prior": draws_group({name: prior_draws[name] for name in summary["prior"]}),
        },
        inputs=as_read.tables,
        report=Report(
            headline(model, after, above_msyl),
            sections=sections,
            methods=methods(posterior, seed),
            references=references(model),
            labels={name: label_of(name, model) for name in after},
            highlights=highlights(model.year, after, above_msyl),
            terminal=[report.status_table(model, after, caption), *addition.terminal],
            compared=COMPARED,
        ),
    )


def _needs(model: StockModel) -> list[Need]:
    """Every year only of what is drawn through time, since each output takes much memory."""
    drawn: list[Output] = ["1+", *(series.component for series in model.surveys.values())]
    return [*((output, year) for output in drawn for year in model.years), *model.data_needs]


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


def _diagnostics(posterior: Posterior, p_values: Mapping[str, float]) -> dict[str, Any]:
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
        "fit_p_values": p_values,
        "sampling_seconds": posterior.sampling_seconds,
    }
