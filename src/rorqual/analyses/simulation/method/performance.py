"""Bias, error and interval coverage (Punt & Butterworth 1999, Tables 4 and 5)."""

import numpy as np
from scipy import special

from rorqual.analyses.simulation.method.refits import Simulation
from rorqual.kernels.arrays import Floats

_ROUNDING = 1e-6  # relative; a truth on the end of an interval is inside it


def performance(simulation: Simulation, estimator: str) -> dict[str, dict[str, float]]:
    """The statistics of each quantity that the estimator estimates, over the refits that worked."""
    found = {}
    for place, (name, truth) in enumerate(simulation.truths.items()):
        refits = simulation.refits[estimator][:, place]
        fitted = np.isfinite(refits[:, 0]) & np.isfinite(truth)
        is_known = np.allclose(refits[fitted, 0], truth[fitted], rtol=_ROUNDING, atol=0)
        if not is_known:
            found[name] = statistics(truth[fitted], *refits[fitted, :5].T)
    return found


def statistics(truth: Floats, estimate: Floats, *limits: Floats) -> dict[str, float]:
    """`limits` are the 2.5%, 5%, 95% and 97.5% points. What is undefined is left out."""
    error = estimate - truth
    found = {"bias": error.mean(), "rmse": np.mean(error**2) ** 0.5}
    if (truth > 0).all():
        relative = error / truth
        found |= {
            "relative_bias": relative.mean(),
            "relative_bias_mcse": relative.std(ddof=1) / truth.size**0.5
            if truth.size > 1
            else np.nan,
            "relative_rmse": np.mean(relative**2) ** 0.5,  # eq. 2
        }
    if truth.any():
        found["slope_bias"] = (error * truth).sum() / (truth**2).sum()  # β of eq. 1
    if np.isfinite(limits).all():
        slack = _ROUNDING * np.abs(truth)
        lowest, low, high, highest = limits
        below, above = np.mean(truth < low - slack), np.mean(truth > high + slack)
        found |= {
            "coverage90": 1 - below - above,
            "truth_below90": below,
            "truth_above90": above,
            "coverage95": np.mean((truth >= lowest - slack) & (truth <= highest + slack)),
        }
    return {name: float(value) for name, value in found.items()}


def chance_range(replicates: int, level: float = 0.9, risk: float = 0.05) -> tuple[float, float]:
    """The coverage that true intervals show, in all but a share `risk` of tests of this size."""
    at_most = special.bdtr(np.arange(replicates + 1), replicates, level)
    low, high = np.searchsorted(at_most, [risk / 2, 1 - risk / 2]) / replicates
    return float(low), float(high)
