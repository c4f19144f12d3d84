"""A summary's estimates as tables."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from rorqual.results.blocks import Table

_HEADINGS = {
    "estimate": "Estimate",
    "mean": "Mean",
    "median": "Median",
    "sd": "SD",
    "se": "SE",
    "cv": "CV",
    "mcse": "MC error",
    "q2.5": "2.5%",
    "q5": "5%",
    "q95": "95%",
    "q97.5": "97.5%",
}
_INTERVALS = [("q5", "q95", "90%"), ("q2.5", "q97.5", "95%")]
_MOST_BRIEF_STATISTICS = 5
_SINCE_FORMAT_1 = {"q20"}


def estimates_of(summary: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """Each quantity's statistics, whether they are of a posterior or not."""
    found = summary.get("posterior") or summary.get("estimates") or {}
    return {
        quantity: statistics if isinstance(statistics, dict) else {"estimate": statistics}
        for quantity, statistics in found.items()
    }


def estimates_frame(summary: Mapping[str, Any]) -> pd.DataFrame:
    """One row a quantity and one column a statistic, as in summary.csv."""
    rows = [{"quantity": name, **values} for name, values in estimates_of(summary).items()]
    return statistics_frame(rows) if rows else pd.DataFrame(columns=["quantity", "estimate"])


def statistics_frame(rows: Iterable[Mapping[str, Any]]) -> pd.DataFrame:
    """Statistics that format 1 lacked come last, so that its columns keep their places."""
    frame = pd.DataFrame(list(rows))
    return frame[sorted(frame.columns, key=_SINCE_FORMAT_1.__contains__)]


def centre(statistics: Mapping[str, Any]) -> Any:
    """The one figure that stands for a quantity."""
    for name in ("estimate", "median", "mean", *statistics):
        if name in statistics:
            return statistics[name]
    return None


def interval(statistics: Mapping[str, Any]) -> tuple[float, float, str] | None:
    """The ends and the level of a quantity's interval, if it has one."""
    for low, high, level in _INTERVALS:
        if statistics.get(low) is not None and statistics.get(high) is not None:
            return statistics[low], statistics[high], level
    return None


def estimates_table(
    summary: Mapping[str, Any], labels: Mapping[str, str], *, brief: bool = False
) -> Table:
    """The estimates for people. A brief table fits a terminal."""
    frame = estimates_frame(summary)
    statistics = list(frame.columns[1:])
    if brief and len(statistics) > _MOST_BRIEF_STATISTICS:
        spare = {"mcse"} | ({"q2.5", "q97.5"} if "q5" in statistics else set())
        statistics = [name for name in statistics if name not in spare][:_MOST_BRIEF_STATISTICS]
    names = frame["quantity"].tolist()
    shown = {
        "Quantity": [
            labels.get(name, name) + ("" if brief or name not in labels else f"\n{name}")
            for name in names
        ]
    }
    for statistic in statistics:
        heading = _HEADINGS.get(statistic, statistic.replace("_", " "))
        shown[heading] = [
            f"{value:.0f}" if _is_year(name, value) else value
            for name, value in zip(names, frame[statistic].tolist(), strict=True)
        ]
    return Table(pd.DataFrame(shown))


def _is_year(quantity: str, value: object) -> bool:
    named = quantity.startswith("year") or quantity.endswith("_year")
    return named and isinstance(value, int | float) and 1000 <= value < 3000 and value % 1 == 0
