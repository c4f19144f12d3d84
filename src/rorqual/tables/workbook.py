"""Workbooks to cells: chooses the sheet and guards against ones too large to hold."""

import io
import math
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from python_calamine import CalamineWorkbook

from rorqual.errors import InputError, with_remark
from rorqual.size_limits import MAX_CELLS, MAX_UNPACKED_BYTES
from rorqual.tables.cells import Merged, SheetFault, is_figure
from rorqual.tables.grid import Grid, Row, cells_of, check_size
from rorqual.tables.names import key
from rorqual.tables.sheets.facts import Book, SheetFacts, cell_name
from rorqual.tables.sheets.ods import Ods
from rorqual.tables.sheets.xls import Xls
from rorqual.tables.sheets.xlsx import Xlsx
from rorqual.tables.source import TableSource
from rorqual.tables.wording import listed, quoted

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_EXCEL))


def sheet_names(data: bytes, origin: str) -> list[str]:
    with _reporting_damage(origin):
        return _loaded(_book(data, origin), []).sheet_names


def read_sheet(data: bytes, origin: str, source: TableSource) -> Grid:
    with _reporting_damage(origin):
        book = _book(data, origin)
        names = _loaded(book, []).sheet_names
        wanted = names if source.sheet is None else [_named_sheet(names, origin, source)]
        facts = {name: book.facts(names.index(name)) for name in wanted}
        faults = {name: _size_fault(each, _place(origin, name)) for name, each in facts.items()}
        small = [name for name in wanted if not faults[name]]
        fit_together = sum(math.prod(facts[name].shape) for name in small) <= MAX_CELLS
        grids: dict[str, Grid] = {}
        with_tables = {name for name in wanted if faults[name] and facts[name].numbers > 1}
        for batch in [small] if fit_together else [[name] for name in small]:
            workbook = _loaded(book, [names.index(name) for name in batch])
            for name in batch:
                grid = _grid(workbook, name, facts[name], _place(origin, name))
                if _holds_a_table(grid) or len(wanted) == 1:
                    grids = grids or {name: grid}  # with a second, neither is read
                    with_tables.add(name)
    found = [name for name in wanted if name in with_tables or len(wanted) == 1]
    if not found:
        raise InputError("no sheet holds a table of numbers. Check the file.", place=origin)
    if len(found) > 1:
        raise source.error(
            f"the workbook has tables on the sheets {listed(map(quoted, found))}. "
            f"Choose one, as in {source.setting('sheet', *found)}.",
            origin,
        )
    if fault := faults[found[0]]:
        raise fault
    grid = grids[found[0]]
    if len(wanted) > 1:
        grid.choices.append(f"Only the sheet {quoted(found[0])} holds a table.")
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


def _book(data: bytes, origin: str) -> Book:
    if data.startswith(_OLD_EXCEL):
        return Xls(data)
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise InputError(
            f"the workbook unpacks to more than the limit of "
            f"{MAX_UNPACKED_BYTES // 10**6} MB. Copy the table to a file of its own.",
            place=origin,
        )
    return Ods(archive) if "content.xml" in archive.namelist() else Xlsx(data, archive)


def _loaded(book: Book, sheets: list[int]) -> CalamineWorkbook:
    return CalamineWorkbook.from_filelike(io.BytesIO(book.with_only(sheets)))


def _place(origin: str, sheet: str) -> str:
    return f"{origin}, sheet {quoted(sheet)}"


def _size_fault(facts: SheetFacts, place: str) -> InputError | None:
    rows, columns = facts.shape
    try:
        check_size(place, rows - 1, columns)
    except InputError as error:
        ends = dict.fromkeys(cell_name(*each) for each in (facts.last_row, facts.last_column))
        return with_remark(
            error, f"It reaches as far as cell {listed(ends)}: delete any stray cell."
        )
    return None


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


def _grid(workbook: CalamineWorkbook, name: str, facts: SheetFacts, origin: str) -> Grid:
    sheet = workbook.get_sheet_by_name(name)
    last_row, last_column = sheet.end or (0, 0)
    check_size(origin, last_row, last_column + 1)
    rows = [cells_of(row) for row in sheet.to_python(skip_empty_area=False)]
    for (row, column), fault in facts.faults.items():
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = SheetFault(fault)
    _repeat_merged_cells(rows, facts)
    return Grid(origin, [Row(line, row) for line, row in enumerate(rows, start=1)], sheet=name)


def _repeat_merged_cells(rows: list[list[str]], facts: SheetFacts) -> None:
    """A cell merged down holds for each row of figures that it spans."""
    has_figures = [any(map(is_figure, row)) for row in rows] if facts.merged else []
    room = MAX_CELLS  # ranges that overlap are no sound workbook's, and must not multiply the work
    for top, bottom, column in facts.merged:
        if top >= len(rows) or column >= len(rows[top]) or not (cell := rows[top][column]):
            continue
        below = range(top + 1, min(bottom + 1, len(rows), top + room))
        room -= len(below)
        for row in below:
            if has_figures[row] and column < len(rows[row]) and not rows[row][column]:
                rows[row][column] = Merged(cell) if is_figure(cell) else cell


def _holds_a_table(grid: Grid) -> bool:
    """Whether some row has two figures, or many have one. A sheet of notes has neither."""
    counts = [
        sum(is_figure(cell) or isinstance(cell, SheetFault) for cell in row.cells)
        for row in grid.rows
        if len(row.filled) > 1
    ]
    return max(counts, default=0) > 1 or sum(counts) > 3
