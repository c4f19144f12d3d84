"""A weighted sample that stays the same size however many batches are added to it."""

from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple, Self

import numpy as np

from rorqual.estimation.levels import LEVELS
from rorqual.estimation.sampling.batches import Batch
from rorqual.estimation.sampling.weights import normalised, quantiles, resample
from rorqual.kernels.arrays import Floats, pack

Distribution = Literal["posterior", "prior"]  # the prior is that of the feasible draws
_ROW = {"posterior": 0, "prior": 1}

# The quantity that holds ln L itself, where the weights hold an estimate of its mean.
PLAIN_LOG_LIKELIHOOD = "_log_likelihood"

_KEPT_AFTER_THINNING, _MOST_KEPT = 100_000, 160_000


class _Sums(NamedTuple):
    """Sums over draws of weights w = exp(log weight - `offset`), for the posterior and the prior.

    The columns of the last three are a constant one, and then each quantity x.
    """

    offset: Floats
    cross: float  # of the two weights
    weighted: Floats  # w x
    square_weighted: Floats  # w² x
    square_weighted_squares: Floats  # w² x²

    def plus(self, other: Self) -> Self:
        offset = np.maximum(self.offset, other.offset)
        a, b = (np.exp(part.offset - offset)[:, None] for part in (self, other))
        return type(self)(
            offset,
            float(self.cross * a.prod() + other.cross * b.prod()),
            a * self.weighted + b * other.weighted,
            a**2 * self.square_weighted + b**2 * other.square_weighted,
            a**2 * self.square_weighted_squares + b**2 * other.square_weighted_squares,
        )


