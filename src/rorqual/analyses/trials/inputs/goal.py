"""The [tune] table: which parameter of which rule is to meet which target."""

from typing import Annotated, Any, Literal

from pydantic import Field

from rorqual.analyses.trials.inputs.rules import as_table, read_rule, tunable_keys
from rorqual.analyses.trials.method.design import Species, Strategy
from rorqual.analyses.trials.method.statistics import STATISTICS
from rorqual.analyses.trials.method.tuning import Goal
from rorqual.errors import InputError
from rorqual.settings.reading import Scenario
from rorqual.settings.schema import StrictModel, shown, suggestion

_LONE_STATISTICS = {"aav": "pooled", "above_msyl": "mean"}


class TuneSettings(StrictModel):
    rule: str | None = None
    parameter: str
    between: Annotated[list[float], Field(min_length=2, max_length=2)]
    quantity: Literal[
        "final_depletion",
        "lowest_depletion",
        "recovery",
        "above_msyl",
        "total_catch",
        "mean_catch",
        "continuing_catch",
        "aav",
    ] = "final_depletion"
    statistic: str | None = None
    target: float


def read_goal(
    scenario: Scenario, settings: TuneSettings, rules: dict[str, Any], species: Species
) -> Goal:
    name = settings.rule
    if name is None and len(rules) == 1:
        (name,) = rules
    if name is None or name not in rules:
        found = "say which rule to tune" if name is None else f"there is no rule {shown(name)}"
        raise scenario.error(
            "tune.rule", f"{found}. {suggestion(name, rules, 'rules')}", choices=rules
        )
    key, parameter = f"rules.{name}", settings.parameter
    table = as_table(scenario, key, rules[name])
    is_function = table["type"] == "function"
    if not is_function and parameter not in (known := tunable_keys(table["type"])):
        advice = suggestion(parameter, known, "parameters")
        raise scenario.error("tune.parameter", f"found {shown(parameter)}. {advice}")
    fixed = table.get("arguments", {}) if is_function else table
    if not isinstance(fixed, dict):
        raise scenario.error(f"{key}.arguments", f"found {shown(fixed)}. Give a table.")
    if parameter in fixed:
        raise scenario.error(
            "tune.parameter", f"{key} also fixes {parameter}. Delete it there, to have it tuned."
        )

    def strategy_at(value: float) -> Strategy:
        tuned = {**fixed, parameter: value}
        complete = {**table, "arguments": tuned} if is_function else tuned
        return Strategy(name, (read_rule(scenario, key, complete),))

    low, high = settings.between
    if low >= high:
        raise scenario.error("tune.between", "give the lower end first, and then a higher one.")
    for end in (low, high):
        try:
            strategy_at(end)
        except InputError as error:
            raise error.adding(f"(With {parameter} = {end:g}, from tune.between.)") from None
    statistic = _statistic(scenario, settings, species)
    where = f"{scenario.where}: tune"
    return Goal(
        strategy_at, parameter, (low, high), settings.quantity, statistic, settings.target, where
    )


def _statistic(scenario: Scenario, settings: TuneSettings, species: Species) -> str:
    quantity = settings.quantity
    if quantity == "continuing_catch" and not species.has_lasting_yield:
        raise scenario.error(
            "tune.quantity", "a stock with changes has no continuing_catch. Choose another."
        )
    known = (_LONE_STATISTICS[quantity],) if quantity in _LONE_STATISTICS else STATISTICS
    if settings.statistic is None:
        return known[0]
    if settings.statistic not in known:
        advice = suggestion(settings.statistic, known, "statistics")
        raise scenario.error(
            "tune.statistic", f"found {shown(settings.statistic)}. {advice}", choices=known
        )
    return settings.statistic
