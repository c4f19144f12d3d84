"""The algorithm's parameters: a named tuning, single settings, or the Commission's file."""

from dataclasses import fields
from typing import Any

from rorqual.analyses.catch_limits.inputs.commission.parameters import read_parameters
from rorqual.analyses.catch_limits.inputs.settings import LimitSettings, refuse_together
from rorqual.analyses.catch_limits.method.cla.tuning import TUNED_PROBABILITIES, Tuning
from rorqual.errors import InputError
from rorqual.settings.reading import Scenario
from rorqual.settings.schema import shown, suggestion

_OWN_KEYS = ("probability", "slope")


def read_tuning(scenario: Scenario, settings: LimitSettings) -> Tuning:
    if isinstance(settings.parameters, str):
        refuse_together(scenario, "parameters", ("tuning", *_OWN_KEYS), "whose file sets it")
        return read_parameters(scenario.path(settings.parameters))
    refuse_together(scenario, "tuning", _OWN_KEYS, "which sets the probability and the slope")
    values: dict[str, Any] = dict(settings.parameters or {})
    known = [field.name for field in fields(Tuning) if field.name not in _OWN_KEYS]
    for key in values:
        if key not in known:
            advice = "Give it outside this table." if key in _OWN_KEYS else suggestion(key, known)
            raise scenario.error(f"parameters.{key}", f"unknown key. {advice}")
    values |= settings.model_dump(include=set(_OWN_KEYS), exclude_none=True)
    if settings.tuning is not None:
        values["probability"] = _tuned_probability(scenario, settings.tuning)
    try:
        return Tuning(**values)
    except InputError as error:
        key, problem = error.setting or "", error.problem
        raise scenario.error(key if key in _OWN_KEYS else f"parameters.{key}", problem) from None


def _tuned_probability(scenario: Scenario, tuning: float | str) -> float:
    for name, probability in TUNED_PROBABILITIES.items():
        if tuning in {name, float(name), str(float(name))}:
            return probability
    raise scenario.error(
        "tuning",
        f"there is no tuning {shown(tuning)}. Give one of {', '.join(TUNED_PROBABILITIES)}, "
        f"or set {scenario.setting('probability')}.",
    )
