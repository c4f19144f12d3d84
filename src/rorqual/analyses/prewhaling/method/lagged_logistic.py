"""The lagged logistic, run from its carrying capacity through the kills to a known size.

Woodby & Botkin (1993) describe the model in words only, so this form is an assumption. With
s = exp(-M) and Q = P(t - lag), or P0 before the first year:

    P(t+1) = s (P(t) - K(t)) + Q max(0, 1 - s + r (1 - (Q / P0)^z))
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from rorqual.analyses.prewhaling.method.estimate import LARGEST_STOCK, Estimate, Floats, NoEstimate

_GRID_POINTS = 400
_TOLERANCE = 1e-6


@dataclass(frozen=True)
class LaggedLogistic:
    natural_mortality: float
    max_growth_rate: float
    z: float
    lag: int

    def project(self, initial_sizes: Floats, kills: Floats) -> Floats:
        """Sizes (years + 1, starts) at the start of each year; 0 once a kill exceeds the stock."""
        survival = np.exp(-self.natural_mortality)
        sizes = np.empty((kills.size + 1, initial_sizes.size))
        sizes[0] = initial_sizes
        for year, kill in enumerate(kills):
            parents = sizes[max(year - self.lag, 0)]
            room = 1 - (parents / initial_sizes) ** self.z
            recruits = parents * np.maximum(0, 1 - survival + self.max_growth_rate * room)
            supplied = (sizes[year] >= kill) & (sizes[year] > 0)
            sizes[year + 1] = np.where(supplied, survival * (sizes[year] - kill) + recruits, 0)
        return sizes

    def hit(self, kills: Floats, abundance: float) -> Estimate:
        """The start from which the stock numbers `abundance` after the last year of `kills`."""

        def miss(initial_size: float) -> float:
            return float(self.project(np.array([initial_size]), kills)[-1, 0] / abundance - 1)

        # A lag can make the stock overshoot and cycle, so look for every crossing, not just one.
        largest = min(10 * (abundance + kills.sum()), LARGEST_STOCK)
        grid = np.geomspace(max(kills.max(initial=0), abundance) / 10, largest, _GRID_POINTS)
        above = self.project(grid, kills)[-1] > abundance
        crossings = [brentq(miss, *grid[at : at + 2]) for at in np.flatnonzero(np.diff(above))[:9]]
        # The jump from a stock that dies out to one that recovers is a crossing but no root.
        roots = [size for size in crossings if abs(miss(size)) < _TOLERANCE]
        if not roots:
            raise NoEstimate(
                "no stock that survives the kills ends at the abundance given. Try a lower "
                "max_growth_rate, and check the abundance and its year"
            )
        if len(roots) > 1:
            raise NoEstimate(
                "the model cycles, so several initial sizes end at the abundance given. Try a "
                "shorter lag or a lower max_growth_rate"
            )
        return Estimate(roots[0], path=self.project(np.array(roots), kills)[:, 0])
