"""The [tune] table: which parameter of which rule is to meet which target."""

from typing import Annotated, Any

from pydantic import Field

from rorqual.analyses.trials.inputs.rules import as_table, read_rule, tunable_keys
from rorqual.analyses.trials.inputs.values import refuse_unknown
from rorqual.analyses.trials.method.design import Strategy, Trial
from rorqual.analyses.trials.method.tuning import Goal, quoted_statistics
from rorqual.errors import InputError, with_remark
from rorqual.settings.reading import Scenario
from rorqual.settings.schema import StrictModel, shown, suggestion


class TuneSettings(StrictModel):
    rule: str | None = None
    parameter: str
    between: Annotated[list[float], Field(min_length=2, max_length=2)]
    quantity: str = "final_depletion"
    statistic: str | None = None
    target: float


def read_goal(
    scenario: Scenario, settings: TuneSettings, rules: dict[str, Any], trial: Trial
) -> Goal:
    """The strategies of `trial` are not read."""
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
        return Strategy(name, (read_rule(scenario, key, complete, trial.species[0]),))

    low, high = settings.between
    if low >= high:
        raise scenario.error("tune.between", "give the lower end first, and then a higher one.")
    for end in (low, high):
        try:
            strategy_at(end)
        except InputError as error:
            raise with_remark(error, f"(With {parameter} = {end:g}, from tune.between.)") from None
    statistic = _statistic(scenario, settings, trial)
    where = f"{scenario.where}: tune"
    return Goal(
        strategy_at, parameter, (low, high), settings.quantity, statistic, settings.target, where
    )


def _statistic(scenario: Scenario, settings: TuneSettings, trial: Trial) -> str:
    quantity = settings.quantity
    if quantity == "continuing_catch" and not trial.species[0].has_lasting_yield:
        raise scenario.error(
            "tune.quantity",
            "only a lone stock with no changes has a continuing_catch. Choose another.",
        )
    quoted = quoted_statistics(trial)
    refuse_unknown(scenario, "tune.quantity", [quantity], quoted, "result")
    known = quoted[quantity]
    if settings.statistic is None:
        return known[0]
    if settings.statistic not in known:
        advice = suggestion(settings.statistic, known, "statistics")
        raise scenario.error(
            "tune.statistic", f"found {shown(settings.statistic)}. {advice}", choices=known
        )
    return settings.statistic
