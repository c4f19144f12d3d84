"""The posterior yields of a saved assessment, for strike limits and allocations."""

import os
from pathlib import Path

import numpy as np

from rorqual.analyses.assessment.method.posterior_yield import PosteriorYield, Yield
from rorqual.errors import InputError
from rorqual.estimation.levels import LEVELS
from rorqual.results.loading import load
from rorqual.results.provenance import changed_inputs
from rorqual.results.result import Result
from rorqual.settings.reading import Scenario


def read_yield(scenario: Scenario, key: str, assessment: object, quantity: Yield) -> PosteriorYield:
    """The yield of the assessment that the setting `key` names."""
    source = scenario.path(assessment) if isinstance(assessment, str | os.PathLike) else assessment
    with scenario.blamed(key):
        return posterior_yield(source, quantity)


def posterior_yield(source: object, quantity: Yield) -> PosteriorYield:
    """`source` is the folder of an assessment's results, or the result itself."""
    result = load(source) if isinstance(source, Path) else source
    if not isinstance(result, Result):
        raise InputError("this is not an assessment. Give the folder that `rorqual assess` wrote.")
    summary, where = result.summary, f"{source}: " if isinstance(source, Path) else ""
    posterior = result.arrays.groups.get("posterior", {})
    if not posterior and result.scenarios:
        raise InputError(
            f"{where}this compares several scenarios. Give one of them, such as "
            f"{next(iter(result.scenarios))}."
        )
    if quantity not in posterior:
        raise InputError(
            f"{where}these results of `rorqual {summary['analysis']}` have no posterior of "
            f"{quantity}. Give those of `rorqual assess`."
        )
    draws = np.asarray(posterior[quantity][1], dtype=np.float64).ravel()
    if not np.isfinite(draws).all():
        raise InputError(
            f"{where}{quantity} has no value in some draws of this assessment. Use another yield."
        )
    name = summary["name"]
    if summary["scenario"] not in {"reference", None}:
        name += f", {summary['scenario']}"
    warnings = [f"The assessment “{name}” warns: {warning}" for warning in result.warnings]
    warnings += [
        f"{Path(path).name} has changed since the assessment “{name}” was run. Run it again."
        for path in changed_inputs(result.provenance)
    ]
    ess = summary["diagnostics"].get("ess") or np.inf
    statistics = summary.get("posterior", {}).get(quantity, {})
    reported = {p: statistics[key] for key, p in LEVELS.items() if key in statistics}
    return PosteriorYield(draws, ess, reported, summary.get("year"), name, warnings)
