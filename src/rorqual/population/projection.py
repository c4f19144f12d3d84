"""What goes into a projection and what comes out, for every model."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, Protocol, Self

import numpy as np
from numpy.typing import ArrayLike

from rorqual.kernels.arrays import Flags, Floats, Integers, PerDraw
from rorqual.kernels.jit import inlined
from rorqual.kernels.lane_maths import write_row
from rorqual.kernels.lanes import Lanes, load, splat
from rorqual.population.components import CODES, OUTPUT_COUNT, Harvest, Output
from rorqual.population.guide import NO_GUIDE, Guide
from rorqual.population.noise import Noise
from rorqual.population.upsets import Upsets

FROM_RECRUITED, FROM_MATURE = 0, 1

_NONE = np.empty((0, 0))
_NO_UPSETS = Upsets(_NONE, _NONE, _NONE, _NONE, _NONE)

# Rows that every kernel writes after the recorded sizes.
LOWEST, DIED_OUT, RECRUITED_AT_K, MATURE_AT_K, MATURE_FEMALES_AT_K, HIGHEST_PREGNANCY = range(6)
LOWEST_DEPLETION, LOWEST_LANDING = range(6, 8)
TOTALS = 8


def catch_series(
    recruited: ArrayLike = 0.0, mature: ArrayLike = 0.0, female_share: ArrayLike = 0.5
) -> Floats:
    """Catches by year, source (the recruited, the mature) and sex (females first)."""
    by_source = np.stack(np.broadcast_arrays(np.atleast_1d(recruited), mature), axis=-1)
    share = np.asarray(female_share, dtype=np.float64)[..., None]
    return np.stack([by_source * share, by_source * (1 - share)], axis=-1)


@dataclass(frozen=True, eq=False)
class Forcing:
    """Catches and carrying capacity through time, each a sum of terms weighted draw by draw.

    `catches` has the shape (terms, years, 2, 2), each term as `catch_series` makes it. `capacity`,
    of shape (terms, years), is relative to the K of the first year. Weights have the shape
    (terms, draws), and are one unless given. An event leaves the share `event_survival` of each
    draw alive in every year that `event_years` marks. A `guide` steers the `noise` of all draws.
    """

    catches: Floats
    catch_weights: Floats | None = None
    capacity: Floats | None = None
    capacity_weights: Floats | None = None
    event_years: Floats | None = None
    event_survival: Floats | None = None
    noise: Noise | None = None
    guide: Guide = NO_GUIDE

    @property
    def is_upset(self) -> bool:
        return self.event_years is not None or self.noise is not None

    @cached_property
    def is_even(self) -> bool:
        """Whether all catches fall on the recruited, and equally on the sexes."""
        recruited = self.catches[:, :, FROM_RECRUITED]
        same = np.array_equal(recruited[..., 0], recruited[..., 1])
        return same and not self.catches[:, :, FROM_MATURE].any()

    def for_kernel(self, draws: int, years: int) -> "Terms":
        """Checked and laid out for a kernel, which trusts the shapes."""

        def terms(by_year: Floats, weights: Floats | None, needed: int) -> tuple[Floats, Floats]:
            if by_year.shape[1] < needed:
                raise ValueError(f"the forcing covers {by_year.shape[1]} years, not {needed}")
            shape = (len(by_year), draws)
            weights = np.ones(shape) if weights is None else weights
            if weights.shape != shape:
                raise ValueError(f"the weights have the shape {weights.shape}, not {shape}")
            return _dense(by_year), _dense(weights)

        if self.catches.shape[2:] != (2, 2):
            raise ValueError("catches must have the shape (terms, years, 2, 2)")
        capacity = np.empty((0, years)) if self.capacity is None else self.capacity
        upsets = _NO_UPSETS
        if self.event_years is not None:
            marked, survival = terms(self.event_years, self.event_survival, years)
            upsets = upsets._replace(event_years=marked, event_survival=survival)
        if (noise := self.noise) is not None:
            tables = [noise.deviations, noise.birth_deviations]
            if any(t is not None and (len(t) < years or t.shape[1] != draws) for t in tables):
                raise ValueError(f"the noise does not cover {years} years of {draws} draws")
            deviations = (_NONE if table is None else _dense(table) for table in tables)
            upsets = Upsets(*upsets[:2], _dense(noise.sds), *deviations)
        return Terms(
            *terms(self.catches, self.catch_weights, years - 1),
            *terms(capacity, self.capacity_weights, years),
            upsets,
            self.guide,
        )


def _dense(values: Floats) -> Floats:
    is_ready = values.flags.carray and values.dtype == np.float64
    return values if is_ready else np.array(values, np.float64, order="C")


class Terms(NamedTuple):
    """A `Forcing` as kernels read it."""

    catches: Floats
    catch_weights: Floats
    capacity: Floats
    capacity_weights: Floats
    upsets: Upsets
    guide: Guide


class Record:
    """Which outputs to keep, each at the start of a year counted from 0, before its catch.

    The projection runs to the last year named, or to `through` if that is later. The output
    "at_age" counts both sexes aged `age`.
    """

    def __init__(
        self, wanted: Iterable[tuple[Output, int]], through: int = 0, age: int = 0
    ) -> None:
        self.rows = {key: row for row, key in enumerate(dict.fromkeys(wanted))}
        years = [year for _, year in self.rows]
        if min(years, default=0) < 0:
            raise ValueError("a projection starts in year 0")
        self.years, self.age = max([through, *years]) + 1, age
        # The last column says whether anything is wanted in that year.
        self.slots = np.full((self.years, OUTPUT_COUNT + 1), -1, dtype=np.int64)
        for (output, year), row in self.rows.items():
            self.slots[year, [CODES[output], OUTPUT_COUNT]] = row
        self.outputs = {output for output, _ in self.rows}

    @classmethod
    def every_year(cls, outputs: Iterable[Output], years: int, age: int = 0) -> Self:
        return cls(((output, year) for output in outputs for year in range(years)), age=age)


@dataclass(frozen=True, eq=False)
class Projection:
    """The recorded outputs, with one column for each draw projected."""

    record: Record
    table: Floats = field(repr=False)

    def at(self, output: Output, year: int) -> Floats:
        return np.asarray(self.table[self.record.rows[output, year]])

    def series(self, output: Output, years: Iterable[int] | None = None) -> Floats:
        """One output, of shape (years, draws). It may be a view of the table, as `at` is."""
        years = range(self.record.years) if years is None else years
        rows = [self.record.rows[output, year] for year in years]
        if rows and rows == list(range(rows[0], rows[-1] + 1)):
            return self.table[rows[0] : rows[-1] + 1]
        return self.table[rows]

    @property
    def lowest(self) -> Floats:
        """The least 1+ size in any year."""
        return np.asarray(self.table[LOWEST - TOTALS])

    @property
    def lowest_depletion(self) -> Floats:
        """The least 1+ size in any year, over that year's K."""
        return np.asarray(self.table[LOWEST_DEPLETION - TOTALS])

    @property
    def lowest_landing(self) -> Floats:
        """The least share of K to which a logistic step from above K led, before any catch."""
        return np.asarray(self.table[LOWEST_LANDING - TOTALS])

    @property
    def years_dead(self) -> Floats:
        """How many of the last years follow the catch of `died_out`."""
        return np.asarray(self.table[DIED_OUT - TOTALS])

    @property
    def highest_pregnancy(self) -> Floats:
        """The most calves, of both sexes, for each mature female in any year."""
        return np.asarray(self.table[HIGHEST_PREGNANCY - TOTALS])

    @property
    def died_out(self) -> Flags:
        """Whether a catch took every animal aged 1+ of a sex. Later sizes then mean nothing."""
        return np.asarray(self.table[DIED_OUT - TOTALS] > 0)

    def share_of_K(self, output: Output) -> PerDraw:
        """The unexploited size of "1+", "recruited", "mature" or "mature_females" over K."""
        if output == "1+":
            return 1.0
        rows = {
            "recruited": RECRUITED_AT_K,
            "mature": MATURE_AT_K,
            "mature_females": MATURE_FEMALES_AT_K,
        }
        return np.asarray(self.table[rows[output] - TOTALS])


