"""Mixtures of multivariate t distributions over normal scores, in which the prior is N(0, I)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import lgamma
from typing import Self

import numpy as np

from rorqual.kernels.arrays import Floats, Integers
from rorqual.kernels.jit import kernel
from rorqual.kernels.lane_maths import at_least, exp, log, read_block, work_array, write_row
from rorqual.kernels.lanes import LANES, load, splat, store

NEARLY_NORMAL = 1e7  # degrees of freedom

_EM_ROUNDS = 12
_SHRINKAGE = 0.02  # share of the overall covariance that a part with few points falls back on


@dataclass(frozen=True, eq=False)
class Proposal:
    """One row of each array for each part; `scales` are lower Cholesky factors."""

    shares: Floats
    centres: Floats
    scales: Floats
    df: Floats

    @classmethod
    def prior(cls, dimension: int) -> Self:
        return cls(
            np.ones(1), np.zeros((1, dimension)), np.eye(dimension)[None], np.array([NEARLY_NORMAL])
        )

    @classmethod
    def mixed(cls, parts: Sequence[tuple[float, Self]]) -> Self:
        total = sum(share for share, _ in parts)
        return cls(
            np.concatenate([part.shares * share / total for share, part in parts]),
            np.concatenate([part.centres for _, part in parts]),
            np.concatenate([part.scales for _, part in parts]),
            np.concatenate([part.df for _, part in parts]),
        )

    @classmethod
    def fit(
        cls, scores: Floats, weights: Floats, parts: int, df: float, rng: np.random.Generator
    ) -> Self:
        """Weighted expectation-maximisation for normal parts, which then get tails of `df`."""
        weights = weights / weights.sum()
        centre, overall = _overall(scores, weights)
        scales = np.asarray(np.linalg.cholesky(overall), dtype=np.float64)[None].repeat(parts, 0)
        if parts == 1:
            return cls(np.ones(1), centre[None], scales, np.array([df]))
        seeds = scores[:, rng.choice(weights.size, parts, replace=False, p=weights)].T.copy()
        seeded = cls(np.full(parts, 1 / parts), seeds, scales, np.full(parts, df))
        return seeded.refitted(scores, weights, _EM_ROUNDS)

    def refitted(self, scores: Floats, weights: Floats, rounds: int) -> Self:
        """The same parts after more rounds of that fitting. The weights sum to one."""
        effective, dimension = 1 / (weights**2).sum(), len(scores)
        overall = _overall(scores, weights)[1]
        fitted = replace(self, df=np.full(self.df.size, NEARLY_NORMAL))
        for _ in range(rounds):
            shares, centres, covariances = _moments(
                scores, fitted._densities(scores)[:-1] * weights
            )
            trust = (shares * effective / (shares * effective + dimension))[:, None, None]
            diagonals = covariances * np.eye(dimension)
            covariances += (1 - trust) * (_SHRINKAGE * overall + 1e-9 * diagonals)
            scales = np.asarray(np.linalg.cholesky(covariances), dtype=np.float64)
            fitted = replace(fitted, shares=shares / shares.sum(), centres=centres, scales=scales)
        return replace(fitted, df=self.df)

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        """Scores of shape (dimension, count), grouped by part."""
        sizes = rng.multinomial(count, self.shares)
        scores = rng.standard_normal((self.centres.shape[1], count))
        spreads = [rng.chisquare(df, size) / df for df, size in zip(self.df, sizes, strict=True)]
        _place(scores, np.concatenate(spreads) ** -0.5, sizes, self.centres, self.scales)
        return scores

    def log_prior_ratio(self, scores: Floats) -> Floats:
        """ln(prior / proposal)."""
        log_prior = -0.5 * (np.einsum("id,id->d", scores, scores) + len(scores) * np.log(2 * np.pi))
        return np.asarray(log_prior - self._densities(scores, by_part=False)[-1])

    def _densities(self, scores: Floats, by_part: bool = True) -> Floats:
        """Each part's share of the density at each point, and last the log density."""
        out = np.empty((self.shares.size * by_part + 1, scores.shape[1]))
        _log_density(
            np.ascontiguousarray(scores), self.centres, self.scales, self.df, self._constants, out
        )
        return out

    @cached_property
    def _constants(self) -> Floats:
        dimension = self.centres.shape[1]
        gammas = np.array([lgamma((df + dimension) / 2) - lgamma(df / 2) for df in self.df])
        volumes = np.log(np.diagonal(self.scales, axis1=1, axis2=2)).sum(axis=1)
        return np.asarray(
            np.log(self.shares) + gammas - dimension / 2 * np.log(self.df * np.pi) - volumes
        )


