"""Finds the tables among a grid's rows: their headers, and the titles and notes around them."""

import re
from dataclasses import dataclass, field

from rorqual.tables.cells import is_figure, is_label, is_missing, is_year, year_of_date
from rorqual.tables.grid import SPACES, Grid, Row
from rorqual.tables.names import is_year_heading

_NOTE = re.compile(
    r"[*†‡§©¹²³⁴-⁹ᵃᵇᶜᵈᵉᶠ]|(sources?|notes?|data from|exported|generated|printed|(last )?updated)\b"
    r"|.{0,60} et al\b",
    re.I,
)
_PAGE_BREAK = re.compile(r"page \d|.{0,60}\b(continued|cont'd|cont\.)", re.I)
_TOTAL = re.compile(
    r"((grand|sub)[ -]?)?(tot|totals?|totalt|totale|sum|summe|suma|all years|mean|average)\b"
    r"|итого|всего|合計|計",
    re.I,
)


@dataclass
class Block:
    """One table. `above` holds its titles and header, in the order of the file."""

    above: list[Row]
    body: list[Row] = field(default_factory=list)
    notes: list[Row] = field(default_factory=list)


def is_total_label(cell: str) -> bool:
    return bool(_TOTAL.match(cell))


def find_blocks(grid: Grid) -> list[Block]:
    """The tables of a grid. A row is left out of a table only if it cannot be one of its rows."""
    rows = _content(grid)
    spaced = grid.separator == SPACES
    is_record = [_is_record(rows, index, spaced) for index in range(len(rows))]
    blocks: list[Block] = []
    between: list[Row] = []
    for index, row in enumerate(rows):
        if not is_record[index]:
            between.append(row)
            continue
        if not blocks or (between and _starts_a_table(between, blocks[-1], row)):
            if blocks:
                between += _trim_end(blocks[-1], [], spaced)[::-1]
                between.sort()
            blocks.append(Block(between))
        else:
            # Text among the figures stays, to be refused by line, unless it repeats the header.
            for text in between:
                is_note = _is_page_furniture(text, blocks[-1])
                (blocks[-1].notes if is_note else blocks[-1].body).append(text)
        blocks[-1].body.append(row)
        between = []
    if not blocks:
        return [Block(rows[:1], rows[1:])] if rows else []
    blocks[-1].notes += _trim_end(blocks[-1], between, spaced)
    return _without_preamble(blocks)


def _content(grid: Grid) -> list[Row]:
    """The rows that hold something, without comments. NumPy writes its header as a comment."""
    rows: list[Row] = []
    comment = None
    for row in grid.rows:
        if is_comment(row, grid):
            comment = row
        elif not all(map(is_missing, row.cells)) and not _is_rule(row):
            if comment and not rows:
                cells = [cell.lstrip("# ") for cell in comment.cells if cell != "#"]
                if len(cells) == len(row.cells) and any(map(is_year_heading, cells)):
                    rows += [Row(comment.line, cells)] if any(map(is_figure, row.cells)) else []
            rows.append(row)
    return rows


def is_comment(row: Row, grid: Grid) -> bool:
    """A # also starts a spreadsheet's error values, and heads a column of row numbers."""
    first = next((cell for cell in row.cells if cell), "")
    if not first.startswith("#"):
        return False
    if first == "#" and grid.separator != SPACES and any(map(is_year_heading, row.cells)):
        return False
    is_error = re.fullmatch(r"#(N/A|[A-Z/0]+[!?])|#{3,}", first) and len(row.filled) > 1
    return not (is_error and any(map(is_figure, row.cells)))


def _is_rule(row: Row) -> bool:
    return all(not cell.strip("-=_:+") for cell in row.cells)


def _is_record(rows: list[Row], index: int, spaced: bool) -> bool:
    """Whether a row holds data, as against a title or a header that has figures in it."""
    row = rows[index]
    if not any(map(is_figure, row.cells)):
        return False
    filled = row.filled
    before = rows[index - 1] if index else None
    after = rows[index + 1] if index + 1 < len(rows) else None
    if is_year_heading(filled[0]):
        return False
    if not any(map(is_label, filled)):
        return True
    if spaced and is_year(filled[0]) and is_figure(row.cell(1)) and not is_year(row.cell(1)):
        return True  # with a remark in the margin
    if any(other and _same_shape(row, other, spaced) for other in (before, after)):
        return True
    if after and any(map(is_year_heading, filled)):
        return False
    if before is None and after and _is_mistyped_first_row(row, after):
        return True
    if spaced and sum(map(is_label, filled)) > len(filled) / 2:
        # Prose, unless it is as wide as its neighbours.
        return all(len(row.cells) == len(other.cells) for other in (before, after) if other) and (
            before is not None
        )
    return before is not None or after is None or not _heads(row, after)


