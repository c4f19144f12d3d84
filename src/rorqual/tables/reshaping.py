"""Shapes that suit a page better than a program, turned into one row a record."""

import re
from dataclasses import replace
from itertools import pairwise

from rorqual.tables.cells import is_figure, is_year
from rorqual.tables.delimited import split_text
from rorqual.tables.grid import Grid, Row, check_size
from rorqual.tables.layout import Layout
from rorqual.tables.names import Heading, is_year_heading

_FEWEST_YEARS_ACROSS = 3
_WITH_ERROR = re.compile(r"(.{1,60}?) ?(?:\((?:± ?)?|± ?)((?:CV|SE)(?: ?%)?)\)?", re.IGNORECASE)
_WITH_BRACKET = re.compile(r"([^()±]{1,60}?) ?(?:\((?:± ?)?|±)([^()]{1,60})\)?")


def split_single_column(grid: Grid) -> Grid:
    """A spreadsheet that opens a CSV with the wrong separator puts each line in one cell."""
    if any(row.extent > 1 for row in grid.rows):
        return grid
    if not any(re.search(r"[^\W\d][,;\t] ?[^\W\d]", row.cell(0)) for row in grid.rows[:20]):
        return grid
    lines = [" ".join(row.cell(0).splitlines()) for row in grid.rows]
    split = split_text("\n".join(lines), grid.origin)
    split.choices = [*grid.choices, *split.choices, "Each line was one cell, and is split again."]
    return split


def turn_years_down(grid: Grid) -> Grid:
    """The transpose, if years run along the top and each row below starts with its name or age."""
    start = next((n for n, row in enumerate(grid.rows) if sum(map(is_figure, row.cells)) > 1), None)
    if start is None:
        return grid
    top = grid.rows[start]
    first = next(column for column, cell in enumerate(top.cells) if is_figure(cell))
    years = [cell for cell in top.cells[first:] if is_year(cell)]
    below = [row for row in grid.rows[start + 1 :] if any(map(is_figure, row.cells))]
    if (
        not (first and below)
        or len(years) < max(_FEWEST_YEARS_ACROSS, sum(map(is_figure, top.cells)))
        or years != sorted(set(years))
        or any(is_year(cell) for row in below for cell in row.cells[:first])
        or any(is_year_heading(cell) for row in grid.rows[:start] for cell in row.cells[:first])
    ):
        return grid
    width = max(row.extent for row in [top, *below])
    check_size(grid.origin, width, len(below) + 1)
    names = ["year", *(" ".join(filter(None, row.cells[:first])) for row in below)]
    rows = [Row(n + 1, [row.cell(n) for row in [top, *below]]) for n in range(first, width)]
    choices = [*grid.choices, "The years run across the table, so its rows are read as columns."]
    lines = {row.line for row in [top, *below]}
    around = [" ".join(row.filled) for row in grid.rows if row.line not in lines]
    return replace(
        grid,
        rows=[Row(first, names), *rows],
        choices=choices,
        transposed=True,
        captions=[*filter(None, around), " ".join(top.cells[:first])],
    )


def stack_panels(layout: Layout) -> None:
    """Joins "year, catch, year, catch", where a long table is printed in panels side by side."""
    named = [heading for heading in layout.headings if heading.name]
    starts = [n for n, heading in enumerate(named) if is_year_heading(heading.name)]
    if len(starts) < 2 or starts[0] or any(heading.over for heading in layout.headings[1:]):
        return
    panels = [named[start:end] for start, end in pairwise([*starts, len(named)])]
    if len({tuple(heading.name for heading in panel) for panel in panels}) > 1:
        return
    if any(
        row.cell(n)
        for n, each in enumerate(layout.headings)
        if not each.name
        for row in layout.rows
    ):
        return
    stacked = [
        Row(row.line, cells)
        for panel in panels
        for row in layout.rows
        if any(cells := [row.cell(heading.position) for heading in panel])
    ]
    years = [row.cells[0] for row in stacked]
    if years != sorted(set(years)):
        return  # several series, among which the user must choose
    layout.headings = [Heading(n, heading.parts) for n, heading in enumerate(panels[0])]
    layout.rows, layout.totals = stacked, []
    layout.choices.append(f"The {len(panels)} panels side by side are read as one table.")


def split_bracketed_errors(layout: Layout) -> None:
    """Makes two columns of "4,820 (0.27)" under "Estimate (CV)", and likewise of "N ± SE"."""
    found = [
        (heading.position, names)
        for heading in layout.headings
        if (names := _WITH_ERROR.fullmatch(heading.name))
    ]
    if len(found) != 1:
        return
    ((column, names),), width = found, len(layout.headings)
    pairs = [_WITH_BRACKET.fullmatch(row.cell(column)) for row in layout.rows]
    if not any(pairs):
        return
    for index, (row, pair) in enumerate(zip(layout.rows, pairs, strict=True)):
        cells = [row.cell(n) for n in range(width)]
        cells[column], error = pair.groups() if pair else (cells[column], "")
        layout.rows[index] = Row(row.line, [*cells, error.strip()])
    layout.headings[column] = Heading(column, (names[1],))
    layout.headings.append(Heading(width, (names[2],)))
