"""The areas of the Revised Management Procedure, each a union of sub-areas."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np

from rorqual.kernels.arrays import Integers

Kind = Literal["small", "combination", "residual", "medium", "large"]
MissingParts = Literal["refuse", "zero", "skip"]


@dataclass(frozen=True)
class Area:
    name: str
    kind: Kind
    sub_areas: tuple[str, ...]
    small_areas: tuple[str, ...] = ()  # those inside a Combination, Medium or Large Area

    @property
    def title(self) -> str:
        return f"{self.kind.capitalize()} Area {self.name}"


@dataclass(frozen=True, eq=False)
class Layout:
    """Areas of one kind do not overlap. A survey period is its first and its last year."""

    areas: Mapping[str, Area]
    periods: tuple[tuple[int, int], ...] = ()
    missing_parts: MissingParts = "refuse"

    @classmethod
    def whole(cls, sub_areas: tuple[str, ...], name: str = "") -> Self:
        """All these sub-areas as one Small Area."""
        return cls({name: Area(name, "small", sub_areas)})

    def of_kind(self, *kinds: Kind) -> list[Area]:
        return [area for kind in kinds for area in self.areas.values() if area.kind == kind]

    @property
    def sub_areas(self) -> list[str]:
        return [name for area in self.of_kind("small", "residual") for name in area.sub_areas]

    def assessed_as(self, small_area: Area) -> Area:
        """The area whose limit a Small Area has or shares, and whose surveys date its phase-out."""
        around = (a for a in self.of_kind("combination") if small_area.name in a.small_areas)
        return next(around, small_area)

    @property
    def assessed(self) -> list[Area]:
        """The areas for which the Catch Limit Algorithm is run."""
        alone = [area for area in self.of_kind("small") if self.assessed_as(area) is area]
        return [*alone, *self.of_kind("combination", "medium", "large")]

    def period_of(self, years: Integers) -> Integers:
        """The first year of each year's period. A year in no listed period is one alone."""
        for first, last in self.periods:
            years = np.where((years >= first) & (years <= last), first, years)
        return years
