"""A saved assessment as a model and its posterior draws, for the analyses that start from one."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np

from rorqual.analyses.assessment.inputs.priors import UnsavedPrior
from rorqual.analyses.assessment.inputs.reading import read_stock
from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.method.posterior import restore
from rorqual.analyses.assessment.method.solution import Solution
from rorqual.analyses.assessment.method.timeline import Timeline
from rorqual.errors import InputError
from rorqual.population.age_structured import AgeStructured
from rorqual.results.loading import load, read_summary, results_folder
from rorqual.results.provenance import changed_inputs
from rorqual.results.result import Result
from rorqual.results.saving import saved_summary
from rorqual.settings.confinement import confined
from rorqual.settings.reading import Scenario, SettingsSource

_SAME_SIZE = 1e-6


class Reopened(NamedTuple):
    """`solution` holds equally weighted draws, and `timeline` the same at the last known year."""

    model: StockModel
    solution: Solution
    timeline: Timeline
    effective_draws: float


def reopen(saved: object) -> Reopened:
    """Rebuild a result of `assess`, or the folder of one, from its own copies of its inputs.

    Data that were Python objects are missing from the model; the draws still reflect them.
    """
    result = open_assessment(saved)
    group = result.arrays.groups["posterior"]
    draws = {name: values[0] for name, (dims, values) in group.items() if len(dims) >= 2}
    model = _model(result)
    solution = restore(model, draws)
    living, trajectories = solution.project([("1+", model.year)])
    sizes = trajectories.size("1+", model.year)
    if len(living) != len(draws["K"]) or not np.allclose(sizes, draws["abundance"], _SAME_SIZE):
        raise InputError(
            f"this version of Rorqual does not reproduce the saved draws, which are from version "
            f"{result.summary['version']}. Run the assessment again."
        )
    timeline = Timeline.of(solution, result.summary["name"], carried_warnings(result))
    timeline = replace(timeline, warnings=[*_outdated(result, model, timeline), *timeline.warnings])
    effective = min(len(solution), result.summary["diagnostics"]["ess"])
    return Reopened(model, solution, timeline, effective)


def reopen_mixture(saved: object) -> list[Reopened]:
    """One assessment, or those of an average, each with as many draws as its weight earns it.

    The `effective_draws` of the parts add up to those of the whole.
    """
    result = open_assessment(saved, or_average=True)
    if not result.scenarios:
        return [reopen(result)]
    weights = result.summary["average"]["weights"]
    whole = {name: reopen(result.scenarios[name]) for name in weights}
    total = min(len(each.solution) for each in whole.values())
    counts = np.diff(np.rint(total * np.cumsum([0, *weights.values()]))).astype(np.int64)
    effective = 1 / sum(weights[name] ** 2 / each.effective_draws for name, each in whole.items())
    theirs = tuple(warning for each in result.scenarios.values() for warning in each.warnings)
    own = [f"The average warns: {each}" for each in result.warnings if not each.endswith(theirs)]
    parts = []
    for (model, solution, timeline, _), count in zip(whole.values(), counts, strict=True):
        if count:
            draws = np.arange(count) * len(solution) // count
            share = min(effective, total) * count / total
            stocks = replace(timeline.take(draws), warnings=[*own, *timeline.warnings])
            parts.append(Reopened(model, solution.take(draws), stocks, share))
    return parts


def as_settings(given: SettingsSource | Result) -> SettingsSource:
    """Settings as they are, or those that stand for an assessment given in their place."""
    if isinstance(given, Mapping) and "assessment" in given and "name" not in given:
        saved = given["assessment"]
        is_path = isinstance(saved, str | os.PathLike)
        found = saved_summary(Path(saved)) if is_path else getattr(saved, "summary", None)
        return {"name": found["name"], **given} if found and found.get("name") else given
    if isinstance(given, Result):
        summary = given.summary
    elif isinstance(given, str | os.PathLike) and _is_in_results(Path(given)):
        summary = read_summary(results_folder(given))
    else:
        return given
    if summary.get("analysis") != "assess" or ("scenarios" in summary and "average" not in summary):
        open_assessment(given)  # which says what is wrong
    return {"name": summary.get("name"), "assessment": given}


def _is_in_results(path: Path) -> bool:
    return path.is_dir() or path.name in {"summary.json", "posterior.nc", "report.html"}


def open_assessment(saved: object, or_average: bool = False) -> Result:
    """One scenario's result of `assess`, from itself or its folder."""
    is_folder = isinstance(saved, str | os.PathLike)
    result = load(saved) if isinstance(saved, str | os.PathLike) else saved
    where = f"{saved}: " if is_folder else ""
    if not isinstance(result, Result):
        raise InputError("this is not an assessment. Give the folder that `rorqual assess` wrote.")
    if (analysis := result.summary["analysis"]) != "assess":
        raise InputError(
            f"{where}these results of `rorqual {analysis}` have no posterior. Give those of "
            "`rorqual assess`."
        )
    if result.scenarios and not (or_average and "average" in result.summary):
        first = next(iter(result.scenarios))
        example = Path(str(saved), first) if is_folder else f'.scenarios["{first}"]'
        raise InputError(f"{where}this holds several scenarios. Give one, such as {example}.")
    return result


def _model(result: Result) -> StockModel:
    with TemporaryDirectory() as folder, confined(Path(folder)):
        settings = result.restore_inputs(folder)
        data = {name: own for name, own in settings.get("data", {}).items() if type(own) is dict}
        settings = _with_unsaved_priors(settings | {"data": data, "year": result.summary["year"]})
        return read_stock(Scenario(result.summary["scenario"], settings)).model


def _with_unsaved_priors(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _with_unsaved_priors(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_with_unsaved_priors(item) for item in value]
    is_object = isinstance(value, str) and value.startswith("<Python object ")
    return UnsavedPrior() if is_object else value


def assessment_name(result: Result) -> str:
    name, scenario = result.summary["name"], result.summary["scenario"]
    return str(name if scenario in {"reference", None} else f"{name}, {scenario}")


def carried_warnings(result: Result) -> list[str]:
    """What every result that rests on this assessment must say of it."""
    name = assessment_name(result)
    changed = [
        f"{Path(path).name} has changed since the assessment “{name}” was run. Its inputs were "
        "used as they stood then: run it again to bring it up to date."
        for path in changed_inputs(result.provenance)
    ]
    return changed + [f"The assessment “{name}” warns: {warning}" for warning in result.warnings]


def _outdated(result: Result, model: StockModel, timeline: Timeline) -> Iterator[str]:
    """The faults of version 1.0 that this assessment may have met."""
    stocks, has_future = timeline.dynamics, timeline.planned_years or timeline.capacity_changes
    faults = {
        "dropped the draws that die out before a later year of report_years": has_future
        and model.history.last_year > model.last_known_year,
        "dropped the draws that lag behind a falling K": model.target
        and "K" in model.parameters
        and (timeline.capacity_in(model.target.year) < 1).any(),
        "took MSY and Q0 from the females' ages and survival alone": isinstance(
            stocks, AgeStructured
        )
        and not stocks.life.sexes_are_alike,
    }
    if result._is_bare and (met := [words for words, applies in faults.items() if applies]):
        yield (
            f"The assessment “{assessment_name(result)}” is from version 1.0, which "
            f"{', and '.join(met)}. Run it again."
        )
