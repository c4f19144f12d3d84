"""The options of a projection, and their chances, in words."""

from collections.abc import Mapping
from math import inf
from typing import Any

import numpy as np

from rorqual.kernels.arrays import Floats
from rorqual.results.numbers import rounded_down


def option_name(amount: float | Floats) -> str:
    """The key of an option in the summary."""
    return "schedule" if isinstance(amount, np.ndarray) else f"{amount:.10g}"


def amount_in_words(amount: float | Floats, is_rate: bool) -> str:
    """An amount that the user gave, with all its digits."""
    if isinstance(amount, np.ndarray):
        return "as scheduled"
    return f"{as_given(amount) if is_rate else f'{amount:,.10g}'} a year"


def largest_in_words(summary: Mapping[str, Any]) -> str:
    """Rounded down, and to no decimal that its Monte Carlo error makes false."""
    found, is_rate = summary["estimates"]["largest_removal"], summary["removal_is_rate"]
    amount, error = (100**is_rate * (found.get(key) or 0.0) for key in ("estimate", "mcse"))
    return f"{rounded_down(amount, error=error)}{'%' * is_rate} a year"


def option_titles(summary: Mapping[str, Any]) -> dict[str, str]:
    """By their keys, from the smallest amount to the largest."""
    options, is_rate = summary["options"], summary["removal_is_rate"]
    named = {
        "0": "None",
        "schedule": "As scheduled",
        "largest": f"{largest_in_words(summary)} (largest)",
    }
    return {
        name: named.get(name) or amount_in_words(options[name]["amount"], is_rate)
        for name in sorted(options, key=lambda n: inf if n == "schedule" else options[n]["amount"])
    }


def as_given(fraction: float) -> str:
    """A setting as a percentage, with all its digits."""
    return f"{100 * fraction:.10g}%"


def level_in_words(level: float | str | None) -> str:
    return "MSYL" if isinstance(level, str | None) else f"{as_given(level)} of K"


def odds(probability: float, goal: float | None = None) -> str:
    """A chance from a sample, which shows no certainty. It stays on its own side of the `goal`."""

    def is_misread(shown: float) -> bool:
        return goal is not None and (shown >= goal - 1e-9) != (probability >= goal - 1e-9)

    if probability > 0.99 and (goal is None or goal <= 0.99):
        return ">99%"
    if probability < 0.01 and (goal is None or goal >= 0.01):
        return "<1%"
    decimals = next((n for n in range(4) if not is_misread(round(probability, n + 2))), 4)
    return f"{round(probability, decimals + 2):.{decimals}%}"
