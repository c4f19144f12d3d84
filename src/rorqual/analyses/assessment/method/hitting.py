"""The backwards step: the starting size from which a projection hits a given abundance."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rorqual.kernels.arrays import Flags, Floats, Integers, PerDraw, spread
from rorqual.kernels.roots import find_roots
from rorqual.population.components import Output
from rorqual.population.faults import Fault
from rorqual.population.projection import Dynamics, Forcing, Projection, Record

TOLERANCE = 1e-7  # of the abundance hit, relative; K itself is far more precise
ROUGH = 3e-4  # for sampling: one more step from here leaves an error of about 1e-7

_SCAN_POINTS = 96
_THRESHOLD_HALVINGS = 24
_LOWEST_LOG_START = -15.0
_LARGEST_REBOUND = 0.4  # of the abundance, by which the start at K may fall short of it
_REBOUNDING_LOG_STARTS = (0.0, -0.05, -0.15, -0.4, -0.8, -1.3, -2.0, -3.0)
_NEAR_MISS = 0.05  # a rebound that comes this close is worth a scan


@dataclass(frozen=True, eq=False)
class Hitting:
    """The unknown x is ln K or, if `K` is given, the logarithm of the engine's `start`."""

    stocks: Dynamics
    forcing: Forcing
    output: Output
    year: int  # counted from the first year
    abundance: Floats
    K: Floats | None = None
    start: Floats | None = None

    def miss(self, draws: Integers, x: Floats) -> Floats:
        """By what fraction the abundance is overshot; -inf if the stock dies out."""
        projection = self._project(draws, x)
        overshoot = projection.at(self.output, self.year) / self.abundance[draws] - 1
        return np.where(projection.died_out, -np.inf, overshoot)

    def root(self, guess: tuple[Floats, Floats] | None = None, rough: float = 0.0) -> Floats:
        """One root for each draw, or NaN. `guess` is a likely x and the slope of the miss there."""
        low, high = self._bounds
        # A steep root lies about 1 / slope above the start at which the stock dies out.
        stride = 0.1 if guess is None else np.clip(0.5 / guess[1], 1e-3, 0.02)
        if guess is None:
            x = np.log(self.abundance + 0.4 * self._total_catch)
            guess = (
                (x if self.K is None else np.log(0.6 * self.abundance / self.K)),
                spread(2, x.size),
            )
        return find_roots(
            self.miss,
            guess[0],
            low,
            high,
            slope=guess[1],
            tolerance=TOLERANCE,
            stride=stride,
            rough=rough,
        )

    def with_rebounds(self, roots: Floats) -> Floats:
        """Fill in the roots of stocks that reach the abundance only by rebounding past K.

        A start at K then falls short while a lower one does not, so `root` finds nothing.
        """
        draws = np.flatnonzero(np.isnan(roots))
        if self.K is None or not self.year or not draws.size:
            return roots
        short = self.miss(draws, np.zeros(draws.size))
        draws = draws[(short < 0) & (short > -_LARGEST_REBOUND)]
        at_K, *lower = (self.miss(draws, spread(x, draws.size)) for x in _REBOUNDING_LOG_STARTS)
        draws = draws[np.max(lower, axis=0) > np.maximum(at_K + TOLERANCE, -_NEAR_MISS)]
        roots[draws] = self.smallest_root(draws)[draws]
        return roots

    def why_missed(self, rootless: Flags) -> Integers:
        """The fault of each draw, should it be one of those without a root."""
        faults, draws = np.full(rootless.size, int(Fault.NO_ROOT)), np.flatnonzero(rootless)
        if self.K is not None and self.output == "1+" and draws.size:
            terms = self.forcing.for_kernel(len(self.stocks), self.year + 1)
            ratios = np.einsum("t,td->d", terms.capacity[:, self.year], terms.capacity_weights)
            room = self.K * (ratios if len(terms.capacity) else 1)
            faults[self.abundance > room] = Fault.ABOVE_K
        if draws.size and (self.forcing.capacity is not None or self.forcing.is_upset):
            largest = self._project(draws, self._bounds[1][draws])
            if self.K is None and self.forcing.is_upset:
                # The root lies so near a stock that dies out that no float can tell them apart.
                is_ample = largest.at(self.output, self.year) > self.abundance[draws]
                faults[draws[is_ample]] = Fault.DIED_OUT
            faults[draws[largest.lowest_landing <= 0]] = Fault.OVERSHOT
        return faults

    def all_roots(self, draws: Integers | None = None) -> tuple[Integers, Floats]:
        """Every root that a scan finds, as its draw and its x, in rising order of both."""
        draws = np.arange(len(self.stocks)) if draws is None else draws
        if not draws.size:
            return draws, np.empty(0)
        dead, high = (bound[draws] for bound in self._bounds)
        alive = high
        for _ in range(_THRESHOLD_HALVINGS):
            middle = (dead + alive) / 2
            dies = np.isinf(self.miss(draws, middle))
            dead, alive = np.where(dies, middle, dead), np.where(dies, alive, middle)
        # Stocks that nearly die out rebound past K, so the scan is densest there.
        grid = dead + (high - dead) * np.linspace(0, 1, _SCAN_POINTS)[:, None] ** 3
        above = np.array([self.miss(draws, x) > 0 for x in grid])
        owner, cell = np.nonzero((above[1:] != above[:-1]).T)
        left, right = grid[cell, owner], grid[cell + 1, owner]
        direction = np.where(above[cell, owner], -1.0, 1.0)
        roots = find_roots(
            lambda chosen, x: direction[chosen] * self.miss(draws[owner[chosen]], x),
            (left + right) / 2,
            left,
            right,
            tolerance=TOLERANCE,
        )
        return draws[owner[~np.isnan(roots)]], roots[~np.isnan(roots)]

    def smallest_root(self, draws: Integers | None = None) -> Floats:
        owner, roots = self.all_roots(draws)
        smallest = np.full(len(self.stocks), np.nan)
        np.fmin.at(smallest, owner, roots)
        return smallest

    def _project(self, draws: Integers, x: Floats) -> Projection:
        start: PerDraw
        if self.K is None:
            K, start = np.exp(x), 1.0 if self.start is None else self.start[draws]
        else:
            K, start = self.K[draws], np.exp(x)
        return self.stocks.project(K, self.forcing, self._record, start=start, draws=draws)

    @cached_property
    def _record(self) -> Record:
        return Record([(self.output, self.year)])

    @cached_property
    def _total_catch(self) -> Floats:
        terms = self.forcing.for_kernel(len(self.stocks), self.year + 1)
        totals = terms.catches[:, : self.year].sum(axis=(1, 2, 3))
        return np.asarray(np.einsum("t,td->d", totals, terms.catch_weights))

    @cached_property
    def _bounds(self) -> tuple[Floats, Floats]:
        count = len(self.stocks)
        if self.K is not None:
            return spread(_LOWEST_LOG_START, count), np.zeros(count)
        ratios = self.forcing.capacity_weights
        least, most = (1.0, 1.0) if ratios is None else (ratios.min(axis=0), ratios.max(axis=0))
        # Wide enough for a stock that overshoots K, or of which only a small part is counted.
        ample = (self.abundance + self._total_catch) * (20 if self.output == "1+" else 1000)
        start = 1.0 if self.start is None else self.start
        low, high = np.log(0.1 * self.abundance / most), np.log(ample / (least * start))
        if not self.forcing.is_upset:
            return low, high
        lost, drift = self._upset
        return low - np.abs(drift), high + lost + np.abs(drift)

    @cached_property
    def _upset(self) -> tuple[Floats, Floats]:
        """What the events took and the deviations added before the year, on the log scale."""
        forcing, count = self.forcing, len(self.stocks)
        lost, drift = np.zeros(count), np.zeros(count)
        if forcing.event_years is not None and forcing.event_survival is not None:
            years = forcing.event_years[:, : self.year].sum(axis=1)
            lost = np.minimum(-np.einsum("e,ed->d", years, np.log(forcing.event_survival)), 100)
        if forcing.noise is not None and forcing.noise.deviations is not None:
            drift = forcing.noise.deviations[: self.year].sum(axis=0)
        return lost, drift
