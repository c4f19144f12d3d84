"""A decision table as a summary, tables and warnings."""

from typing import Any

import numpy as np
import pandas as pd

from rorqual.analyses.assessment.report.components import components_summary
from rorqual.analyses.projection.method.decision import LEVELS, Decision, Outcome, yearly_quantiles
from rorqual.analyses.projection.method.future import Outset
from rorqual.analyses.projection.report.basis import Basis
from rorqual.analyses.projection.report.doubts import doubts
from rorqual.analyses.projection.report.options import largest_in_words, option_name
from rorqual.analyses.projection.report.sections import projection_report
from rorqual.kernels.arrays import Floats
from rorqual.results.result import Result

_CHANCES = ("above_msyl", "decline", "extinction")
_MOST_RISK_YEARS = 6
_ROUND_STEPS = (1, 2, 5, 10, 20, 25, 50, 100, 200)


def projection_result(decision: Decision, basis: Basis) -> Result:
    choice, first_year = decision.choice, decision.outset.first_year
    outcomes = {option_name(each.amount): each for each in decision.outcomes}
    if decision.at_largest is not None:
        outcomes["largest"] = decision.at_largest
    options = {name: _option(decision, outcome) for name, outcome in outcomes.items()}
    largest = None if decision.at_largest is None else decision.largest
    estimates = {"largest_removal": {"estimate": largest}}
    if largest is not None and decision.has_chance:
        error = decision.search.error(choice.goal.probability, basis.effective_draws)
        estimates["largest_removal"]["mcse"] = error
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
        "msyl_depletion": decision.outset.msyl_depletion,
        **components_summary(choice.components),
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
    risk = _risk(decision, outcomes)
    tables = {
        "decision": pd.json_normalize(rows, sep="_"),
        "trajectories": trajectories,
        "risk": risk,
    }
    return Result(
        "project",
        summary,
        warnings=[*doubts(decision, basis, largest_in_words(summary)), *basis.warnings],
        tables=tables | _history(decision.outset),
        inputs=basis.tables,
        report=projection_report(decision, basis, summary, risk),
    )


def _risk(decision: Decision, outcomes: dict[str, Outcome]) -> pd.DataFrame:
    """The chance of being at or above MSYL, by option, in some round years and the last."""
    first, span = decision.outset.first_year, decision.choice.years
    step = next(step for step in _ROUND_STEPS if step * _MOST_RISK_YEARS >= span)
    round_years = [ahead for ahead in range(1, span) if (first + ahead) % step == 0]
    shown = sorted({*round_years, decision.choice.goal.years, span})
    return pd.DataFrame(
        {"option": name}
        | {str(first + ahead): outcome.by_year["above_msyl_probability"][ahead] for ahead in shown}
        for name, outcome in outcomes.items()
    )


def _history(outset: Outset) -> dict[str, pd.DataFrame]:
    depletion = outset.depletion_so_far()
    if len(depletion) < 2:
        return {}
    years = outset.first_year + np.arange(1 - len(depletion), 1)
    return {"history": pd.DataFrame({"year": years} | yearly_quantiles("depletion", depletion))}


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
        **{name: _spread_in(outcome, name, -1) for name in decision.choice.components},
        "over_no_removal": _spread(kept),
        "mean_catch": np.nanmean(outcome.by_year["catch"]),
        "mean_bycatch": np.nanmean(outcome.by_year["bycatch"]),
        "taken_in_full": decision.is_taken_in_full(outcome, decision.choice.kind),
        "shortfall_probability": outcome.shortfall[decision.choice.kind],
        "overshoot_probability": outcome.lost_to_overshoot,
    }


def _spread(values: Floats) -> dict[str, float]:
    found = np.quantile(values, [*LEVELS.values()], method="inverted_cdf")  # safe with infinity
    return dict(zip(LEVELS, found.tolist(), strict=True))


def _spread_in(outcome: Outcome, quantity: str, year: int) -> dict[str, Any]:
    return {level: float(outcome.by_year[f"{quantity}_{level}"][year]) for level in LEVELS}
