"""Numbers at age from the terminal cells (Butterworth et al. 1999, eqs 1, 2, 7, 8 and 10).

Arrays run by age group, then period, then whatever the caller evaluates at once.
"""

from collections.abc import Sequence

import numpy as np

from rorqual.kernels.arrays import Floats, Integers


def tie_oldest(
    last_period: Floats,
    oldest: Floats,
    catches: Floats,
    survival: Floats,
    tied: int,
    ratio_periods: Sequence[int],
) -> None:
    """Fill the first `tied` periods of the oldest tuned age, m, so that F[m] = ratio F[m - 1].

    The ratio is 1, or its mean over `ratio_periods`. Where no number satisfies the tie it is NaN.
    """
    m = len(last_period)

    def younger_rate(period: int) -> Floats:
        caught = catches[m - 1, period]
        if period == len(oldest) - 1:
            return np.asarray(caught / last_period[-1])
        return np.asarray(caught / (oldest[period + 1] / survival[m - 1, period] + caught))

    ratios = [catches[m, p] / oldest[p] / younger_rate(p) for p in ratio_periods]
    ratio = np.mean(ratios, axis=0) if ratios else 1.0
    for period in reversed(range(tied)):
        rate = ratio * younger_rate(period)
        possible = (rate > 0) & (rate < 1) & (catches[m, period] > 0)
        oldest[period] = np.where(possible, catches[m, period] / rate, np.nan)


def numbers_at_age(
    last_period: Floats, oldest: Floats, catches: Floats, survival: Floats
) -> Floats:
    """Run each cohort back from its terminal cell, and on to the oldest age of `catches`.

    `last_period` holds the ages below m, and `oldest` holds age m in every period. `survival`
    covers the ages to m, and is level beyond. Cohorts already past m in the first period are 0.
    """
    m = len(last_period)
    numbers = np.empty((len(catches), *oldest.shape))
    numbers[:m, -1], numbers[m], numbers[m + 1 :, 0] = last_period, oldest, 0.0
    for age in reversed(range(m)):
        numbers[age, :-1] = numbers[age + 1, 1:] / survival[age, :-1] + catches[age, :-1]
    for age in range(m, len(catches) - 1):
        escaped = np.maximum(numbers[age, :-1] - catches[age, :-1], 0.0)
        numbers[age + 1, 1:] = escaped * survival[m, :-1]
    return numbers


def early_recruits(first_period: Floats, survival: Floats) -> Floats:
    """The recruitments of the cohorts already past the youngest age in the first period.

    `first_period` holds the ages to m, and `survival` the m uncaught periods before it.
    """
    numbers = first_period[1:].copy()
    m = len(numbers)
    for back in range(1, m + 1):
        numbers[back - 1 :] /= survival[: m - back + 1, m - back]
    return numbers[::-1]


def total_abundance(numbers: Floats, m: int, periods: Integers) -> Floats:
    """The sum over all ages in the given periods.

    An early period lacks the oldest cohorts. Their share is carried back from the periods that
    have every age by a straight line (footnote 15).
    """
    first_complete = len(numbers) - 1 - m
    every_total = numbers.sum(axis=0)
    totals = every_total[periods]
    complete = np.arange(first_complete, numbers.shape[1])
    for row in np.flatnonzero(periods < first_complete):
        period = periods[row]
        shares = numbers[m + period + 1 :, first_complete:].sum(axis=0) / every_total[complete]
        weights = 1 / complete.size + slope_weights(complete) * (period - complete.mean())
        share = np.maximum(np.einsum("y,y...->...", weights, shares), 0.0)
        totals[row] /= np.where(share < 1, 1 - share, np.nan)
    return np.asarray(totals)


def slope_weights(positions: Integers) -> Floats:
    """The weights whose sum with a series is its least-squares slope; 0 for a single point."""
    centred = positions - positions.mean()
    return np.asarray(centred / (centred @ centred or 1.0))
