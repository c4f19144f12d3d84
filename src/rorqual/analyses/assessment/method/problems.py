"""A stock model as the sampler sees it: points of the unit cube in, log weights out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from rorqual.analyses.assessment.method.model import DEVIATIONS, KEY, StockModel
from rorqual.analyses.assessment.method.quantities import evaluate, evaluate_paths
from rorqual.analyses.assessment.method.ridge import Ridge
from rorqual.analyses.assessment.method.solution import Solution
from rorqual.analyses.assessment.method.steering import Steering
from rorqual.estimation.sampling.batches import Evaluation
from rorqual.estimation.sampling.sample import PLAIN_LOG_LIKELIHOOD
from rorqual.kernels.arrays import Floats
from rorqual.population.faults import EXPLANATIONS, REMEDIES, Fault
from rorqual.population.noise import new_keys

_MOST_IN_A_BATCH = 32_768
_NUMBERS_IN_A_BATCH = 2_000_000  # recorded sizes, so that many surveys do not swell memory
_DEVIATIONS_IN_A_BATCH = 500_000
_LOG_BIAS = "_log_bias_{}"


@dataclass(frozen=True)
class PlainProblem:
    """Any deviations are drawn from their prior."""

    model: StockModel
    ridge: Ridge | None = None

    @property
    def names(self) -> Sequence[str]:
        return list(self.model.priors)

    @property
    def batch_size(self) -> int:
        size = min(_NUMBERS_IN_A_BATCH // (len(self.model.data_needs) + 30), _MOST_IN_A_BATCH)
        if self.model.has_process_error:  # in whole centuries, which later years seldom change
            centuries = (self.model.last_known_year - self.model.first_year) // 100 + 1
            size = min(size, _DEVIATIONS_IN_A_BATCH // (100 * centuries))
        return max(size, 256)

    def evaluate(self, unit: Floats, rng: np.random.Generator, with_quantities: bool) -> Evaluation:
        solution = self.model.solve(self.model.values_at(unit), unit.shape[1], rng)
        log_stretch = None
        if self.ridge is not None:
            log_stretch, of_K = np.zeros(unit.shape[1]), unit[self.names.index("K"), solution.draws]
            solution, log_stretch[solution.draws] = self.ridge.steer(solution, of_K)
        found = evaluate(self.model, solution, with_quantities=with_quantities, rng=rng)
        return found._replace(log_stretch=log_stretch)

    def practised_on(self, unit: Floats, rng: np.random.Generator) -> Self:
        return replace(self, model=self.model.practised_on(unit[: len(self.model.priors)], rng))

    def explain(self, faults: Mapping[int, float]) -> str:
        commonest = sorted(faults, key=lambda fault: -faults[fault])
        reasons = "; ".join(
            f"in {faults[fault]:.0%} {EXPLANATIONS[Fault(fault)]}" for fault in commonest
        )
        return f"{reasons}. {REMEDIES[Fault(commonest[0])]}"


@dataclass(frozen=True)
class PooledProblem(PlainProblem):
    """Draws backwards, and weighs each towards the prior on K.

    Beyond a share of a half those weights may have no variance over the prior, which is then better
    described by drawing `forwards` and weighing the other way.
    """

    forwards: bool = False

    @property
    def names(self) -> Sequence[str]:
        return list(self._drawn.priors)

    @cached_property
    def _drawn(self) -> StockModel:
        model = self.model
        assert model.pool is not None and model.target is not None
        if not self.forwards:
            return model
        kept = {name: x for name, x in model.parameters.items() if name != model.target.parameter}
        return replace(model, target=None, parameters=kept | {"K": model.pool.K_prior})

    def evaluate(self, unit: Floats, rng: np.random.Generator, with_quantities: bool) -> Evaluation:
        model, pool, target = self.model, self.model.pool, self.model.target
        assert pool is not None and target is not None
        solution = self._drawn.solve(self._drawn.values_at(unit), unit.shape[1], rng)
        if self.forwards:
            solution, _ = replace(solution, history=model.history).project([])
        log_ratio, size = pool.log_ratio(solution, (target.component, target.year))
        is_inside, log_tilt = np.isfinite(log_ratio), np.zeros(unit.shape[1])
        log_tilt[solution.draws[is_inside]] = (pool.share - self.forwards) * log_ratio[is_inside]
        solution = replace(solution, values={target.parameter: size, **solution.values})
        solution = solution.without(~is_inside, Fault.OUT_OF_RANGE)
        found = evaluate(model, solution, with_quantities=with_quantities, rng=rng)
        return found._replace(log_tilt=log_tilt)


@dataclass(frozen=True, kw_only=True)
class SteeredProblem(PlainProblem):
    """`model` is the steering's `anchored` one. A draw keeps a key in place of its deviations."""

    steering: Steering

    @property
    def names(self) -> Sequence[str]:
        return [*self.model.priors, *(f"bias_{name}" for name in self.steering.bias_priors)]

    def evaluate(self, unit: Floats, rng: np.random.Generator, with_quantities: bool) -> Evaluation:
        steering, count, own = self.steering, unit.shape[1], len(self.model.priors)
        keys = new_keys(rng, count)
        solution = self.model.solve({**self.model.values_at(unit[:own]), KEY: keys}, count)
        solved = solution.draws
        drawn = {
            name: prior.ppf(row[solved])
            for (name, prior), row in zip(steering.bias_priors.items(), unit[own:], strict=True)
        }
        log_biases = steering.log_biases(solution, drawn)
        log_weights = steering.steer(solution, log_biases)
        solution, log_prior = steering.unanchored(solution)
        found, paths = evaluate_paths(steering.model, solution, with_quantities, rng)
        living = np.searchsorted(solved, found.draws)
        drawn, log_biases = (
            {name: values[living] for name, values in part.items()} for part in (drawn, log_biases)
        )
        log_weights = (log_weights + log_prior)[living] + found.log_likelihood
        kept = {
            KEY: keys[found.draws],
            PLAIN_LOG_LIKELIHOOD: np.maximum(found.log_likelihood, -1e100),
            **{_LOG_BIAS.format(name): values for name, values in log_biases.items()},
        }
        return found._replace(
            log_likelihood=log_weights + steering.log_bias_weight(paths, drawn, log_biases),
            quantities={**found.quantities, **kept},
        )

    def with_deviations(self, kept: Mapping[str, Floats]) -> dict[str, Floats]:
        """Draws that the sampler kept, with their paths steered again in place of their keys."""
        steering, parts = self.steering, []
        for first in range(0, kept[KEY].size, self.batch_size):
            some = {name: values[first : first + self.batch_size] for name, values in kept.items()}
            solution = restore(steering.model, some)
            log_biases = {name: some[_LOG_BIAS.format(name)] for name in steering.bias_priors}
            steering.steer(solution, log_biases)
            assert solution.noise is not None and len(solution) == some[KEY].size
            parts.append((solution.noise.deviations, solution.noise.birth_deviations))
        return {name: values for name, values in kept.items() if not name.startswith("_")} | {
            name: np.concatenate(tables, axis=1).T
            for name, tables in zip(DEVIATIONS, zip(*parts, strict=True), strict=True)
            if tables[0] is not None
        }


def restore(model: StockModel, draws: Mapping[str, Floats]) -> Solution:
    """Rebuild saved draws of the parameters, K, any initial depletion and any deviations."""
    scale = ["K"] if model.starts_at_K else ["K", "initial_depletion"]
    forwards = replace(
        model,
        target=None,
        parameters={**model.parameters, **dict.fromkeys(scale, 1.0)},
        report_years=[model.years[-1]],
    )
    names = [*forwards.parameters, *(name for name in (*DEVIATIONS, KEY) if name in draws)]
    values = {name: np.asarray(draws[name], dtype=np.float64) for name in names}
    if not model.starts_at_K:  # a start at K may have been rounded to just above it
        values["initial_depletion"] = np.minimum(values["initial_depletion"], 1)
    return replace(forwards.solve(values), history=model.history)
