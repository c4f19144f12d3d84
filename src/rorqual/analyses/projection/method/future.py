"""One future of every draw of a stock, some years at a time."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from rorqual.analyses.assessment.method.luck import DieOffs, SeededLuck
from rorqual.analyses.assessment.method.timeline import Timeline
from rorqual.analyses.projection.method.removals import Kind, Regime
from rorqual.kernels.arrays import Flags, Floats, Integers
from rorqual.population.age_structured import AgeStructured
from rorqual.population.components import Component, Output
from rorqual.population.herd import Herd, Mark
from rorqual.runtime.parallel import run_batches

_NUMBERS_AT_ONCE = 250_000  # years times draws, so that memory stays flat
_PLAN_KEY = 1


class Part(NamedTuple):
    """The draws of one model, and the luck that is theirs."""

    stocks: Timeline
    luck: SeededLuck


@dataclass(frozen=True, eq=False)
class Outset:
    """Equally likely stocks in one year. An average of assessments has a part for each."""

    parts: Sequence[Part]

    @classmethod
    def of(cls, stocks: Sequence[Timeline], seed: int) -> Self:
        return cls([Part(t, SeededLuck(seed, len(t), (n,))) for n, t in enumerate(stocks)])

    def after_plan(self) -> Self:
        """In the first year in which no part has a planned catch."""
        year = max(stocks.planned_years.stop for stocks, _ in self.parts)
        return type(self)(
            [
                Part(stocks.as_planned(year, replace(luck, key=(*luck.key, _PLAN_KEY))), luck)
                for stocks, luck in self.parts
            ]
        )

    def meeting(self, die_offs: DieOffs, ended_events: Collection[str] = ()) -> Self:
        return type(self)(
            [
                Part(replace(stocks, die_offs=die_offs, ended_events=ended_events), luck)
                for stocks, luck in self.parts
            ]
        )

    def take(self, draws: Integers) -> Self:
        """Some draws, in rising order, each with the luck that it had."""
        parts, first = [], 0
        for stocks, luck in self.parts:
            own = draws[(draws >= first) & (draws < first + len(stocks))] - first
            parts += [Part(stocks.take(own), luck.take(own))] if own.size else []
            first += len(stocks)
        return type(self)(parts)

    def __len__(self) -> int:
        return sum(len(part.stocks) for part in self.parts)

    @property
    def first_year(self) -> int:
        return self.parts[0].stocks.year

    @property
    def abundance(self) -> Floats:
        return np.concatenate([part.stocks.at_start.size() for part in self.parts])

    @property
    def msyl_depletion(self) -> float:
        """The median share of K, in ages 1+, at which a stock is at its MSYL."""
        levels = [
            stocks.equilibrium(stocks.msyr, stocks.msyr_component)["1+"]
            if isinstance(stocks, AgeStructured) and stocks.msyl_component != "1+"
            else stocks.msyl
            for stocks in (part.stocks.dynamics for part in self.parts)
        ]
        return float(np.median(np.concatenate(levels)))

    def depletion_so_far(self) -> Floats:
        """The share of K, as (years, draws), in the years that all parts have, up to the first."""
        pasts = [part.stocks.depletion_so_far() for part in self.parts]
        return np.hstack([past[-min(map(len, pasts)) :] for past in pasts])


class Status(NamedTuple):
    """Each draw at the start of some years, as (years, draws), and what the year before took."""

    abundance: Floats
    depletion: Floats
    over_msyl: Floats
    catch: Floats
    bycatch: Floats
    components: Floats  # the further outputs asked for, one after another


class Future:
    """The stocks of an outset under one regime. Every regime meets the same luck."""

    def __init__(self, outset: Outset, regime: Regime, outputs: Sequence[Output] = ()) -> None:
        self._outset, self._regime, self._outputs = outset, regime, outputs
        self._herds = [part.stocks.herd() for part in outset.parts]

    def unfold(self, years: int) -> Iterator[Status]:
        """The outset, and then `years` more."""
        yield self.now()
        for span in self._spans(years):
            pairs = zip(self._herds, self._outset.parts, strict=True)
            yield _joined([self._advance(herd, part, span) for herd, part in pairs])

    def skip(self, years: int) -> Status:
        """Like `unfold`, but keeping only the last year."""
        for span in self._spans(years):
            for herd, (stocks, luck) in zip(self._herds, self._outset.parts, strict=True):
                herd.advance(self._regime.takings(span, luck), stocks.conditions(span, luck))
        return self.now()

    def now(self) -> Status:
        statuses = []
        for herd, (stocks, _) in zip(self._herds, self._outset.parts, strict=True):
            over_msyl = herd.depletion(stocks.msyl_component) / herd.dynamics.msyl
            unknown = np.full(len(herd), np.nan)
            rows = (herd.size(), herd.depletion(), over_msyl, unknown, unknown)
            further = np.reshape([herd.size(each) for each in self._outputs], (-1, 1, len(herd)))
            statuses.append(Status._make([*(row[None] for row in rows), further]))
        return _joined(statuses)

    def has_met(self, mark: Mark, years: float = np.inf) -> Flags:
        """Within so many years of the outset."""
        return np.concatenate([herd.first_year(mark) < years for herd in self._herds])

    def has_fallen_short(self, kind: Kind, years: float = np.inf) -> Flags:
        """Whether in some year there were too few animals to take all that was wanted."""
        return self.has_met("short_of_catch" if kind == "catch" else "short_of_bycatch", years)

    def _spans(self, years: int) -> Iterator[range]:
        """As batches, so that an interrupted run stops at the next one."""
        most = max(_NUMBERS_AT_ONCE // len(self._outset), 1)
        spans = [range(first, min(first + most, years)) for first in range(0, years, most)]
        return run_batches(lambda span: span, spans, threads=1)

    def _advance(self, herd: Herd, part: Part, years: range) -> Status:
        level, conditions = part.stocks.msyl_component, part.stocks.conditions(years, part.luck)
        passage = herd.advance(
            self._regime.takings(years, part.luck), conditions, ["1+", level, *self._outputs]
        )
        capacity = herd.capacity if conditions.capacity is None else conditions.capacity

        def depletion(component: Component) -> Floats:
            return passage.sizes.series(component)[1:] / (herd.pristine(component) * capacity)

        further = [passage.sizes.series(output)[1:] for output in self._outputs]
        return Status(
            passage.sizes.series("1+")[1:],
            depletion("1+"),
            depletion(level) / herd.dynamics.msyl,
            passage.catch,
            passage.bycatch,
            np.reshape(further, (-1, len(years), len(herd))),
        )


def _joined(statuses: list[Status]) -> Status:
    if len(statuses) == 1:
        return statuses[0]
    return Status(*(np.concatenate(parts, axis=-1) for parts in zip(*statuses, strict=True)))
