"""What a likelihood term sees of the model."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Protocol, runtime_checkable

import numpy as np

from rorqual.kernels.arrays import Floats, PerDraw
from rorqual.population.components import Output
from rorqual.population.projection import Projection

Need = tuple[Output, int]  # an output at the start of a calendar year


@dataclass(frozen=True, eq=False)
class Trajectories:
    """Projections of a batch of draws, by calendar year, with the parameters behind them."""

    projection: Projection
    first_year: int
    parameters: Mapping[str, PerDraw]
    _trends: dict[tuple[Output, int, int], Floats] = field(default_factory=dict, init=False)

    def __len__(self) -> int:
        return self.projection.table.shape[1]

    def size(self, output: Output, year: int) -> Floats:
        return self.projection.at(output, year - self.first_year)

    def sizes(self, output: Output, years: Iterable[int]) -> Floats:
        """Of shape (years, draws)."""
        return self.projection.series(output, (year - self.first_year for year in years))

    @property
    def min_abundance(self) -> Floats:
        """Up to the last known year."""
        return self.projection.lowest

    def trend(self, output: Output, first_year: int, last_year: int) -> Floats:
        """The least-squares slope of log size on year."""
        if (key := (output, first_year, last_year)) not in self._trends:
            years = range(first_year, last_year + 1)
            centred = np.array(years) - (first_year + last_year) / 2
            logs = np.log(self.sizes(output, years))
            self._trends[key] = np.einsum("y,yd->d", centred / (centred**2).sum(), logs)
        return self._trends[key].copy()


@runtime_checkable
class Term(Protocol):
    """One term of the likelihood. A user's own needs only these two methods."""

    def needs(self) -> Iterable[Need]:
        """The outputs that `log_likelihood` will ask for."""

    def log_likelihood(self, model: Trajectories, /) -> Floats:
        """One value for each draw; -inf rules a draw out."""
