"""Workbooks to cells: chooses the sheet and guards against ones too large to hold."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from python_calamine import CalamineWorkbook

from rorqual.errors import InputError
from rorqual.size_limits import MAX_UNPACKED_BYTES
from rorqual.tables.cells import is_figure
from rorqual.tables.grid import Grid, Row, cells_of, check_size
from rorqual.tables.names import key
from rorqual.tables.source import TableSource
from rorqual.tables.wording import listed, quoted

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^<>]{0,200}?\br="([A-Z]{1,7})([0-9]{1,10})"[^<>]*(?<!/)>')


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_EXCEL))


def read_sheet(data: bytes, origin: str, source: TableSource) -> Grid:
    with _reporting_damage(origin):
        if data.startswith(_ZIP):
            _check_unpacked_size(data, origin)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = workbook.sheet_names
        wanted = names if source.sheet is None else [_named_sheet(names, origin, source)]
        grids = {name: _grid(workbook, name, origin) for name in wanted}
    if len(grids) == 1:
        return grids[wanted[0]]
    with_tables = [name for name, grid in grids.items() if _holds_a_table(grid)]
    if not with_tables:
        raise InputError("no sheet holds a table of numbers. Check the file.", place=origin)
    if len(with_tables) > 1:
        raise source.error(
            f"the workbook has tables on the sheets {listed(map(quoted, with_tables))}. "
            f"Choose one, as in {source.setting('sheet', *with_tables)}.",
            origin,
        )
    grid = grids[with_tables[0]]
    grid.choices.append(f"Only the sheet {quoted(with_tables[0])} holds a table.")
    return grid


@contextmanager
def _reporting_damage(origin: str) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a panic in calamine's Rust is no Exception
        raise InputError(
            "this is not a workbook that can be read: it may be damaged, locked with a "
            "password or another kind of archive. Save it again as .xlsx or .csv.",
            place=origin,
        ) from None


def _check_unpacked_size(data: bytes, origin: str) -> None:
    """A sheet is held as a full rectangle, so one stray cell far away can exhaust the memory."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"the workbook unpacks to more than the limit of "
                f"{MAX_UNPACKED_BYTES // 10**6} MB. Copy the table to a file of its own.",
                place=origin,
            )
        for name in archive.namelist():
            if "worksheets/" in name and name.endswith(".xml"):
                letters, rows = {b"A"}, 0
                for cell in _FILLED_CELL.finditer(archive.read(name)):
                    letters.add(cell[1])
                    rows = max(rows, int(cell[2]))
                check_size(origin, rows - 1, max(column_number(each.decode()) for each in letters))


def column_number(letters: str) -> int:
    """1 for "A", 27 for "AA"."""
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _named_sheet(names: list[str], origin: str, source: TableSource) -> str:
    wanted = str(source.sheet)
    if wanted in names:
        return wanted
    alike = [name for name in names if key(name) == key(wanted)]
    if len(alike) == 1:
        return alike[0]
    if wanted in map(str, range(1, len(names) + 1)):
        return names[int(wanted) - 1]
    raise source.error(
        f"{source.setting('sheet', source.sheet)}: there is no such sheet. "
        f"Choose {listed(map(quoted, names), 'or')}.",
        origin,
    )


def _grid(workbook: CalamineWorkbook, name: str, origin: str) -> Grid:
    sheet = workbook.get_sheet_by_name(name)
    origin = f"{origin}, sheet {quoted(name)}"
    last_row, last_column = sheet.end or (0, 0)
    check_size(origin, last_row, last_column + 1)
    values = sheet.to_python(skip_empty_area=False)
    return Grid(
        origin, [Row(line, cells_of(row)) for line, row in enumerate(values, start=1)], sheet=name
    )


def _holds_a_table(grid: Grid) -> bool:
    """Whether some row has two figures, or many have one. A sheet of notes has neither."""
    counts = [sum(map(is_figure, row.cells)) for row in grid.rows if len(row.filled) > 1]
    return max(counts, default=0) > 1 or sum(counts) > 3
