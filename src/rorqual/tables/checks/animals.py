"""Tables with one row an animal, whose numbers are lengths and serial numbers, not catches."""

import numpy as np

from rorqual.errors import InputError
from rorqual.tables import usual_names as usual
from rorqual.tables.cells import is_missing, year_of_date
from rorqual.tables.checks.labels import combined, glance, groups_in
from rorqual.tables.names import key, keys
from rorqual.tables.offers import NAME
from rorqual.tables.table import Table

_SEXES = keys(*(name for names in usual.SEXES.values() for name in names))
_WIDEST_SIZES = 4  # the largest animal of a catch over the smallest


def holds_animals(table: Table, candidates: list[int]) -> bool:
    """Whether each row looks like one animal. `candidates` are the columns that could be counts."""
    years, columns = table.years(), table.unused_columns()
    labelled = [column for column in columns if not table.is_numeric(column)]
    labelled += table.log.used.get("sum_over", [])
    dated = any(_is_dated(table, column) for column in (table.year_column(), *columns))
    sexed = any(_holds_sexes(table, column) for column in {*columns, *labelled})
    repeats = len(table) - len(np.unique(years))
    # Catches by area or sex fill a grid of years and labels. Animals come in any number.
    places = combined([years, *(groups_in(table, column).codes for column in labelled)])
    labels = combined([0 * years, *(groups_in(table, column).codes for column in labelled)])
    is_grid = places.max() + 1 == len(table) > 0.9 * len(np.unique(years)) * (labels.max() + 1)
    is_crowded = repeats > max(1, len(table) / 4) and not is_grid
    if not candidates:
        return dated or sexed or is_crowded
    if any(_counts(table, column) for column in candidates):
        return False
    return (dated and (sexed or repeats > 0)) or (is_crowded and (sexed or _measured(table)))


def ask_about_animals(table: Table) -> InputError:
    return table.error(
        f"each row looks like one animal, and no column like a number caught. "
        f"{table.describe_columns()} Count the rows with {table.setting('count_rows', True)}, or "
        f"name the column of catches, as in {table.setting('columns', {'catch': NAME})}."
    )


def _counts(table: Table, column: int) -> bool:
    """Counts are whole and vary widely or are small. Sizes do neither; serials do not repeat."""
    values = glance(table, column)
    values = values[~np.isnan(values)]
    if not values.size or (values % 1 > 0).any() or (values < 0).any():
        return False
    steps = np.diff(values)
    if values.size > 2 and np.mean(steps == 1) > 1 / 2:
        return False
    is_headed = bool(table.headings[column].keys & keys(*usual.COUNT))
    return bool(is_headed or values.min() < 3 or values.max() > _WIDEST_SIZES * values.min())


def _measured(table: Table) -> bool:
    """Whether rows of one year still repeat when all their labels are taken together."""
    labelled = [n for n in table.data_columns() if not table.is_numeric(n)]
    places = combined([table.years(), *(groups_in(table, column).codes for column in labelled)])
    return bool(places.max() + 1 < len(table))


def _is_dated(table: Table, column: int) -> bool:
    cells = table.cells(column)[:100]
    return sum(bool(year_of_date(cell)) for cell in cells) > len(cells) / 2


def _holds_sexes(table: Table, column: int) -> bool:
    labels = {key(cell) for cell in set(table.cells(column)) if not is_missing(cell)}
    return bool(labels) and (labels <= _SEXES or "sex" in table.headings[column].words)
