"""From catches and surveys by sub-area to each Small Area's limit, in the RMP's order of steps."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rorqual.analyses.catch_limits.method.areas.layout import Area, Layout
from rorqual.analyses.catch_limits.method.areas.sharing import cap_factors, cascade_shares
from rorqual.analyses.catch_limits.method.areas.unions import Surveys, series_of
from rorqual.analyses.catch_limits.method.cla.adjustments import (
    Sexes,
    adjusted,
    phase_out,
    sex_ratio_factor,
)
from rorqual.analyses.catch_limits.method.cla.advice import Advice, Request, advise
from rorqual.analyses.catch_limits.method.cla.data import StockData
from rorqual.analyses.catch_limits.method.cla.tuning import Tuning
from rorqual.analyses.catch_limits.method.series import Series
from rorqual.kernels.arrays import Floats, Integers
from rorqual.runtime.progress import progress


@dataclass(frozen=True, eq=False)
class AreaRequest:
    layout: Layout
    year: int
    tuning: Tuning
    catch_years: Integers
    catches: Mapping[str, Floats]  # by sub-area
    surveys: Surveys
    sexes: Mapping[str, Sexes | None]  # of recent catches, by Small Area
    other_deaths: Mapping[str, float]  # whales a year, by sub-area

    @cached_property
    def series(self) -> dict[str, Series]:
        areas = self.layout.areas.items()
        return {name: series_of(self.layout, area, self.surveys) for name, area in areas}

    @property
    def years(self) -> Integers:
        return self.year + np.arange(self.tuning.cycle_years)

    def catches_in(self, area: Area) -> Floats:
        return np.asarray(np.sum([self.catches[name] for name in area.sub_areas], axis=0))

    def deaths_in(self, area: Area) -> float:
        return sum(self.other_deaths.get(name, 0.0) for name in area.sub_areas)

    def data_of(self, area: Area) -> StockData:
        catches = self.catch_years, self.catches_in(area)
        return StockData.of_series(self.year, *catches, self.series[area.name])

    def last_survey(self, area: Area) -> int | None:
        years = self.series[area.name].years
        return int(years[-1]) if years.size else None

    def phase_out_by(self, area: Area) -> Floats:
        """The share that stands in each year of the cycle, counting from this area's surveys."""
        last = self.last_survey(area)
        never = np.ones(self.years.size)  # with no survey there is no limit to phase out
        return never if last is None else phase_out(self.years - last, self.tuning)


@dataclass(frozen=True, eq=False)
class Steps:
    """One Small Area's limit up to capping. Arrays have a value for each year of the cycle."""

    source: Area  # itself, or its Combination Area
    share: float | None
    unadjusted: float
    phase_out: Floats
    sex_ratio: float
    other_deaths: float

    @property
    def uncapped(self) -> Floats:
        return adjusted(self.unadjusted, self.phase_out, self.sex_ratio, self.other_deaths)


@dataclass(frozen=True, eq=False)
class AreaAdvice:
    request: AreaRequest
    assessed: dict[str, Advice]  # by the areas for which the algorithm was run
    ceilings: dict[str, float]  # by Medium and Large Area
    steps: dict[str, Steps]  # by Small Area, as are the rest
    cap_factors: dict[str, Floats]

    @cached_property
    def limits(self) -> dict[str, Floats]:
        return {name: own.uncapped * self.cap_factors[name] for name, own in self.steps.items()}

    @property
    def total(self) -> Floats:
        return np.asarray(np.sum(list(self.limits.values()), axis=0))


def advise_by_area(request: AreaRequest) -> AreaAdvice:
    layout, assessed = request.layout, {}
    with progress("Areas", len(layout.assessed)) as task:
        for area in layout.assessed:
            alone = Request(request.data_of(area), request.tuning, applies_phase_out=False)
            assessed[area.name] = advise(alone)
            task.advance()
    shares, steps = cascade_shares(layout, request.series), {}
    for area in layout.of_kind("small"):
        source, sexes = layout.assessed_as(area), request.sexes[area.name]
        share = float(shares[area.name]) if area.name in shares else None
        steps[area.name] = Steps(
            source,
            share,
            assessed[source.name].unadjusted.limit * (1.0 if share is None else share),
            request.phase_out_by(source),
            sex_ratio_factor(sexes.female_share) if sexes else 1.0,
            request.deaths_in(area),
        )
    ceilings = {
        area.name: max(assessed[area.name].unadjusted.limit - request.deaths_in(area), 0.0)
        for area in layout.of_kind("medium", "large")
    }
    factors = cap_factors(layout, {name: own.uncapped for name, own in steps.items()}, ceilings)
    return AreaAdvice(request, assessed, ceilings, steps, factors)
