"""Process error: a random factor on each year's numbers, and another on each year's births.

    N(t + 1) = F(t) exp(d(t)),                     d(t) ~ Normal(0, process_sd²)
    f(t) becomes min(1, f(t) exp(b(t) - birth_sd² / 2)),   b(t) ~ Normal(0, birth_sd²)

F is the size without noise, and f the calves for each mature female.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from rorqual.kernels.arrays import Floats, Integers, PerDraw, pack
from rorqual.kernels.jit import kernel, variable
from rorqual.kernels.lane_maths import exp, log, work_array, write_row
from rorqual.kernels.lanes import LANES, load, store

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_MIX_1, _MIX_2 = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)


@dataclass(frozen=True, eq=False)
class Noise:
    """d and b, each of shape (years, draws) or None. `sds` has a row for the SD of each."""

    sds: Floats
    deviations: Floats | None = None
    birth_deviations: Floats | None = None

    @classmethod
    def drawn(
        cls, keys: Floats, years: int, process_sd: PerDraw | None, birth_sd: PerDraw | None
    ) -> Self:
        """From the prior. A draw's key fixes its deviations, however many years are asked for."""
        given = (process_sd, birth_sd)
        sds = pack(*(0.0 if sd is None else sd for sd in given), draws=keys.size)
        tables = [None if sd is None else np.empty((years, keys.size)) for sd in given]
        for stream, table in enumerate(tables):
            if table is not None:
                _fill_with_normals(2 * keys.astype(np.int64) + stream, sds[stream], table)
        return cls(sds, *tables)

    def take(self, draws: Integers) -> Self:
        tables = (self.deviations, self.birth_deviations)
        return type(self)(
            self.sds.take(draws, axis=1),
            *(None if table is None else table.take(draws, axis=1) for table in tables),
        )


def new_keys(rng: np.random.Generator, draws: int) -> Floats:
    """Whole numbers that floats hold exactly, so that they can be kept beside the parameters."""
    return rng.integers(2**52, size=draws).astype(np.float64)


@kernel
def _fill_with_normals(seeds: Integers, sds: Floats, out: Floats) -> None:
    """Marsaglia's polar method, on a SplitMix64 stream for each draw (Steele et al. 2014)."""
    states, points = np.empty(LANES, dtype=np.uint64), work_array(variable(3))
    for first in range(0, seeds.size, LANES):
        for lane in range(LANES):
            draw = min(first + lane, seeds.size - 1)
            states[lane], points[2 * LANES + lane] = np.uint64(seeds[draw]) * _MIX_1, sds[draw]
        for year in range(0, len(out), 2):
            for lane in range(LANES):
                state, x, y = states[lane], 1.0, 1.0
                while x * x + y * y >= 1.0:
                    state += _GOLDEN
                    bits = (state ^ (state >> np.uint64(30))) * _MIX_1
                    bits = (bits ^ (bits >> np.uint64(27))) * _MIX_2
                    bits ^= bits >> np.uint64(31)
                    x = (np.int64(bits >> np.uint64(32)) + 0.5) * 2.0**-31 - 1.0
                    y = (np.int64(bits & np.uint64(0xFFFFFFFF)) + 0.5) * 2.0**-31 - 1.0
                states[lane], points[lane], points[LANES + lane] = state, x, y
            across, up = load(points, 0), load(points, 1)
            radius = across * across + up * up
            scale = load(points, 2) * exp(0.5 * log(-2.0 * log(radius) / radius))
            store(points, 0, across * scale)
            store(points, 1, up * scale)
            for row in range(min(2, len(out) - year)):
                write_row(points, row, out, year + row, first)
