"""How a limit or a catch is written for people."""

import math

from rorqual.results.numbers import number


def whales(count: float) -> str:
    """To two decimals, so that 111.9 is never shown as 112 beside its 111 whole whales."""
    return f"{count:,.2f}" if abs(count) >= 0.005 and count % 1 else number(count, 1)


def allowed(limit: float) -> str:
    """A limit, rounded down. One a rounding error short of a hundredth counts as reaching it."""
    if 0 < limit < 0.01:
        return "<0.01"
    return whales(math.floor(100 * limit + 1e-7) / 100)
