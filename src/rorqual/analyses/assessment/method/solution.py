"""Draws that have passed every check so far, ready to be projected."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from rorqual.analyses.assessment.method.biology import Values
from rorqual.analyses.assessment.method.history import History
from rorqual.analyses.assessment.method.trajectories import Need, Trajectories
from rorqual.kernels.arrays import Flags, Floats, Integers, PerDraw
from rorqual.population.components import Output
from rorqual.population.faults import Fault
from rorqual.population.herd import Herd
from rorqual.population.herd_kernel import FEWEST_WHALES
from rorqual.population.noise import Noise
from rorqual.population.projection import TOTALS, Dynamics, Forcing, Projection, Record


def has_died_out(projection: Projection) -> Flags:
    """A catch took every whale aged 1+ of either sex, or less than one whale was left."""
    return projection.died_out | ~(projection.lowest >= FEWEST_WHALES)


def take_values(values: Values, chosen: Integers) -> dict[str, PerDraw]:
    """Some draws of each parameter. One that is fixed stays a single number."""
    return {
        name: value[chosen] if isinstance(value, np.ndarray) and value.ndim else value
        for name, value in values.items()
    }


@dataclass(frozen=True, eq=False)
class Solution:
    """`draws` gives the place of each in the batch asked for; `faults` covers that whole batch."""

    history: History
    values: Values
    stocks: Dynamics
    K: Floats
    start: Floats  # as `Dynamics.project` takes it
    draws: Integers
    faults: Integers
    noise: Noise | None = None

    def __len__(self) -> int:
        return self.draws.size

    def take(self, chosen: Integers) -> Self:
        """Some of the draws, which may repeat."""
        return replace(
            self,
            values=take_values(self.values, chosen),
            stocks=self.stocks.take(chosen),
            K=self.K[chosen],
            start=self.start[chosen],
            draws=self.draws[chosen],
            noise=self.noise and self.noise.take(chosen),
        )

    def without(self, impossible: Flags, fault: Fault | Integers) -> Self:
        """Drop draws, and record why."""
        if not impossible.any():
            return self
        faults = self.faults.copy()
        faults[self.draws] = impossible * fault
        return replace(self.take(np.flatnonzero(~impossible)), faults=faults)

    def at_root(self, x: Floats, fault: Fault | Integers = Fault.NO_ROOT) -> Self:
        """Take the root of a `Hitting` as the start if K is a parameter, and else as K."""
        solved = (
            replace(self, start=np.exp(x)) if "K" in self.values else replace(self, K=np.exp(x))
        )
        return solved.without(np.isnan(x), fault)

    def project(self, needs: Iterable[Need]) -> tuple[Self, Trajectories]:
        """Drop the draws that die out by the last known year. One that dies later is zero then."""
        first_year = self.history.first_year
        known = self.history.last_known_year - first_year
        record = Record(((output, year - first_year) for output, year in needs), through=known)
        projection = self._run(record)
        if record.years > known + 1:
            self._bury(projection, known)
        dead = has_died_out(projection)
        faults = np.where(projection.lowest_landing <= 0, Fault.OVERSHOT, Fault.DIED_OUT)
        if dead.any():
            projection = replace(projection, table=projection.table.compress(~dead, axis=1))
        living = self.without(dead, faults)
        return living, Trajectories(projection, first_year, living.values)

    def _bury(self, projection: Projection, known: int) -> None:
        """Zero the sizes that follow a later death, and end the totals in the last known year."""
        record, dying = projection.record, np.flatnonzero(has_died_out(projection))
        later = range(known + 1, record.years)
        ahead = self.take(dying)._run(Record(("1+", year) for year in later))
        too_few = np.logical_or.accumulate(~(ahead.series("1+", later) >= FEWEST_WHALES))
        for (_, year), row in record.rows.items():
            if year > known:
                dead = too_few[year - later.start] | (ahead.years_dead >= record.years - year)
                projection.table[row, dying[dead]] = 0
        projection.table[-TOTALS:] = self._run(Record([], through=known)).table

    def forcing(self) -> Forcing:
        forcing = self.history.forcing(self.values, len(self))
        return forcing if self.noise is None else replace(forcing, noise=self.noise)

    def every_year(self, outputs: Iterable[Output]) -> tuple[Self, Trajectories]:
        years = range(self.history.first_year, self.history.last_year + 1)
        return self.project((output, year) for output in outputs for year in years)

    def herd(self, year: int) -> Herd:
        """The animals at the start of a year of the history, to be stepped onwards."""
        state = self.stocks.new_state()
        self._run(Record([], through=year - self.history.first_year), state)
        return Herd(self.stocks, self.K, state, self.history.relative_capacity(self.values, year))

    def _run(self, record: Record, state: Floats | None = None) -> Projection:
        return self.stocks.project(self.K, self.forcing(), record, start=self.start, state=state)
