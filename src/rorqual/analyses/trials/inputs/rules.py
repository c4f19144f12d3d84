"""The table that describes one rule under trial."""

import inspect
from collections.abc import Callable
from dataclasses import fields, replace
from statistics import NormalDist
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from rorqual.analyses.catch_limits.inputs.commission.parameters import read_parameters
from rorqual.analyses.catch_limits.method import pbr
from rorqual.analyses.catch_limits.method.cla.tuning import TUNED_PROBABILITIES, Tuning
from rorqual.analyses.trials.inputs.rule_files import load_function
from rorqual.analyses.trials.inputs.values import LONGEST_TRIAL, Fraction, refuse_together
from rorqual.analyses.trials.method.cla_rule import ClaRule
from rorqual.analyses.trials.method.function_rule import FunctionRule
from rorqual.analyses.trials.method.rules import ConstantCatch, PbrRule, Rule
from rorqual.errors import InputError
from rorqual.settings.reading import Scenario
from rorqual.settings.schema import StrictModel, shown, suggestion


class _ClaSettings(StrictModel):
    """The constants that are given replace those of the named tuning or the parameter file."""

    type: Literal["cla"]
    tuning: float | str | None = None
    parameters: str | None = None
    probability: float | None = None
    slope: float | None = None
    protection_level: float | None = None
    grace_years: float | None = None
    phase_out_rate: float | None = None
    cycle_years: int | None = None

    @model_validator(mode="after")
    def _check_combination(self) -> Self:
        refuse_together(self, "tuning", ["parameters", "probability"])
        return self

    def rule(self, scenario: Scenario, key: str) -> Rule:
        base = read_parameters(scenario.path(self.parameters)) if self.parameters else Tuning()
        given = self.model_dump(include={field.name for field in fields(base)}, exclude_none=True)
        if self.tuning is not None:
            named = {k: p for name, p in TUNED_PROBABILITIES.items() for k in (name, float(name))}
            if self.tuning not in named:
                raise scenario.error(
                    f"{key}.tuning",
                    f"found {shown(self.tuning)}. Give one of {', '.join(TUNED_PROBABILITIES)}.",
                )
            given["probability"] = named[self.tuning]
        try:
            return ClaRule(replace(base, **given))
        except InputError as error:
            raise scenario.error("", f"{key}.{error}") from None


class _PbrSettings(StrictModel):
    type: Literal["pbr"]
    max_growth_rate: Annotated[float, Field(gt=0, le=0.5)] = pbr.CETACEAN_GROWTH_RATE
    recovery_factor: Annotated[float, Field(gt=0, le=1)] = pbr.DEFAULT_RECOVERY_FACTOR
    quantile: Fraction = 0.2

    def rule(self, scenario: Scenario, key: str) -> Rule:
        usual = self.quantile == 0.2
        z = pbr.Z_20TH_PERCENTILE if usual else -NormalDist().inv_cdf(self.quantile)
        return PbrRule(self.max_growth_rate, self.recovery_factor, z)


class _ConstantSettings(StrictModel):
    type: Literal["constant"]
    catch: Annotated[float, Field(ge=0, le=1e9)]

    def rule(self, scenario: Scenario, key: str) -> Rule:
        return ConstantCatch(self.catch)


class _FunctionSettings(StrictModel):
    type: Literal["function"] = "function"
    function: str | Callable[..., Any]
    cycle_years: Annotated[int, Field(ge=1, le=LONGEST_TRIAL)] = 1
    arguments: dict[str, Any] = Field(default_factory=dict)

    def rule(self, scenario: Scenario, key: str) -> Rule:
        function = self.function
        if isinstance(function, str):
            function = load_function(scenario, f"{key}.function", function)
        try:
            inspect.signature(function).bind("data", **self.arguments)
        except TypeError as error:
            raise scenario.error(
                key,
                f"the function cannot be called as function(data, **arguments): {error}. Let it "
                "take the data first, and give its other arguments in the table `arguments`.",
            ) from None
        except ValueError:
            pass  # compiled functions may have no signature
        return FunctionRule(function, f"{scenario.where}: {key}", self.cycle_years, self.arguments)


_TYPES: dict[str, type[_ClaSettings | _PbrSettings | _ConstantSettings | _FunctionSettings]] = {
    "cla": _ClaSettings,
    "pbr": _PbrSettings,
    "constant": _ConstantSettings,
    "function": _FunctionSettings,
}


def as_table(scenario: Scenario, key: str, value: Any) -> dict[str, Any]:
    """A rule's table with its type. From Python, a bare function will do for one."""
    table = {"function": value} if callable(value) else value
    if not isinstance(table, dict):
        raise scenario.error(key, f'found {shown(value)}. Give a table, as in {{ type = "cla" }}.')
    table = {"type": "function", **table} if "function" in table else table
    kind = table.get("type")
    if not isinstance(kind, str) or kind not in _TYPES:
        found = "this setting is missing" if kind is None else f"found {shown(kind)}"
        raise scenario.error(
            f"{key}.type", f"{found}. {suggestion(kind, _TYPES, 'types')}", choices=_TYPES
        )
    return table


def read_rule(scenario: Scenario, key: str, value: Any) -> Rule:
    table = as_table(scenario, key, value)
    return scenario.parse(_TYPES[table["type"]], table, key=key).rule(scenario, key)


def tunable_keys(kind: str) -> list[str]:
    """The keys of a built-in type of rule that can take any number in a range."""
    known = _TYPES[kind].model_fields
    return [key for key, field in known.items() if field.annotation in (float, float | None)]
