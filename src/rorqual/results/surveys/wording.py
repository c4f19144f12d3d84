"""What the three survey reports say alike."""

from collections.abc import Iterable
from typing import Protocol

import pandas as pd

from rorqual.results.blocks import Section
from rorqual.results.numbers import number
from rorqual.surveys.strata import Term

FORNEY = (
    "Forney, K.A. 1999. Trends in harbour porpoise abundance off central California, 1986-95: "
    "evidence for interannual changes in distribution? J. Cetacean Res. Manage. 1(1): 73-80."
)


class AsRead(Protocol):
    """The record of how a table was read."""

    @property
    def warnings(self) -> list[str]: ...

    @property
    def table(self) -> pd.DataFrame: ...

    def overview(self) -> str: ...

    def notes(self) -> list[str]: ...


def reading_section(reading: AsRead) -> Section:
    return Section(
        "How the table was read", [" ".join([f"{reading.overview()}.", *reading.notes()])]
    )


def listed(items: Iterable[object]) -> str:
    words = [str(item) for item in items]
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else "".join(words)


def signed_percent(fraction: float, digits: int = 2) -> str:
    """As in −5.8% and +10%."""
    size = number(round(abs(100 * fraction), 10), digits)
    return f"{'−' if fraction < 0 else '+' * (fraction > 0)}{size}%"


def p_value(p: float) -> str:
    return "<0.0001" if p < 1e-4 else f"{p:.2g}" if p < 0.01 else f"{p:.3f}"


def p_clause(p: float) -> str:
    return f"p = {p_value(p)}".replace("= <", "< ")


def term_name(term: Term) -> str:
    return " × ".join(term)
