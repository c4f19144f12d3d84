"""How numbers are written for people. Files keep every digit."""

import math
import numbers

import pandas as pd

MISSING = "–"
_YEAR_WORDS = {"year", "season", "cohort", "from", "to", "line"}


def number(value: float | None, digits: int = 3) -> str:
    """A number to `digits` significant figures, with all its whole part: 8,293, 89.1, 0.0319.

    A fraction just short of one keeps enough digits not to be taken for one.
    """
    if value is None or math.isnan(value):
        return MISSING
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    size = abs(value)
    if size >= 1e15 or 0 < size < 1e-5:
        return f"{value:.{digits}g}"
    if math.isclose(value, round(value), rel_tol=1e-12):
        return f"{round(value):,}"
    rounded = abs(float(f"{value:.{digits}g}"))
    decimals = max(digits - 1 - math.floor(math.log10(rounded)), 0)
    if size < 1 <= rounded:
        decimals = min(math.ceil(-math.log10(1 - size)), 6)
    return f"{value:,.{decimals}f}"


def percent(fraction: float | None, decimals: int | None = None) -> str:
    """A fraction as a percentage: 64%, 3.2%. Only 0 and 1 themselves give 0% and 100%."""
    if fraction is None or not math.isfinite(fraction):
        return number(fraction)
    value = 100 * fraction
    if decimals is not None:
        return f"{value:,.{decimals}f}%"
    if 0 < abs(value) < 0.01:
        return "<0.01%" if value > 0 else "-0.00%"
    if 99.5 <= value < 100:
        return f"{value:.1f}%" if value < 99.95 else ">99.9%"
    return number(round(value, 10), digits=2) + "%"


def cell(value: object, heading: object = "", *, exact: bool = False) -> str:
    """One cell of a table. Years, known by the heading, have no thousands separator."""
    if isinstance(value, str):
        return value
    if value is None or value is pd.NA or value is pd.NaT:
        return MISSING
    if pd.api.types.is_bool(value):
        return "yes" if value else "no"
    if not isinstance(value, numbers.Real):
        return str(value)
    amount = float(value)
    words = set(str(heading).lower().replace("_", " ").split())
    if words & _YEAR_WORDS and amount.is_integer() and 1000 <= amount < 10_000:
        return str(int(amount))
    return f"{amount:,.10g}" if exact and math.isfinite(amount) else number(amount)


def rounded_down(limit: float, digits: int = 3, error: float = 0.0) -> str:
    """A limit as `number` writes it, but never as more, and with no decimal finer than `error`."""
    if not 0 < limit < math.inf:
        return number(limit)
    decimals = max(digits - 1 - math.floor(math.log10(limit)), 0)
    if error > 0:
        decimals = min(decimals, max(-math.floor(math.log10(2 * error)), int(limit < 1)))
    shown = math.floor(limit * 10**decimals * (1 + 1e-12)) / 10**decimals
    return (
        f"{shown:,.{decimals}f}".removesuffix("." + "0" * decimals)
        if shown
        else f"<{10.0**-decimals:g}"
    )
