"""One table of a grid, with a heading for each column and its total rows set apart."""

import math
import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise

from rorqual.errors import InputError
from rorqual.tables import usual_names as usual
from rorqual.tables.blocks import Block, find_blocks, is_comment, is_total_label
from rorqual.tables.cells import as_number, is_figure, is_label, is_missing, is_year
from rorqual.tables.delimited import split_at_wide_gaps
from rorqual.tables.grid import SPACES, Grid, Row, check_size
from rorqual.tables.margins import without_margin
from rorqual.tables.names import Heading, is_year_heading, keys, without_units
from rorqual.tables.source import TableSource
from rorqual.tables.wording import counted, listed, numbered, quoted

_GROUPED_BY_COMMA = re.compile(r"(^|,)[1-9][0-9]{0,2},[0-9]{3}([.,]|$)")


@dataclass
class Layout:
    headings: list[Heading]
    rows: list[Row]
    header_line: int | None = None
    unit: str = "row"  # what the number of a row counts
    totals: list[Row] = field(default_factory=list)
    unused: dict[str, list[int]] = field(default_factory=dict)  # line numbers, by reason
    choices: list[str] = field(default_factory=list)
    # The number of columns in the header, if the rows have another: its names are then in doubt.
    mismatched_header: int | None = None
    titles: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    sheet: str = ""
    every_row: list[Row] = field(default_factory=list)  # of the file or sheet


def lay_out(grid: Grid, source: TableSource) -> Layout:
    blocks = find_blocks(grid)
    if not blocks or not blocks[0].body:
        raise InputError(
            "there are no rows of data. Give a header and at least one row.", place=grid.origin
        )
    block = _chosen_block(blocks, grid, source)
    header = _header_rows(block, grid)
    layout = Layout([], block.body, header[0].line if header else None, grid.unit)
    if len(blocks) > 1:
        layout.choices.append(f"Table {source.table} of the {len(blocks)} in the file is read.")
    header_lines = {row.line for row in header}
    layout.unused["titles and notes"] = sorted(
        row.line for row in [*block.above, *block.notes] if row.line not in header_lines
    )
    layout.unused["comments"] = [
        row.line for row in grid.rows if is_comment(row, grid) and row.line not in header_lines
    ]
    around = [*block.above, *block.notes]
    around += [row for row in grid.rows if len(blocks) == 1 and is_comment(row, grid)]
    for row in around:
        if row.line not in header_lines:
            is_title = row.line < block.body[0].line
            (layout.titles if is_title else layout.notes).append(" ".join(row.filled))
    layout.titles += grid.captions
    layout.sheet, layout.every_row = grid.sheet, grid.rows
    _set_totals_apart(layout, header)
    if grid.separator:
        header = _without_margin(layout, header, grid, source)
    if grid.separator == SPACES:
        header = _line_up_spaced(layout, header, grid)
    if grid.separator and len(header) == 1 and _lacks_row_number_heading(header[0], layout.rows):
        header = [Row(header[0].line, ["", *header[0].cells])]
    width = max(row.extent for row in [*header, *layout.rows])
    check_size(grid.origin, len(layout.rows), width)
    over = next((row for row in block.above if row.line + 1 == layout.header_line), Row(0, []))
    merged = [_spread(row, below) for row, below in pairwise(header)] + header[-1:]
    layout.headings = [Heading(n, _parts(merged, n), over.cell(n)) for n in range(width)]
    if grid.separator and header:
        _check_widths(layout, max(len(row.cells) for row in header), grid)
    if source.names:
        rename(layout, source.names, grid, source)
    return layout


def frame_layout(header: list[list[str]], rows: list[Row]) -> Layout:
    """The layout of a data frame, which comes with the parts of each column's heading."""
    headings = [Heading(column, tuple(filter(None, parts))) for column, parts in enumerate(header)]
    filled = [row for row in rows if not all(map(is_missing, row.cells))]
    layout = Layout(headings, filled, every_row=rows)
    _set_totals_apart(layout, [Row(0, [heading.name for heading in headings])])
    return layout


def rename(layout: Layout, names: list[str], grid: Grid, source: TableSource) -> None:
    """Gives the user's names to the columns: to all, or to all that hold something."""
    columns = list(range(len(layout.headings)))
    if len(names) != len(columns):
        columns = [column for column in columns if any(row.cell(column) for row in layout.rows)]
    if len(names) != len(columns):
        raise source.error(
            f"{source.setting('names', names)} names {counted(len(names), 'column')}"
            f", but the table has {len(columns)}. Give one name for each.",
            grid.origin,
        )
    given = dict(zip(columns, names, strict=True))
    layout.headings = [
        Heading(column, (given[column],) if given.get(column) else ())
        for column in range(len(layout.headings))
    ]
    layout.mismatched_header = None
    if layout.header_line is not None:
        layout.choices.append(
            f"The names given replace the header on {grid.unit} {layout.header_line}."
        )


