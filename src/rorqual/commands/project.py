"""Futures under catches or bycatch."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from rorqual.assessment.prior_stocks import draw_stocks
from rorqual.commands.running import run_scenarios
from rorqual.commands.saved import as_settings, open_assessment, reopen
from rorqual.errors import InputError
from rorqual.inputs.projection.arguments import as_changes, with_changes
from rorqual.inputs.projection.reading import read_projection, read_removals, read_start
from rorqual.inputs.settings import Scenario, SettingsSource
from rorqual.management.futures.decision import Choice, decide
from rorqual.management.futures.future import Outset
from rorqual.management.futures.outset import (
    after_assessment,
    first_unknown_year,
    from_life_history,
)
from rorqual.results.futures.basis import Basis
from rorqual.results.futures.result import projection_result
from rorqual.results.result import Result

Amounts = float | Sequence[float] | None
_DEFAULT_DRAWS = 2_000


def project(
    settings: SettingsSource | Result,
    *,
    catch: Amounts = None,
    catch_rate: Amounts = None,
    bycatch: Amounts = None,
    bycatch_rate: Amounts = None,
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
        A result of `assess` or its folder; or a TOML file, or a dict of the same shape, that names
        an assessment or gives a life history. The arguments below replace what it says.
    catch, catch_rate
        Whales killed a year, or the fraction of the recruited. Each value is one option.
    bycatch, bycatch_rate
        The same for deaths that fall evenly on all ages from one up.
    years
        How far to project. By default, 100 years.
    goal, probability
        The level to reach, "msyl" (the default) or a fraction of K, and the chance wanted (0.95).
    scenario, all_scenarios
        One scenario of the file, or all of them side by side.
    seed, threads
        The same seed gives the same numbers on any threads, and every option the same luck.

    Returns
    -------
    Result
        `summary["options"]` is the decision table, and `summary["largest_removal"]` is None if no
        removal meets the goal. The tables are "decision" and "trajectories".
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
        return projection_result(decide(outset, choice, seed, threads), basis)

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
    if settings.assessment is None:
        start = read_start(scenario, settings)
        removals = read_removals(scenario, settings, start.model.biology, settings.year or 0)
        regime = removals.choice.regime
        has_chance = bool(start.model.priors or regime.catch.cv or regime.bycatch.cv)
        count = (settings.replicates or _DEFAULT_DRAWS) if has_chance else 1
        try:
            draws, feasible = draw_stocks(start.model, count, seed)
        except InputError as error:
            raise scenario.error("", str(error)) from None
        outset = from_life_history(start.model, draws, settings.year or 0)
        basis = Basis(start.model, None, count, feasible, start.notes, start.references)
        warnings, tables = start.warnings, start.tables
    else:
        saved = settings.assessment
        try:
            assessed = open_assessment(scenario.path(saved) if isinstance(saved, str) else saved)
            reopened = reopen(assessed)
        except InputError as error:
            raise scenario.error("assessment", str(error)) from None
        model, draws = reopened.model, reopened.solution
        removals = read_removals(scenario, settings, model.biology, first_unknown_year(model))
        outset = after_assessment(model, draws, removals.choice.years)
        effective = min(len(draws), assessed.summary["diagnostics"]["ess"])
        basis = Basis(model, assessed.summary["name"], effective)
        warnings, tables = reopened.warnings, {}
    basis = replace(basis, warnings=warnings + removals.warnings, tables=tables | removals.tables)
    return outset, removals.choice, basis
