"""Cubic smoothing splines whose smoothness is set by degrees of freedom."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.linalg import eigh
from scipy.optimize import brentq

from rorqual.kernels.arrays import Floats

# With a knot at every distinct value the spline is exact. Past this many, at the few degrees of
# freedom used here, knots at quantiles give the same curve.
_MOST_KNOTS = 30
_CLOSEST_KNOTS = 1e-4  # of the range; closer ones only spoil the conditioning


@dataclass(frozen=True)
class Spline:
    """A natural cubic spline without its constant. Column 0 is the line, which is not penalised.

    The columns are scaled so that the integrated squared second derivative is the sum of the
    squared coefficients of the others.
    """

    basis: CubicSpline
    values: Floats
    df: int

    @classmethod
    def through(cls, values: Floats, df: int) -> "Spline":
        """The spline for these values, with fewer degrees of freedom if they cannot carry `df`."""
        knots = np.unique(values)
        if knots.size > _MOST_KNOTS:
            knots = np.quantile(knots, np.linspace(0, 1, _MOST_KNOTS))
        knots = knots[np.append(True, np.diff(knots) > _CLOSEST_KNOTS * np.ptp(knots))]
        unit = (knots - knots[0]) / np.ptp(knots)
        bend = CubicSpline(unit, np.eye(knots.size), bc_type="natural")(unit, 2)
        left, right, width = bend[:-1], bend[1:], np.diff(unit)[:, None]
        # The second derivative is linear between knots, so this integral is exact.
        penalty = (
            left.T @ (width * (2 * left + right)) + right.T @ (width * (left + 2 * right))
        ) / 6
        roughness, shapes = eigh(penalty)
        at_knots = np.column_stack([unit, shapes[:, 2:] / np.sqrt(roughness[2:])])
        return cls(CubicSpline(knots, at_knots, bc_type="natural"), values, min(df, knots.size - 1))

    def columns(self, at: Floats | None = None) -> Floats:
        """The basis, centred on the data. One degree of freedom leaves the line alone."""
        columns = self.basis(self.values if at is None else at) - self.basis(self.values).mean(
            axis=0
        )
        return np.asarray(columns[:, :1] if self.df == 1 else columns)

    def penalties(self, weights: Floats) -> Floats:
        """Each column's penalty when the trace of the weighted smoother, less one, is `df`."""
        columns = self.columns()
        penalties = np.zeros(columns.shape[1])
        if self.df < penalties.size:
            weighted = np.sqrt(weights)[:, None] * np.column_stack([np.ones_like(weights), columns])
            curved = np.asarray(np.linalg.qr(weighted, mode="r"))[2:, 2:]
            strength = np.linalg.svd(curved, compute_uv=False) ** 2

            def excess(log_penalty: float) -> float:
                return float(1 + (strength / (strength + np.exp(log_penalty))).sum() - self.df)

            top = np.log(strength[0])
            penalties[1:] = np.exp(brentq(excess, top - 80, top + 20))
        return penalties