class Dynamics(Protocol):
    """A batch of stocks that differ in their biology, whatever the model. K counts ages 1+."""

    @property
    def z(self) -> Floats: ...
    @property
    def msyr(self) -> Floats: ...
    @property
    def msyl(self) -> Floats: ...
    @property
    def msy_over_K(self) -> Floats: ...
    @property
    def faults(self) -> Integers:
        """For each draw, 0 or the `Fault` that makes it impossible."""

    def __len__(self) -> int: ...

    def take(self, draws: Integers) -> Self:
        """The chosen draws, which may repeat."""

    def density_at(
        self, depletion: PerDraw, output: Output = "1+", harvest: Harvest = "0+"
    ) -> Floats:
        """The `start` at which a stable stock has this depletion; NaN if there is none."""

    def project(
        self,
        K: PerDraw,
        forcing: Forcing,
        record: Record,
        *,
        start: PerDraw = 1.0,
        start_harvest: Harvest = "0+",
        draws: Integers | None = None,
        state: Floats | None = None,
    ) -> Projection:
        """Project from a stable structure, the density-dependent component at `start` of its K.

        With `draws`, only those are projected, and K and `start` have one value for each of them.
        A `state` from `new_state` receives the last year's numbers, and a later call resumes
        from them.
        """

    def new_state(self) -> Floats:
        """Room for the numbers of animals, of shape (rows, draws), marked as unused by NaN."""


@inlined
def catch_in(catches: Floats, weights: Floats, year: int, source: int, sex: int) -> Lanes:
    total = splat(0.0)
    for term in range(catches.shape[0]):
        total += load(weights, term) * catches[term, year, source, sex]
    return total


@inlined
def capacity_in(capacity: Floats, weights: Floats, year: int) -> Lanes:
    total = splat(0.0 if capacity.shape[0] else 1.0)
    for term in range(capacity.shape[0]):
        total += load(weights, term) * capacity[term, year]
    return total


@inlined
def write_year(sizes: Floats, slots: Integers, year: int, out: Floats, first: int) -> None:
    for output in range(OUTPUT_COUNT):
        if slots[year, output] >= 0:
            write_row(sizes, output, out, slots[year, output], first)


@inlined
def write_totals(totals: Floats, out: Floats, first: int) -> None:
    for row in range(TOTALS):
        write_row(totals, row, out, out.shape[0] - TOTALS + row, first)
