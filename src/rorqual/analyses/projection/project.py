"""Futures under catches or bycatch."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from rorqual.analyses.assessment.method.prior_stocks import draw_stocks
from rorqual.analyses.assessment.saved import as_settings, open_assessment, reopen
from rorqual.analyses.projection.inputs.arguments import as_changes, with_changes
from rorqual.analyses.projection.inputs.reading import read_projection, read_removals, read_start
from rorqual.analyses.projection.method.decision import Choice, decide
from rorqual.analyses.projection.method.future import Outset
from rorqual.analyses.projection.method.outset import (
    after_assessment,
    first_unknown_year,
    from_life_history,
)
from rorqual.analyses.projection.report.basis import Basis
from rorqual.analyses.projection.report.result import projection_result
from rorqual.analyses.running import run_scenarios
from rorqual.results.result import Result
from rorqual.settings.reading import Scenario, SettingsSource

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
        The folder of an assessment, or a TOML file that names one or gives a life history. The
        other options replace what it says. In Python, also a result of `assess`, or a dict.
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
        The level to reach: msyl (the default), or a fraction of K.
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
        with scenario.blamed():
            draws, feasible = draw_stocks(start.model, count, seed)
        outset = from_life_history(start.model, draws, settings.year or 0)
        basis = Basis(start.model, None, count, feasible, start.notes, start.references)
        warnings, tables = start.warnings, start.tables
    else:
        saved = settings.assessment
        with scenario.blamed("assessment"):
            assessed = open_assessment(scenario.path(saved) if isinstance(saved, str) else saved)
            reopened = reopen(assessed)
        model, draws = reopened.model, reopened.solution
        removals = read_removals(scenario, settings, model.biology, first_unknown_year(model))
        outset = after_assessment(model, draws, removals.choice.years)
        effective = min(len(draws), assessed.summary["diagnostics"]["ess"])
        basis = Basis(model, assessed.summary["name"], effective)
        warnings, tables = reopened.warnings, {}
    basis = replace(basis, warnings=warnings + removals.warnings, tables=tables | removals.tables)
    return outset, removals.choice, basis
