"""A decision table as a summary, tables and warnings."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from rorqual.analyses.projection.method.decision import LEVELS, Decision, Outcome
from rorqual.analyses.projection.report.basis import Basis
from rorqual.analyses.projection.report.sections import projection_report
from rorqual.analyses.projection.report.wording import amount_in_words, goal_in_words, option_name
from rorqual.kernels.arrays import Floats
from rorqual.results.numbers import number, percent
from rorqual.results.result import Result
from rorqual.spelling import Option

_FEWEST_DRAWS_IN_TAIL = 20
_LEAST_FEASIBLE = 0.9
_CHANCES = ("above_msyl", "decline", "extinction")


def projection_result(decision: Decision, basis: Basis) -> Result:
    choice, first_year = decision.choice, decision.outset.first_year
    outcomes = {option_name(each.amount): each for each in decision.outcomes}
    if decision.at_largest is not None:
        outcomes["largest"] = decision.at_largest
    options = {name: _option(decision, outcome) for name, outcome in outcomes.items()}
    largest = None if decision.at_largest is None else decision.largest
    estimates = {"largest_removal": {"estimate": largest}}
    for quantity in ("abundance", "depletion"):
        estimates[f"initial_{quantity}"] = _spread_in(decision.outcomes[0], quantity, 0)
    summary = {
        "first_year": first_year,
        "last_year": first_year + choice.years,
        "removal": choice.kind,
        "removal_is_rate": choice.regime.removal(choice.kind).is_rate,
        "goal": {
            "level": choice.goal.level or "msyl",
            "years": choice.goal.years,
            "probability": choice.goal.probability,
        },
        "largest_removal": largest,
        "options": options,
        "estimates": estimates,
        "diagnostics": {"draws": len(decision.outset), "feasible_share": basis.feasible},
    }
    years = first_year + np.arange(choice.years + 1)
    trajectories = pd.concat(
        (pd.DataFrame({"option": name, "year": years} | o.by_year) for name, o in outcomes.items()),
        ignore_index=True,
    )
    rows = [{"option": name} | option for name, option in options.items()]
    return Result(
        "project",
        summary,
        warnings=[*_doubts(decision, basis), *basis.warnings],
        tables={"decision": pd.json_normalize(rows, sep="_"), "trajectories": trajectories},
        inputs=basis.tables,
        report=projection_report(decision, basis, options, trajectories),
    )


def _option(decision: Decision, outcome: Outcome) -> dict[str, Any]:
    untouched = decision.outcomes[0].final_abundance
    kept = np.divide(
        outcome.final_abundance, untouched, out=np.ones_like(untouched), where=untouched > 0
    )
    return {
        "amount": np.nan if isinstance(outcome.amount, np.ndarray) else outcome.amount,
        "goal_probability": outcome.by_year["at_goal_probability"][decision.choice.goal.years],
        **{f"{name}_probability": outcome.by_year[f"{name}_probability"][-1] for name in _CHANCES},
        "years_to_recovery": _spread(outcome.years_to_recovery),
        "abundance": _spread_in(outcome, "abundance", -1),
        "depletion": _spread_in(outcome, "depletion", -1),
        "over_no_removal": _spread(kept),
        "mean_catch": np.nanmean(outcome.by_year["catch"]),
        "mean_bycatch": np.nanmean(outcome.by_year["bycatch"]),
    }


def _spread(values: Floats) -> dict[str, float]:
    found = np.quantile(values, [*LEVELS.values()], method="inverted_cdf")  # safe with infinity
    return dict(zip(LEVELS, found.tolist(), strict=True))


def _spread_in(outcome: Outcome, quantity: str, year: int) -> dict[str, Any]:
    return {level: float(outcome.by_year[f"{quantity}_{level}"][year]) for level in LEVELS}


def _doubts(decision: Decision, basis: Basis) -> Iterator[str]:
    choice, goal, at_largest = decision.choice, decision.choice.goal, decision.at_largest
    if decision.largest is None:
        chance = decision.outcomes[0].by_year["at_goal_probability"][goal.years]
        yield (
            f"The goal cannot be met. Even with no {choice.kind}, the chance of being "
            f"{goal_in_words(decision)} is {percent(chance)}. Allow more years, or lower the goal."
        )
    elif at_largest is None:
        yield f"No {choice.kind} is too large for this goal, so it sets no limit. Raise the goal."
    elif (lost := at_largest.by_year["extinction_probability"][-1]) > 0.01:
        yield (
            f"The largest {choice.kind}, {amount_in_words(choice, at_largest.amount)}, leaves a "
            f"{percent(lost)} chance that the stock dies out within {choice.years} years. Raise "
            "the goal's probability, or its years."
        )
    tail = min(goal.probability, 1 - goal.probability) * basis.effective_draws
    if decision.has_chance and tail < _FEWEST_DRAWS_IN_TAIL:
        remedy = (
            "Raise replicates"
            if basis.assessment is None
            else f"Raise {Option('ess')} of the assessment"
        )
        yield (
            f"Only about {number(round(tail))} effective draws decide the largest {choice.kind}, "
            f"so it is imprecise. {remedy}, or give a less extreme probability."
        )
    if basis.feasible < _LEAST_FEASIBLE:
        yield (
            f"Only {percent(basis.feasible)} of the prior draws describe a possible stock, so "
            "those projected do not follow the priors as written. Check that they fit together."
        )
