"""The record of what was read from a table, for `check`, reports and provenance."""

from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from rorqual.doubts import Doubt
from rorqual.tables.wording import counted, figure, listed, numbered, runs


@dataclass(frozen=True, eq=False)
class Reading:
    origin: str
    checksum: str  # SHA-256 of the file, or of a data frame's cells
    table: pd.DataFrame  # the values as understood
    rows: int  # of the file that were used
    first_year: int | None
    last_year: int | None
    total: float | None
    columns: dict[str, list[str]]  # the file's columns that were used, by role
    choices: list[str]
    warnings: list[str]  # each a Doubt
    unused_rows: dict[str, list[int]]  # line numbers, by reason
    unused_columns: list[str]
    filled_years: list[int]  # absent from a catch table, and so taken as zero
    unit: str = "line"

    def under(self, key: str) -> "Reading":
        """With its remedies keyed for a file in which the table stands at this dotted key."""
        doubts = [each.under(key) if isinstance(each, Doubt) else each for each in self.warnings]
        return replace(self, warnings=doubts)

    def overview(self) -> str:
        """As in "71 rows, 1903 to 1973, total 347,662"."""
        parts = [counted(self.rows, "row")]
        if self.first_year is not None and self.last_year is not None:
            parts.append(runs(range(self.first_year, self.last_year + 1)))
        if self.total is not None and "estimate" not in self.table:  # whose sum means nothing
            parts.append(f"total {figure(self.total)}")
        return ", ".join(parts)

    def notes(self) -> list[str]:
        """Sentences on the choices made and on what was left unused. Warnings are apart."""
        notes = list(self.choices)
        if self.filled_years:
            notes.append(f"Years filled with zero: {runs(self.filled_years)}.")
        for reason, lines in self.unused_rows.items():
            notes.append(f"Not used ({reason}): {numbered(self.unit, lines)}.")
        if self.unused_columns:
            notes.append(f"Columns not used: {listed(self.unused_columns, most=40)}.")
        return notes

    def summary(self) -> dict[str, Any]:
        return {
            "file": self.origin,
            "sha256": self.checksum,
            "rows": self.rows,
            "first_year": self.first_year,
            "last_year": self.last_year,
            "total": self.total,
            "columns": self.columns,
            "choices": self.choices,
            "warnings": self.warnings,
            "filled_years": self.filled_years,
            "unused_rows": self.unused_rows,
            "unused_columns": self.unused_columns,
        }
