"""Survival, recruitment and parturition by age, for a batch of draws (Punt 1999, eqs 11, 12)."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import ceil
from typing import NamedTuple, Self

import numpy as np

from rorqual.kernels.arrays import Floats, Integers, PerDraw, pack
from rorqual.kernels.jit import inlined, subroutine, variable
from rorqual.kernels.lane_maths import exp
from rorqual.kernels.lanes import any_lane, load, store, where
from rorqual.population.components import CODES, FEMALE, ActsOn, Component

# Rows of `LifeHistory.table`. Those that differ by sex take two rows, females first.
ADULT_SURVIVAL, RECRUITMENT_AGE, RECRUITMENT_WIDTH = 0, 2, 4
JUVENILE_SURVIVAL, LAST_JUVENILE_AGE, PARTURITION_AGE, PARTURITION_WIDTH = 6, 7, 8, 9
TRAITS = 10

# Rows of a kernel's schedules, which repeat for each age.
SURVIVAL, RECRUITED_SHARE, PAROUS_SHARE = 0, 2, 4
SCHEDULES = 5

_WIDTHS_TO_SATURATE = 23  # a logistic ogive is then within 1e-10 of one


def ogive_width(age_50: PerDraw, age_95: PerDraw) -> PerDraw:
    """The width (sigma) of the logistic ogive through the ages at 50% and 95%."""
    return (age_95 - age_50) / float(np.log(19))


@dataclass(frozen=True, eq=False)
class Structure:
    """What all draws of an age-structured model share.

    `survival_by_age`, of shape (2, max_age + 1) with females first, multiplies adult survival.
    With `births_floor`, a stock above K gives birth to as many calves as one at K. Where density
    acts on mortality, every survival rate is that at K.
    """

    max_age: int
    plus_group: bool = True
    density_dependence: Component = "1+"
    min_parturition_age: int = 2
    min_recruitment_age: int = 1
    survival_by_age: Floats | None = None
    births_floor: bool = False
    density_acts_on: ActsOn = "births"

    def __post_init__(self) -> None:
        if self.max_age < 2 or min(self.min_parturition_age, self.min_recruitment_age) < 1:
            raise ValueError("max_age must be 2 or more, and calves neither breed nor recruit")
        if self.births_floor and self.on_mortality:
            raise ValueError("births have no floor where density acts on mortality")
        shape = (2, self.max_age + 1)
        if self.survival_by_age is not None and self.survival_by_age.shape != shape:
            raise ValueError(f"survival_by_age must have the shape {shape}")

    @property
    def on_mortality(self) -> bool:
        return self.density_acts_on == "mortality"


class Ages(NamedTuple):
    """A `Structure` as kernels read it. No schedule changes after the age `settled`."""

    oldest: int
    settled: int
    all_recruited: int
    plus_group: bool
    min_parturition: int
    min_recruitment: int
    density_dependence: int
    births_floor: bool
    on_mortality: bool
    survival_by_age: bool


@dataclass(frozen=True, eq=False)
class LifeHistory:
    """The biology of each draw, without its density dependence. Build one with `of`."""

    structure: Structure
    table: Floats

    @classmethod
    def of(
        cls,
        structure: Structure,
        *,
        parturition_age: PerDraw,
        parturition_width: PerDraw = 0.0,
        adult_survival: PerDraw = 1.0,
        juvenile_survival: PerDraw | None = None,
        last_juvenile_age: PerDraw = -1.0,
        recruitment_age: PerDraw = 1.0,
        recruitment_width: PerDraw = 0.0,
        male_adult_survival: PerDraw | None = None,
        male_recruitment_age: PerDraw | None = None,
        male_recruitment_width: PerDraw | None = None,
        draws: int | None = None,
    ) -> Self:
        """Ages are those at 50%, and a width of zero makes a knife edge at that age.

        The age at first parturition includes gestation. Juvenile survival holds from age 0 to
        `last_juvenile_age`, both included. Males are like females unless told otherwise.
        """

        def given(value: PerDraw | None, default: PerDraw) -> PerDraw:
            return default if value is None else value

        table = pack(
            adult_survival,
            given(male_adult_survival, adult_survival),
            recruitment_age,
            given(male_recruitment_age, recruitment_age),
            recruitment_width,
            given(male_recruitment_width, recruitment_width),
            given(juvenile_survival, adult_survival),
            last_juvenile_age,
            parturition_age,
            parturition_width,
            draws=draws,
        )
        # Kernels index memory by these ages, so they are checked here once.
        lowest, highest = table.min(axis=1, initial=0), table.max(axis=1, initial=0)
        if not (np.isfinite(highest).all() and (np.delete(lowest, LAST_JUVENILE_AGE) >= 0).all()):
            raise ValueError("survival rates, ages and widths must be finite and not negative")
        if lowest[LAST_JUVENILE_AGE] < -1 or highest[LAST_JUVENILE_AGE] >= structure.max_age:
            raise ValueError("last_juvenile_age must lie below max_age")
        np.floor(table[LAST_JUVENILE_AGE], out=table[LAST_JUVENILE_AGE])
        return cls(structure, table)

    def __len__(self) -> int:
        return self.table.shape[1]

    def take(self, draws: Integers) -> Self:
        """The chosen draws, which may repeat."""
        return replace(self, table=self.table.take(draws, axis=1))

    @property
    def calf_survival(self) -> Floats:
        """Juvenile survival or, where there are no juvenile ages, that of females at age 0."""
        has_juveniles = self.table[LAST_JUVENILE_AGE] >= 0
        return np.where(has_juveniles, self.table[JUVENILE_SURVIVAL], self.first_adult_survival)

    @property
    def first_adult_survival(self) -> Floats:
        """The survival of females just past the juvenile ages, which juveniles may not exceed."""
        adult: Floats = self.table[ADULT_SURVIVAL]
        if self.structure.survival_by_age is None:
            return adult
        ages = self.table[LAST_JUVENILE_AGE].astype(np.int64) + 1
        return np.asarray(adult * self.survival_factors[FEMALE, ages])

    @cached_property
    def survival_factors(self) -> Floats:
        by_age = self.structure.survival_by_age
        if by_age is None:
            return np.ones((2, self.structure.max_age + 1))
        return np.array(by_age, dtype=np.float64, order="C")

    @cached_property
    def ages(self) -> Ages:
        structure = self.structure
        highest = self.table.max(axis=1, initial=0)

        def saturated(age_row: int, width_row: int, youngest: int) -> int:
            age = ceil(highest[age_row] + _WIDTHS_TO_SATURATE * highest[width_row])
            return min(max(age, youngest), structure.max_age - 1)

        recruited = max(
            saturated(RECRUITMENT_AGE + sex, RECRUITMENT_WIDTH + sex, structure.min_recruitment_age)
            for sex in range(2)
        )
        parous = saturated(PARTURITION_AGE, PARTURITION_WIDTH, structure.min_parturition_age)
        changes = np.flatnonzero(np.diff(self.survival_factors).any(axis=0)) + 1
        settled = max(recruited, parous, highest[LAST_JUVENILE_AGE] + 1, changes.max(initial=0))
        return Ages(
            int(structure.max_age),
            int(settled),
            int(recruited),
            bool(structure.plus_group),
            int(structure.min_parturition_age),
            int(structure.min_recruitment_age),
            CODES[structure.density_dependence],
            bool(structure.births_floor),
            structure.on_mortality,
            structure.survival_by_age is not None,
        )

    @cached_property
    def sexes_are_alike(self) -> bool:
        females = np.array([ADULT_SURVIVAL, RECRUITMENT_AGE, RECRUITMENT_WIDTH])
        same_traits = np.array_equal(self.table[females], self.table[females + 1])
        return same_traits and np.array_equal(*self.survival_factors)

    @cached_property
    def is_knife_edged_and_unisex(self) -> bool:
        """Whether the sexes are alike, recruit at age 1 and mature at one age, as adults."""
        table = self.table
        return bool(
            self.structure.survival_by_age is None
            and self.ages.all_recruited == 1
            and not table[[RECRUITMENT_WIDTH, RECRUITMENT_WIDTH + 1, PARTURITION_WIDTH]].any()
            and (table[ADULT_SURVIVAL] == table[ADULT_SURVIVAL + 1]).all()
            and (
                np.minimum(table[PARTURITION_AGE], self.structure.max_age - 1)
                > table[LAST_JUVENILE_AGE]
            ).all()
        )


@subroutine
def _fill_ogive(
    traits: Floats, age_row: int, width_row: int, span: tuple[int, int, int], out: Floats, row: int
) -> None:
    """Zero below the first age of `span`, and one from the second up to the third."""
    youngest, saturated, last = span
    middle, width = load(traits, age_row), load(traits, width_row)
    smooth = any_lane(width > 0.0)
    steepness = 1.0 / width
    for age in range(min(youngest, saturated)):
        store(out, age * SCHEDULES + row, 0.0)
    for age in range(youngest, saturated):
        share = where(middle <= age, 1.0, 0.0)
        if smooth:
            share = where(width > 0.0, 1.0 / (1.0 + exp((middle - age) * steepness)), share)
        store(out, age * SCHEDULES + row, share)
    for age in range(saturated, last + 1):
        store(out, age * SCHEDULES + row, 1.0)


@inlined
def fill_schedules(
    traits: Floats, factors: Floats, ages: Ages, sex: int, last: int, out: Floats
) -> None:
    """Write one sex's schedules for ages 0 to `last`; those of females include parturition."""
    adult, juvenile = load(traits, ADULT_SURVIVAL + sex), load(traits, JUVENILE_SURVIVAL)
    last_juvenile = load(traits, LAST_JUVENILE_AGE)
    for age in range(last + 1):
        survival = where(last_juvenile >= age, juvenile, adult * factors[sex, age])
        store(out, age * SCHEDULES + SURVIVAL + sex, survival)
    span = (ages.min_recruitment, ages.all_recruited, last)
    _fill_ogive(
        traits, RECRUITMENT_AGE + sex, RECRUITMENT_WIDTH + sex, span, out, RECRUITED_SHARE + sex
    )
    if sex == FEMALE:
        span = (ages.min_parturition, min(ages.settled, ages.oldest - 1), last)
        rows = variable(PARTURITION_AGE), variable(PARTURITION_WIDTH), variable(PAROUS_SHARE)
        _fill_ogive(traits, rows[0], rows[1], span, out, rows[2])
