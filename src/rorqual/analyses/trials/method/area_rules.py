"""Rules by area: the data that each area has, and the sub-areas in which its limit is taken."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from rorqual.analyses.catch_limits.method.areas.layout import Area, Layout
from rorqual.analyses.catch_limits.method.areas.sharing import (
    abundance_shares,
    cap_factors,
    cascade_shares,
)
from rorqual.analyses.catch_limits.method.areas.unions import series_of
from rorqual.analyses.catch_limits.method.series import Series
from rorqual.analyses.trials.method.rules import Evidence, Knowledge, Manager, Procedure
from rorqual.kernels.arrays import Floats, PerDraw


@dataclass(frozen=True, eq=False)
class Grounds:
    """A rule's areas, with survey periods in years of the trial."""

    layout: Layout
    taken_in: Mapping[str, tuple[str, ...]]  # the sub-areas hunted, by Small Area
    sub_areas: tuple[str, ...]  # all those of the ocean

    @classmethod
    def lone(cls) -> Self:
        return cls(Layout.whole(("",)), {"": ("",)}, ("",))

    @property
    def places(self) -> list[str]:
        """What a limit can be set for."""
        return list(dict.fromkeys([*self.taken_in, *self.sub_areas]))

    def evidence(self, area: Area, known: Knowledge) -> Evidence:
        first, *others = (known.catches[name] for name in area.sub_areas)
        return Evidence(known.year, sum(others, first), series_of(self.layout, area, known.surveys))

    def spread(self, limits: Mapping[str, PerDraw], known: Knowledge, years: int) -> Floats:
        """Limits of Small Areas, or of sub-areas themselves, by year, sub-area and replicate.

        A Small Area's is split by the indices of abundance, or evenly while there are none.
        """
        places = self.sub_areas
        spread = np.zeros((years, len(places), len(known.catches[places[0]])))
        for name, limit in limits.items():
            hunted = self.taken_in.get(name, (name,))
            shares: Mapping[str, PerDraw] = dict.fromkeys(hunted, 1.0)
            if len(hunted) > 1:
                shares = abundance_shares({each: known.surveys[each] for each in hunted})
                unknown = sum(shares.values()) == 0
                shares = {each: share + unknown / len(hunted) for each, share in shares.items()}
            for each, share in shares.items():
                spread[:, places.index(each)] += share * limit
        return spread


@dataclass(frozen=True, eq=False)
class AreaRule:
    """A procedure's limits, cascaded, phased out and capped as `rorqual limit` does."""

    procedure: Procedure
    grounds: Grounds

    @property
    def cycle_years(self) -> int:
        return self.procedure.cycle_years

    @property
    def is_costly(self) -> bool:
        return self.procedure.is_costly

    def start(self, replicates: range) -> Manager:
        layout, procedure = self.grounds.layout, self.procedure
        assessors = {area.name: procedure.start() for area in layout.assessed}
        sources = {area.name: layout.assessed_as(area).name for area in layout.of_kind("small")}
        ahead = np.arange(self.cycle_years)[:, None]

        def manage(known: Knowledge) -> Floats:
            if not procedure.uses_this_years_survey:
                earlier = {name: each.before(known.year) for name, each in known.surveys.items()}
                known = Knowledge(known.year, known.catches, earlier)
            series: dict[str, Series] = {}
            found = dict.fromkeys(assessors, np.zeros(len(replicates)))
            standing: dict[str, PerDraw] = dict.fromkeys(assessors, 0.0)
            for name, area in layout.areas.items():
                if name not in assessors:
                    series[name] = series_of(layout, area, known.surveys)
                elif (evidence := self.grounds.evidence(area, known)).surveys.years.size:
                    found[name] = assessors[name](evidence)
                    age = known.year - evidence.surveys.years[-1]
                    standing[name] = procedure.standing(age + ahead)
            shares = cascade_shares(layout, series)
            limits = {
                name: found[source] * shares.get(name, 1.0) * standing[source]
                for name, source in sources.items()
            }
            if layout.of_kind("medium", "large"):
                factors = cap_factors(layout, limits, found)
                limits = {name: limit * factors[name] for name, limit in limits.items()}
            return self.grounds.spread(limits, known, self.cycle_years)

        return manage


@dataclass(frozen=True, eq=False)
class ConstantCatch:
    catches: Mapping[str, float]  # by Small Area or sub-area
    grounds: Grounds
    cycle_years: int = 1
    is_costly: ClassVar[bool] = False

    def start(self, replicates: range) -> Manager:
        return lambda known: self.grounds.spread(self.catches, known, self.cycle_years)