def _is_mistyped_first_row(row: Row, after: Row) -> bool:
    """In a table with no header, "1985,n.k." or "c. 1985,12" must not pass for one."""
    return (
        len(row.filled) == len(after.filled)
        and is_year(after.cell(0))
        and bool(re.fullmatch(r"\D{0,7}[0-9]{3}\S{0,6}", row.cell(0)))
    )


def _is_page_furniture(row: Row, block: Block) -> bool:
    """The header again, or "Page 2"."""
    repeats_header = any(row.cells == above.cells for above in block.above[-3:])
    return repeats_header or (len(row.filled) == 1 and bool(_PAGE_BREAK.match(row.filled[0])))


def _same_shape(row: Row, other: Row, spaced: bool) -> bool:
    if spaced and len(row.cells) != len(other.cells):
        return False
    return any(map(is_figure, other.cells)) and not _heads(row, other) and not _heads(other, row)


def _heads(row: Row, below: Row) -> bool:
    return any(is_label(a) and is_figure(b) for a, b in zip(row.cells, below.cells, strict=False))


def _starts_a_table(between: list[Row], block: Block, record: Row) -> bool:
    """Whether the rows of text between two records hold the header of a new table."""
    last = block.body[-1]
    unbroken = between[0].line == last.line + 1 and len(between) == 1
    years = (last.cell(0), record.cell(0))
    goes_on = all(map(is_year, years)) and years[0] < years[1]
    if (unbroken or goes_on) and all(_is_page_furniture(row, block) for row in between):
        return False
    if any(len(row.filled) > 1 and any(map(is_year_heading, row.cells)) for row in between):
        return True
    header = between[-1]
    has_gap = header.line - last.line > len(between)
    return (has_gap or not block.above) and len(header.filled) > 1 and _heads(header, record)


def _trim_end(block: Block, trailing: list[Row], spaced: bool) -> list[Row]:
    """Moves the footnotes out of the body, and returns them last first."""
    model = block.body[0]
    block.body += trailing
    notes = []
    while len(block.body) > 1 and _is_footnote(block.body[-1], block.body[-2], model, spaced):
        notes.append(block.body.pop())
    return notes


def _is_footnote(row: Row, before: Row, model: Row, spaced: bool) -> bool:
    first = row.filled[0]
    has_figures = any(map(is_figure, row.cells))
    apart = row.line > before.line + 1
    if (
        apart
        and len(first) < 3
        and is_year(model.cell(0))
        and not any(map(is_figure, row.cells[1:]))
    ):
        return True  # a numbered note
    if is_figure(first) or (is_total_label(first) and has_figures):
        return False
    if _NOTE.match(first):
        return not has_figures or not _same_shape(row, model, spaced)
    if first[0].isdigit() and re.match(r"\d{4}", first):
        return False  # more likely a mistyped row, which must not be lost
    if not has_figures and (len(row.filled) < len(model.filled) or apart):
        return True
    if spaced and len(row.cells) != len(model.cells):
        return sum(map(is_label, row.cells)) > len(row.cells) / 2
    # "Unknown year,15" would be a lost catch, so only a dated note goes.
    figures = [cell for cell in row.cells if is_figure(cell)]
    is_dated = all(year_of_date(cell) or (is_year(cell) and " " in first) for cell in figures)
    return apart and is_dated and _heads(row, model)


def _without_preamble(blocks: list[Block]) -> list[Block]:
    """Lines such as "Version,2" or a count of rows above the first header are no table."""
    if len(blocks) < 2:
        return blocks
    first, second = blocks[:2]
    has_years = any(any(map(is_year_heading, row.cells)) for row in first.above)
    are_settings = len(first.body) < 20 and all(
        sum(map(is_figure, row.cells)) <= 1 and (len(row.filled) <= 2 or not first.above)
        for row in first.body
    )
    if has_years or not are_settings:
        return blocks
    second.above = sorted([*first.above, *first.body, *first.notes, *second.above])
    return blocks[1:]
