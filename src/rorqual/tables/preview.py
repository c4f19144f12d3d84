"""A table as a front shows it: its rows, what was made of each, and the questions that remain."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from rorqual.doubts import Doubt
from rorqual.errors import InputError, as_doubt
from rorqual.tables import usual_names as usual
from rorqual.tables.catches import CatchSource, catches_in
from rorqual.tables.grid import Row
from rorqual.tables.reader import open_table, raw_rows, sheets_of
from rorqual.tables.reading import Reading
from rorqual.tables.source import Column
from rorqual.tables.surveys import SurveySource, surveys_in
from rorqual.tables.table import Table

Kind = Literal["catches", "surveys"]
ROLES = {
    "catches": ("year", "end_year", "catch", *usual.SEXES, "sex"),
    "surveys": ("year", "end_year", "estimate", *usual.UNCERTAINTY),
}
"""What the setting `columns` can name. A catch and each sex may have a list of columns."""


@dataclass(frozen=True)
class ShownColumn:
    heading: str
    reference: Column  # what to call it in a setting
    role: str  # one of ROLES; "low", "high", "total", "where" or "sum_over"; or "" if unused


@dataclass(frozen=True)
class ShownRow:
    line: int
    cells: list[str]
    unused: str = ""  # why, if it is


@dataclass(frozen=True)
class Preview:
    columns: list[ShownColumn] = field(default_factory=list)
    rows: list[ShownRow] = field(default_factory=list)
    more_rows: int = 0
    sheets: list[str] = field(default_factory=list)  # all those of a workbook
    sheet: str = ""  # the one that is read
    reading: Reading | None = None  # None if the table is refused
    refusal: Doubt | None = None
    doubts: list[Doubt] = field(default_factory=list)

    @property
    def questions(self) -> list[Doubt]:
        return [self.refusal] if self.refusal else self.doubts


def preview(kind: Kind, settings: Mapping[str, Any], most_rows: int = 12) -> Preview:
    """`settings` are the table's own, as under [catches], with a `file` that can be opened.

    It raises no InputError. Whether the surveys count a part of the stock is left to `init`.
    """
    model = CatchSource if kind == "catches" else SurveySource
    own = {key: value for key, value in settings.items() if key in model.model_fields}
    try:
        source = model.from_argument(own, kind).as_keys()
    except InputError as error:
        return Preview(refusal=as_doubt(error))
    return replace(_read(source, kind, most_rows), sheets=sheets_of(source))


def _read(source: CatchSource | SurveySource, kind: Kind, most_rows: int) -> Preview:
    try:
        table = open_table(source, kind, by_year=True)
    except InputError as error:
        rows = [row for row in raw_rows(source) if row.filled]
        shown = [ShownRow(row.line, list(map(str, row.cells))) for row in rows[:most_rows]]
        return Preview([], shown, len(rows) - len(shown), refusal=as_doubt(error))
    try:
        if isinstance(source, CatchSource):
            reading = catches_in(table, source).reading
        else:
            reading = surveys_in(table, source, of_whole_stock=False).reading
    except InputError as error:
        return replace(_shown(table, most_rows), refusal=as_doubt(error))
    return replace(_shown(table, most_rows), reading=reading, doubts=list(table.log.warnings))


def _shown(table: Table, most_rows: int) -> Preview:
    roles = {column: role for role, columns in table.log.used.items() if role for column in columns}
    columns = [
        ShownColumn(name, table.reference(column), roles.get(column, ""))
        for column, name in enumerate(table.names)
    ]
    reasons = {line: why for why, lines in table.log.unused.items() for line in lines}
    lines = set(table.lines)
    others = [row for row in table.layout.every_row if row.filled and row.line not in lines]
    rows: list[Row] = sorted([*others, *table.rows], key=lambda row: row.line)
    shown = []
    for line, cells in rows[:most_rows]:
        is_header = (table.layout.header_line or line + 1) <= line < table.rows[0].line
        outside = "header" if is_header else "another table"
        unused = reasons.get(line, "" if line in lines else outside)
        shown.append(ShownRow(line, list(map(str, cells)), unused))
    return Preview(columns, shown, len(rows) - len(shown), sheet=table.layout.sheet)