def _chosen_block(blocks: list[Block], grid: Grid, source: TableSource) -> Block:
    number = source.table or (1 if len(blocks) == 1 else None)
    if number is not None and number <= len(blocks):
        return blocks[number - 1]
    described = (
        f"{number} ({grid.unit}s {block.body[0].line} to {block.body[-1].line}"
        + "".join(f", {quoted(' '.join(row.filled))})" for row in block.above[-1:])
        + ("" if block.above else ")")
        for number, block in enumerate(blocks, start=1)
    )
    raise source.error(
        f"the file holds {counted(len(blocks), 'table')}: {listed(described)}. "
        f"Choose one, as in {source.setting('table', 1, *range(2, len(blocks) + 1))}.",
        grid.origin,
    )


def _header_rows(block: Block, grid: Grid) -> list[Row]:
    """The row that names the columns and any below it, such as a row of units."""
    first = block.body[0]
    near = block.above[-4:]
    if grid.separator == SPACES:
        if not near and len(block.body) > 1 and _is_edge_of_matrix(first, block.body[1]):
            return [block.body.pop(0)]
        # A title can hold the word "year" too, so only the last rows are considered.
        near = [row for row in near if not all(cell[:1] in "([" for cell in row.cells)]
        return [row for row in near[-1:] if _could_head_spaced(row, first, grid)]
    candidates = [row for row in near if len(row.filled) >= min(2, len(first.filled))]
    if not candidates:
        if not near and len(block.body) > 1 and _is_corner_header(first, block.body[1]):
            return [block.body.pop(0)]
        return [row for row in near[-1:] if row.extent > 1 or is_year_heading(row.cell(0))]
    with_year = [row for row in candidates if any(map(is_year_heading, row.cells))]
    top = with_year[-1] if with_year else max(reversed(candidates), key=_count_of_names)
    over = [row for row in candidates if row.line + 1 == top.line and _tells_apart(row, top)]
    return over + [row for row in near if row is top or (row.line > top.line and row.extent > 1)]


def _tells_apart(over: Row, header: Row) -> bool:
    """As "Male" and "Female" do, merged over ages that stand twice. Repeated years are panels."""
    if sum(map(is_year_heading, header.cells)) > 1 or len(set(header.filled)) == len(header.filled):
        return False
    spread = _spread(over, header)
    pairs = [(spread.cell(column), cell) for column, cell in enumerate(header.cells) if cell]
    return len(set(pairs)) == len(pairs)


def _count_of_names(row: Row) -> int:
    return sum(bool(without_units(cell)) for cell in row.cells)


def _is_corner_header(row: Row, below: Row) -> bool:
    """A header of years or ages whose first cell is empty, as R and pandas write a matrix."""
    return not row.cell(0) and bool(below.cell(0)) and len(row.filled) == row.extent - 1


def _is_edge_of_matrix(row: Row, below: Row) -> bool:
    """Years alone, the first of which also begins the next row, as from R's write.table."""
    is_short = 1 < len(row.cells) == len(below.cells) - 1
    return is_short and all(map(is_year, row.cells)) and row.cells[0] == below.cells[0]


def _could_head_spaced(row: Row, first: Row, grid: Grid) -> bool:
    widths = {len(row.cells), len(row.cells) + 1, len(split_at_wide_gaps(grid.lines[row.line - 1]))}
    return len(first.cells) in widths or any(map(is_year_heading, row.cells))


def _spread(row: Row, below: Row) -> Row:
    """A merged cell is saved in its first column only, but heads all those named beneath it."""
    cells = [row.cell(column) for column in range(max(row.extent, below.extent))]
    for left, column in pairwise(range(len(cells))):
        is_merged = not cells[column] and below.cell(left) and below.cell(column)
        if is_merged and not is_year_heading(cells[left]):
            cells[column] = cells[left]
    return Row(row.line, cells)


def _parts(header: list[Row], column: int) -> tuple[str, ...]:
    return tuple(dict.fromkeys(row.cell(column) for row in header if row.cell(column)))


