"""What is taken from a stock each year, as a catch or as bycatch."""

from dataclasses import dataclass, replace
from typing import Literal, Self, TypeAlias

import numpy as np

from rorqual.kernels.arrays import Floats

Kind: TypeAlias = Literal["catch", "bycatch"]


@dataclass(frozen=True, eq=False)
class Removal:
    """Animals killed, or with `is_rate` the fraction killed; an array has one amount a year.

    Each year's amount is log-normal with that mean and `cv`.
    """

    amount: float | Floats = 0.0
    is_rate: bool = False
    cv: float = 0.0

    def wanted(self, year: int, available: Floats, rng: np.random.Generator) -> Floats:
        """The animals to kill, which may be more than there are."""
        amount = self.amount[year] if isinstance(self.amount, np.ndarray) else self.amount
        wanted = amount * (available if self.is_rate else np.ones_like(available))
        if not self.cv:
            return wanted
        variance = np.log1p(self.cv**2)
        return wanted * rng.lognormal(-variance / 2, np.sqrt(variance), available.size)


@dataclass(frozen=True, eq=False)
class Regime:
    """The catch falls on `taken_from`; bycatch then falls evenly on all animals aged 1+.

    Without `female_share`, the catch takes the same fraction of each sex.
    """

    catch: Removal = Removal()
    bycatch: Removal = Removal()
    taken_from: Literal["recruited", "mature"] = "recruited"
    female_share: float | None = None

    def removal(self, kind: Kind) -> Removal:
        return self.catch if kind == "catch" else self.bycatch

    def with_amount(self, kind: Kind, amount: float | Floats) -> Self:
        removal = replace(self.removal(kind), amount=amount)
        return replace(self, catch=removal) if kind == "catch" else replace(self, bycatch=removal)