def _overall(scores: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """The mean, and a covariance that is positive definite however few points carry weight."""
    _, (centre,), (overall,) = _moments(scores, weights[None])
    are_few = 1 / (weights**2).sum() < 2 * len(scores)
    return centre, overall + np.diag(np.diag(overall) * 1e-9 + 1e-24 + 0.1 * are_few)


def _moments(scores: Floats, weights: Floats) -> tuple[Floats, Floats, Floats]:
    """The total, mean and covariance under each row of weights."""
    totals = weights.sum(axis=1) + 1e-300
    centres = np.einsum("kd,id->ki", weights, scores) / totals[:, None]
    covariances = np.empty((len(weights), len(scores), len(scores)))
    _scatter(np.ascontiguousarray(scores), np.ascontiguousarray(weights), centres, covariances)
    return totals, centres, covariances / totals[:, None, None]


@kernel
def _scatter(scores: Floats, weights: Floats, centres: Floats, out: Floats) -> None:
    """For each part, the weighted sums of products about its centre."""
    parts, dimension = centres.shape
    positions, pairs = np.arange(scores.shape[1]), dimension * dimension
    point, weight, centred = work_array(dimension), work_array(parts), work_array(dimension)
    sums = work_array(parts * pairs)
    for first in range(0, positions.size, LANES):
        read_block(scores, positions, first, point)
        read_block(weights, positions, first, weight)
        for part in range(parts):
            for spare in range(positions.size - first, LANES):
                weight[part * LANES + spare] = 0.0
            for row in range(dimension):
                store(centred, row, load(point, row) - centres[part, row])
                weighted = load(weight, part) * load(centred, row)
                for column in range(row + 1):
                    place = part * pairs + row * dimension + column
                    store(sums, place, load(sums, place) + weighted * load(centred, column))
    for part in range(parts):
        for row in range(dimension):
            for column in range(row + 1):
                start, total = (part * pairs + row * dimension + column) * LANES, 0.0
                for lane in range(LANES):
                    total += sums[start + lane]
                out[part, row, column] = out[part, column, row] = total


@kernel
def _place(
    scores: Floats, spreads: Floats, sizes: Integers, centres: Floats, scales: Floats
) -> None:
    first = 0
    for part in range(sizes.size):
        for draw in range(first, first + sizes[part]):
            for row in range(len(scores) - 1, -1, -1):
                total = 0.0
                for column in range(row + 1):
                    total += scales[part, row, column] * scores[column, draw]
                scores[row, draw] = centres[part, row] + spreads[draw] * total
        first += sizes[part]


@kernel
def _log_density(
    scores: Floats, centres: Floats, scales: Floats, df: Floats, constants: Floats, out: Floats
) -> None:
    parts, dimension = centres.shape
    positions = np.arange(scores.shape[1])
    point, whitened, terms = work_array(dimension), work_array(dimension), work_array(parts + 1)
    for first in range(0, positions.size, LANES):
        read_block(scores, positions, first, point)
        largest = splat(-np.inf)
        for part in range(parts):
            distance = splat(0.0)
            for row in range(dimension):
                rest = load(point, row) - centres[part, row]
                for column in range(row):
                    rest -= scales[part, row, column] * load(whitened, column)
                rest *= 1.0 / scales[part, row, row]
                store(whitened, row, rest)
                distance += rest * rest
            term = constants[part] - (df[part] + dimension) / 2 * log(
                1.0 + distance * (1 / df[part])
            )
            store(terms, part, term)
            largest = at_least(largest, term)
        total = splat(0.0)
        for part in range(parts):
            store(terms, part, exp(at_least(load(terms, part) - largest, -200.0)))
            total += load(terms, part)
        for part in range(len(out) - 1):
            store(terms, part, load(terms, part) / total)
            write_row(terms, part, out, part, first)
        store(terms, parts, largest + log(total))
        write_row(terms, parts, out, len(out) - 1, first)
