"""Years of a catch table that come twice, or out of place."""

import numpy as np

from rorqual.tables import usual_names as usual
from rorqual.tables.cells import as_span, plain, unmarked_year, year_of_date
from rorqual.tables.checks.labels import combined, glance, groups_in
from rorqual.tables.selection import choosing
from rorqual.tables.table import Table, first_repeat
from rorqual.tables.wording import quoted

_LONGEST_LIKELY_GAP = 100  # years


def refuse_repeated_years(table: Table, summed: list[int]) -> None:
    """Rows of one year are added only if they differ in a column that is summed over."""
    starts, ends = table.periods()
    labels = [groups_in(table, column).codes for column in summed]
    if not (repeat := first_repeat(combined([starts, ends, *labels]).tolist())):
        return
    problem = f"the year {starts[repeat[0]]} is repeated."
    advice = _on_seasons(table, repeat, labels) or _on_labels(table, repeat)
    raise table.error(f"{problem} {advice}", row=repeat)


def _on_seasons(table: Table, repeat: tuple[int, int], labels: list[np.ndarray]) -> str:
    """Where seasons give way to calendar years, the last of one can meet the first of the other."""
    cells = table.cells(table.year_column())
    is_season = np.array([as_span(plain(unmarked_year(cell))) is not None for cell in cells])
    if is_season[repeat[0]] == is_season[repeat[1]]:
        return ""
    other, shift = ("second", 1) if table.source.season == "first" else ("first", -1)
    advice = "One row is a season and the other a calendar year, so both are needed."
    if first_repeat(combined([table.years() + shift * is_season, *labels]).tolist()):
        year = table.reference(table.year_column())
        summed = [*(table.reference(n) for n in table.log.used.get("sum_over", [])), year]
        return f"{advice} Add them with {table.setting('sum_over', summed)}."
    return f"{advice} Count seasons as their {other} year with {table.setting('season', other)}."


def _on_labels(table: Table, repeat: tuple[int, int]) -> str:
    first, second = (table.rows[row] for row in repeat)
    read = {n for role, columns in table.log.used.items() if role != "where" for n in columns}
    when = first.cell(table.year_column())
    if year_of_date(when) or when[4:5] in (".", ","):
        read.remove(table.year_column())
    differing = [
        n for n in table.data_columns() if n not in read and first.cell(n) != second.cell(n)
    ]
    # A note or a measurement differs between any two rows, and explains nothing.
    notes = table.matching(*usual.NOTES)
    telling = [
        n for n in differing if n == table.year_column() or not (glance(table, n) % 1 > 0).any()
    ]
    if not telling:
        return "Remove one row, or add the two into one."
    column = min(telling, key=lambda n: (n in notes, table.is_numeric(n), len(set(table.cells(n)))))
    summed = [table.reference(n) for n in [*table.log.used.get("sum_over", []), column]]
    seen = (
        f"The rows differ in column {table.headings[column].shown} ({quoted(first.cell(column))} "
        f"and {quoted(second.cell(column))})."
    )
    if column == table.year_column() or table.holds_times(column):
        return f"{seen} Add such rows with {table.setting('sum_over', summed)}."
    choose = choosing(table, column, [each for each in groups_in(table, column).labels if each])
    if column in notes or _are_versions(table):
        return (
            f"{seen} They look like two accounts of one catch, so choose one, as in {choose}. If "
            "they are separate catches, name the column in sum_over."
        )
    return (
        f"{seen} Add such rows with {table.setting('sum_over', summed)}, or choose among them, "
        f"as in {choose}."
    )


def _are_versions(table: Table) -> bool:
    """Whether most of the rows that share a year share their catch too."""
    if not (catch := table.log.used.get("catch")):
        return False
    values = glance(table, catch[0])
    years = table.years()[values > 0]
    repeats = len(years) - len(np.unique(years))
    copies = len(years) - np.unique([years, values[values > 0]], axis=1).shape[1]
    return bool(copies > max(1, repeats / 2))


def doubt_stray_years(table: Table) -> None:
    """A mistyped year moves a catch and leaves a zero behind, and the total shows nothing."""
    years = table.years()
    middle = (years[:-2] + years[2:]) // 2
    stray = (np.abs(years[2:] - years[:-2]) == 2) & ~np.isin(middle, years)
    stray &= np.abs(years[1:-1] - middle) > 1
    for row in np.flatnonzero(stray)[:1]:
        table.warn(
            f"{table.unit} {table.lines[row + 1]} is for {years[row + 1]}, but stands where "
            f"{middle[row]} is missing. Check that year.",
            "gaps",
        )
    distinct = np.unique(years)
    for gap in np.flatnonzero(np.diff(distinct) > _LONGEST_LIKELY_GAP)[:1]:
        table.warn(
            f"there is no row between {distinct[gap]} and {distinct[gap + 1]}. Check both years.",
            "gaps",
        )