def _set_totals_apart(layout: Layout, header: list[Row]) -> None:
    """A total row has its label where others have a figure, or has no year."""
    model = next((row for row in layout.rows if not any(map(is_total_label, row.cells))), None)
    if model is None:
        return
    years = [
        column for row in header for column, cell in enumerate(row.cells) if is_year_heading(cell)
    ]

    def is_total(row: Row) -> bool:
        labelled = [column for column, cell in enumerate(row.cells[:4]) if is_total_label(cell)]
        return bool(labelled) and (
            any(is_figure(model.cell(column)) for column in labelled)
            or any(not is_figure(row.cell(column)) for column in years[:1])
        )

    rows: list[Row] = []
    for row in layout.rows:
        (layout.totals if is_total(row) else rows).append(row)
    if len(rows) > 2 and _is_unlabelled_total(rows[-1], rows[:-1]):
        layout.totals.append(rows.pop())
    layout.rows = rows
    layout.unused["totals"] = [row.line for row in layout.totals]


def _is_unlabelled_total(row: Row, others: list[Row]) -> bool:
    start = next(column for column, cell in enumerate(others[0].cells) if cell)
    if row.cell(start) or any(map(is_label, row.cells)):
        return False
    return any(
        math.isclose(total, sum(as_number(other.cell(column)) or 0 for other in others))
        for column, cell in enumerate(row.cells)
        if (total := as_number(cell))
    )


def _without_margin(
    layout: Layout, header: list[Row], grid: Grid, source: TableSource
) -> list[Row]:
    if len(header) > 1 or not (header or source.names):
        return header
    if trimmed := without_margin(header, layout.rows, grid, len(source.names or [])):
        header, layout.rows, notes = trimmed
        if notes:
            layout.notes += notes.values()
            layout.choices.append(
                f"Words beyond the last column are passed over ({numbered('line', notes)})."
            )
    return header


def _line_up_spaced(layout: Layout, header: list[Row], grid: Grid) -> list[Row]:
    """Spaces mark no empty cell, so a row of another width cannot be matched to the columns."""
    every = [*header, *layout.rows]
    if len({len(row.cells) for row in every}) == 1:
        return header
    wide = [Row(row.line, split_at_wide_gaps(grid.lines[row.line - 1])) for row in every]
    if len({len(row.cells) for row in wide}) == 1 and len(wide[0].cells) > 1:
        layout.rows = wide[len(header) :]
        return wide[: len(header)]
    widths = [len(row.cells) for row in layout.rows]
    if widths == list(range(widths[0], widths[0] + len(widths))) and len(widths) > 1:
        return header  # the lower triangle of a matrix
    width = Counter(widths).most_common(1)[0][0]
    for row in layout.rows:
        if len(row.cells) != width:
            raise InputError(
                f"the row has {counted(len(row.cells), 'cell')} "
                f"where others have {width}. In a table separated by spaces, write NA in an empty "
                "cell, put text with spaces in quotation marks, and start a note with #.",
                place=f"{grid.origin}: line {row.line}",
            )
    if header and len(header[0].cells) != width and len(wide[0].cells) == width:
        return wide[:1]
    return header


def _lacks_row_number_heading(header: Row, rows: list[Row]) -> bool:
    """R's write.table leaves no cell in the header for its column of row numbers."""
    if any(len(row.cells) != len(header.cells) + 1 for row in rows):
        return False
    first = [row.cells[0] for row in rows]
    if not all(cell.isascii() and cell.isdigit() and len(cell) < 8 for cell in first):
        return False
    in_order = first == [str(number + 1) for number in range(len(rows))]
    before_years = is_year_heading(header.cells[0]) and all(len(cell) < 4 for cell in first)
    return in_order or before_years


def _check_widths(layout: Layout, named: int, grid: Grid) -> None:
    """A row wider than its header has usually been split inside a number, as 1,234 would be."""
    widths = {len(row.cells) for row in layout.rows}
    if len(widths) == 1 and len(layout.rows) > 1:
        too_wide = any(row.extent > named for row in layout.rows)
        if too_wide or (grid.separator == SPACES and widths != {named}):
            layout.mismatched_header = named
        return
    notes = [each.position for each in layout.headings[1:] if each.keys & keys(*usual.NOTES)]
    for row in layout.rows:
        for column in notes if grid.separator == "," and len(row.cells) > min(widths) else ():
            if _GROUPED_BY_COMMA.fullmatch(number := ",".join(row.cells[column - 1 : column + 1])):
                raise InputError(
                    f"{number} is split between two columns. "
                    "Remove its comma or, if the second part is a note, put a word before it.",
                    place=f"{grid.origin}: line {row.line}",
                )
        if len(row.cells) <= named or row.cells[named].startswith("#"):
            continue
        grouped = grid.separator == "," and _GROUPED_BY_COMMA.search(",".join(row.cells))
        if row.extent > named or (grouped and named in widths):
            raise InputError(
                f"the row has {len(row.cells)} cells, but the "
                f"header names {counted(named, 'column')}. Name every column, and put quotation "
                'marks round any cell that holds the separator, as in "1,234".',
                place=f"{grid.origin}: line {row.line}",
            )
