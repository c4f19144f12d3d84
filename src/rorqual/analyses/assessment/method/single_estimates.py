"""Likelihood terms for one number each: a trend, a proportion, a survival rate, a lower bound."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass, replace
from math import lgamma, log, pi
from typing import Literal, Self

import numpy as np
from scipy import special

from rorqual.analyses.assessment.method.trajectories import Need, Trajectories
from rorqual.kernels.arrays import Floats, spread
from rorqual.population.components import Output

ANIMALS_PER_HAPLOTYPE = 3  # as in Zerbini et al. (2019)


@dataclass(frozen=True, kw_only=True)
class SingleEstimate(ABC):
    """Normal about the model's value with the standard error `scale`, or t if `df` is given."""

    estimate: float
    scale: float
    df: float | None = None

    @abstractmethod
    def needs(self) -> Iterable[Need]: ...

    @abstractmethod
    def predicted(self, model: Trajectories) -> Floats: ...

    def log_likelihood(self, model: Trajectories, /) -> Floats:
        squared, df = self._residual(model) ** 2, self.df
        if df is None:
            return -0.5 * squared - log(self.scale) - 0.5 * log(2 * pi)
        constant = lgamma((df + 1) / 2) - lgamma(df / 2) - 0.5 * log(df * pi) - log(self.scale)
        return constant - (df + 1) / 2 * np.log1p(squared / df)

    def p_value(self, model: Trajectories) -> Floats:
        """The chance, for each draw, of an estimate at least this far from the model."""
        far = -np.abs(self._residual(model))
        return np.asarray(
            2 * (special.ndtr(far) if self.df is None else special.stdtr(self.df, far))
        )

    def simulated(self, model: Trajectories, draw: int, rng: np.random.Generator) -> Self:
        """The same term with an estimate that this draw might have given."""
        error = rng.standard_normal() if self.df is None else rng.standard_t(self.df)
        return replace(self, estimate=float(self.predicted(model)[draw] + self.scale * error))

    def until(self, year: int) -> Self | None:
        """The term as known at the end of a year; None if it rests on later ones."""
        return self if all(needed <= year for _, needed in self.needs()) else None

    def _residual(self, model: Trajectories) -> Floats:
        return (self.estimate - self.predicted(model)) / self.scale


@dataclass(frozen=True, kw_only=True)
class Trend(SingleEstimate):
    """The slope of log size on year."""

    first_year: int
    last_year: int
    component: Output = "1+"

    def needs(self) -> Iterable[Need]:
        return [(self.component, year) for year in range(self.first_year, self.last_year + 1)]

    def predicted(self, model: Trajectories) -> Floats:
        return model.trend(self.component, self.first_year, self.last_year)


@dataclass(frozen=True, kw_only=True)
class GrowthRate(Trend):
    """The change in log size from the first year to the last, for each year between them."""

    def predicted(self, model: Trajectories) -> Floats:
        first, last = model.sizes(self.component, (self.first_year, self.last_year))
        return np.asarray(np.log(last / first) / (self.last_year - self.first_year))


@dataclass(frozen=True, kw_only=True)
class Proportion(SingleEstimate):
    """A component's share of all animals, calves included, averaged over the years."""

    of: Literal["calves", "mature", "mature_females", "recruited"]
    first_year: int
    last_year: int

    def needs(self) -> Iterable[Need]:
        outputs: tuple[Output, Output] = (self.of, "0+")
        return [(output, year) for output in outputs for year in self._years]

    def predicted(self, model: Trajectories) -> Floats:
        shares = model.sizes(self.of, self._years) / model.sizes("0+", self._years)
        return np.asarray(shares.mean(axis=0))

    @property
    def _years(self) -> range:
        return range(self.first_year, self.last_year + 1)


@dataclass(frozen=True, kw_only=True)
class ParameterEstimate(SingleEstimate):
    """A direct estimate of a parameter, such as adult survival from photo-identification."""

    parameter: str = "adult_survival"

    def needs(self) -> Iterable[Need]:
        return []

    def predicted(self, model: Trajectories) -> Floats:
        return spread(model.parameters[self.parameter], len(model))


@dataclass(frozen=True)
class Minimum:
    """The stock never fell below this many animals aged 1+."""

    animals: float

    @classmethod
    def from_haplotypes(cls, haplotypes: int) -> Self:
        return cls(ANIMALS_PER_HAPLOTYPE * haplotypes)

    def needs(self) -> Iterable[Need]:
        return []

    def log_likelihood(self, model: Trajectories, /) -> Floats:
        return np.where(model.min_abundance >= self.animals, 0.0, -np.inf)
