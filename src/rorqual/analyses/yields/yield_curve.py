"""Yield and stock-recruitment curves."""

import math
from collections.abc import Sequence

import numpy as np

from rorqual.analyses.assessment.inputs.life_history import LifeHistoryInputs
from rorqual.analyses.assessment.method.future_doubts import beyond_a_yield
from rorqual.analyses.assessment.method.model import NOISE_PARAMETERS
from rorqual.analyses.assessment.method.prior_stocks import central_values, draw_stocks
from rorqual.analyses.assessment.saved import as_settings, reopen
from rorqual.analyses.running import run_scenarios
from rorqual.analyses.yields.inputs import (
    YieldInputs,
    check_msyr,
    read_yield_cases,
    shared_with_lasting_deaths,
)
from rorqual.analyses.yields.method import YieldCase, freed_for_msyr, yield_case
from rorqual.analyses.yields.report.result import yield_result
from rorqual.errors import InputError
from rorqual.results.result import Result
from rorqual.settings.reading import Scenario, SettingsSource
from rorqual.spelling import Option

_DRAWS_FOR_MEDIANS = 4_000


def yield_curve(
    settings: SettingsSource | Result,
    *,
    msyr: float | Sequence[float] | None = None,
    scenario: str | None = None,
    all_scenarios: bool = False,
) -> Result:
    """Draw the sustainable yield and the births at each stock size, for each way to harvest.

    A parameter with a prior or a posterior is held at its median.

    Parameters
    ----------
    settings
        A TOML file with a life history, such as a stock file, or the folder of an assessment. In
        Python, also a dict, or a result of `assess`.
    msyr
        Draw one curve for each of these values of MSYR, such as 0.01 and 0.04, with survival and
        MSYL unchanged.
    scenario
        Run this scenario of the file, not the reference.
    all_scenarios
        Run every scenario, and compare them.

    Returns
    -------
    Result
        `summary["estimates"]` has MSYR, MSYL and MSY for each component, and `tables["curves"]`
        the curves.
    """
    rates, source = None if msyr is None else check_msyr(msyr), as_settings(settings)

    def read(each: Scenario) -> Result:
        inputs, values = _from_priors(each) if source is settings else _from_posterior(each)
        if inputs.life.model.has_process_error:
            inputs.life.notes.append("The yields are those of the model without its process error.")
        values = {name: value for name, value in values.items() if name not in NOISE_PARAMETERS}
        with each.blamed():
            cases = _cases(inputs, values, rates)
        life = inputs.life
        return yield_result(cases, life.notes, life.warnings, life.references, life.tables)

    return run_scenarios(
        source,
        read,  # the curves take no time, and only they show whether such a stock can be
        lambda result: result,
        scenario=scenario,
        all_scenarios=all_scenarios,
        options={"msyr": rates},
    )


def _from_priors(scenario: Scenario) -> tuple[YieldInputs, dict[str, float]]:
    inputs = read_yield_cases(scenario)
    model = inputs.life.model
    if not model.priors:
        return inputs, {name: v for name, v in model.parameters.items() if isinstance(v, float)}
    with scenario.blamed():
        draws, _ = draw_stocks(model, _DRAWS_FOR_MEDIANS, seed=1)
    inputs.life.notes.append(
        "Each parameter with a prior is at its median among the possible stocks; no data were used."
    )
    return inputs, central_values(model.biology, draws)


def _from_posterior(scenario: Scenario) -> tuple[YieldInputs, dict[str, float]]:
    saved = scenario.values["assessment"]
    reopened = reopen(scenario.path(saved) if isinstance(saved, str) else saved)
    model, draws, timeline, _ = reopened
    notes = ["Each parameter is at its posterior median."]
    warnings = [*timeline.warnings, *beyond_a_yield(timeline, model.year, "These yields are")]
    lasting = [event for event in model.events if event.is_lasting]
    left = math.prod((1 - draws.values[event.parameter] for event in lasting), start=1.0)
    warnings += shared_with_lasting_deaths([e.name for e in lasting], 1 - float(np.median(left)))
    values = central_values(model.biology, draws)
    values.pop("initial_depletion", None)
    if model.capacity:
        values["K"] = float(np.median(draws.K * timeline.capacity_in(model.year)))
        notes.append(f"K is that of {model.year}, the status year.")
    life = LifeHistoryInputs(model, notes, warnings, [], {})
    return YieldInputs(life), values


def _cases(
    inputs: YieldInputs, values: dict[str, float], rates: list[float] | None
) -> dict[str, YieldCase]:
    biology, name, listed = inputs.life.model.biology, inputs.varied, inputs.values
    if rates is not None:
        if name not in {None, "msyr"}:
            raise InputError(
                f"parameters.{name} is a list, and so is {Option('msyr')}. Keep one of them.",
                setting="msyr",
            )
        values, name, listed = freed_for_msyr(yield_case(biology, values)), "msyr", rates
    if name is None:
        return {"estimate": yield_case(biology, values)}
    return {
        f"{name}={value:.10g}": yield_case(biology, values | {name: value}, f"{name} = {value:g}")
        for value in listed
    }
