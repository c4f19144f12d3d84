"""The chance that a stock meets in the years ahead, the same whatever is taken from it."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import Any, Protocol, Self

import numpy as np

from rorqual.kernels.arrays import Floats, Integers
from rorqual.population.herd import Yearly
from rorqual.runtime.parallel import random_generator

_MOST_KEPT = 2_000_000  # numbers, which every option of a projection asks for again


class Hazard(IntEnum):
    """Streams of random numbers. The lower ones are left to each command's own use."""

    DIE_OFFS = 5
    GROWTH = 6
    BIRTHS = 7


class Luck(Protocol):
    """One number for each draw, which depends only on the stream and the year, counted from 0."""

    def uniform(self, stream: int, year: int, /) -> Floats: ...
    def normal(self, stream: int, year: int, /) -> Floats: ...


@dataclass(frozen=True, eq=False)
class SeededLuck:
    """`key` keeps apart the luck of different stocks or periods under one seed."""

    seed: int
    draws: int
    key: tuple[int, ...] = ()
    chosen: Integers | None = None
    _kept: dict[tuple[int, ...], Floats] = field(default_factory=dict, repr=False)

    def take(self, draws: Integers) -> Self:
        """Some of the draws, each with the luck that it had."""
        return replace(self, chosen=draws if self.chosen is None else self.chosen[draws])

    def uniform(self, stream: int, year: int, /) -> Floats:
        return self._numbers(np.random.Generator.random, stream, year)

    def normal(self, stream: int, year: int, /) -> Floats:
        return self._numbers(np.random.Generator.standard_normal, stream, year)

    def _numbers(self, draw: Callable[..., Any], stream: int, year: int) -> Floats:
        key = (int(stream), year, *self.key)
        if (numbers := self._kept.get(key)) is None:
            numbers = draw(random_generator(self.seed, *key), self.draws)
            if len(self._kept) * self.draws < _MOST_KEPT:
                self._kept[key] = numbers
        return numbers if self.chosen is None else numbers[self.chosen]


@dataclass(frozen=True)
class DieOffs:
    """Each year has this `probability` that a share `mortality` of every age dies."""

    probability: float = 0.0
    mortality: float = 0.5

    def surviving(self, luck: Luck, years: range) -> Yearly:
        if not self.probability:
            return 1.0
        struck = np.array([luck.uniform(Hazard.DIE_OFFS, year) for year in years])
        return 1 - self.mortality * (struck < self.probability)
