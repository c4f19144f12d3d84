"""What the checks of one input table add to an audit, and how their figures are worded."""

import calendar
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from rorqual.results.blocks import Block, Plot, Table
from rorqual.results.numbers import cell

_MOST_NAMED = 6
_LONGEST_OPEN_TABLE = 15


@dataclass(frozen=True)
class Finding:
    """The outcome of one check, flagged or not, in a sentence."""

    check: str
    flagged: bool
    text: str


@dataclass
class Part:
    name: str
    title: str
    findings: list[Finding] = field(default_factory=list)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    blocks: list[Block] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)

    def find(self, check: str, flagged: object, text: str, subject: str = "") -> None:
        """Add a finding. `subject` is the species or rule it concerns, if any."""
        self.findings.append(
            Finding(check, bool(flagged), f"{subject}: {text}" if subject else text)
        )

    def plot(self, key: str) -> None:
        """Put the figure of the table `key` in the report."""
        self.blocks.append(Plot(f"{self.name}-{key}"))

    def show(self, key: str, frame: pd.DataFrame, caption: str, hide: Sequence[str] = ()) -> None:
        """Keep a table for the files, and put all but its `hide` columns in the report."""
        if "species" in frame and not frame["species"].any():
            frame = frame.drop(columns="species")
        self.tables[key] = frame.reset_index(drop=True)
        shown = self.tables[key].drop(columns=list(hide), errors="ignore").rename(columns=_heading)
        if len(shown):
            self.blocks.append(Table(shown, caption, folded=len(shown) > _LONGEST_OPEN_TABLE))


def _heading(column: str) -> str:
    words = column.replace("_", " ").replace("percent", "%")
    return words if words == "p" else words[:1].upper() + words[1:]


def rows_of(frame: pd.DataFrame) -> list[dict[Any, Any]]:
    return frame.to_dict("records")


def label(row: dict[str, Any], columns: Sequence[str]) -> str:
    """A cell's name, such as "Hokkaido October 1961"."""
    words = {column: cell(row[column], column) for column in columns}
    if "month" in words:
        words["month"] = calendar.month_name[int(row["month"])]
    if "line" in words:
        words["line"] = f"line {words['line']}"
    return " ".join(words[column] for column in sorted(words, key=lambda name: name == "year"))


def listed(names: Iterable[str]) -> str:
    names = list(names)
    more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    return "; ".join(names[:_MOST_NAMED]) + more


def signed(percentage: float) -> str:
    return "undefined" if pd.isna(percentage) else f"{percentage:+.1f}%"


def chance(adjusted_p: float) -> str:
    return "adjusted p < 0.001" if adjusted_p < 0.001 else f"adjusted p = {adjusted_p:.2g}"
