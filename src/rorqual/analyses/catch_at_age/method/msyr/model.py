"""Recruitment from the population engine, under a carrying capacity that changes in time."""

from dataclasses import dataclass
from functools import cached_property
from math import log

import numpy as np

from rorqual.analyses.catch_at_age.method.groups import members
from rorqual.estimation.least_squares import Bounds, Residuals
from rorqual.kernels.arrays import Floats, Integers
from rorqual.population.age_structured import AgeStructured
from rorqual.population.calibration import calibrate
from rorqual.population.components import Component, Output
from rorqual.population.life_history import LifeHistory, Structure
from rorqual.population.projection import Forcing, Projection, Record

_MSYR_UNIT = 0.05  # of the searched value, which makes a change of 1 a large one
_LEAST_RATIO = 1e-3


@dataclass(frozen=True, eq=False)
class Recruitment:
    """For each year, the animals aged `age` summed over the `width` years of its group."""

    years: Integers
    recruits: Floats
    age: int
    width: int


@dataclass(frozen=True, eq=False)
class Model:
    """Butterworth & Punt (1999). The stock is at its first capacity, K1, in `first_year`.

    The searched values are ln K1 (ages 1+), ln(Ki / K1) for each later knot, and MSYR unless its
    two bounds are equal. MSYR and MSYL are those of `component`.
    """

    structure: Structure
    parturition_age: float
    parturition_width: float
    msyl: float
    msyr_bounds: tuple[float, float]
    component: Component
    first_year: int
    knots: tuple[int, ...]
    power: float  # β
    max_ratio: float
    catches: Floats  # for every year from `first_year` on, as `catch_series` makes them
    fitted: Recruitment

    @property
    def years(self) -> Integers:
        return self.first_year + np.arange(len(self.catches))

    @property
    def estimates_msyr(self) -> bool:
        return self.msyr_bounds[0] < self.msyr_bounds[1]

    @cached_property
    def parameter_names(self) -> list[str]:
        ratios = [f"K{number}/K1" for number in range(2, len(self.knots) + 1)]
        return ["K1", *ratios, *["MSYR"] * self.estimates_msyr]

    @cached_property
    def bounds(self) -> Bounds:
        size = log(self.fitted.recruits.mean())
        ratios = [(log(_LEAST_RATIO), log(self.max_ratio))] * (len(self.knots) - 1)
        limits = [(size - 12, size + 16), *ratios]
        if self.estimates_msyr:
            limits.append((self.msyr_bounds[0] / _MSYR_UNIT, self.msyr_bounds[1] / _MSYR_UNIT))
        return Bounds(*np.array(limits).T)

    @cached_property
    def capacity_shapes(self) -> Floats:
        """The weight of each knot's K in each year (eq. 3). Only the first stretch is bent."""
        years = self.years.astype(np.float64)
        if len(self.knots) > 1:
            first, second = self.knots[:2]
            bent = (years >= first) & (years <= second)
            rise = (np.append(years[bent], second) - self.first_year) / (second - self.first_year)
            rise **= self.power
            years[bent] = first + (second - first) * ((rise - rise[0]) / (1 - rise[0]))[:-1]
        return np.array([np.interp(years, self.knots, own) for own in np.eye(len(self.knots))])

    def ratios(self, points: Floats) -> Floats:
        """Ki / K1 for every knot, from points of shape (parameters, draws)."""
        return np.exp(np.vstack([0 * points[:1], points[1 : len(self.knots)]]))

    def stocks(self, points: Floats, mortality: Floats) -> AgeStructured:
        life = LifeHistory.of(
            self.structure,
            parturition_age=self.parturition_age,
            parturition_width=self.parturition_width,
            adult_survival=np.exp(-mortality),
        )
        msyr = _MSYR_UNIT * points[-1] if self.estimates_msyr else self.msyr_bounds[0]
        component = self.component
        return calibrate(
            life, msyr=msyr, msyl=self.msyl, msyr_component=component, msyl_component=component
        )

    def record(self, years: Integers, others: tuple[tuple[Output, int], ...] = ()) -> Record:
        """The recruits of the groups of `years`, and other outputs by calendar year."""
        wanted: list[tuple[Output, int]] = [("at_age", int(row)) for row in self._rows(years).flat]
        wanted += [(output, year - self.first_year) for output, year in others]
        return Record(wanted, age=self.fitted.age)

    def project(self, stocks: AgeStructured, points: Floats, record: Record) -> Projection:
        """Impossible stocks, and those that die out, get NaN."""
        forcing = Forcing(self.catches[None], None, self.capacity_shapes, self.ratios(points))
        projection = stocks.project(np.exp(points[0]), forcing, record)
        projection.table[: len(record.rows), (stocks.faults != 0) | projection.died_out] = np.nan
        return projection

    def recruits(self, projection: Projection, years: Integers) -> Floats:
        """Eq. 6, of shape (years, draws)."""
        rows = self._rows(years)
        by_year = projection.series("at_age", rows.ravel().tolist())
        return np.asarray(by_year.reshape(*rows.shape, -1).sum(axis=1))

    def predict(self, points: Floats, mortality: Floats) -> Floats:
        projection = self.project(self.stocks(points, mortality), points, self._fitted_record)
        return self.recruits(projection, self.fitted.years)

    def residuals(self, observed: Floats, mortality: Floats, scale: float) -> Residuals:
        """`observed` has a column, and `mortality` a value, for each problem."""

        def evaluate(problems: Integers, points: Floats) -> Floats:
            _, count, trials = points.shape
            rates = np.repeat(mortality[problems], trials)
            predicted = self.predict(points.reshape(len(points), -1), rates)
            misses = observed[:, problems, None] - predicted.reshape(-1, count, trials)
            return np.asarray(misses / scale)

        return evaluate

    @cached_property
    def _fitted_record(self) -> Record:
        return self.record(self.fitted.years)

    def _rows(self, years: Integers) -> Integers:
        offsets = np.array(members(0, self.fitted.width))
        return np.asarray(years[:, None] + offsets - self.first_year)
