"""How a limit or a catch is written for people."""

from rorqual.results.numbers import number


def whales(count: float) -> str:
    """To two decimals, so that 111.9 is never shown as 112 beside its 111 whole whales."""
    return f"{count:,.2f}" if abs(count) >= 0.005 and count % 1 else number(count, 1)
