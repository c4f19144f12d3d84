"""Common random numbers.

A number depends only on the seed, the name of its stock or sub-area, its purpose, the year and the
replicate. So rules, survey schedules and scenarios meet the same errors, and a longer or larger
trial begins with the numbers of a shorter or smaller one.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from zlib import crc32

import numpy as np
from scipy.special import ndtri

from rorqual.kernels.arrays import Floats

BLOCK = 64  # replicates that share a generator; changing it changes every result


class Stream(IntEnum):
    """Those of `Hazard` follow these."""

    POSTERIOR_DRAW = 0
    SURVEY_ERROR = 1
    SIGHTINGS = 2
    REPORTED_CV = 3
    REMOVALS = 4


class Chance:
    """The random numbers of one stock in a run of replicates, from `first_year` to `last_year`."""

    def __init__(
        self, seed: int, stock: str, replicates: range, first_year: int, last_year: int
    ) -> None:
        self.replicates = replicates
        self._seed, self._stock = seed, crc32(stock.encode("utf-8"))
        self._years = {False: last_year + 1, True: -first_year}
        self._tables: dict[tuple[int, bool], Floats] = {}

    def uniform(self, stream: int, year: int = 0) -> Floats:
        """One number for each replicate, strictly between 0 and 1."""
        past = year < 0
        if (stream, past) not in self._tables:
            self._tables[stream, past] = self._draw(stream, past)
        return np.asarray(self._tables[stream, past][-1 - year if past else year])

    def normal(self, stream: int, year: int) -> Floats:
        return np.asarray(ndtri(self.uniform(stream, year)))

    def _draw(self, stream: int, past: bool) -> Floats:
        """Rows run forward from year 0, or backward from year -1."""
        first_block, skipped = divmod(self.replicates.start, BLOCK)
        blocks = []
        for block in range(first_block, (self.replicates.stop - 1) // BLOCK + 1):
            key = (int(stream), block, self._stock, int(past))
            generator = np.random.default_rng(np.random.SeedSequence(self._seed, spawn_key=key))
            blocks.append(generator.random((self._years[past], BLOCK)))
        table = np.hstack(blocks)[:, skipped : skipped + len(self.replicates)]
        return np.maximum(table, 2.0**-54)


@dataclass(frozen=True)
class Chances:
    """The numbers of several stocks, side by side as their columns lie in a herd."""

    each: Sequence[Chance]

    def uniform(self, stream: int, year: int = 0) -> Floats:
        return np.concatenate([chance.uniform(stream, year) for chance in self.each])

    def normal(self, stream: int, year: int) -> Floats:
        return np.asarray(ndtri(self.uniform(stream, year)))
