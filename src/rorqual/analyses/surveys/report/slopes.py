"""A rate of change in figures and in words."""

from collections.abc import Mapping

import pandas as pd

from rorqual.analyses.surveys.method.ancova import Slope
from rorqual.analyses.surveys.report.wording import p_clause, p_value, signed_percent
from rorqual.kernels.arrays import Integers
from rorqual.results.numbers import percent


def statistics(slope: Slope) -> dict[str, float]:
    limits = {f"q{q:g}": slope.annual_change(q / 100) for q in (2.5, 97.5)}
    return {"estimate": slope.annual_change(), **limits, "p": slope.p}


def headline(subject: str, years: Integers, slope: Slope, level: float) -> str:
    change, test = slope.annual_change(), f"at the {level:g} level ({p_clause(slope.p)})"
    verdict = f"not significant {test}, nor does it show that the stock is stable"
    return (
        f"From {years[0]} to {years[-1]} {subject} {'fell' if change < 0 else 'rose'} by "
        f"{percent(abs(change), 1)} a year (95% interval {_interval(slope)}). "
        f"That is {f'significant {test}' if slope.p < level else verdict}."
    )


def highlights(slope: Slope) -> dict[str, str]:
    return {
        "Change a year": signed_percent(slope.annual_change()),
        "95% interval": _interval(slope),
        "p, against no trend": p_value(slope.p),
    }


def table(by_method: Mapping[str, Slope | None]) -> pd.DataFrame:
    rows = [(name, *highlights(slope).values()) for name, slope in by_method.items() if slope]
    return pd.DataFrame(rows, columns=["Method", "Change a year", "95% interval", "p"])


def _interval(slope: Slope) -> str:
    return " to ".join(signed_percent(slope.annual_change(q)) for q in (0.025, 0.975))
