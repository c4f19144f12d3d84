"""A trial's settings as a whole: one stock under several rules, or several species under a need."""

from dataclasses import dataclass, field, replace
from typing import Annotated, Any

from pydantic import Field

from rorqual.analyses.allocation.method.laws import Law
from rorqual.analyses.trials.inputs.goal import TuneSettings, read_goal
from rorqual.analyses.trials.inputs.ocean import OceanSettings, read_ocean, refuse_own_start
from rorqual.analyses.trials.inputs.rules import read_rule
from rorqual.analyses.trials.inputs.species import LoneStockSettings, read_lone_stock
from rorqual.analyses.trials.inputs.values import (
    LONGEST_TRIAL,
    MOST_RULES,
    MOST_SPECIES,
    check_names,
    schedule_within,
)
from rorqual.analyses.trials.method.design import Need, Strategy, Trial
from rorqual.analyses.trials.method.schedule import Schedule
from rorqual.analyses.trials.method.tuning import Goal
from rorqual.settings.kinds import other_kind
from rorqual.settings.reading import Scenario
from rorqual.settings.schema import FileSettings, shown
from rorqual.size_limits import MAX_REPLICATES
from rorqual.tables.reading import Reading

_WITTINGS_LAWS: list[Law] = ["ranking", "even_catch", "even_exploitation", "even_recovery"]


class _TrialSettings(FileSettings):
    years: Annotated[int, Field(ge=2, le=LONGEST_TRIAL)] = 100
    replicates: Annotated[int, Field(ge=1, le=MAX_REPLICATES)] = 400


class _RulesSettings(_TrialSettings):
    rules: Annotated[dict[str, Any], Field(min_length=1, max_length=MOST_RULES)] = Field(
        default={"cla": {"type": "cla"}}
    )
    need: Annotated[Schedule, schedule_within(0.001, 1e9)] | None = None
    tune: TuneSettings | None = None


class _OneStockSettings(LoneStockSettings, _RulesSettings):
    pass


class _SeveralStocksSettings(OceanSettings, _RulesSettings):
    verdicts: bool = True


class _SpeciesSettings(LoneStockSettings):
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
    readings: dict[str, Reading] = field(default_factory=dict)
    wants_verdicts: bool = False


def read_trial(scenario: Scenario, replicates: int | None, seed: int) -> TrialInputs:
    """`replicates`, if given, replaces the number in the settings."""
    has_need = "species" in scenario.values or "need_tonnes" in scenario.values
    inputs = (_read_need if has_need else _read_rules)(scenario, replicates, seed)
    trial = inputs.trial
    stocks = sum(len(species.ocean.stocks) for species in trial.species)
    most = MAX_REPLICATES // (len(trial.strategies) * stocks)
    if trial.replicates > most:
        each = "law and species" if has_need else "rule" + " and stock" * (stocks > 1)
        raise scenario.error(
            "replicates",
            f"{trial.replicates:,} are too many to keep for every {each}. Give {most:,} or fewer.",
        )
    return inputs


def _read_rules(scenario: Scenario, replicates: int | None, seed: int) -> TrialInputs:
    settings: _OneStockSettings | _SeveralStocksSettings
    if "stocks" in scenario.values:
        refuse_own_start(scenario)
        settings = scenario.parse(_SeveralStocksSettings)
        species, warnings, readings = read_ocean(scenario, settings, settings.years)
        wants_verdicts = settings.verdicts
    else:
        own_keys = (
            _SeveralStocksSettings.model_fields.keys() - _OneStockSettings.model_fields.keys()
        )
        for key in sorted(own_keys & scenario.values.keys()):
            if other_kind(scenario.values, _SeveralStocksSettings.model_fields):
                break  # parsing says which command the file is for
            raise scenario.error(
                key, "only a trial with [stocks] has this. Add that table, or delete this."
            )
        settings = scenario.parse(_OneStockSettings)
        species, warnings = read_lone_stock(scenario, "", settings, settings.years)
        readings, wants_verdicts = {}, False
    check_names(scenario, "rules", settings.rules)
    count = replicates or settings.replicates
    trial = Trial((species,), (), settings.years, count, seed, envelope=settings.need)
    goal, strategies = None, {}
    if settings.tune is not None:
        goal = read_goal(scenario, settings.tune, settings.rules, trial)
        untuned = goal.strategy_at(goal.between[0])
        strategies[untuned.name] = untuned
    ordered = tuple(
        strategies.get(name)
        or Strategy(name, (read_rule(scenario, f"rules.{name}", table, species),))
        for name, table in settings.rules.items()
    )
    return TrialInputs(replace(trial, strategies=ordered), goal, warnings, readings, wants_verdicts)


def _read_need(scenario: Scenario, replicates: int | None, seed: int) -> TrialInputs:
    for key in ("stock", "surveys", "removals", "changes", "rules"):
        if key in scenario.values:
            own = f"[species.NAME.{key.replace('rules', 'rule')}]"
            raise scenario.error(key, f"under a need, each species has its own. Move it to {own}.")
    if "tune" in scenario.values:
        raise scenario.error("tune", "a rule is tuned on one stock. Tune it in a file of its own.")
    settings = scenario.parse(_NeedSettings)
    names = list(settings.species)
    check_names(scenario, "species", settings.species)
    if len(set(settings.laws)) < len(settings.laws):
        raise scenario.error("laws", "a law is named twice. Name each once.")
    if settings.ranking is None and "ranking" in settings.laws:
        raise scenario.error(
            "ranking", f"the ranking law needs this. List the species, as in {shown(names)}."
        )
    if settings.ranking is not None and sorted(settings.ranking) != sorted(names):
        raise scenario.error("ranking", f"name each species once: {', '.join(names)}.")
    read = [
        read_lone_stock(scenario, name, table, settings.years)
        for name, table in settings.species.items()
    ]
    rules = tuple(
        read_rule(scenario, f"species.{name}.rule", table.rule, species)
        for (name, table), (species, _) in zip(settings.species.items(), read, strict=True)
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
