"""The past that a stock is projected through: uncertain catches, changing K and events."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from rorqual.analyses.assessment.method.biology import Values
from rorqual.kernels.arrays import Floats, Integers, PerDraw, pack
from rorqual.population.projection import Forcing


@dataclass(frozen=True, eq=False)
class CatchSeries:
    """Whales landed in `years`, laid out by `population.projection.catch_series`.

    `multiplier` names the parameter for whales killed for each one landed. With `high`, the series
    lies the parameter `fraction` of the way from `landed` to `high`.
    """

    years: Integers
    landed: Floats
    multiplier: str | None = None
    high: Floats | None = None
    fraction: str | None = None


@dataclass(frozen=True)
class Event:
    """Deaths that no catch table holds: the same share of the stock in each of `years`.

    One that `is_lasting` goes on for ever from the last of them.
    """

    name: str
    years: tuple[int, ...]
    is_lasting: bool = False

    @property
    def parameter(self) -> str:
        return f"event_mortality_{self.name}"

    def acts_in(self, year: int) -> bool:
        return (self.is_lasting and year > self.years[-1]) or year in self.years


@dataclass(frozen=True, eq=False)
class History:
    """Catches outside the years from `first_year` to `last_year` are left out.

    The stock is known to have lived to the start of `last_known_year`; what follows is a forecast.
    Carrying capacity is straight between the `capacity` knots and level outside them. A knot is a
    year and the parameter that gives K then over the first year's K; the first knot has None.
    """

    first_year: int
    last_known_year: int
    last_year: int
    catches: Sequence[CatchSeries]
    capacity: Sequence[tuple[int, str | None]] = ()
    events: Sequence[Event] = ()

    def forcing(self, values: Values, draws: int) -> Forcing:
        weights: list[PerDraw] = []
        for series in self.catches:
            weights.append(1.0 if series.multiplier is None else values[series.multiplier])
            if series.fraction is not None:
                weights.append(weights[-1] * values[series.fraction])
        forcing = Forcing(self._catch_terms, pack(*weights, draws=draws))
        if self.capacity:
            ratios = (1.0 if name is None else values[name] for _, name in self.capacity)
            forcing = replace(
                forcing, capacity=self._capacity_terms, capacity_weights=pack(*ratios, draws=draws)
            )
        if self.events:
            survival = pack(*(1 - values[event.parameter] for event in self.events), draws=draws)
            forcing = replace(forcing, event_years=self._event_terms, event_survival=survival)
        return forcing

    def surviving(self, values: Values, year: int, ended: Collection[str] = ()) -> PerDraw:
        """The share of the stock that the events of any year leave, but for those `ended`."""
        acting = (event for event in self.events if event.name not in ended and event.acts_in(year))
        return math.prod((1 - values[event.parameter] for event in acting), start=1.0)

    def relative_capacity(self, values: Values, year: int) -> PerDraw:
        """K in a year over the first year's K."""
        if not self.capacity:
            return 1.0
        shares = self._capacity_terms[:, year - self.first_year]
        ratios = (1.0 if name is None else values[name] for _, name in self.capacity)
        total: PerDraw = sum(share * ratio for share, ratio in zip(shares, ratios, strict=True))
        return total

    @cached_property
    def _catch_terms(self) -> Floats:
        terms = []
        for series in self.catches:
            inside = (series.years >= self.first_year) & (series.years <= self.last_year)
            parts = (
                [series.landed]
                if series.high is None
                else [series.landed, series.high - series.landed]
            )
            for part in parts:
                terms.append(np.zeros((self.last_year - self.first_year + 1, 2, 2)))
                np.add.at(terms[-1], series.years[inside] - self.first_year, part[inside])
        return np.array(terms).reshape(len(terms), self.last_year - self.first_year + 1, 2, 2)

    @cached_property
    def _capacity_terms(self) -> Floats:
        years, knots = (
            np.arange(self.first_year, self.last_year + 1),
            [year for year, _ in self.capacity],
        )
        return np.array([np.interp(years, knots, one) for one in np.eye(len(knots))])

    @cached_property
    def _event_terms(self) -> Floats:
        years = np.arange(self.first_year, self.last_year + 1)
        marks = [
            np.isin(years, event.years) | (event.is_lasting & (years > event.years[-1]))
            for event in self.events
        ]
        return np.array(marks, dtype=np.float64)
