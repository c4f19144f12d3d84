"""What all strategies share for one species: its draws, its luck and its uncaught twins."""

import numpy as np

from rorqual.analyses.assessment.method.timeline import Timeline
from rorqual.analyses.trials.method.chance import Chance, Chances
from rorqual.analyses.trials.method.design import Species, Trial
from rorqual.analyses.trials.method.operating_model import Environment
from rorqual.analyses.trials.method.stocks import counted_component, drawn
from rorqual.kernels.arrays import Floats
from rorqual.population.components import Component
from rorqual.population.herd import Herd


class Setting:
    """Sizes have the axes of `components`, years, stocks and replicates."""

    def __init__(self, species: Species, trial: Trial, replicates: range) -> None:
        self.species, self.years, self.replicates = species, trial.years, replicates
        ocean, changes = species.ocean, species.changes
        real = [int(each.years[0]) for each in ocean.past_surveys.values()]
        self.first_year = min(-ocean.past_deaths.shape[1], *species.surveys.years[:1], *real, -1)

        def chance(name: str) -> Chance:
            return Chance(trial.seed, name or species.name, replicates, self.first_year, self.years)

        self.chances = {name: chance(name) for name in ocean.sub_areas}
        self._luck = Chances([chance(name) for name in ocean.stocks])
        self.stocks = stocks = drawn(species.stocks, self._luck)
        self.components: tuple[Component, ...] = (counted_component(stocks.dynamics), "1+")
        self.environment = self._environment(stocks)
        self.protected, _ = self._left_alone(self.environment)
        start, level = stocks.at_start, stocks.msyl_component
        at_K = np.array([start.pristine(each) for each in self.components])[:, None]
        self.pristine = self.by_stock(at_K * start.capacity)

        # Depletion is over each year's K, which the trial's own changes move as they would a
        # stock never hunted.
        later = np.broadcast_to(stocks.capacity(range(trial.years)), (trial.years, len(stocks)))
        capacity = np.vstack([start.capacity, later])
        self.unhunted = self.by_stock(at_K * capacity)
        self.msyl = stocks.dynamics.msyl * start.pristine(level) * capacity[-1]
        if not changes.are_none:
            never_hunted = Timeline.without_past(Herd.stable(stocks.dynamics, stocks.K))
            sizes, twin = self._left_alone(self._environment(never_hunted))
            # A twin that is lost, or has overshot, measures nothing: K itself stands in for it.
            is_sound = (sizes[0] > 0) & self.by_stock(np.isinf(twin.first_year("overshot")))
            multiples = np.array([[[changes.K.at(year)]] for year in range(trial.years + 1)])
            self.unhunted *= np.where(is_sound, sizes / self.pristine, multiples)
            self.msyl *= np.where(
                is_sound[-1].ravel(), twin.size(level) / twin.pristine(level), multiples[-1, 0]
            )

    def by_stock(self, columns: Floats) -> Floats:
        """Split a herd's columns into stocks and replicates."""
        return columns.reshape(*columns.shape[:-1], -1, len(self.replicates))

    def sizes_from(self, herd: Herd) -> Floats:
        """Room for every year's sizes, with those of year 0 filled in."""
        sizes = np.empty((len(self.components), self.years + 1, len(herd)))
        sizes[:, 0] = [herd.size(each) for each in self.components]
        return self.by_stock(sizes)

    def _environment(self, stocks: Timeline) -> Environment:
        species = self.species
        return Environment(
            stocks, species.ocean, species.changes, species.removals.hunt, self._luck, self.years
        )

    def _left_alone(self, environment: Environment) -> tuple[Floats, Herd]:
        herd = environment.new_herd()
        sizes = self.sizes_from(herd)
        none = np.zeros((self.years, len(self.chances), len(self.replicates)))
        sizes[:, 1:] = environment.advance(herd, none, 0, self.components)[1]
        return sizes, herd
