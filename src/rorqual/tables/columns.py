"""Finds a table's columns by role, words its errors, and logs what was used."""

import difflib
import re
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from rorqual.doubts import Doubt
from rorqual.errors import InputError
from rorqual.tables.cells import SheetFault, is_figure, is_label
from rorqual.tables.decimal_mark import Evidence
from rorqual.tables.grid import Row
from rorqual.tables.layout import Layout
from rorqual.tables.names import Heading, key, keys
from rorqual.tables.offers import NAME
from rorqual.tables.sheets.facts import column_number
from rorqual.tables.source import Check, Column, TableSource
from rorqual.tables.wording import counted, listed, quoted


@dataclass
class Log:
    """What a read has done so far. A table and the selections made from it share one."""

    choices: dict[str, None] = field(default_factory=dict)
    warnings: dict[Doubt, None] = field(default_factory=dict)
    asked: dict[str, None] = field(default_factory=dict)
    used: dict[str, list[int]] = field(default_factory=dict)
    unused: dict[str, list[int]] = field(default_factory=dict)
    evidence: dict[int, Evidence] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Columns:
    source: TableSource
    origin: str
    checksum: str
    separator: str | None
    layout: Layout
    rows: list[Row]
    log: Log
    spans: bool = False  # whether a row may stand for several years, or for a moment in one

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def headings(self) -> list[Heading]:
        return self.layout.headings

    @cached_property
    def names(self) -> list[str]:
        """The headings as written; "" for a column that has none."""
        return [heading.name for heading in self.headings]

    @property
    def lines(self) -> list[int]:
        return [row.line for row in self.rows]

    @property
    def unit(self) -> str:
        return self.layout.unit

    def cells(self, column: int) -> list[str]:
        return [row.cell(column) for row in self.rows]

    def data_columns(self) -> list[int]:
        """The columns that hold something, apart from an unnamed one that numbers the rows."""
        rows = self.layout.rows
        columns = [n for n in range(len(self.headings)) if any(row.cell(n) for row in rows)]
        return columns[1:] if len(columns) > 2 and self._numbers_rows(columns[0]) else columns

    def _numbers_rows(self, column: int) -> bool:
        heading, first = self.headings[column], self.layout.rows[0].cell(column)
        unnamed = heading.keys <= {"x", "unnamed0", "1", "row", "no"}
        return (
            unnamed and self.layout.header_line is not None and len(first) < 4 and first.isdigit()
        )

    def is_numeric(self, column: int) -> bool:
        """Whether figures outnumber labels, so that one slip does not hide a column."""
        cells = set(self.cells(column))
        faults = sum(isinstance(cell, SheetFault) for cell in cells)
        return sum(map(is_figure, cells)) + faults >= max(1, sum(map(is_label, cells)) - faults)

    def has(self, role: str, *usual: str) -> bool:
        return self.find(role, *usual) is not None

    def find(self, role: str, *usual: str) -> int | None:
        """The one column that the user named for this role or that has a usual name, if any."""
        if (named := self.named(role)) is not None:
            if len(named) > 1:
                setting = self.setting("columns", {role: self.source.columns[role]})
                raise self.error(f"{setting}: name one column.")
            return named[0]
        matches = self.matching(role) or self.matching(*usual)
        if len(matches) > 1:
            raise self.ambiguity(role, matches)
        return matches[0] if matches else None

    def require(self, role: str | int, *usual: str) -> int:
        if not isinstance(role, str):
            return self.use("", role)
        if role in self.log.used:
            return self.log.used[role][0]
        if (column := self.find(role, *usual)) is None:
            raise self.absence(role)
        return self.use(role, column)

    def use(self, role: str, column: int) -> int:
        if column not in self.log.used.setdefault(role, []):
            self.log.used[role].append(column)
        return column

    def named(self, role: str) -> list[int] | None:
        """The columns that the user's `columns` gives for this role."""
        self.log.asked[role] = None
        if (given := self.source.columns.get(role)) is None:
            return None
        setting = self.setting("columns", {role: given})
        return [
            self.locate(each, setting) for each in (given if isinstance(given, list) else [given])
        ]

    def matching(self, *names: str) -> list[int]:
        """The columns with any of these names that the user has not given another role."""
        wanted = keys(*names)
        matches = [heading.position for heading in self.headings if heading.keys & wanted]
        taken = self.taken() if matches else set()
        return [column for column in matches if column not in taken]

    def taken(self) -> set[int]:
        return {
            self.locate(each, self.setting("columns", {role: given}))
            for role, given in self.source.columns.items()
            for each in (given if isinstance(given, list) else [given])
        }

    def locate(self, column: Column, setting: str) -> int:
        """The position of a column that a setting gives by heading, number or letter."""
        if isinstance(column, str):
            wanted = key(column)
            for matches in (
                [each for each in self.headings if each.name == column],
                [each for each in self.headings if wanted in each.keys],
            ):
                if len(matches) == 1:
                    return matches[0].position
                if matches:
                    raise self.error(
                        f"{setting}: columns {listed(each.position + 1 for each in matches)} are "
                        f"all called {quoted(column)}. Give the number of the one you mean."
                    )
        number = self._number_of(str(column))
        if 1 <= number <= len(self.headings):
            return number - 1
        close = difflib.get_close_matches(str(column), self.names, n=1)
        hint = f" Did you mean {quoted(close[0])}?" if close else ""
        raise self.error(
            f"{setting}: there is no column {quoted(str(column))}.{hint} {self.describe_columns()}"
        )

    def _number_of(self, column: str) -> int:
        if re.fullmatch("[0-9]{1,6}", column):
            return int(column)
        is_letter = self.separator is None and re.fullmatch("[A-Z]{1,2}", column)
        return column_number(column) if is_letter else 0

    def describe_columns(self) -> str:
        if not any(self.names):
            return f"The table has {counted(len(self.headings), 'column')} and no header."
        shown = (self.headings[column].shown for column in self.data_columns())
        return f"The columns are {listed(shown, most=32)}."

    def absence(self, role: str) -> InputError:
        """The error for a role that no column is known to have."""
        if not any(self.names):
            names = [f"name{column + 1}" for column in range(len(self.data_columns()))]
            return self.error(
                f"{self.describe_columns().replace('The', 'the')} Name the columns in order, one "
                f"of them {quoted(role)}, as in {self.setting('names', names)}."
            )
        return self.error(
            f"no column is known to hold the {role.replace('_', ' ')}. {self.describe_columns()} "
            f"Add one, or say which it is, as in {self.setting('columns', {role: NAME})}."
        )

    def ambiguity(self, role: str, columns: list[int]) -> InputError:
        headings = [self.headings[column] for column in columns]
        alike = len({key(heading.name) for heading in headings}) < len(headings)
        shown = (
            f"{each.position + 1} ({each.shown})" if alike else each.shown for each in headings
        )
        each_column = ({role: self.reference(column)} for column in columns)
        return self.error(
            f"the {role.replace('_', ' ')} could be in column {listed(shown, 'or')}. Say which, "
            f"by heading or number: {self.setting('columns', {role: NAME}, *each_column)}."
        )

    def setting(self, key: str, value: Any, *others: Any) -> str:
        return self.source.setting(key, value, *others)

    def reference(self, column: int) -> Column:
        """What to call this column in a setting."""
        is_unique = self.names.count(self.names[column]) == 1
        return self.headings[column].reference if is_unique else column + 1

    def naming(self, role: str, column: int) -> str:
        """The setting that gives this column this role."""
        return self.setting("columns", {role: self.reference(column)})

    def shown(self, columns: list[int], last: str = "and") -> str:
        return listed((self.headings[column].shown for column in columns), last, most=32)

    def unused_columns(self) -> list[int]:
        used = {column for columns in self.log.used.values() for column in columns}
        return [column for column in self.data_columns() if column not in used]

    def refuse_faults(self, column: int) -> None:
        """Refuses a workbook's cell that holds an error, or a formula with no result."""
        for row, cell in enumerate(self.cells(column)):
            if isinstance(cell, SheetFault):
                raise self.error(cell.problem, row, column)

    def error(
        self,
        problem: str,
        row: int | tuple[int, ...] | None = None,
        column: str | int | None = None,
    ) -> InputError:
        """An error that names the file and, if given, the lines of these rows and the column."""
        place = []
        if row is not None:
            lines = [self.rows[each].line for each in np.atleast_1d(row)]
            place.append(f"{self.unit}{'s' if len(lines) > 1 else ''} {listed(lines)}")
        if isinstance(column, str) and column not in self.log.used:
            place.append(f"column {quoted(column)}")
        elif column is not None:
            position = self.log.used[column][0] if isinstance(column, str) else column
            across = "row" if self.unit == "column" else "column"
            place.append(f"{across} {self.headings[position].shown}")
        return self.source.error(problem, ": ".join(filter(None, [self.origin, ", ".join(place)])))

    def refuse(self, wrong: ArrayLike, column: int, problem: str) -> None:
        """Raises for the first row that is wrong. {cell} in `problem` stands for its cell."""
        if (rows := np.flatnonzero(wrong)).size:
            row = int(rows[0])
            problem = problem.replace("{cell}", quoted(self.rows[row].cell(column)))
            if rows.size > 1:
                problem += f" The same goes for {counted(rows.size - 1, 'later row')}."
            raise self.error(problem, row, column)

    def keep(self, mask: ArrayLike, reason: str) -> Self:
        """The rows where `mask` is true. The others are recorded as unused for this reason."""
        pairs = list(zip(self.rows, np.asarray(mask, dtype=bool).tolist(), strict=True))
        self.log.unused.setdefault(reason, []).extend(row.line for row, kept in pairs if not kept)
        return replace(self, rows=[row for row, kept in pairs if kept])

    def subset(self, rows: ArrayLike) -> Self:
        """Some rows, by mask or by position, with nothing recorded about the others."""
        positions = np.arange(len(self))[np.asarray(rows)]
        return replace(self, rows=[self.rows[position] for position in positions])

    def choose(self, sentence: str) -> None:
        self.log.choices[sentence] = None

    def warn(self, sentence: str, check: Check | None = None) -> None:
        """A doubt whose `check` the user has dismissed is only noted."""
        if check in self.source.checked:
            self.choose(f"Checked, and right as read: {sentence.split('. ')[0].rstrip('.')}.")
        else:
            self.log.warnings[self.source.doubt(sentence, self.origin, check)] = None
