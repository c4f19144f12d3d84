"""Broad priors on the size of a stock, scaled to its tables."""

import math
from typing import TypeAlias

from rorqual.tables.surveys import Surveys

Bounds: TypeAlias = tuple[int, int]

FEWEST_WHALES = 20
_LEAST_PRIOR_FACTOR = 5  # either side of the first estimate
_GREATEST_PRIOR_FACTOR = 1000
_PRIOR_STANDARD_ERRORS = 5
_FAST_GROWTH, _GREATEST_CHANGE = 0.1, 50
_LEAST_UPPER_BOUND = 10_000  # for an index, when the catches give no scale


def size_priors(
    surveys: Surveys, caught: float, is_index: bool, year: int
) -> tuple[Bounds, Bounds]:
    """The bounds of the priors on the abundance in `year`, and on K."""
    first, largest = surveys.estimates[0], surveys.estimates.max()
    if is_index:
        least = max(first if are_counts(surveys) else 0, FEWEST_WHALES)
        most = max(2 * caught, _LEAST_UPPER_BOUND, 100 * largest if are_counts(surveys) else 0)
        return _rounded(least, most), _rounded(least, 2 * most)
    spread = math.exp(_PRIOR_STANDARD_ERRORS * surveys.log_se()[0])
    factor = min(max(spread, _LEAST_PRIOR_FACTOR), _GREATEST_PRIOR_FACTOR)
    # No stock was ever larger than what is left of it and all that was taken.
    most = max(_LEAST_PRIOR_FACTOR * largest, first * factor, largest + caught)
    if year < surveys.years[0]:  # an index starts earlier, and the stock may have changed since
        change = min(math.exp(_FAST_GROWTH * (surveys.years[0] - year)), _GREATEST_CHANGE)
        return _rounded(first / factor / change, most), _rounded(first / factor, most)
    return _rounded(first / factor, first * factor), _rounded(first / factor, most)


def are_counts(surveys: Surveys) -> bool:
    """Whether an index looks like whales seen, of which the stock must have at least as many."""
    estimates = surveys.estimates
    return bool((estimates % 1 == 0).all() and estimates[0] not in (100, 1000))


def _rounded(low: float, high: float) -> Bounds:
    """Outwards, to one figure below and two above."""
    low, high = max(low, 1), max(high, 10)
    down, up = 10 ** math.floor(math.log10(low)), 10 ** (math.floor(math.log10(high)) - 1)
    return math.floor(low / down) * down, math.ceil(high / up) * up
