"""Methods that need only the catch: the back-calculation, Mitchell's and Rice's."""

import numpy as np

from rorqual.analyses.prewhaling.method.estimate import Estimate, Floats, NoEstimate

DECADE = 10


def killed_per_landed(loss_rate: float) -> float:
    """The loss rate is the lost share of all whales killed, not of those landed."""
    return 1 / (1 - loss_rate)


def back_calculate(kills: Floats, recruitment: float, residual: float) -> Estimate:
    """Solve P(t+1) = (1 + R)(P(t) - K(t)) for the first size (Woodby & Botkin 1993, eq. 1).

    `residual` is the size after the last year's kill and growth, so the path has one more entry
    than `kills`. Running backwards needs no search, and damps the error that a forward run grows.
    """
    sizes = [float(residual)]
    for kill in reversed(kills.tolist()):
        sizes.append(sizes[-1] / (1 + recruitment) + kill)
    return Estimate(sizes[-1], path=np.array(sizes[::-1]))


def peak_decade(catches: Floats) -> tuple[int, float]:
    """The start (an index) and sum of the ten consecutive years of most catch; earliest if tied."""
    if catches.size < DECADE:
        raise NoEstimate(f"it needs {DECADE} years of catches and there are {catches.size}")
    sums = np.lib.stride_tricks.sliding_window_view(catches, DECADE).sum(axis=1)
    start = int(sums.argmax())
    return start, float(sums[start])


def mitchell(peak_kill: float, residual: float) -> Estimate:
    """The kill of the peak decade plus the whales left after it."""
    return Estimate(peak_kill + residual)


def rice(mean_kill: float, recruitment: float) -> Estimate:
    """The stock whose net recruitment just replaces the mean annual kill."""
    if recruitment <= 0:
        raise NoEstimate("only a recruitment rate above zero can balance a kill")
    if mean_kill <= 0:
        raise NoEstimate("no whales were killed in the years chosen")
    return Estimate(mean_kill / recruitment)
