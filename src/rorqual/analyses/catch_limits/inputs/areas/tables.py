"""Tables with a column of sub-areas, read one sub-area at a time by the usual readers."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

import pandas as pd

from rorqual.analyses.catch_limits.inputs.settings import Source
from rorqual.tables.catches import Catches
from rorqual.tables.cells import as_number
from rorqual.tables.names import folded
from rorqual.tables.reader import check_header, open_table
from rorqual.tables.reading import Reading
from rorqual.tables.selection import select_rows
from rorqual.tables.surveys import Surveys
from rorqual.tables.table import Table

Part = TypeVar("Part", Catches, Surveys)

_FINEST_FIRST = (("subarea",), ("area",), ("small area", "stratum", "region"))


def comparable(name: str) -> str:
    """A sub-area's name as the setting `where` compares it."""
    number = as_number(name)
    return folded(name).replace(" ", "") if number is None else repr(float(number))


@dataclass(frozen=True, eq=False)
class ByArea(Generic[Part]):
    """`parts` go by the names asked for; `others` are the table's other labels, as written."""

    parts: dict[str, Part]
    others: list[str]
    reading: Reading
    last_year: int  # of the whole table


def read_by_area(
    source: Source, label: str, names: Iterable[str], read: Callable[[Source], Part]
) -> ByArea[Part]:
    """The rows of each of `names` that the table has."""
    table = open_table(source, label, by_year=True)
    check_header(table)
    table = select_rows(table)
    column = _area_column(table)
    labels = {comparable(cell): cell for cell in table.text(column)}
    heading = table.headings[column]
    key = heading.name if table.names.count(heading.name) == 1 and heading.name else str(column + 1)
    columns = {role: given for role, given in source.columns.items() if role != "area"}
    parts: dict[str, Part] = {}
    for name in dict.fromkeys(names):
        if (cell := labels.pop(comparable(name), None)) is not None:
            parts[name] = read(source.model_copy(update={"columns": columns}).part(key, cell))
    readings = {name: part.reading for name, part in parts.items()}
    last_year = int(table.years().max())
    return ByArea(parts, list(labels.values()), _together(table, readings), last_year)


def _area_column(table: Table) -> int:
    if table.named("area") is None:
        for names in _FINEST_FIRST:
            if len(found := table.matching(*names)) == 1:
                return table.use("area", found[0])
    return table.require("area")


def _together(table: Table, readings: Mapping[str, Reading]) -> Reading:
    """One record of the whole table. Rows that one part left for another are not unused."""
    every = list(readings.values())
    if not every:
        none = pd.DataFrame(columns=["year", "area"])
        return Reading(
            table.origin, table.checksum, none, 0, None, None, None, {}, [], [], {}, [], []
        )
    clean = pd.concat([reading.table.assign(area=name) for name, reading in readings.items()])
    clean = clean[["year", "area", *clean.columns.drop(["year", "area"])]].reset_index(drop=True)
    unused = {why: sorted(lines) for why, lines in table.log.unused.items() if lines}
    for reading in every:
        for why, lines in reading.unused_rows.items():
            if not why.startswith("another "):
                unused[why] = sorted({*unused.get(why, ()), *lines})
    return replace(
        every[0],
        table=clean,
        rows=sum(reading.rows for reading in every),
        first_year=int(clean["year"].min()),
        last_year=int(clean["year"].max()),
        total=None if "estimate" in clean else sum(reading.total or 0.0 for reading in every),
        choices=list(dict.fromkeys(choice for reading in every for choice in reading.choices)),
        warnings=list(dict.fromkeys(text for reading in every for text in reading.warnings)),
        unused_rows=unused,
        filled_years=[],
    )
