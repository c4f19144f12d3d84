"""A stock's catches and estimates as they were read, as tables that a terminal can draw."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from rorqual.analyses.assessment.method.model import StockModel
from rorqual.results.blocks import Table

_BAR, _MOST_BARS = 24, 12
_STEPS = (1, 2, 5, 10, 20, 25, 50, 100, 200)
_ROLES = {"cv": "CV", "se": "SE", "log_se": "SE of the log", "log_variance": "variance of the log"}
_ROLES |= {"sum_over": "added over", "where": "chosen by", "end_year": "last year"}


def columns_read(reading: Mapping[str, Any]) -> str:
    """As in 'Columns: year "Yr"; estimate "Nhat"; CV "cv".'"""
    named = (
        f"{_ROLES.get(role, role)} {', '.join(_quoted(name) for name in names)}"
        for role, names in reading["columns"].items()
    )
    return f"Columns: {'; '.join(named)}."


def catch_table(inputs: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(
        [
            pd.DataFrame(
                {"series": key, "year": each["year"], "catch": each.get("low", each.get("catch"))}
            )
            for key, each in inputs.items()
            if key.startswith("catches")
        ],
        ignore_index=True,
    )


def estimate_table(
    model: StockModel, inputs: Mapping[str, pd.DataFrame], keys: Mapping[str, str]
) -> pd.DataFrame:
    """Each CV is the table's, or that which matches the error of an estimate in the stock file."""
    rows: list[tuple[Any, ...]] = []
    for name, series in model.surveys.items():
        if keys[name] in inputs:
            cv = inputs[keys[name]]["cv"].to_numpy()
        elif series.distribution == "normal":
            cv = series.sd / series.estimates
        else:
            cv = np.sqrt(np.expm1(series.sd**2))
        rows += zip([name] * len(cv), series.years, series.estimates, cv, strict=True)
    return pd.DataFrame(rows, columns=["series", "year", "estimate", "cv"])


def listed_estimates(estimates: pd.DataFrame, *, bars: bool) -> Iterator[Table]:
    for name, rows in estimates.groupby("series", sort=False):
        shown = pd.DataFrame(
            {
                "Year": rows["year"].astype(str),
                "Estimate": [f"{each:,.10g}" for each in rows["estimate"]],
                "CV": [f"{each:.3f}" for each in rows["cv"]],
            }
        )
        if bars:
            shown[""] = _bars(rows["estimate"])
        yield Table(shown.reset_index(drop=True), f'The estimates of "{name}", as read')


def drawn_catches(catches: pd.DataFrame) -> Iterator[Table]:
    yearly = catches.groupby("year")["catch"].sum()
    if not yearly.any():
        return
    first, last = yearly.index[0], yearly.index[-1]
    step = next(step for step in _STEPS if last // step - first // step < _MOST_BARS)
    totals = yearly.groupby(yearly.index // step * step).sum()
    spans = [(max(start, first), min(start + step - 1, last)) for start in totals.index]
    shown = {
        "Years": [f"{start} to {end}" if end > start else str(start) for start, end in spans],
        "Catch": [f"{round(total, 1):,.10g}" for total in totals],
        "": _bars(totals / [end - start + 1 for start, end in spans]),
    }
    yield Table(pd.DataFrame(shown), "The catches, as read. Bars show the mean for a year.")


def _bars(values: "pd.Series[float]") -> list[str]:
    return ["#" * math.ceil(_BAR * value / values.max()) for value in values]


def _quoted(name: str) -> str:
    return name if name.isdigit() else f'"{name}"'
