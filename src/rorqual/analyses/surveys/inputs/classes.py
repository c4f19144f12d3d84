"""Columns of labels, such as areas and sea states, and settings that are keyed by them."""

from collections.abc import Iterable

import pandas as pd

from rorqual import size_limits
from rorqual.tables.cells import as_number, is_missing
from rorqual.tables.names import folded
from rorqual.tables.table import Table


def read_classes(table: Table, column: int, *, is_area: bool = False) -> "pd.Categorical[str]":
    """In numerical, then alphabetical order. 1 and 1.0 are one class, as are "Calm" and "calm"."""
    cells = table.text(column)
    # "None" is a fair class of glare, and "NA" a fair name for an area.
    fair = {"none", "na"} if is_area else {"none"}
    table.refuse(
        [is_missing(cell) and cell.casefold() not in fair for cell in cells],
        column,
        "{cell} marks a missing value. Fill it in, or remove the row.",
    )
    identities = {cell: _identity(cell) for cell in sorted(set(cells), reverse=True)}
    labels = {
        identity: cell if identity[1] else f"{identity[0]:.12g}"
        for cell, identity in identities.items()
    }
    if len(labels) > size_limits.MAX_CLASSES:
        raise table.error(
            f"there are {len(labels):,} different values, and the limit is "
            f"{size_limits.MAX_CLASSES}. Group them into a few classes, or give a measurement as "
            "the covariate.",
            column=column,
        )
    return pd.Categorical(
        [labels[identities[cell]] for cell in cells], [labels[each] for each in sorted(labels)]
    )


def find_class(written: str, classes: Iterable[str]) -> str | None:
    """The class that a key of the settings means."""
    return next((each for each in classes if _identity(each) == _identity(written)), None)


def _identity(label: str) -> tuple[float, str]:
    number = as_number(label.replace(",", "."))
    if number is None:
        return float("inf"), folded(label) or label
    return float(f"{number:z.12g}"), ""
