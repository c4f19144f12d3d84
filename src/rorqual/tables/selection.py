"""Applies `where`, `first_year` and `last_year`, and guards against mixing several stocks."""

from collections.abc import Sequence

from rorqual.tables.cells import as_number, is_figure
from rorqual.tables.names import folded, key
from rorqual.tables.source import Value
from rorqual.tables.table import Table
from rorqual.tables.wording import listed, numbered, quoted, runs


def select_rows(table: Table) -> Table:
    return select_years(select_where(table))


def select_where(table: Table, but: str | None = None) -> Table:
    """`but` is a key of `where` to pass over."""
    for name, given in table.source.where.items():
        if name == but:
            continue
        setting = table.setting("where", {name: given})
        column = table.use("where", where_column(table, name))
        table.refuse_faults(column)
        cells = table.cells(column)
        distinct = list(dict.fromkeys(cells))
        wanted = given if isinstance(given, list) else [given]
        # The terminal splits a value at commas, and "Zeh, 2005" is one cell.
        joined = ",".join(map(str, wanted))
        kept = _equal_cells(distinct, joined) if not is_figure(joined) else set()
        if not kept:
            for value in wanted:
                if not (equal := _equal_cells(distinct, value)):
                    table.setting(
                        "where", {name: given}, *({name: cell} for cell in distinct if cell)
                    )
                    raise table.error(
                        f"{setting}: no row has {quoted(str(value))} in column "
                        f"{table.headings[column].shown}. Choose from "
                        f"{listed(map(quoted, distinct), 'or', most=25)}."
                    )
                kept |= equal
        _warn_of_doubtful_rows(table, column, cells, kept)
        reason = f"another {table.headings[column].name or 'value'}"
        table = table.keep([cell in kept for cell in cells], reason)
    return table


def where_column(table: Table, name: str) -> int:
    """The column with this heading or else, as "species" is in "species_code", with this word."""
    if not any(key(name) in heading.keys for heading in table.headings):
        with_word = [each.position for each in table.headings if key(name) in each.words]
        if len(with_word) == 1:
            return with_word[0]
    return table.locate(name, table.setting("where", {name: table.source.where[name]}))


def _equal_cells(cells: list[str], value: Value) -> set[str]:
    """The cells equal to the value as a number, or as text however it was typed."""
    text, number = _compact(str(value)), as_number(str(value))
    return {
        cell
        for cell in cells
        if _compact(cell) == text or (number is not None and as_number(cell) == number)
    }


def _compact(text: str) -> str:
    return folded(text).replace(" ", "")


def _warn_of_doubtful_rows(table: Table, column: int, cells: list[str], kept: set[str]) -> None:
    """Rows may be meant to match if they are blank, or nearly alike."""
    alike = {key(cell) for cell in kept if not is_figure(cell)} - {""}
    lines: dict[str, list[int]] = {}
    for row, cell in zip(table.rows, cells, strict=True):
        if cell not in kept and (not cell or key(cell) in alike):
            lines.setdefault(cell, []).append(row.line)
    for cell, found in lines.items():
        table.warn(
            f"column {table.headings[column].shown} has {quoted(cell) if cell else 'nothing'} on "
            f"{numbered(table.unit, found)}, which the setting where therefore leaves out. "
            f"Write {quoted(min(kept))} there if that is meant."
        )


def select_years(table: Table, *, any_part: bool = False) -> Table:
    """With `any_part` a period is kept if it reaches into the span, not only if its middle does."""
    first, last = table.source.first_year, table.source.last_year
    if first is None and last is None:
        return table
    starts, ends = table.periods() if any_part else (table.years(),) * 2
    inside = (ends >= (first or ends.min())) & (starts <= (last or starts.max()))
    if not inside.any():
        span = {"first_year": first, "last_year": last}
        settings = listed(table.setting(name, year) for name, year in span.items() if year)
        raise table.error(
            f"no row is left by {settings}: the table covers "
            f"{runs(range(starts.min(), ends.max() + 1))}. Widen the span."
        )
    return table.keep(inside, "outside the years chosen")


def mixed_columns(table: Table, names: Sequence[str]) -> dict[int, list[str]]:
    """The columns with these names that hold several values, none chosen by `where`."""
    values = {
        column: list({_compact(cell): cell for cell in table.cells(column) if cell}.values())
        for column in table.matching(*names)
        if column not in table.log.used.get("where", [])
    }
    return {column: distinct for column, distinct in values.items() if len(distinct) > 1}


def choosing(table: Table, column: int, values: list[str]) -> str:
    """The setting that keeps the first of these values, with each of the others as a remedy too."""
    name = str(table.reference(column))
    return table.setting("where", *({name: str(value)} for value in values))


def refuse_mixture(table: Table, column: int, values: list[str], advice: str = "") -> None:
    advice = advice or (
        f"Choose one, as in {choosing(table, column, values)}, or list all that belong together."
    )
    raise table.error(
        f"the table holds several series, since column {table.headings[column].shown} has "
        f"{listed(map(quoted, values))}. {advice}"
    )
