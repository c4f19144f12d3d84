"""Natural mortality by age and year (Butterworth et al. 1999, eqs 4 and 5)."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from rorqual.analyses.catch_at_age.method.adapt.parameters import Parameter
from rorqual.kernels.arrays import Floats, Integers

_UNIT = 0.05  # of the searched values, which makes a change of 1 a large one


@dataclass(frozen=True, eq=False)
class Mortality:
    """Yearly rates, estimated in the given form unless `fixed` gives them by age.

    `fixed` and `multipliers` (by year) are joined by straight lines, and level beyond their ends.
    """

    form: Literal["constant", "linear", "quadratic"] = "constant"
    fixed: dict[int, float] = field(default_factory=dict)
    lowest_at_age: float = 0.0
    bounds: tuple[float, float] = (0.01, 0.25)
    multipliers: dict[int, float] = field(default_factory=dict)

    def parameters(self) -> list[Parameter]:
        if self.fixed:
            return []
        low, high = (bound / _UNIT for bound in self.bounds)
        start = low + 0.2 * (high - low)
        names = {
            "constant": ["natural mortality"],
            "linear": [f"natural mortality at the {end} age" for end in ("youngest", "oldest")],
            "quadratic": ["the lowest natural mortality"],
        }
        rates = [Parameter(name, start, low, high) for name in names[self.form]]
        if self.form == "quadratic":
            rates.append(Parameter("the curvature of natural mortality", 0.1, 0.0, 1.0))
        return rates

    def by_age(self, searched: Floats, tuned_ages: Integers) -> Floats:
        """Rates of shape (ages, problems, trials), from (parameters, problems, trials)."""
        ages = tuned_ages[:, None, None]
        if self.fixed:
            return _joined(self.fixed, ages) + np.zeros(searched.shape[1:])
        first = _UNIT * searched[0]
        if self.form == "constant":
            return np.asarray(first + np.zeros(ages.shape))
        if self.form == "linear":
            along = (ages - ages[0]) / (ages[-1] - ages[0])
            return np.asarray(first + (_UNIT * searched[1] - first) * along)
        # The second value is the share of the room below the upper bound that the curve uses.
        distance = (ages - self.lowest_at_age) ** 2
        rise = searched[1] * (self.bounds[1] - first)
        return np.asarray(first + rise * distance / distance.max())

    def by_year(self, years: Integers) -> Floats:
        return _joined(self.multipliers, years) if self.multipliers else np.ones(years.shape)


def _joined(knots: dict[int, float], at: Integers) -> Floats:
    positions = sorted(knots)
    return np.asarray(np.interp(at, positions, [knots[position] for position in positions]))
