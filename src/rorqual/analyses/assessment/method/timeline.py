"""A stock at its last known year, with its past and all that is known of its future.

Every command that looks ahead takes one whole, and steps its herd through its `conditions`.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from rorqual.analyses.assessment.method.biology import Values
from rorqual.analyses.assessment.method.history import Event, History
from rorqual.analyses.assessment.method.luck import DieOffs, Hazard, Luck
from rorqual.analyses.assessment.method.solution import Solution, take_values
from rorqual.kernels.arrays import Floats, Integers, PerDraw, pack
from rorqual.population.age_structured import AgeStructured
from rorqual.population.components import Component
from rorqual.population.herd import Conditions, Herd, Takings, Yearly
from rorqual.population.projection import Dynamics

_KNOWN_BIRTHS = "birth_deviation"  # calves counted in the last known year may have set it


@dataclass(frozen=True, eq=False)
class Timeline:
    """Equally likely stocks at the start of `year`. Catches before it are facts; others, a plan.

    `past_sizes`, of shape (years, draws), counts the animals aged 1+ up to the year before.
    `values` are the parameters that the `history` names, the spread of any noise, and the first
    year's deviation of births if that is known. `assessment` is the name of the one that the draws
    are from, if any, and `warnings` include its own.
    """

    at_start: Herd
    year: int
    history: History
    past_sizes: Floats
    values: Values = field(default_factory=dict)
    die_offs: DieOffs = field(default_factory=DieOffs)
    ended_events: Collection[str] = ()
    assessment: str | None = None
    warnings: Sequence[str] = ()

    @classmethod
    def of(cls, draws: Solution, assessment: str = "", warnings: Sequence[str] = ()) -> Self:
        """Draws of a model, all of which live to its last known year."""
        history = draws.history
        year, past = history.last_known_year, range(history.first_year, history.last_known_year)
        sizes = draws.project(("1+", each) for each in [*past, year])[1].sizes("1+", past or [year])
        values = dict(draws.values)
        if draws.noise is not None and draws.noise.birth_deviations is not None:
            values[_KNOWN_BIRTHS] = draws.noise.birth_deviations[len(past)]
        herd = draws.herd(year)
        return cls(herd, year, history, sizes, values, assessment=assessment, warnings=warnings)

    @classmethod
    def without_past(cls, herd: Herd, year: int = 0, values: Values | None = None) -> Self:
        """Stocks with no catch record, which have always been as they are."""
        return cls(herd, year, History(year, year, year, ()), herd.size()[None], values or {})

    def __len__(self) -> int:
        return len(self.at_start)

    def take(self, draws: Integers) -> Self:
        """The chosen draws, which may repeat."""
        return replace(
            self,
            at_start=self.at_start.take(draws),
            past_sizes=self.past_sizes.take(draws, axis=1),
            values=take_values(self.values, draws),
        )

    def herd(self) -> Herd:
        """A copy of the animals, to be stepped."""
        return self.at_start.copy()

    @property
    def dynamics(self) -> Dynamics:
        return self.at_start.dynamics

    @property
    def msyl_component(self) -> Component:
        return self.dynamics.msyl_component if isinstance(self.dynamics, AgeStructured) else "1+"

    @property
    def K(self) -> Floats:
        """That of `year`."""
        return self.at_start.K * self.at_start.capacity

    def size_in(self, year: int) -> Floats:
        """The size in an earlier year, counted back from -1. Before its history, the first."""
        return np.asarray(self.past_sizes[max(year, -len(self.past_sizes))])

    @cached_property
    def past_catches(self) -> Floats:
        """The whole record up to the year before, also from before the model's start."""
        recorded = [int(series.years[0]) for series in self.history.catches]
        first = min(self.history.first_year, self.year - 1, *recorded)
        return self.landed(range(first, self.year)).sum(axis=(1, 2))

    @cached_property
    def planned_years(self) -> range:
        return self.caught_from(self.year)

    def caught_from(self, year: int) -> range:
        """From a year to that of the last catch in the tables."""
        last = max([year, *(int(series.years[-1]) for series in self.history.catches)])
        caught = np.flatnonzero(self.landed(range(year, last + 1)).any(axis=(1, 2)))
        return range(year, year + int(caught.max(initial=-1)) + 1)

    def landed(self, years: range) -> Floats:
        """The whales landed by year, source and sex, or the middle of any range given for them."""
        landed = np.zeros((len(years), 2, 2))
        for series in self.history.catches:
            middle = series.landed if series.high is None else (series.landed + series.high) / 2
            inside = (series.years >= years.start) & (series.years < years.stop)
            np.add.at(landed, series.years[inside] - years.start, middle[inside])
        return landed

    @property
    def capacity_changes(self) -> bool:
        """Whether K is different in any year ahead."""
        return self.changes_capacity_after(self.year)

    def changes_capacity_after(self, year: int) -> bool:
        then = self.capacity_in(year)
        later = (self.capacity_in(knot) for knot, _ in self.history.capacity if knot > year)
        return any(not np.allclose(each, then, rtol=1e-12, atol=0) for each in later)

    def capacity_in(self, year: int) -> Floats:
        """K in a calendar year over the herd's `K`."""
        return np.asarray(self.capacity(range(year - self.year - 1, year - self.year))[0])

    def capacity(self, years: range) -> Floats:
        """K over the herd's `K` after each of these years, which count from 0."""
        history = replace(self.history, last_year=self.year + years.stop)
        return pack(*(history.relative_capacity(self.values, self.year + n + 1) for n in years))

    def depletion_so_far(self) -> Floats:
        """Ages 1+ over each year's K, as (years, draws), from the first year to `year`."""
        sizes = np.vstack([*[self.past_sizes] * self.has_past, self.at_start.size()])
        return sizes / (self.at_start.K * self.capacity(range(-len(sizes), 0)))

    @property
    def has_past(self) -> bool:
        return self.history.first_year < self.year

    @property
    def events_ahead(self) -> list[Event]:
        """Those that go on, or are yet to come."""
        events = (event for event in self.history.events if event.name not in self.ended_events)
        return [event for event in events if event.is_lasting or event.years[-1] >= self.year]

    def surviving(self, year: int) -> PerDraw:
        """The share of the stock that the events of a year, counted from 0, leave alive."""
        return self.history.surviving(self.values, self.year + year, self.ended_events)

    def conditions(self, years: range, luck: Luck) -> Conditions:
        """What these years, counted from 0, hold for each draw."""
        surviving = self.die_offs.surviving(luck, years)
        if self.events_ahead:
            surviving = surviving * pack(*map(self.surviving, years))
        if np.any(sd := self.values.get("process_sd", 0.0)):
            surviving = surviving * np.exp(_deviations(sd, luck, Hazard.GROWTH, years))
        births: Yearly | None = None
        if np.any(sd := self.values.get("birth_sd", 0.0)):
            deviations = _deviations(sd, luck, Hazard.BIRTHS, years)
            if years.start == 0 and _KNOWN_BIRTHS in self.values:
                deviations[0] = self.values[_KNOWN_BIRTHS]
            births = np.exp(deviations - sd**2 / 2)
        capacity = self.capacity(years) if self.history.capacity else None
        return Conditions(len(years), capacity, surviving, births)

    def as_planned(self, year: int, luck: Luck) -> Self:
        """The stocks in a later year, the plan being taken. One that dies out stays, as zero."""
        planned = range(self.year, year)
        if not planned:
            return self
        forcing = replace(self.history, last_year=planned.stop).forcing(self.values, len(self))
        assert forcing.catch_weights is not None
        terms = forcing.catches[:, planned.start - self.history.first_year : -1]
        takings = Takings(planned=np.einsum("tyab,td->yabd", terms, forcing.catch_weights))
        herd, years = self.herd(), range(len(planned))
        sizes = herd.advance(takings, self.conditions(years, luck), ["1+"]).sizes
        past = np.vstack([*[self.past_sizes] * self.has_past, sizes.series("1+", years)])
        values = {name: value for name, value in self.values.items() if name != _KNOWN_BIRTHS}
        return replace(self, at_start=herd, year=year, past_sizes=past, values=values)


def _deviations(sd: PerDraw, luck: Luck, hazard: Hazard, years: range) -> Floats:
    return np.asarray(sd * np.array([luck.normal(hazard, year) for year in years]))
