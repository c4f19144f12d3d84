"""What is taken from a stock each year, as a catch or as bycatch."""

from dataclasses import dataclass, field, replace
from typing import Literal, Self, TypeAlias

import numpy as np

from rorqual.analyses.assessment.method.luck import Luck
from rorqual.kernels.arrays import Floats
from rorqual.population.herd import Hunt, Takings, Yearly

Kind: TypeAlias = Literal["catch", "bycatch"]

_CATCH_STREAM, _BYCATCH_STREAM = 1, 2


@dataclass(frozen=True, eq=False)
class Removal:
    """Animals killed, or with `is_rate` the fraction killed; an array has one amount a year.

    Each year's amount is lognormal with that mean and `cv`.
    """

    amount: float | Floats = 0.0
    is_rate: bool = False
    cv: float = 0.0

    def wanted(self, years: range, luck: Luck, stream: int) -> Yearly:
        """It may be more than there is to take."""
        amount = self.amount[years, None] if isinstance(self.amount, np.ndarray) else self.amount
        if not (self.cv and np.any(amount)):
            return amount
        variance = np.log1p(self.cv**2)
        normal = np.array([luck.normal(stream, year) for year in years])
        return np.asarray(amount * np.exp(np.sqrt(variance) * normal - variance / 2))


@dataclass(frozen=True, eq=False)
class Regime:
    """The catch falls as the `hunt` says; bycatch then falls evenly on all animals aged 1+."""

    catch: Removal = Removal()
    bycatch: Removal = Removal()
    hunt: Hunt = field(default_factory=Hunt)

    def removal(self, kind: Kind) -> Removal:
        return self.catch if kind == "catch" else self.bycatch

    def with_amount(self, kind: Kind, amount: float | Floats) -> Self:
        removal = replace(self.removal(kind), amount=amount)
        return replace(self, catch=removal) if kind == "catch" else replace(self, bycatch=removal)

    def takings(self, years: range, luck: Luck) -> Takings:
        return Takings(
            self.catch.wanted(years, luck, _CATCH_STREAM),
            self.hunt,
            self.bycatch.wanted(years, luck, _BYCATCH_STREAM),
            self.catch.is_rate,
            self.bycatch.is_rate,
        )
