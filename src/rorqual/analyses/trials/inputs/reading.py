"""A trial's settings as a whole: one stock under several rules, or several species under a need."""

from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import Field

from rorqual.analyses.allocation.method.laws import Law
from rorqual.analyses.trials.inputs.goal import TuneSettings, read_goal
from rorqual.analyses.trials.inputs.rules import read_rule
from rorqual.analyses.trials.inputs.species import OperatingModelSettings, read_species
from rorqual.analyses.trials.inputs.values import (
    LONGEST_TRIAL,
    MOST_RULES,
    MOST_SPECIES,
    schedule_within,
)
from rorqual.analyses.trials.method.design import Need, Strategy, Trial
from rorqual.analyses.trials.method.schedule import Schedule
from rorqual.analyses.trials.method.tuning import Goal
from rorqual.settings.reading import Scenario
from rorqual.settings.schema import FileSettings, shown
from rorqual.size_limits import MAX_REPLICATES

_WITTINGS_LAWS: list[Law] = ["ranking", "even_catch", "even_exploitation", "even_recovery"]


class _TrialSettings(FileSettings):
    years: Annotated[int, Field(ge=2, le=LONGEST_TRIAL)] = 100
    replicates: Annotated[int, Field(ge=1, le=MAX_REPLICATES)] = 400


class _OneStockSettings(OperatingModelSettings, _TrialSettings):
    rules: Annotated[dict[str, Any], Field(min_length=1, max_length=MOST_RULES)] = Field(
        default={"cla": {"type": "cla"}}
    )
    tune: TuneSettings | None = None


class _SpeciesSettings(OperatingModelSettings):
    meat_tonnes_per_whale: Annotated[float, Field(gt=0, le=1000)]
    rule: Any = Field(default={"type": "cla"})


class _NeedSettings(_TrialSettings):
    need_tonnes: Annotated[Schedule, schedule_within(0.001, 1e9)]
    laws: Annotated[list[Law], Field(min_length=1)] = _WITTINGS_LAWS
    ranking: list[str] | None = None
    species: Annotated[dict[str, _SpeciesSettings], Field(min_length=1, max_length=MOST_SPECIES)]


@dataclass(frozen=True, eq=False)
class TrialInputs:
    """With a `goal`, the strategy to be tuned stands in the trial at the low end of its range."""

    trial: Trial
    goal: Goal | None
    warnings: list[str]


def read_trial(scenario: Scenario, replicates: int | None, seed: int) -> TrialInputs:
    """`replicates`, if given, replaces the number in the settings."""
    has_need = "species" in scenario.values or "need_tonnes" in scenario.values
    inputs = (_read_need if has_need else _read_one_stock)(scenario, replicates, seed)
    trial = inputs.trial
    most = MAX_REPLICATES // (len(trial.strategies) * len(trial.species))
    if trial.replicates > most:
        raise scenario.error(
            "replicates",
            f"{trial.replicates:,} are too many to keep for every "
            f"{'law and species' if has_need else 'rule'}. Give {most:,} or fewer.",
        )
    return inputs


def _read_one_stock(scenario: Scenario, replicates: int | None, seed: int) -> TrialInputs:
    settings = scenario.parse(_OneStockSettings)
    _check_names(scenario, "rules", settings.rules)
    species, warnings = read_species(scenario, "", settings, settings.years)
    goal, strategies = None, {}
    if settings.tune is not None:
        goal = read_goal(scenario, settings.tune, settings.rules, species)
        untuned = goal.strategy_at(goal.between[0])
        strategies[untuned.name] = untuned
    ordered = tuple(
        strategies.get(name) or Strategy(name, (read_rule(scenario, f"rules.{name}", table),))
        for name, table in settings.rules.items()
    )
    trial = Trial((species,), ordered, settings.years, replicates or settings.replicates, seed)
    return TrialInputs(trial, goal, warnings)


def _read_need(scenario: Scenario, replicates: int | None, seed: int) -> TrialInputs:
    for key in ("stock", "surveys", "removals", "changes", "rules"):
        if key in scenario.values:
            own = f"[species.NAME.{key.replace('rules', 'rule')}]"
            raise scenario.error(key, f"under a need, each species has its own. Move it to {own}.")
    if "tune" in scenario.values:
        raise scenario.error("tune", "a rule is tuned on one stock. Tune it in a file of its own.")
    settings = scenario.parse(_NeedSettings)
    names = list(settings.species)
    _check_names(scenario, "species", settings.species)
    if len(set(settings.laws)) < len(settings.laws):
        raise scenario.error("laws", "a law is named twice. Name each once.")
    if settings.ranking is None and "ranking" in settings.laws:
        raise scenario.error(
            "ranking", f"the ranking law needs this. List the species, as in {shown(names)}."
        )
    if settings.ranking is not None and sorted(settings.ranking) != sorted(names):
        raise scenario.error("ranking", f"name each species once: {', '.join(names)}.")
    read = [
        read_species(scenario, name, table, settings.years)
        for name, table in settings.species.items()
    ]
    rules = tuple(
        read_rule(scenario, f"species.{name}.rule", table.rule)
        for name, table in settings.species.items()
    )
    need = Need(
        settings.need_tonnes,
        tuple(table.meat_tonnes_per_whale for table in settings.species.values()),
        None if settings.ranking is None else tuple(map(names.index, settings.ranking)),
    )
    trial = Trial(
        tuple(species for species, _ in read),
        tuple(Strategy(law, rules, law) for law in settings.laws),
        settings.years,
        replicates or settings.replicates,
        seed,
        need,
    )
    warnings = [warning for _, warnings in read for warning in warnings]
    return TrialInputs(trial, None, warnings + _unequal_starts(trial))


def _unequal_starts(trial: Trial) -> list[str]:
    starts = {
        species.name: species.stocks.year
        for species in trial.species
        if species.stocks.assessment is not None
    }
    if len(set(starts.values())) < 2:
        return []
    listed = ", ".join(f"{name} {year}" for name, year in starts.items())
    return [
        f"The assessments are for different years ({listed}), and each was taken as year 0. "
        "Assess the species to one year."
    ]


def _check_names(scenario: Scenario, key: str, tables: dict[str, Any]) -> None:
    for name in tables:
        if not name.strip() or len(name) > 40 or not name.isprintable():
            raise scenario.error(key, f"{shown(name)} cannot be a name. Use 1 to 40 characters.")
