"""A hunt of several species under one need, and what each law gives it."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from rorqual.analyses.allocation.method.diminishing_returns import Returns, best_split
from rorqual.analyses.allocation.method.laws import LAWS, RECOVERY_LAWS, Law, share_need
from rorqual.kernels.arrays import Floats, PerDraw

LawOrSearch = Law | Literal["diminishing_returns"]


class Outcome(NamedTuple):
    asked: Floats  # tonnes asked of each species
    catch: Floats  # whales granted
    level: Floats  # see `Allocation`


@dataclass(frozen=True, eq=False)
class Hunt:
    """Species lie along the last axis. The need, caps and yields may have an axis of cases."""

    species: tuple[str, ...]
    need: PerDraw
    meat: Floats
    cap: Floats
    knee: Floats  # infinite for a species without diminishing returns
    slope: Floats
    replacement_yield: Floats  # NaN where unknown
    ranking: tuple[int, ...] | None
    preferred_law: Law  # that the search keeps near to

    @property
    def has_knees(self) -> bool:
        return bool(np.isfinite(self.knee).any())

    @property
    def laws(self) -> list[LawOrSearch]:
        """Those for which enough is known."""
        lacking: list[Law] = ["ranking"] if self.ranking is None else []
        lacking += RECOVERY_LAWS if np.isnan(self.replacement_yield).any() else ()
        laws: list[LawOrSearch] = [law for law in LAWS if law not in lacking]
        return [*laws, "diminishing_returns"] if self.has_knees else laws

    def outcome(self, law: LawOrSearch) -> Outcome:
        returns = Returns(self.cap, np.minimum(self.knee, self.cap), self.slope)
        shares = share_need(
            self.preferred_law if law == "diminishing_returns" else law,
            self.need,
            self.meat,
            self.cap,
            replacement_yield=self.replacement_yield,
            ranking=self.ranking,
        )
        if law != "diminishing_returns":
            return Outcome(shares.catch * self.meat, returns.granted(shares.catch), shares.level)
        asked = best_split(self.need, self.meat, returns, shares.catch * self.meat)
        return Outcome(asked, returns.granted(asked / self.meat), shares.level * np.nan)

    def shortfall(self, catch: Floats) -> Floats:
        """The tonnes by which catches miss the need; zero if only by rounding error."""
        missing = self.need - catch @ self.meat
        return np.where(missing > 1e-10 * self.need, missing, 0.0)
