"""Futures under catches or bycatch."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from rorqual.analyses.assessment.inputs.components import read_components
from rorqual.analyses.assessment.inputs.future import check_ended_events
from rorqual.analyses.assessment.method.future_doubts import NOTABLE_CHANCE, plan_in_words
from rorqual.analyses.assessment.method.prior_stocks import draw_stocks
from rorqual.analyses.assessment.method.timeline import Timeline
from rorqual.analyses.assessment.saved import as_settings, reopen_mixture
from rorqual.analyses.projection.inputs.arguments import as_changes, with_changes
from rorqual.analyses.projection.inputs.reading import (
    ProjectionSettings,
    read_projection,
    read_removals,
    read_start,
)
from rorqual.analyses.projection.method.decision import Choice, decide
from rorqual.analyses.projection.method.future import Outset
from rorqual.analyses.projection.report.basis import Basis
from rorqual.analyses.projection.report.result import projection_result
from rorqual.analyses.running import run_scenarios
from rorqual.doubts import Doubt, Remedy
from rorqual.population.age_structured import AgeStructured
from rorqual.population.components import Output
from rorqual.population.herd import Herd
from rorqual.results.numbers import percent
from rorqual.results.result import Result
from rorqual.settings.reading import Scenario, SettingsSource
from rorqual.spelling import Key

_DEFAULT_DRAWS = 2_000


def project(
    settings: SettingsSource | Result,
    *,
    catch: float | Sequence[float] | None = None,
    catch_rate: float | Sequence[float] | None = None,
    bycatch: float | Sequence[float] | None = None,
    bycatch_rate: float | Sequence[float] | None = None,
    years: int | None = None,
    goal: float | str | None = None,
    probability: float | None = None,
    scenario: str | None = None,
    all_scenarios: bool = False,
    seed: int = 1,
    threads: int | None = None,
) -> Result:
    """Project a stock under several removals, and find the largest that meets a recovery goal.

    Parameters
    ----------
    settings
        The folder of an assessment or an average, or a TOML file that names one or gives a life
        history. The other options replace what it says. In Python, also a result of `assess`, or
        a dict.
    catch
        Whales killed a year. Each value, such as 50, 100 and 150, is one option.
    catch_rate
        The fraction of the recruited whales killed a year.
    bycatch
        Animals killed a year, evenly at all ages from one up.
    bycatch_rate
        The fraction of the animals aged 1+ killed a year.
    years
        How far to project. By default, 100 years.
    goal
        The level to reach: msyl (the default), or a share of K.
    probability
        The chance of reaching it that the largest removal must leave. By default, 0.95.
    scenario
        Run this scenario of the file, not the reference.
    all_scenarios
        Run every scenario, and compare them.
    seed
        The same seed gives the same numbers on any threads, and every option the same luck.
    threads
        How many threads to use. By default, one a core.

    Returns
    -------
    Result
        `summary["options"]` is the decision table, and `summary["largest_removal"]` is None if no
        removal meets the goal. The tables are "decision", "trajectories", "risk" and, after
        an assessment, "history".
    """
    arguments: dict[str, Any] = {
        "catch": catch,
        "catch_rate": catch_rate,
        "bycatch": bycatch,
        "bycatch_rate": bycatch_rate,
        "years": years,
        "goal": goal,
        "probability": probability,
    }
    changes = as_changes(arguments)

    def read(each: Scenario) -> tuple[Outset, Choice, Basis]:
        return _read(replace(each, values=with_changes(each.values, changes)), seed)

    def analyse(inputs: tuple[Outset, Choice, Basis]) -> Result:
        outset, choice, basis = inputs
        return projection_result(decide(outset, choice, threads), basis)

    return run_scenarios(
        as_settings(settings),
        read,
        analyse,
        scenario=scenario,
        all_scenarios=all_scenarios,
        options=arguments | {"seed": seed, "threads": threads},
    )


def _read(scenario: Scenario, seed: int) -> tuple[Outset, Choice, Basis]:
    settings = read_projection(scenario)
    read = _from_life_history if settings.assessment is None else _from_assessment
    outset, basis = read(scenario, settings, seed)
    removals = read_removals(scenario, settings, outset)
    warnings, tables = [*basis.warnings, *removals.warnings], {**basis.tables, **removals.tables}
    choice = replace(removals.choice, components=_components(scenario, settings, outset, basis))
    return outset, choice, replace(basis, warnings=warnings, tables=tables)


def _components(
    scenario: Scenario, settings: ProjectionSettings, outset: Outset, basis: Basis
) -> Mapping[str, Output]:
    """By default those that the assessment reported, if every model of an average has them."""
    has_ages = all(isinstance(part.stocks.dynamics, AgeStructured) for part in outset.parts)
    if settings.report_components is not None:
        return read_components(scenario, settings.report_components, has_ages=has_ages)
    reported = basis.model.report_components.items()
    return {name: output for name, output in reported if has_ages or name == "replacement_yield"}


def _from_life_history(
    scenario: Scenario, settings: ProjectionSettings, seed: int
) -> tuple[Outset, Basis]:
    start = read_start(scenario, settings)
    has_chance = start.model.priors or start.model.has_process_error or settings.has_chance
    count = (settings.replicates or _DEFAULT_DRAWS) if has_chance else 1
    with scenario.blamed():
        draws, feasible = draw_stocks(start.model, count, seed)
    herd = Herd.stable(draws.stocks, draws.K, draws.start, "1+")
    stocks = Timeline.without_past(herd, settings.year or 0, draws.values)
    outset = Outset.of([stocks], seed).meeting(settings.changes.die_offs)
    notes, references = start.notes, start.references
    return outset, Basis(
        start.model, None, count, feasible, notes, references, start.warnings, start.tables
    )


def _from_assessment(
    scenario: Scenario, settings: ProjectionSettings, seed: int
) -> tuple[Outset, Basis]:
    saved = settings.assessment
    with scenario.blamed("assessment"):
        parts = reopen_mixture(scenario.path(saved) if isinstance(saved, str) else saved)
    stocks = [part.timeline for part in parts]
    outset, notes = Outset.of(stocks, seed), []
    warnings = list(dict.fromkeys(warning for each in stocks for warning in each.warnings))
    planned = max(stocks, key=lambda each: each.planned_years.stop)
    if settings.planned_catches == "replace":
        if len({each.year for each in stocks}) > 1:
            raise scenario.error(
                "planned_catches",
                "the averaged scenarios are known up to different years, so they have no one "
                "year to start from. Delete this.",
            )
        if planned.planned_years:
            notes.append(f"The options took the place of {plan_in_words(planned)}.")
    else:
        outset = outset.after_plan()
        if planned.planned_years:
            notes.append(f"Before it began, {plan_in_words(planned)} were taken as a plan.")
        if (lost := float((outset.abundance == 0).mean())) > NOTABLE_CHANCE:
            warnings.insert(0, _lethal_plan(planned, outset.first_year, lost))
    starting = [part.stocks for part in outset.parts]
    ended = check_ended_events(scenario, "ended_events", settings.ended_events, starting)
    outset = outset.meeting(settings.changes.die_offs, ended)
    effective = sum(part.effective_draws for part in parts)
    return outset, Basis(
        parts[0].model, planned.assessment, effective, notes=notes, warnings=warnings
    )


def _lethal_plan(stocks: Timeline, first_year: int, lost: float) -> Doubt:
    setting = Key("planned_catches", "replace")
    return Doubt(
        f"The stock is known only to {stocks.year}, so {plan_in_words(stocks)} are a plan, under "
        f"which {percent(lost)} of the draws die out before the options start in {first_year}. If "
        f"those whales were caught, assess the stock with {Key('year', first_year)}. To put the "
        f"options in their place, project with {setting}.",
        [Remedy("Put the options in place of the planned catches", (setting,))],
    )
