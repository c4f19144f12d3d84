"""Selectivity by age: 1 at the oldest tuned age, and wherever no segment says otherwise."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import log
from typing import Literal

import numpy as np

from rorqual.analyses.catch_at_age.method.adapt.parameters import Parameter
from rorqual.kernels.arrays import Floats, Integers

_LOWEST, _HIGHEST = 1e-4, 100.0


@dataclass(frozen=True)
class Level:
    """Ages that share one value: a given one, a free one, or that of the next older age.

    A `capped` free value may not exceed that of the next older age.
    """

    ages: range  # counting groups from 0
    value: float | Literal["free", "next"]
    capped: bool = False


@dataclass(frozen=True)
class Line:
    """Ages on 1 - slope (m - age) (eq. 6). Lines that give the same name share a free slope."""

    ages: range
    slope: float | str


Segment = Level | Line


class Selectivities:
    """The curves of several blocks, and the parameters that they need between them."""

    def __init__(self, blocks: Mapping[str, Sequence[Segment]], tuned_ages: Integers) -> None:
        self._years_below = tuned_ages[-1] - tuned_ages
        # Oldest first, since a segment may lean on the age above it.
        self._blocks = {
            name: sorted(segments, key=lambda segment: -segment.ages[0])
            for name, segments in blocks.items()
        }
        self.parameters: list[Parameter] = []
        self._rows: dict[str | tuple[str, int], int] = {}
        self._reach: dict[str, int] = {}
        for name, segments in self._blocks.items():
            for segment in segments:
                first = segment.ages[0]
                if isinstance(segment, Level) and segment.value == "free":
                    label = f"the {name} selectivity at age {tuned_ages[first]}"
                    upper = 0.0 if segment.capped else log(_HIGHEST)
                    self._add((name, first), Parameter(label, -0.1, log(_LOWEST), upper))
                elif isinstance(segment, Line) and isinstance(segment.slope, str):
                    known = self._reach.get(segment.slope, 1)
                    self._reach[segment.slope] = max(known, int(self._years_below[first]))
        # A slope is searched as the log of the selectivity at the youngest age on its lines.
        for name in self._reach:
            label = f"the slope of the {name} selectivity"
            self._add(name, Parameter(label, 0.0, log(_LOWEST), log(_HIGHEST)))

    def _add(self, key: str | tuple[str, int], parameter: Parameter) -> None:
        self._rows[key] = len(self.parameters)
        self.parameters.append(parameter)

    def curve(self, block: str, searched: Floats) -> Floats:
        """Of shape (ages, problems, trials), from (parameters, problems, trials)."""
        curve = np.ones((len(self._years_below), *searched.shape[1:]))
        for segment in self._blocks[block]:
            ages = slice(segment.ages.start, segment.ages.stop)
            if isinstance(segment, Line):
                slope = self._slope(segment, searched)
                curve[ages] = 1 - slope * self._years_below[ages, None, None]
            elif segment.value == "free":
                free = np.exp(searched[self._rows[block, ages.start]])
                curve[ages] = free * curve[ages.stop] if segment.capped else free
            else:
                curve[ages] = curve[ages.stop] if segment.value == "next" else segment.value
        return curve

    def _slope(self, line: Line, searched: Floats) -> float | Floats:
        if not isinstance(line.slope, str):
            return line.slope
        return np.asarray(-np.expm1(searched[self._rows[line.slope]]) / self._reach[line.slope])
