"""A table of text cells whose columns are found by name and converted on request."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from rorqual.tables import cells as cell_types
from rorqual.tables import usual_names
from rorqual.tables.columns import Columns
from rorqual.tables.conversion import numbers_in, spans_in
from rorqual.tables.names import SEASON_NAMES, YEAR_NAMES, folded, mentions_time
from rorqual.tables.reading import Reading
from rorqual.tables.wording import figure, listed, quoted

_LARGEST_WHOLE_NUMBER = 2**53
_SAMPLE = 1000  # rows, by which a column's kind is judged


class Table(Columns):
    """The rows of a table that its source selects.

    A column is asked for by its role, which is the key that names it in the user's `columns`,
    followed by any other usual names. An int is a position, counted from 0.
    """

    def numbers(
        self,
        role: str | int,
        *usual: str,
        missing: bool = False,
        minimum: float | None = None,
        above: float | None = None,
        maximum: float | None = None,
        percent: bool = False,
    ) -> NDArray[np.float64]:
        """A column of finite numbers.

        With `missing`, an empty cell, NA or a dash is NaN. With `percent`, the column holds
        fractions, and a % in a cell or in the heading divides by 100.
        """
        column = self.require(role, *usual)
        values = numbers_in(self, column, percent=percent)
        if not missing:
            self.refuse(
                np.isnan(values), column, "the value is missing. Fill it in or remove the row."
            )
        for bound, is_wrong, wanted in (
            (minimum, np.less, "at least"),
            (above, np.less_equal, "more than"),
            (maximum, np.greater, "at most"),
        ):
            if bound is not None:
                problem = f"{{cell}} is out of range. It must be {wanted} {figure(bound)}."
                self.refuse(is_wrong(values, bound), column, problem)
        return values

    def integers(
        self, role: str | int, *usual: str, minimum: int | None = None, maximum: int | None = None
    ) -> NDArray[np.int64]:
        column = self.require(role, *usual)
        values = self.numbers(column, minimum=minimum, maximum=maximum)
        wrong = (values != np.round(values)) | (np.abs(values) > _LARGEST_WHOLE_NUMBER)
        self.refuse(wrong, column, "{cell} is not a whole number. Correct it.")
        return values.astype(np.int64)

    def text(self, role: str | int, *usual: str, missing: bool = False) -> list[str]:
        """A column as written. NA stays "NA", since it is also the North Atlantic."""
        column = self.require(role, *usual)
        self.refuse_faults(column)
        cells = [str(cell) for cell in self.cells(column)]
        if not missing:
            empty = [not cell for cell in cells]
            self.refuse(empty, column, "the cell is empty. Fill it in or remove the row.")
        return cells

    def years(self, role: str | int = "year", *usual: str) -> NDArray[np.int64]:
        """A column of years, seasons (1985/86) or dates, as years. A period gives its middle."""
        if role == "year":
            first, last = self.periods(*usual)
        else:
            first, last = spans_in(self, self.require(role, *usual))
        return (first + last) // 2

    def periods(self, *usual: str) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The first and the last year for which each row stands."""
        first, last = spans_in(self, self.year_column(*usual))
        for column in self.log.used.get("end_year", []):
            last = spans_in(self, column)[1]
            self.refuse(last < first, column, "the period ends before it starts. Correct it.")
        return first, last

    def year_column(self, *usual: str) -> int:
        if "year" in self.log.used:
            return self.require("year")
        for names in ((*usual, *YEAR_NAMES), SEASON_NAMES, ("date", "time")):
            if self.find("year", *names) is not None:
                return self.require("year", *names)
        if (column := self._holding_years()) is not None:
            if self.headings[column].name:
                self.choose(f"The years are taken from column {self.headings[column].shown}.")
            return self.use("year", column)
        if sum(cell_types.is_year(heading.name) for heading in self.headings) > 2:
            raise self.error("the years run across the table. Transpose it, to one row a year.")
        return self.require("year")

    def holds_times(self, column: int) -> bool:
        """Whether most of the column's cells are years, seasons, periods or dates."""
        cells = self.cells(column)[:_SAMPLE]
        return sum(map(_is_time, cells)) > len(cells) / 2

    def _holding_years(self) -> int | None:
        """Catches can look like years too, so a column also needs a heading, a place or dates."""
        columns = self.data_columns()
        counts = self.matching(*usual_names.CATCH, *usual_names.ESTIMATE)
        times = [column for column in columns if column not in counts and self.holds_times(column)]
        named = [column for column in columns if mentions_time(self.names[column])]
        if named:
            is_period = self.spans and len(named) == 2 and named[1] == named[0] + 1
            return named[0] if named[0] in times and (len(named) == 1 or is_period) else None
        first_figures = next((column for column in columns if self.is_numeric(column)), None)
        dated = [n for n in times if any(map(cell_types.year_of_date, self.cells(n)[:_SAMPLE]))]
        if len(dated) == 1:
            return dated[0]
        return first_figures if first_figures in times else None

    def refuse_repeats(self, *roles: str | int) -> None:
        """Refuses two rows that agree in all these columns, naming both."""
        columns = [self.year_column() if role == "year" else self.require(role) for role in roles]
        values = [
            self.years().tolist() if role == "year" else list(map(_comparable, self.cells(column)))
            for role, column in zip(roles, columns, strict=True)
        ]
        if repeat := first_repeat(list(zip(*values, strict=True))):
            same = listed(
                f"{self.headings[column].name or 'value'} {self.rows[repeat[0]].cell(column)}"
                for column in columns
            )
            raise self.error(
                f"both are for {same}. Remove one, or choose among them with the setting where.",
                row=repeat,
            )

    def reading(
        self,
        clean: pd.DataFrame,
        total: str | None = None,
        filled_years: Sequence[int] = (),
    ) -> Reading:
        """The record of this read. `clean` holds the values as understood."""
        for role in self.source.columns:
            if role not in self.log.asked:
                raise self.error(
                    f"{self.setting('columns', {role: self.source.columns[role]})}: no column "
                    f"{quoted(role)} is read from this table. The columns that can be named are "
                    f"{listed(self.log.asked, most=30)}."
                )
        has_years = "year" in clean and len(clean) > 0
        return Reading(
            origin=self.origin,
            checksum=self.checksum,
            table=clean,
            rows=len(self),
            first_year=int(clean["year"].min()) if has_years else None,
            last_year=int(clean["year"].max()) if has_years else None,
            total=None if total is None else math.fsum(clean[total].dropna()),
            columns={
                role: [str(self.headings[column].reference) for column in columns]
                for role, columns in self.log.used.items()
                if role
            },
            choices=list(self.log.choices),
            warnings=list(self.log.warnings),
            unused_rows={why: sorted(lines) for why, lines in self.log.unused.items() if lines},
            unused_columns=[
                self.headings[column].name or f"column {column + 1}"
                for column in self.unused_columns()
            ],
            filled_years=list(filled_years),
            unit=self.unit,
        )


def first_repeat(items: Sequence[object]) -> tuple[int, int] | None:
    """The positions of the first item that comes twice."""
    seen: dict[object, int] = {}
    for position, item in enumerate(items):
        if (earlier := seen.setdefault(item, position)) != position:
            return earlier, position
    return None


def _is_time(cell: str) -> bool:
    whole = cell[:4] if cell[4:5] in (".", ",") and cell[5:].isdigit() else cell
    return cell_types.is_year(whole) or bool(
        cell_types.as_period(cell) or cell_types.year_of_date(cell)
    )


def _comparable(cell: str) -> float | str:
    number = cell_types.as_number(cell)
    return folded(cell) if number is None else number
