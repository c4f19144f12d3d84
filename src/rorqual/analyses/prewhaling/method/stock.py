"""One stock's data and assumed ranges. A `Range` lists the values to try."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from rorqual.analyses.prewhaling.method.estimate import Floats

Range = Sequence[float]


@dataclass(frozen=True)
class Annual:
    """Whales landed in consecutive years: one series, or a low and a high one, a row each."""

    first_year: int
    landed: Floats

    @property
    def last_year(self) -> int:
        return self.first_year + self.landed.shape[1] - 1

    @property
    def years(self) -> Floats:
        return np.arange(self.first_year, self.last_year + 1, dtype=float)

    def between(self, first_year: int | None, last_year: int | None) -> "Annual":
        """The series over these years, with no catch beyond its ends. None means its own end."""
        first, last = first_year or self.first_year, last_year or self.last_year
        before, after = max(self.first_year - first, 0), max(last - self.last_year, 0)
        padded = np.pad(self.landed, [(0, 0), (before, after)])
        start = first - self.first_year + before
        return Annual(first, padded[:, start : start + last - first + 1])


@dataclass(frozen=True)
class PeakDecade:
    """Without `landed`, the decade is found in the catches."""

    residual: Range = ()
    landed: Range = ()


@dataclass(frozen=True)
class Equilibrium:
    """Without `mean_catch`, the mean is taken over these years of the catches."""

    mean_catch: Range = ()
    first_year: int | None = None
    last_year: int | None = None


@dataclass(frozen=True)
class CatchEffort:
    catches: Annual
    effort: Floats
    mid_season: bool = False


@dataclass(frozen=True)
class LaggedRanges:
    """`catches` run to the year before the one in which the stock numbered `abundance`."""

    catches: Annual
    abundance: Range
    natural_mortality: Range
    max_growth_rate: Range
    z: Range
    lag: Range


@dataclass(frozen=True)
class Quoted:
    """Bounds taken from elsewhere, to be shown and summed with those computed here."""

    source: str
    low: float | None = None
    high: float | None = None


@dataclass(frozen=True)
class Stock:
    name: str
    catches: Annual | None = None
    loss_rate: Range = (0.0,)
    recruitment: Range = ()
    residual: Range = ()
    peak_decade: PeakDecade = field(default_factory=PeakDecade)
    equilibrium: Equilibrium = field(default_factory=Equilibrium)
    catch_effort: CatchEffort | None = None
    lagged_logistic: LaggedRanges | None = None
    quoted: Quoted | None = None
    bounds_from: str | None = None
