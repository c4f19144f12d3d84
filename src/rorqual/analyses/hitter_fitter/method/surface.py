"""The likelihood as a search sees it: points of the unit cube in, −ln L out."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.method.quantities import converted_msy, evaluate
from rorqual.analyses.assessment.method.simulated_data import DataSets
from rorqual.analyses.assessment.method.solution import Solution
from rorqual.analyses.hitter_fitter.method.space import Space
from rorqual.errors import InputError
from rorqual.kernels.arrays import Flags, Floats, Integers

NEG_LOG_LIK = "neg_log_lik"
NEAR_A_BOUND = 1e-4  # of the range of a parameter


@dataclass(frozen=True, eq=False)
class Surface:
    """The model's priors are the estimated parameters; all its others are fixed.

    With `data_sets`, each search fits the set that has its number in place of the model's data.
    """

    model: StockModel
    data_sets: Mapping[str, DataSets] = field(default_factory=dict)

    @cached_property
    def space(self) -> Space:
        return Space.of(self.model)

    def solve(self, points: Floats) -> Solution:
        values = {**self.model.parameters, **self.space.values(points)}
        return self.model.solve(values, len(points))  # type: ignore[arg-type]

    def __call__(self, searches: Integers, points: Floats) -> Floats:
        """−ln L, which is infinite where there is no possible stock."""
        solution, trajectories = self.solve(points).project(self.model.data_needs)
        terms = self._with_data_of(searches[solution.draws]).log_likelihoods(trajectories)
        return _placed(-_checked(sum(terms.values(), np.zeros(len(solution)))), solution, np.inf)

    def quantities(
        self, points: Floats, searches: Integers | None = None, *, converted: bool = False
    ) -> dict[str, Floats]:
        """Every quantity that is not fixed, and −ln L. They are NaN where there is no stock."""
        solution, model = self.solve(points), self.model
        if searches is not None or converted:
            solution, _ = solution.project([])
            model = model if searches is None else self._with_data_of(searches[solution.draws])
        evaluation = evaluate(model, solution)
        found = {**evaluation.quantities, **(converted_msy(solution) if converted else {})}
        found[NEG_LOG_LIK] = -_checked(evaluation.log_likelihood)
        table = {}
        for name, values in found.items():
            if np.ndim(values) and not name.startswith("best_bias_"):
                table[name] = np.full(len(points), np.nan)
                table[name][evaluation.draws] = values
        return table

    def blocked(self, searches: Integers, points: Floats) -> Flags:
        """Of shape (points, parameters, 2): whether a small step down, or up, is impossible."""
        beside = neighbours(points)
        flat = beside.reshape(-1, points.shape[1])
        values = self(np.repeat(searches, 2 * points.shape[1]), np.clip(flat, 0, 1))
        outside = ((flat < 0) | (flat > 1)).any(axis=1)
        return np.asarray(outside | np.isinf(values)).reshape(beside.shape[:3])

    def _with_data_of(self, owners: Integers) -> StockModel:
        if not self.data_sets:
            return self.model
        data = {name: sets.for_draws(owners) for name, sets in self.data_sets.items()}
        return replace(self.model, data=data)


def neighbours(points: Floats) -> Floats:
    """Of shape (points, parameters, 2, parameters): a small step down and up each parameter."""
    steps = NEAR_A_BOUND * np.eye(points.shape[1])[:, None] * np.array([-1, 1])[:, None]
    return np.asarray(points[:, None, None] + steps)


def _placed(values: Floats, solution: Solution, elsewhere: float) -> Floats:
    placed = np.full(solution.faults.size, elsewhere)
    placed[solution.draws] = values
    return placed


def _checked(log_likelihood: Floats) -> Floats:
    if not (log_likelihood < np.inf).all():
        raise InputError(
            "the log-likelihood was NaN or +inf for some parameters. "
            "A likelihood term must give a number, or -inf to rule them out."
        )
    return log_likelihood
