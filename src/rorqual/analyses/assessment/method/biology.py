"""From named parameters to the stocks of the population engine."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf
from typing import ClassVar

import numpy as np

from rorqual.kernels.arrays import Floats, PerDraw
from rorqual.population.age_structured import AgeStructured, GrowthFormula
from rorqual.population.calibration import calibrate, largest_growth_rate, largest_msyr
from rorqual.population.components import Component
from rorqual.population.faults import Fault
from rorqual.population.life_history import LifeHistory, Structure, ogive_width
from rorqual.population.logistic import Logistic

Values = Mapping[str, PerDraw]
Range = tuple[float, float]  # of the possible values, both ends included

ABOVE_ZERO, BELOW_ONE = 1e-12, 1 - 1e-12
GESTATION_YEARS = 1

_SHARED: dict[str, Range] = {
    "msyl": (ABOVE_ZERO, BELOW_ONE),
    "z": (ABOVE_ZERO, 200),
    "K": (ABOVE_ZERO, inf),
    "initial_depletion": (ABOVE_ZERO, 1),
    "process_sd": (0, 1),
    "process_variance": (0, 1),
}


@dataclass(frozen=True)
class LogisticBiology:
    """Takes `max_growth_rate` or `msyr`, and `z` or `msyl`."""

    msyr_component: ClassVar[Component] = "1+"
    msyl_component: ClassVar[Component] = "1+"

    @property
    def ranges(self) -> dict[str, Range]:
        """The parameters that the model knows."""
        return _SHARED | {"max_growth_rate": (0, 1), "msyr": (0, BELOW_ONE)}

    def stocks(self, values: Values, draws: int) -> Logistic:
        names = ("max_growth_rate", "msyr", "z", "msyl")
        return Logistic.of(**{name: values.get(name) for name in names}, draws=draws)


@dataclass(frozen=True)
class AgeStructuredBiology:
    """BALEEN II.

    It needs `age_at_maturity`; `adult_survival`, unless the structure gives survival by age; `msyl`
    or `z`; and one of `msyr`, `max_growth_rate` and f_max, which is `max_pregnancy_rate` or one
    over `min_calving_interval`. With f_max beside one of the other two, juvenile survival is solved
    for. Given or solved, it holds for calves alone unless `last_juvenile_age` says more.
    Where density acts on mortality, f_max is the constant pregnancy rate and cannot stand alone.

    A `…_spread` is the years from 50% to 95% of an ogive. Without one the ogive is a knife edge at
    the nearest whole age. Males are like females unless a `male_…` parameter is given.
    """

    structure: Structure
    msyr_component: Component = "1+"
    msyl_component: Component = "1+"
    growth_rate_formula: GrowthFormula = "true"

    @property
    def ranges(self) -> dict[str, Range]:
        """The parameters that the model knows."""
        oldest = self.structure.max_age
        survival = (ABOVE_ZERO, BELOW_ONE if self.structure.plus_group else 1)
        by_sex: dict[str, Range] = {
            "adult_survival": survival,
            "age_at_recruitment": (0, oldest - 1),
            "recruitment_spread": (0, oldest),
        }
        return (
            _SHARED
            | by_sex
            | {f"male_{name}": allowed for name, allowed in by_sex.items()}
            | {
                "juvenile_survival": (ABOVE_ZERO, 1),
                "last_juvenile_age": (0, oldest - 1),
                "age_at_maturity": (0, oldest - 1 - GESTATION_YEARS),
                "maturity_spread": (0, oldest),
                "msyr": (ABOVE_ZERO, BELOW_ONE),
                "max_growth_rate": (ABOVE_ZERO, 1),
                "max_pregnancy_rate": (ABOVE_ZERO, inf),
                "birth_sd": (0, 3),
                "min_calving_interval": (ABOVE_ZERO, inf),
            }
        )

    def stocks(self, values: Values, draws: int) -> AgeStructured:
        interval = values.get("min_calving_interval")
        max_pregnancy = values.get("max_pregnancy_rate") if interval is None else 1 / interval
        solves_survival = max_pregnancy is not None and not values.keys().isdisjoint(
            ("msyr", "max_growth_rate")
        )
        has_juveniles = solves_survival or "juvenile_survival" in values
        recruitment = values.get("age_at_recruitment", 1.0), values.get("recruitment_spread", 0.0)
        female_age, female_width = _ogive(*recruitment)
        male_age, male_width = _ogive(
            values.get("male_age_at_recruitment", recruitment[0]),
            values.get("male_recruitment_spread", recruitment[1]),
        )
        maturity, maturity_width = _ogive(
            values["age_at_maturity"], values.get("maturity_spread", 0.0)
        )
        life = LifeHistory.of(
            self.structure,
            parturition_age=maturity + GESTATION_YEARS,
            parturition_width=maturity_width,
            adult_survival=values.get("adult_survival", 1.0),
            male_adult_survival=values.get("male_adult_survival"),
            juvenile_survival=values.get("juvenile_survival"),
            last_juvenile_age=np.rint(values.get("last_juvenile_age", 0.0))
            if has_juveniles
            else -1,
            recruitment_age=female_age,
            recruitment_width=female_width,
            male_recruitment_age=male_age,
            male_recruitment_width=male_width,
            draws=draws,
        )
        stocks = calibrate(
            life,
            msyr=values.get("msyr"),
            max_growth_rate=values.get("max_growth_rate"),
            max_pregnancy=max_pregnancy,
            msyl=values.get("msyl"),
            z=values.get("z"),
            msyr_component=self.msyr_component,
            msyl_component=self.msyl_component,
            growth_formula=self.growth_rate_formula,
        )
        if "juvenile_survival" in values:
            stocks.faults[life.calf_survival > life.first_adult_survival] = Fault.JUVENILE_SURVIVAL
        return stocks

    def productivity_bound(self, values: Values, draws: int) -> tuple[str, Floats]:
        """Which of `msyr` and `max_growth_rate` is given, and the most that mortality allows it."""
        life = self.stocks(values, draws).life
        if "msyr" not in values:
            return "max_growth_rate", largest_growth_rate(life, self.growth_rate_formula)
        return "msyr", largest_msyr(
            life,
            msyl=values.get("msyl"),
            z=values.get("z"),
            msyr_component=self.msyr_component,
            msyl_component=self.msyl_component,
        )


def _ogive(age: PerDraw, spread: PerDraw) -> tuple[PerDraw, PerDraw]:
    return np.where(np.greater(spread, 0), age, np.floor(age + 0.5)), ogive_width(0, spread)


Biology = AgeStructuredBiology | LogisticBiology
