"""Assessments side by side: their trajectories, Bayes factors and average."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import exp
from typing import Any

import numpy as np
import pandas as pd

from rorqual.analyses.assessment.method import averaging
from rorqual.analyses.assessment.method.averaging import Member, Rule
from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.method.posterior import RESAMPLE_SIZE
from rorqual.analyses.assessment.report.bands import level_of
from rorqual.analyses.assessment.report.labels import label_of
from rorqual.analyses.assessment.report.methods import ZERBINI
from rorqual.analyses.assessment.report.result import COMPARED
from rorqual.analyses.assessment.report.sections import status_table
from rorqual.analyses.assessment.report.verdicts import (
    comparison_headline,
    rejections,
    scenario_table,
)
from rorqual.analyses.assessment.report.wording import counted, listed, with_interval
from rorqual.results.arrays import Arrays, Group, draws_group
from rorqual.results.blocks import Block, Plot, Section, Table
from rorqual.results.comparison import compare_scenarios
from rorqual.results.numbers import number
from rorqual.results.result import Result
from rorqual.results.setting_text import setting_changes
from rorqual.runtime.parallel import random_generator

_AVERAGE_STREAM = 4
_LARGEST_LOG = 700.0
_SCORES = {"evidence": "log_evidence", "zerbini-2019": "log_posterior_mean_likelihood"}
_RULES = {
    "evidence": "its evidence, the mean likelihood of its feasible prior draws",
    "zerbini-2019": "its mean likelihood over the posterior, as in Zerbini et al. (2019), a rule "
    "that uses the data twice",
}


def compare_assessments(
    results: Mapping[str, Result],
    models: Mapping[str, StockModel],
    *,
    averaged: Sequence[str] = (),
    rule: Rule = "evidence",
    seed: int = 1,
) -> Result:
    """Bayes factors are against the first scenario. Those `averaged` must be comparable."""
    factors, level = _bayes_factors(results, models), level_of(next(iter(results.values())).summary)
    unlike = averaging.differently_defined(list(models.values()))
    warnings = [
        f"The scenarios define {label_of(name)} for different years or components, so its values "
        "are not comparable. See each scenario's own report."
        for name in COMPARED
        if name in unlike
    ]
    extra: dict[str, Any] = {
        "interval": level,
        "bayes_factors": factors,
        "rejected": rejections(results, factors),
    }
    sections = [
        Section("The stock through time", [Plot("trajectory")]),
        _changes_section(results),
        _evidence_section(factors),
    ]
    if not averaged:
        return _compared(results, extra, sections, warnings)

    members = [_member(results[name], rule) for name in averaged]
    weights = dict(zip(averaged, averaging.model_weights(members).tolist(), strict=True))
    left_out = averaging.differently_defined([models[name] for name in averaged])
    statistics = {
        name: averaging.averaged_statistics(members, name)
        for name in members[0].statistics
        if name not in left_out and all(name in member.statistics for member in members)
    }
    model = models[averaged[0]]
    extra |= {
        "year": model.year,
        "posterior": statistics,
        "average": {"rule": rule, "weights": weights},
    }
    if "abundance_over_msyl" in statistics:
        extra["probability_above_msyl"] = sum(
            weight * results[name].summary["probability_above_msyl"]
            for name, weight in weights.items()
        )
    draws = _averaged_draws([results[name] for name in averaged], members, list(statistics), seed)
    tables = [
        status_table(
            model, statistics, f"The model average: medians and {level}% intervals.", level
        ),
        Table(
            pd.DataFrame(
                {"Scenario": list(weights), "Weight": [f"{w:.3f}" for w in weights.values()]}
            ),
            "The weight of each scenario in the average.",
        ),
    ]
    how = (
        f"The posteriors of {len(averaged)} scenarios, taken as equally likely beforehand, were "
        f"pooled with each weighted by {_RULES[rule]}."
    )
    result = _compared(results, extra, sections, warnings)
    result.arrays = Arrays({"posterior": draws})
    report = result._report
    result._report = replace(
        report,
        headline=f"Averaged over {len(averaged)} scenarios, the stock had about "
        f"{with_interval(statistics, 'abundance', level, f' {counted(model)}')} at the start of "
        f"{model.year}. That is {with_interval(statistics, 'depletion', level)} of K. "
        f"{report.headline}",
        sections=[Section("Model average", [how, *tables]), *report.sections],
        methods=f"{report.methods}\n\n{how}",
        references=list(dict.fromkeys([*report.references, *[ZERBINI] * (rule != "evidence")])),
        terminal=[*(report.terminal or ()), *reversed(tables)],
    )
    return result


def _compared(
    results: Mapping[str, Result],
    extra: Mapping[str, Any],
    sections: Sequence[Section],
    warnings: Sequence[str],
) -> Result:
    result = compare_scenarios(results, extra=extra, sections=sections, warnings=warnings)
    rejected, level = extra["rejected"], extra["interval"]
    status = scenario_table(results, rejected, ("abundance", "depletion"), level)
    yields = scenario_table(results, rejected, ("K", "msyr", "replacement_yield"), level)
    side_by_side: list[Block] = [status, Plot("comparison"), yields]
    result._report = replace(
        result._report,
        headline=comparison_headline(results, rejected, level),
        sections=[Section("Scenarios side by side", side_by_side), *sections],
        terminal=[status],
    )
    return result


def _draws(result: Result) -> dict[str, Any]:
    """The posterior group without its one chain."""
    group = result.arrays.groups["posterior"]
    return {
        name: values[0] if "chain" in dims else values for name, (dims, values) in group.items()
    }


def _member(result: Result, rule: Rule) -> Member:
    diagnostics = result.summary["diagnostics"]
    error = diagnostics["log_evidence_mcse"]  # the other score has an error of much the same size
    return Member(diagnostics[_SCORES[rule]], error, result.summary["posterior"], _draws(result))


def _averaged_draws(
    results: Sequence[Result], members: Sequence[Member], names: Sequence[str], seed: int
) -> Group:
    """With the scenario that each draw came from, and trajectories for the years all share."""
    chosen = averaging.averaged_draws(
        members, RESAMPLE_SIZE, random_generator(seed, _AVERAGE_STREAM)
    )
    every = [member.draws for member in members]
    scalars = {name: np.concatenate([draws[name] for draws in every])[chosen] for name in names}
    scenarios = [result.summary["scenario"] for result in results]
    scalars["scenario"] = np.repeat(scenarios, [len(draws["K"]) for draws in every])[chosen]
    years = np.arange(max(d["year"][0] for d in every), min(d["year"][-1] for d in every) + 1)
    components = (set(result.summary.get("components", ())) for result in results)
    series = {
        name: (
            "year",
            np.concatenate([draws[name][:, np.isin(draws["year"], years)] for draws in every])[
                chosen
            ],
        )
        for name in (
            "trajectory",
            *sorted(f"trajectory_{each}" for each in set.intersection(*components)),
        )
    }
    return draws_group(scalars, series, {"year": years})


def _bayes_factors(
    results: Mapping[str, Result], models: Mapping[str, StockModel]
) -> dict[str, dict[str, Any]]:
    """Each scenario against the first one that fits the same data."""
    factors: dict[str, dict[str, Any]] = {}
    leaders: list[str] = []
    for name, result in results.items():
        alike = (
            one for one in leaders if not averaging.why_incomparable(models[one], models[name])
        )
        against = next(alike, name)
        leaders += [name] * (against == name)
        own, other = result.summary["diagnostics"], results[against].summary["diagnostics"]
        log_factor = own["log_evidence"] - other["log_evidence"]
        factors[name] = {
            "against": against,
            "bayes_factor": exp(min(log_factor, _LARGEST_LOG)),
            "log_bayes_factor": log_factor,
            "log_evidence": own["log_evidence"],
            "log_evidence_mcse": own["log_evidence_mcse"],
            "unlike_first": averaging.why_incomparable(models[leaders[0]], models[name]),
        }
    return factors


def _evidence_section(factors: Mapping[str, Mapping[str, Any]]) -> Section:
    groups: dict[str, list[str]] = {}
    for name, factor in factors.items():
        groups.setdefault(factor["against"], []).append(name)
    rows = [
        (
            name,
            f"{factors[name]['log_evidence']:.2f} ± {factors[name]['log_evidence_mcse']:.2f}",
            number(factors[name]["bayes_factor"], 2),
            against,
        )
        for against, names in groups.items()
        for name in names
        if len(names) > 1
    ]
    text = (
        "A Bayes factor says how many times better one scenario predicted the data than another. "
        "Factors between 1/3 and 3 are weak evidence, and all depend on the width of the priors. "
        "There is none between scenarios that fit different data, or that differ in which series "
        "have a free bias."
    )
    if alone := [against for against, names in groups.items() if len(names) == 1]:
        text += f" No other scenario is comparable with {listed(alone)}."
    table = pd.DataFrame(rows, columns=["Scenario", "Log evidence", "Bayes factor", "Against"])
    caption = "Each scenario against the first that fits the same data."
    return Section("Bayes factors", [text, *[Table(table, caption)] * bool(rows)])


def _changes_section(results: Mapping[str, Result]) -> Section:
    (first, base), *others = ((name, r.provenance["settings"]) for name, r in results.items())
    rows = [(name, "; ".join(setting_changes(base, own)) or "None") for name, own in others]
    shown = Table(pd.DataFrame(rows, columns=["Scenario", "Changes"]), f"Differences from {first}.")
    return Section("What each scenario changes", [shown] * bool(rows))
