"""The errors of a table's estimates, when they are kept in a second table."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rorqual.errors import InputError
from rorqual.tables import usual_names as usual
from rorqual.tables.checks.labels import groups_in
from rorqual.tables.names import folded, key
from rorqual.tables.offers import NAME
from rorqual.tables.reader import check_header, open_table
from rorqual.tables.selection import select_where
from rorqual.tables.source import TableSource
from rorqual.tables.survey_columns import kind_of_error
from rorqual.tables.table import Table, first_repeat


class Errors(NamedTuple):
    table: Table  # one row for each of `rows`
    rows: NDArray[np.int64]  # of the estimates
    columns: dict[str, int]


def errors_by_year(estimates: Table, source: TableSource) -> Errors:
    """Rows are matched by year, and by any column of labels that both tables have."""
    source = source.model_copy(update={"season": source.season or estimates.source.season})
    table = open_table(source.inside(estimates.source, "errors"), "errors", by_year=True)
    check_header(table)
    table = select_where(table)
    table.year_column()
    columns = _columns(table)
    shared = [
        (other, column)
        for column in table.unused_columns()
        for other in estimates.data_columns()
        if key(table.names[column]) == key(estimates.names[other]) != ""
        and column not in columns.values()
        and (other in estimates.log.used.get("sum_over", []) or not table.is_numeric(column))
        and column not in table.matching(*usual.NOTES)
        and len(groups_in(table, column).labels) > 1
    ]
    wanted = _places(estimates, [pair[0] for pair in shared])
    stated = _places(table, [pair[1] for pair in shared])
    for each, places in ((table, stated), (estimates, wanted)):
        if repeat := first_repeat(places):
            raise each.error(
                f"both are for {places[repeat[0]][0]}, so the errors cannot be matched to the "
                "estimates by year. Choose one series with the setting where.",
                row=repeat,
            )
    row_of = {place: row for row, place in enumerate(stated)}
    rows = np.array([row for row, place in enumerate(wanted) if place in row_of], dtype=np.int64)
    shown = table.shown(list(columns.values()))
    estimates.choose(f"The errors are from column {shown} of {table.origin}, matched by year.")
    matched = np.array([row_of[wanted[row]] for row in rows], dtype=np.int64)
    return Errors(table.subset(matched), rows, columns)


def _places(table: Table, labels: list[int]) -> list[tuple[object, ...]]:
    cells = [map(folded, table.cells(column)) for column in labels]
    return list(zip(table.years().tolist(), *cells, strict=True))


def _columns(table: Table) -> dict[str, int]:
    found = {kind: table.require(kind) for kind in usual.UNCERTAINTY if table.named(kind)}
    if not found:
        for column in table.unused_columns():
            kind = kind_of_error(table.headings[column])
            if kind and found.setdefault(kind, column) != column:
                raise table.ambiguity(kind, [found[kind], column])
    if not found.keys() >= {"lower", "upper"}:
        found = {kind: column for kind, column in found.items() if kind not in ("lower", "upper")}
    if not found:
        raise _absence(table)
    return found


def _absence(table: Table) -> InputError:
    return table.error(
        f"no column is known to hold the errors. {table.describe_columns()} Say which it is, as in "
        f"{table.setting('columns', {'cv': NAME})}, with se, variance or log_se for cv as needed."
    )