@dataclass(eq=False)
class Sample:
    """Means and errors are exact over all draws. Quantiles and resamples come from those kept."""

    draws: int
    faults: Counter[int]  # draws with each fault; 0 counts the feasible
    fault_weights: Counter[int]  # the same, weighted to stand for the prior
    names: tuple[str, ...]
    fixed: dict[str, float]
    sums: _Sums
    blocks: list[Floats] = field(repr=False)  # rows: two log weights, then the quantities
    pilot_draws: int = 0
    _log_mean_likelihood: float | None = None  # kept by `with_prior`, whose weights cannot tell it

    @classmethod
    def of(cls, batch: Batch) -> Self:
        faults, kept, log_likelihood, quantities, _, log_tilt = batch.evaluation
        untilted = batch.log_ratio if log_tilt is None else batch.log_ratio - log_tilt
        varying = {name: value for name, value in quantities.items() if np.ndim(value)}
        log_ratio = batch.log_ratio[kept]
        block = pack(log_ratio + log_likelihood, log_ratio, *varying.values(), draws=kept.size)
        offset = block[:2].max(axis=1, initial=-1e300)
        weights, values = np.exp(block[:2] - offset[:, None]), block[2:]

        def totals(weights: Floats, values: Floats) -> Floats:
            return np.column_stack([weights.sum(axis=1), np.einsum("wd,qd->wq", weights, values)])

        cross = float(np.einsum("d,d", *weights))
        sums = _Sums(
            offset,
            cross,
            totals(weights, values),
            totals(weights**2, values),
            totals(weights**2, values**2),
        )
        return cls(
            faults.size,
            Counter(dict(enumerate(np.bincount(faults).tolist()))),
            Counter(dict(enumerate(np.bincount(faults, np.exp(untilted)).tolist()))),
            tuple(varying),
            {name: float(value) for name, value in quantities.items() if name not in varying},
            sums,
            [block],
        )

    def add(self, other: Self, rng: np.random.Generator) -> None:
        self.draws += other.draws
        self.faults.update(other.faults)
        self.fault_weights.update(other.fault_weights)
        self.sums = self.sums.plus(other.sums)
        self.blocks += other.blocks
        if sum(block.shape[1] for block in self.blocks) > _MOST_KEPT:
            self._thin(rng)

    def with_prior(self, plain: Self) -> Self:
        """This posterior, with the prior and the faults of other draws. Each draw serves one."""
        order = np.array([(*plain.names, name).index(name) for name in self.names], dtype=np.int64)
        after, before = self._kept.compress(self._kept[0] > -np.inf, axis=1), plain._kept
        values = np.vstack([before[2:], np.zeros((1, before.shape[1]))])[order]
        before = np.vstack([np.full(before.shape[1], -np.inf), before[1], values])
        after[1] = -np.inf
        totals = [
            np.array([own[0], np.append(other[1], 0.0)[np.append(0, 1 + order)]])
            for own, other in zip(self.sums[2:], plain.sums[2:], strict=True)
        ]
        offset = np.array(
            [self.sums.offset[0], plain.sums.offset[1] + np.log(self.draws / plain.draws)]
        )
        # The two means are independent: this makes `log_evidence_mcse` add up their variances.
        cross = float(totals[0][:, 0].prod() * (1 / self.draws + 1 / plain.draws) / 2)
        return replace(
            self,
            _log_mean_likelihood=self.log_posterior_mean_likelihood,
            faults=plain.faults,
            fault_weights=plain.fault_weights,
            sums=_Sums(offset, cross, *totals),
            blocks=[after, before],
        )

    @property
    def feasible(self) -> int:
        return self.faults[0]

    @property
    def fault_shares(self) -> dict[int, float]:
        """The share of the prior with each fault."""
        total = sum(self.fault_weights.values())
        return {
            fault: self.fault_weights[fault] / total
            for fault, count in self.faults.items()
            if count
        }

    def ess(self, of: Distribution = "posterior") -> float:
        total, squares = self.sums.weighted[_ROW[of], 0], self.sums.square_weighted[_ROW[of], 0]
        return float(total**2 / squares) if squares else 0.0

    @property
    def max_weight(self) -> float:
        return float(1 / self.sums.weighted[0, 0])

    @property
    def log_evidence(self) -> float:
        """The log of the mean likelihood of the feasible prior."""
        posterior, prior = self.sums.offset + np.log(self.sums.weighted[:, 0])
        return float(posterior - prior)

    @property
    def log_evidence_mcse(self) -> float:
        shared = self.sums.cross / self.sums.weighted[:, 0].prod()
        return float(max(1 / self.ess("posterior") + 1 / self.ess("prior") - 2 * shared, 0) ** 0.5)

    @property
    def log_posterior_mean_likelihood(self) -> float:
        """The score that Zerbini et al. (2019) weigh models by; it uses the data twice."""
        if self._log_mean_likelihood is not None:
            return self._log_mean_likelihood
        weights = self.weights()
        if PLAIN_LOG_LIKELIHOOD in self.names:
            log_likelihood = np.where(weights > 0, self.values(PLAIN_LOG_LIKELIHOOD), -np.inf)
        else:
            log_likelihood = self._kept[0] - self._kept[1]
        largest = log_likelihood.max()
        return float(largest + np.log((weights * np.exp(log_likelihood - largest)).sum()))

    def weights(self, of: Distribution = "posterior") -> Floats:
        """Of the kept draws, summing to one."""
        return normalised(self._kept[_ROW[of]])

    def values(self, name: str) -> Floats:
        """Of the kept draws."""
        if name in self.fixed:
            return np.full(self._kept.shape[1], self.fixed[name])
        return np.asarray(self._kept[2 + self.names.index(name)])

    def resampled(
        self, count: int, rng: np.random.Generator, of: Distribution = "posterior"
    ) -> dict[str, Floats]:
        """Equally weighted draws of every quantity, in random order."""
        chosen = rng.permutation(resample(self.weights(of), count, rng))
        return {name: self.values(name)[chosen] for name in (*self.names, *self.fixed)}

    def statistics(self, of: Distribution = "posterior") -> dict[str, dict[str, float]]:
        """The mean, the `LEVELS` and the Monte Carlo error of the mean, for every quantity."""
        weighted, square_weighted, squares = (part[_ROW[of]] for part in self.sums[2:])
        means = weighted[1:] / weighted[0]
        scatter = squares[1:] - 2 * means * square_weighted[1:] + means**2 * squares[0]
        errors = np.sqrt(np.maximum(scatter, 0)) / weighted[0]
        weights, found = self.weights(of), {}
        for name, mean, error in zip(self.names, means, errors, strict=True):
            if name.startswith("_"):
                continue
            values = self.values(name)
            if values.min() == values.max():
                mean, error = values[0], 0.0
            levels = quantiles(values, weights, list(LEVELS.values())).tolist()
            found[name] = {
                "mean": float(mean),
                **dict(zip(LEVELS, levels, strict=True)),
                "mcse": float(error),
            }
        for name, value in self.fixed.items():
            found[name] = dict.fromkeys(("mean", *LEVELS), value) | {"mcse": 0.0}
        return found

    @property
    def _kept(self) -> Floats:
        if len(self.blocks) > 1:
            self.blocks = [np.concatenate(self.blocks, axis=1)]
        return self.blocks[0]

    def _thin(self, rng: np.random.Generator) -> None:
        """Keep each draw with a chance that follows its weights, and divide them by that chance."""
        log_weights = np.concatenate([block[:2] for block in self.blocks], axis=1)
        importance = 0.75 * normalised(log_weights[0]) + 0.25 * normalised(log_weights[1])
        chance = np.minimum(_KEPT_AFTER_THINNING * importance, 1)
        is_kept, first = rng.random(chance.size) < chance, 0
        for number, block in enumerate(self.blocks):
            kept = np.flatnonzero(is_kept[first : first + block.shape[1]])
            self.blocks[number] = block.take(kept, axis=1)
            self.blocks[number][:2] -= np.log(chance[first + kept])
            first += block.shape[1]
        self.blocks = [block for block in self.blocks if block.size]
