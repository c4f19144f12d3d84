"""Heaps and cliffs in the lengths at a legal minimum, in the unit in which they were recorded."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rorqual.analyses.audit.method.significance import binomial_excess

Lengths = NDArray[np.float64]

METRES_PER_FOOT = 0.3048
NEIGHBOURS = 3
# Keeps 10.7 in the class that starts at 10.7, whatever binary rounding does to either.
_NUDGE = 1e-6
# With fewer different lengths than this, a coarse or converted scale could be coincidence.
_FEWEST_VALUES = 6


@dataclass(frozen=True)
class EdgeCounts:
    """Whales in the class just below an edge, the first class at it, and the next three."""

    below: int
    first: int
    following: int

    @property
    def heap_ratio(self) -> float:
        return NEIGHBOURS * self.first / self.following if self.following else np.nan

    @property
    def heap_p(self) -> float:
        """Null: the first class is no fuller than the mean of the next three."""
        return binomial_excess(self.first, self.first + self.following, 1 / (1 + NEIGHBOURS))

    @property
    def cliff_p(self) -> float:
        """Null: the class just below the edge is at least as full as the first above it."""
        return binomial_excess(self.first, self.first + self.below, 1 / 2)


def length_classes(lengths: Lengths, edge: float, width: float) -> NDArray[np.int64]:
    """Number the classes from 0 for [edge, edge + width)."""
    return np.asarray(np.floor((lengths - edge) / width + _NUDGE), dtype=np.int64)


def count_at_edge(lengths: Lengths, edge: float, width: float) -> EdgeCounts:
    classes = length_classes(lengths, edge, width)
    following = (classes >= 1) & (classes <= NEIGHBOURS)
    return EdgeCounts(int((classes == -1).sum()), int((classes == 0).sum()), int(following.sum()))


def false_heap_risk(lengths: Lengths, width: float, unit: str) -> str | None:
    """Why classes of this width would hold unequal numbers of recordable lengths, if they would."""
    values = np.unique(lengths)
    if values.size < _FEWEST_VALUES:
        return None
    if unit == "m":
        # A third of all lengths given to 0.1 m lie this close to a whole foot by chance.
        feet = lengths / METRES_PER_FOOT
        whole = np.abs(feet - feet.round()) * METRES_PER_FOOT <= 0.0501
        if whole.mean() >= 0.9 and np.unique(feet[whole].round()).size >= _FEWEST_VALUES:
            return "the lengths look like whole feet converted to metres. Give them in feet"
    step = int(np.gcd.reduce(np.diff(np.round(values * 1000).astype(np.int64))))
    if step > 10 and round(width * 1000) % step:
        return (
            f"the lengths are recorded in steps of {step / 1000:g} {unit}. "
            "Set class_width to a multiple of that"
        )
    return None
