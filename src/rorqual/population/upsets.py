"""Mortality events and process error, as the kernels apply them.

Both multiply every age and sex after the year's survival and catch, and before the next births.
"""

from typing import NamedTuple

from rorqual.kernels.arrays import Floats, Integers
from rorqual.kernels.jit import inlined, subroutine
from rorqual.kernels.lane_maths import exp, work_array
from rorqual.kernels.lanes import LANES, Lanes, load, splat, store

# Rows of a block's work array, for each year. Two rows for the SDs follow the last year's.
SURVIVING, FACTOR, DEVIATION, BIRTH_DEVIATION = range(4)
_ROWS = 4


class Upsets(NamedTuple):
    """Events by year and by draw, and the parts of a `Noise`. Any may have no rows."""

    event_years: Floats
    event_survival: Floats
    sds: Floats
    deviations: Floats
    birth_deviations: Floats


@inlined
def has_any(upsets: Upsets) -> bool:
    return len(upsets.event_years) + len(upsets.sds) > 0


@subroutine
def room_for(upsets: Upsets, years: int) -> Floats:
    return work_array(years * _ROWS + 2 + len(upsets.event_years) if has_any(upsets) else 0)


@inlined
def in_year(work: Floats, year: int, row: int) -> Lanes:
    return load(work, year * _ROWS + row)


@inlined
def sds_in(work: Floats, years: int) -> tuple[Lanes, Lanes]:
    """Those of d and of b."""
    return load(work, years * _ROWS), load(work, years * _ROWS + 1)


@inlined
def _gather(table: Floats, row: int, draws: Integers, first: int, work: Floats, to: int) -> None:
    for lane in range(LANES):
        work[to * LANES + lane] = table[row, draws[min(first + lane, draws.size - 1)]]


@subroutine
def read_upsets(upsets: Upsets, draws: Integers, first: int, years: int, work: Floats) -> None:
    """For one block of draws. `FACTOR` is the share `SURVIVING` the events, times exp(d)."""
    event_years, survival, sds, deviations, birth_deviations = upsets
    events = years * _ROWS + 2
    for row in range(len(sds)):
        _gather(sds, row, draws, first, work, years * _ROWS + row)
    for event in range(len(survival)):
        _gather(survival, event, draws, first, work, events + event)
    for year in range(years if len(deviations) else 0):
        _gather(deviations, year, draws, first, work, year * _ROWS + DEVIATION)
    for year in range(years if len(birth_deviations) else 0):
        _gather(birth_deviations, year, draws, first, work, year * _ROWS + BIRTH_DEVIATION)
    for year in range(years):
        factor = splat(1.0)
        for event in range(len(survival)):
            if event_years[event, year]:
                factor *= load(work, events + event)
        store(work, year * _ROWS + SURVIVING, factor)
        if len(deviations):
            factor *= exp(in_year(work, year, DEVIATION))
        store(work, year * _ROWS + FACTOR, factor)
