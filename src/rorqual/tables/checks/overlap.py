"""Catch series that count the same whales, found from the cells that each has read."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np

from rorqual.errors import InputError
from rorqual.tables.catch_columns import count_columns
from rorqual.tables.catches import Catches
from rorqual.tables.checks.labels import glance
from rorqual.tables.checks.sums import find_sums
from rorqual.tables.checks.total_columns import column_sums
from rorqual.tables.checks.total_rows import total_rows
from rorqual.tables.columns import Log
from rorqual.tables.table import Table

Cell = tuple[int, int, int]  # its line, its year and its column
_COUNTS = ("catch", "low", "high", "male", "female", "unknown", "total")  # roles of columns
_FEWEST_ALIKE = 3  # different catches that two files must share


class Overlap(NamedTuple):
    name: str
    others: list[str]
    year: int


def shared_cells(series: Mapping[str, Catches]) -> Overlap | None:
    """Two series of one file that read the same cell, or a total and one of its parts."""
    tables = {name: each.rows for name, each in series.items() if each.rows is not None}
    files = {name: (table.checksum, table.layout.sheet) for name, table in tables.items()}
    sharing = [name for name in tables if list(files.values()).count(files[name]) > 1]
    read = {name: _cells(tables[name], series[name]) for name in sharing}
    covered = {name: _covered(tables[name], read[name]) for name in sharing}
    for second, first in permutations(reversed(sharing), 2):
        if files[first] == files[second] and (both := read[second] & covered[first]):
            return Overlap(second, [first], min(year for _, year, _ in both))
    return None


def shared_numbers(series: Mapping[str, Catches]) -> Overlap | None:
    """A series that repeats another, or the sum of others, whatever files they are in."""
    names = list(series)
    start = min(int(each.years[0]) for each in series.values())
    values = np.zeros((max(each.years[-1] for each in series.values()) - start + 1, len(names)))
    for place, each in enumerate(series.values()):
        values[each.years - start, place] = each.total
    for first, second in combinations(range(len(names)), 2):
        both = (values[:, first] > 0) & (values[:, second] > 0)
        same = both & (values[:, first] == values[:, second])
        distinct = np.unique(values[same, first])
        if same.sum() > 0.8 * both.sum() and len(distinct) >= _FEWEST_ALIKE and distinct[-1] > 9:
            return Overlap(names[second], [names[first]], start + int(np.argmax(same)))
    for total, parts, _ in find_sums(values)[:1]:
        year = start + int(np.argmax(values[:, total] * values[:, parts].sum(axis=1) > 0))
        return Overlap(names[total], [names[part] for part in parts], year)
    return None


def _cells(table: Table, catches: Catches) -> set[Cell]:
    """Those that hold a catch. If rows are counted, the cell of the year stands for each."""
    columns = [column for role in _COUNTS for column in table.log.used.get(role, [])]
    lines, (first, last) = np.array(table.lines), table.periods()
    first, last = np.maximum(first, catches.years[0]), np.minimum(last, catches.years[-1])
    return {
        (int(lines[row]), year, column)
        for column in columns or [table.year_column()]
        for row in np.flatnonzero(glance(table, column) > 0 if columns else lines > 0)
        for year in range(first[row], last[row] + 1)
    }


def _covered(table: Table, cells: set[Cell]) -> set[Cell]:
    """These cells, and those of which any of them is the total."""
    used = {column for _, _, column in cells}
    whole = replace(table, rows=table.layout.rows, log=Log(used={"year": [table.year_column()]}))
    covered = set(cells)
    if "sums" in table.source.checked or not used:
        return covered
    for total, parts, _ in column_sums(whole, sorted({*count_columns(whole), *used})):
        covered |= {(line, year, n) for line, year, at in cells if at == total for n in parts}
    labels = list(
        dict.fromkeys(table.log.used.get("where", []) + table.log.used.get("sum_over", []))
    )
    try:
        years, lines = whole.years(), np.array(whole.lines)
    except InputError:
        return covered  # a fault in rows that are not used
    for column in table.log.used.get("where", []):
        within = [each for each in labels if each != column]
        for found in total_rows(whole, column, glance(whole, min(used)), within, rough=False):
            totals = set(lines[found.rows].tolist())
            wanted = {(year, at) for line, year, at in covered if line in totals}
            columns = {at for _, at in wanted}
            rows = zip(
                lines[found.part_rows].tolist(), years[found.part_rows].tolist(), strict=True
            )
            covered |= {(*row, at) for row in rows for at in columns if (row[1], at) in wanted}
    return covered
