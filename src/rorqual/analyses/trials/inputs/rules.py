"""The table that describes one rule under trial."""

import inspect
from collections.abc import Callable
from dataclasses import fields, replace
from statistics import NormalDist
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from rorqual.analyses.catch_limits.inputs.commission.parameters import read_parameters
from rorqual.analyses.catch_limits.method import interim, pbr
from rorqual.analyses.catch_limits.method.cla.tuning import TUNED_PROBABILITIES, Tuning
from rorqual.analyses.trials.inputs.grounds import GroundSettings, read_grounds
from rorqual.analyses.trials.inputs.rule_files import load_function
from rorqual.analyses.trials.inputs.values import (
    LONGEST_TRIAL,
    Fraction,
    refuse_together,
    refuse_unknown,
)
from rorqual.analyses.trials.method.area_rules import AreaRule, ConstantCatch, Grounds
from rorqual.analyses.trials.method.cla_rule import Cla
from rorqual.analyses.trials.method.design import Species
from rorqual.analyses.trials.method.function_rule import FunctionRule
from rorqual.analyses.trials.method.rules import Interim, Pbr, Rule
from rorqual.errors import InputError
from rorqual.settings.reading import Scenario
from rorqual.settings.schema import shown, suggestion
from rorqual.spelling import Key

_Cycle = Annotated[int, Field(ge=1, le=LONGEST_TRIAL)]
_Whales = Annotated[float, Field(ge=0, le=1e9)]


class _ClaSettings(GroundSettings):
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

    def rule(self, scenario: Scenario, key: str, grounds: Grounds) -> Rule:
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
            return AreaRule(Cla(replace(base, **given)), grounds)
        except InputError as error:
            raise scenario.error("", f"{key}.{error}") from None


class _PbrSettings(GroundSettings):
    type: Literal["pbr"]
    max_growth_rate: Annotated[float, Field(gt=0, le=0.5)] = pbr.CETACEAN_GROWTH_RATE
    recovery_factor: Annotated[float, Field(gt=0, le=1)] = pbr.DEFAULT_RECOVERY_FACTOR
    quantile: Fraction = 0.2
    cycle_years: _Cycle = 1

    def rule(self, scenario: Scenario, key: str, grounds: Grounds) -> Rule:
        usual = self.quantile == 0.2
        z = pbr.Z_20TH_PERCENTILE if usual else -NormalDist().inv_cdf(self.quantile)
        procedure = Pbr(self.max_growth_rate, self.recovery_factor, z, self.cycle_years)
        return AreaRule(procedure, grounds)


class _InterimSettings(GroundSettings):
    type: Literal["interim"]
    weighted: bool = False
    cycle_years: _Cycle = interim.BLOCK_YEARS

    def rule(self, scenario: Scenario, key: str, grounds: Grounds) -> Rule:
        return AreaRule(Interim(self.weighted, self.cycle_years), grounds)


class _ConstantSettings(GroundSettings):
    type: Literal["constant"]
    catch: _Whales
    cycle_years: _Cycle = 1

    def rule(self, scenario: Scenario, key: str, grounds: Grounds) -> Rule:
        if len(grounds.taken_in) > 1:
            example = Key(f"{key}.catch", dict.fromkeys(grounds.taken_in, 0))
            raise scenario.error(f"{key}.catch", f"give one for each Small Area, as in {example}.")
        return ConstantCatch(dict.fromkeys(grounds.taken_in, self.catch), grounds, self.cycle_years)


class _ConstantByAreaSettings(GroundSettings):
    type: Literal["constant"]
    catch: dict[str, _Whales]
    cycle_years: _Cycle = 1

    def rule(self, scenario: Scenario, key: str, grounds: Grounds) -> Rule:
        if "" in grounds.places:
            raise scenario.error(f"{key}.catch", "a lone stock has no areas. Give one number.")
        refuse_unknown(scenario, f"{key}.catch", self.catch, grounds.places, "area")
        return ConstantCatch(self.catch, grounds, self.cycle_years)


class _FunctionSettings(GroundSettings):
    type: Literal["function"] = "function"
    function: str | Callable[..., Any]
    cycle_years: _Cycle = 1
    arguments: dict[str, Any] = Field(default_factory=dict)

    def rule(self, scenario: Scenario, key: str, grounds: Grounds) -> Rule:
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
        where = f"{scenario.where}: {key}"
        return FunctionRule(function, where, grounds, self.cycle_years, self.arguments)


_TYPES: dict[str, Any] = {
    "cla": _ClaSettings,
    "pbr": _PbrSettings,
    "interim": _InterimSettings,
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


def read_rule(scenario: Scenario, key: str, value: Any, species: Species) -> Rule:
    table = as_table(scenario, key, value)
    kind = table["type"]
    is_by_area = kind == "constant" and isinstance(table.get("catch"), dict)
    settings = scenario.parse(
        _ConstantByAreaSettings if is_by_area else _TYPES[kind], table, key=key
    )
    needs_totals = kind not in {"constant", "function"}
    grounds = read_grounds(scenario, key, settings, species, needs_totals=needs_totals)
    rule: Rule = settings.rule(scenario, key, grounds)
    return rule


def tunable_keys(kind: str) -> list[str]:
    """The keys of a built-in type of rule that can take any number in a range."""
    known = _TYPES[kind].model_fields
    return [key for key, field in known.items() if field.annotation in (float, float | None)]
