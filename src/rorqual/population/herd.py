"""Stocks that go on from their numbers at age, for futures whose catches depend on the past."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Literal, NamedTuple, Self, TypeAlias

import numpy as np

from rorqual.kernels.arrays import Floats, Integers, PerDraw, pack, spread
from rorqual.population import herd_kernel
from rorqual.population.age_structured import AgeStructured
from rorqual.population.components import OUTPUTS, Harvest, Output
from rorqual.population.general_kernel import ROWS_PER_AGE
from rorqual.population.herd_kernel import MARKS, Outputs, Steps, advance_ages, advance_logistic
from rorqual.population.logistic import Logistic
from rorqual.population.projection import TOTALS, Dynamics, Forcing, Projection, Record

Source: TypeAlias = Literal["recruited", "mature"]
Yearly: TypeAlias = float | Floats  # of a shape that broadcasts to (years, draws)
Mark: TypeAlias = Literal["short_of_catch", "short_of_bycatch", "overshot", "lost_to_overshoot"]

_MARK_ROWS: dict[Mark, int] = {
    "short_of_catch": herd_kernel.SHORT_OF_CATCH,
    "short_of_bycatch": herd_kernel.SHORT_OF_BYCATCH,
    "overshot": herd_kernel.OVERSHOT,
    "lost_to_overshoot": herd_kernel.LOST_TO_OVERSHOOT,
}
_NO_CATCH, _ABSENT = np.zeros((0, 1, 2, 2)), np.empty((0, 1))


@dataclass(frozen=True)
class Hunt:
    """Which whales a catch falls on. Without `female_share`, the same fraction of each sex."""

    taken_from: Source = "recruited"
    female_share: float | None = None


@dataclass(frozen=True, eq=False)
class Takings:
    """What is to be killed each year, as animals or as a fraction of those that it falls on.

    The `catch` of each sex stops at those that the hunt can reach. `planned` catches, of shape
    (years, source, sex, draws), go on to the unrecruited as past ones do (eq. 7). `bycatch` falls
    evenly on the animals aged 1+ that the catches leave.
    """

    catch: Yearly = 0.0
    hunt: Hunt = field(default_factory=Hunt)
    bycatch: Yearly = 0.0
    catch_is_rate: bool = False
    bycatch_is_rate: bool = False
    planned: Floats | None = None


@dataclass(frozen=True, eq=False)
class Conditions:
    """What some years hold, whatever is taken.

    `capacity` is K over the herd's `K` after each year; by default it stays as it is. `surviving`
    multiplies every age after the year's deaths, and `births` the year's pregnancy rate.
    """

    years: int = 1
    capacity: Yearly | None = None
    surviving: Yearly = 1.0
    births: Yearly | None = None

    def in_year(self, year: int) -> "Conditions":
        """One of the years alone."""
        return self.during(range(year, year + 1))

    def during(self, years: range) -> "Conditions":
        """Some of the years."""
        yearly = {
            name: values[years.start : years.stop]
            for name, values in vars(self).items()
            if isinstance(values, np.ndarray) and values.ndim == 2 and len(values) > 1
        }
        return replace(self, years=len(years), **yearly)


class Passage(NamedTuple):
    """The sizes from the first year to the one after the last, and what each year killed."""

    sizes: Projection
    catch: Floats
    bycatch: Floats


class Herd:
    """The animals of every draw at the start of one year, before its catch.

    A stock dies out, and is zero from then on, when it falls below one whale aged 1+ or loses all
    those of one sex. Assign `dynamics` to change productivity in mid-run; the life history must
    stay the same.
    """

    def __init__(
        self, dynamics: Dynamics, K: PerDraw, state: Floats, capacity: PerDraw = 1.0
    ) -> None:
        """Take over a state that `Dynamics.project` filled. `capacity` is today's K over `K`."""
        self.dynamics, self.K, self.state = dynamics, spread(K, len(dynamics)), state
        if state.shape[1] != len(dynamics):
            raise ValueError("the state belongs to other stocks")
        self.capacity = spread(capacity, len(dynamics))
        self._elapsed, self._marks = 0, np.full((MARKS, len(dynamics)), np.inf)
        self._measured: Projection | None = None

    @classmethod
    def stable(
        cls, dynamics: Dynamics, K: PerDraw, start: PerDraw = 1.0, harvest: Harvest = "0+"
    ) -> Self:
        """A stable age structure; `Dynamics.density_at` gives `start` for a wanted depletion."""
        state = dynamics.new_state()
        dynamics.project(
            K, Forcing(_NO_CATCH), Record([]), start=start, start_harvest=harvest, state=state
        )
        return cls(dynamics, K, state)

    def __len__(self) -> int:
        return self.K.size

    def copy(self) -> Self:
        """The same animals, with no years behind them."""
        return type(self)(self.dynamics, self.K, self.state.copy(), self.capacity)

    def take(self, draws: Integers) -> Self:
        """A copy of the chosen draws, which may repeat."""
        state = self.state.take(draws, axis=1)
        return type(self)(self.dynamics.take(draws), self.K[draws], state, self.capacity[draws])

    def size(self, output: Output = "1+") -> Floats:
        return self._now.at(output, self._now.record.years - 1)

    def pristine(self, output: Output = "1+") -> Floats:
        """The size of "1+", "recruited", "mature" or "mature_females" at the first year's K."""
        return self.K * self._now.share_of_K(output)

    def depletion(self, output: Output = "1+") -> Floats:
        """The share of this year's K."""
        return self.size(output) / (self.pristine(output) * self.capacity)

    def first_year(self, mark: Mark) -> Floats:
        """How many years had passed when this first happened to each draw; infinite if never.

        A logistic stock has overshot when, with no catch, one step would take it from above K to
        below half of K. It is lost to that if the step would leave none.
        """
        return np.asarray(self._marks[_MARK_ROWS[mark]])

    def advance(
        self, takings: Takings, conditions: Conditions, outputs: Iterable[Output] = ()
    ) -> Passage:
        """Move on by the years of `conditions`, and keep `outputs` for every one of them."""
        years, draws = conditions.years, len(self)
        record = _record(tuple(outputs), years)
        out = Outputs(
            record.slots,
            np.empty((len(record.rows) + TOTALS, draws)),
            np.empty((years, draws)),
            np.empty((years, draws)),
            self._marks,
        )
        steps, stocks = self._steps(takings, conditions), self.dynamics
        if isinstance(stocks, AgeStructured):
            life, settings = stocks.life, pack(self.K, stocks.resilience, stocks.z)
            advance_ages(
                life.table, life.survival_factors, life.ages, settings, steps, self.state, out
            )
        else:
            assert isinstance(stocks, Logistic)
            advance_logistic(pack(self.K, stocks.growth_rate, stocks.z), steps, self.state, out)
        self._elapsed, self._measured = self._elapsed + years, Projection(record, out.sizes)
        self.capacity = spread(steps.capacity[-1], draws)
        return Passage(self._measured, out.catch, out.bycatch)

    def disperse(self, moves: Floats) -> None:
        """Move animals aged 1+ between stocks of one life history, whose draws lie side by side.

        `moves` has the share of each stock (row) that goes to each. Calves follow from the mothers
        that a stock then has.
        """
        first = ROWS_PER_AGE if isinstance(self.dynamics, AgeStructured) else 0
        by_stock = self.state[first:].reshape(len(self.state) - first, len(moves), -1)
        self.state[first:] = np.einsum("ij,aid->ajd", moves, by_stock).reshape(-1, len(self))
        self._measured = None

    @property
    def _now(self) -> Projection:
        return self._measured or self.advance(Takings(), Conditions(years=0)).sizes

    def _steps(self, takings: Takings, conditions: Conditions) -> Steps:
        years, draws = conditions.years, len(self)

        def table(values: Yearly, rows: int = years) -> Floats:
            """Checked, since kernels trust the shapes."""
            checked = np.require(np.atleast_2d(values), np.float64, ["C", "W"])
            if checked.shape[0] not in {1, rows} or checked.shape[1] not in {1, draws}:
                raise ValueError(f"{checked.shape} does not fit {rows} rows of {draws} draws")
            return checked

        capacity = self.capacity[None]
        if conditions.capacity is not None:
            capacity = np.empty((years + 1, draws))
            capacity[0], capacity[1:] = self.capacity, conditions.capacity
        planned, share = takings.planned, takings.hunt.female_share
        return Steps(
            self._elapsed,
            table(takings.catch),
            takings.catch_is_rate,
            takings.hunt.taken_from == "mature",
            np.nan if share is None else float(share),
            _ABSENT if planned is None else table(planned.reshape(4 * years, -1), 4 * years),
            table(takings.bycatch),
            takings.bycatch_is_rate,
            capacity,
            table(conditions.surviving),
            _ABSENT if conditions.births is None else table(conditions.births),
        )


@lru_cache(maxsize=32)
def _record(outputs: tuple[Output, ...], years: int) -> Record:
    yearly = [(output, year) for output in outputs for year in range(years + 1)]
    return Record([*yearly, *((output, years) for output in OUTPUTS)])
