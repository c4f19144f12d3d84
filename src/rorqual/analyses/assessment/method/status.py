"""The stock against its reference points: the Kobe plot's axes, and the production curve."""

from typing import NamedTuple

import numpy as np

from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.method.solution import Solution
from rorqual.analyses.assessment.method.trajectories import Trajectories
from rorqual.kernels.arrays import Floats, spread
from rorqual.population.age_structured import AgeStructured
from rorqual.population.components import Output
from rorqual.population.logistic import Logistic

_DENSITIES = np.linspace(0, 1, 51)


class Kobe(NamedTuple):
    """Each of shape (years, draws), on the component that its reference point is defined for."""

    abundance_over_msyl: Floats
    catch_rate_over_msyr: Floats

    def quarters(self) -> dict[str, float]:
        """The share of the draws in each, in the last year."""
        above, over = self.abundance_over_msyl[-1] > 1, self.catch_rate_over_msyr[-1] > 1
        places = {"green": above & ~over, "orange": above & over, "yellow": ~above & ~over}
        return {
            name: float(flags.mean()) for name, flags in (places | {"red": ~above & over}).items()
        }


def capacities(solution: Solution, years: range) -> Floats:
    """K, of shape (years, draws)."""
    ratios = (solution.history.relative_capacity(solution.values, year) for year in years)
    return np.array([spread(ratio * solution.K, len(solution)) for ratio in ratios])


def shares_of_K(
    solution: Solution, trajectories: Trajectories, years: range, output: Output = "1+"
) -> Floats:
    """A component over its size at each year's K."""
    at_K = trajectories.projection.share_of_K(output) * capacities(solution, years)
    return np.asarray(trajectories.sizes(output, years) / at_K)


def killed(solution: Solution, years: range) -> Floats:
    """The catches after their multipliers, of shape (years, draws)."""
    forcing = solution.history.forcing(solution.values, len(solution))
    assert forcing.catch_weights is not None
    landed = forcing.catches.sum(axis=(2, 3))[:, np.array(years) - solution.history.first_year]
    return np.asarray(np.einsum("ty,td->yd", landed, forcing.catch_weights))


def last_catch_year(model: StockModel, year: int) -> int:
    """`year` if the catch tables reach it. Otherwise the one before, whose catch was assumed."""
    listed = any(series.years[-1] >= year for series in model.catches)
    return year if listed else max(year - 1, model.first_year)


def kobe(model: StockModel, solution: Solution, trajectories: Trajectories, years: range) -> Kobe:
    stocks, biology = solution.stocks, model.biology
    share = shares_of_K(solution, trajectories, years, biology.msyl_component)
    catch = killed(solution, years)
    with np.errstate(divide="ignore", invalid="ignore"):
        pressure = catch / trajectories.sizes(biology.msyr_component, years) / stocks.msyr
    return Kobe(share / stocks.msyl, np.where(catch > 0, pressure, 0.0))


def production(
    model: StockModel, solution: Solution, trajectories: Trajectories
) -> tuple[Floats, Floats]:
    """Sizes of ages 1+ from none to today's K, and the catch that would hold each for ever.

    Both have the shape (sizes, draws).
    """
    count, harvest = len(solution), model.biology.msyr_component
    K = capacities(solution, range(model.year, model.year + 1))
    stocks = solution.stocks.take(np.tile(np.arange(count), _DENSITIES.size))
    density = np.repeat(_DENSITIES, count)
    if isinstance(stocks, Logistic):
        size, catch = density, stocks.growth_rate * density * (1 - density**stocks.z)
    else:
        assert isinstance(stocks, AgeStructured)
        rate = stocks.rate_at(density, harvest)
        shares = stocks.equilibrium(rate, harvest)
        size, catch = (np.where(density > 0, x, 0) for x in (shares["1+"], rate * shares[harvest]))
    harvested = K * trajectories.projection.share_of_K(harvest)
    return size.reshape(-1, count) * K, np.fmax(catch, 0).reshape(-1, count) * harvested
