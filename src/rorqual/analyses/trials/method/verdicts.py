"""The verdict on a rule: each stock against what the Catch Limit Algorithm would do to it alone.

A stock is acceptable if the 5th percentile of its final depletion, or of its lowest size over that
with no catch, beats that of a single-stock trial at the 0.72 tuning. It is borderline if either
beats that at the 0.60 tuning. The worst stock decides.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal, get_args

import numpy as np

from rorqual.analyses.catch_limits.method.cla.tuning import TUNED_PROBABILITIES, Tuning
from rorqual.analyses.trials.method.area_rules import AreaRule, Grounds
from rorqual.analyses.trials.method.cla_rule import Cla
from rorqual.analyses.trials.method.design import Species, Strategy, Trial
from rorqual.analyses.trials.method.ocean import Ocean
from rorqual.analyses.trials.method.operating_model import Removals
from rorqual.analyses.trials.method.running import Outcome, Performance, Workers, run_trial
from rorqual.analyses.trials.method.schedule import Schedule
from rorqual.analyses.trials.method.statistics import percentile
from rorqual.analyses.trials.method.stocks import counted_component, hunted_stock, stable_stock
from rorqual.analyses.trials.method.survey_models import CommissionErrors, SurveyPlan

Verdict = Literal["acceptable", "borderline", "unacceptable"]
Marks = dict[str, float]  # the 5th percentile of each of JUDGED

JUDGED = ("final_depletion", "lowest_recovery")
TUNINGS: dict[str, Verdict] = {"0.72": "acceptable", "0.60": "borderline"}
MOST_REPLICATES = 400  # as in the Commission's trials
_CATCH_YEARS, _SURVEY_INTERVAL, _SURVEY_CV = 30, 5, 0.2
_LEAST_START = 0.001
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Judgement:
    yardsticks: dict[str, dict[str, Marks]]  # by stock and tuning
    marks: dict[str, dict[str, Marks]]  # by rule and stock

    def of_stock(self, rule: str, stock: str) -> Verdict:
        """A tie counts as beaten, so that a stock which neither side touches is acceptable."""
        marks = self.marks[rule][stock]
        for tuning, verdict in TUNINGS.items():
            needed = self.yardsticks[stock][tuning]
            if any(marks[name] >= max(needed[name] - _ROUNDING, _ROUNDING) for name in JUDGED):
                return verdict
        return "unacceptable"

    def of_rule(self, rule: str) -> Verdict:
        verdicts = (self.of_stock(rule, stock) for stock in self.yardsticks)
        return max(verdicts, key=get_args(Verdict).index)


def judge(trial: Trial, outcomes: Mapping[str, Outcome], workers: Workers) -> Judgement:
    (species,) = trial.species
    rules = tuple(
        Strategy(name, (AreaRule(Cla(Tuning(TUNED_PROBABILITIES[name])), Grounds.lone()),))
        for name in TUNINGS
    )
    replicates, yardsticks = min(trial.replicates, MOST_REPLICATES), {}
    for column, stock in enumerate(species.ocean.stocks):
        alone = Trial(
            (_alone(species, column, trial.years),), rules, trial.years, replicates, trial.seed
        )
        found = run_trial(alone, workers, f"Single-stock trials of {stock}")
        yardsticks[stock] = {
            name: _marks(each.species[stock], each.further) for name, each in found.items()
        }
    marks = {
        rule: {stock: _marks(own) for stock, own in outcome.stocks.items()}
        for rule, outcome in outcomes.items()
    }
    return Judgement(yardsticks, marks)


def _alone(species: Species, column: int, years: int) -> Species:
    """The Commission's base trial with this stock's start and biology, and under its luck."""
    own = species.stocks.take(np.array([column]))
    depletion = float(own.at_start.depletion(counted_component(own.dynamics))[0])
    start = own.dynamics, float(own.K[0]), float(np.clip(depletion, _LEAST_START, 1.0))
    stock = None if depletion > 1 - _ROUNDING else hunted_stock(*start, _CATCH_YEARS)
    stock = replace(stock or stable_stock(*start) or own, values=own.values)
    errors = CommissionErrors(Schedule.constant(_SURVEY_CV))
    surveys = SurveyPlan(tuple(range(-1, years - 1, _SURVEY_INTERVAL)), {"": errors})
    name, ocean = species.ocean.stocks[column], Ocean.lone(stock.past_catches)
    return Species(name, stock, ocean, surveys, Removals(), species.changes)


def _marks(*parts: Performance | None) -> Marks:
    scores = {name: values for part in parts if part for name, values in part.scores.items()}
    return {name: float(percentile(np.sort(scores[name]), 5)) for name in JUDGED}
