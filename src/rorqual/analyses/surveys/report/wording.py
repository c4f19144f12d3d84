"""What the three survey reports say alike."""

from collections.abc import Iterable
from typing import Protocol

import pandas as pd

from rorqual.analyses.surveys.method.strata import COVARIATE, Term
from rorqual.results.blocks import Section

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


def reading_section(reading: AsRead, unit: str = "") -> Section:
    """`unit` is that of the table's total, if it has one."""
    overview = f"{reading.overview()} {unit}".strip()
    return Section("How the table was read", [" ".join([f"{overview}.", *reading.notes()])])


def listed(items: Iterable[object]) -> str:
    words = [str(item) for item in items]
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else "".join(words)


def signed_percent(fraction: float, form: str = ",.1f") -> str:
    """As in −5.8% and +10.0%."""
    return f"{100 * fraction:+{form}}%".replace("-", "−")


def true_change(fraction: float) -> str:
    """A change that the user chose, with its digits: −5% and +2.25%."""
    return signed_percent(fraction, "g")


def p_value(p: float) -> str:
    return "<0.0001" if p < 1e-4 else f"{p:.2g}" if p < 0.01 else f"{p:.3f}"


def p_clause(p: float) -> str:
    """Held together by no-break spaces."""
    return f"p = {p_value(p)}".replace("= <", "< ").replace(" ", "\u00a0")


def term_name(term: Term) -> str:
    return " × ".join(term)


def quantity(name: str, change: float | None, level: float) -> str:
    """A quantity's name in the summary, as in power_minus5_alpha_0.1."""
    size = "" if change is None else f"_{'minus' if change < 0 else 'plus'}{abs(100 * change):.10g}"
    return f"{name}{size}_alpha_{level:.10g}"


def curve_title(term: str, smooth: Iterable[str], covariate: str) -> str:
    """Of one of the `smooth` terms of an additive model. `covariate` is the user's name for it."""
    names = {name: covariate if name == COVARIATE else name for name in smooth}
    beside = listed(name for other, name in names.items() if other != term)
    return f"{names[term]}, allowing for {beside}" if beside else f"{names[term]} alone"
