"""Density-dependent births (Punt 1999, eq. 3), as both age-structured kernels compute them."""

from rorqual.kernels.jit import inlined
from rorqual.kernels.lane_maths import at_least, power
from rorqual.kernels.lanes import Lanes, where

# Rows of the table of settings that the kernels take, one column for each draw projected.
CAPACITY, RESILIENCE, SHAPE, START, START_RATE = range(5)
SETTINGS = 5


@inlined
def relative_pregnancy(density: Lanes, resilience: Lanes, z: Lanes, floor: bool) -> Lanes:
    """f / f_eq at the given depletion of the density-dependent component."""
    relative = at_least(1.0 + resilience - resilience * power(density, z), 0.0)
    if floor:  # Butterworth & Punt (1999), eq. 2
        return where(density > 1.0, 1.0 / density, relative)
    return relative
