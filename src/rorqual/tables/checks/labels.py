"""What the checks read from a column: its labels as groups, or its numbers with no complaint."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rorqual.errors import InputError
from rorqual.tables.cells import Merged, as_number, unmarked
from rorqual.tables.columns import Columns, Log
from rorqual.tables.conversion import decimal_mark
from rorqual.tables.names import folded

Codes = NDArray[np.int64]


class Groups(NamedTuple):
    labels: list[str]  # each as first written
    codes: Codes  # for each row, the number of its label


def groups_in(table: Columns, column: int) -> Groups:
    cells = table.cells(column)
    identity = {cell: folded(cell).replace(" ", "") for cell in dict.fromkeys(cells)}
    first: dict[str, str] = {}
    for cell, same in identity.items():
        first.setdefault(same, str(cell))
    number = {same: place for place, same in enumerate(first)}
    codes = np.array([number[identity[cell]] for cell in cells], dtype=np.int64)
    return Groups(list(first.values()), codes)


def combined(codes: Iterable[Codes]) -> Codes:
    """One number from 0 for each combination that occurs."""
    result: Codes | None = None
    for each in codes:
        joint = each if result is None else result * (int(each.max(initial=0)) + 1) + each
        result = np.unique(joint, return_inverse=True)[1]
    assert result is not None
    return result


def glance(table: Columns, column: int) -> NDArray[np.float64]:
    """The numbers of a column that is only compared with others. NaN stands for any other cell."""
    unlogged = replace(table, log=Log(evidence=table.log.evidence))
    try:
        mark = decimal_mark(unlogged, column)
    except InputError:
        mark = "."
    cells = table.cells(column)
    known = {cell: as_number(unmarked(cell), mark) if cell else None for cell in set(cells)}
    values = np.array(
        [None if isinstance(cell, Merged) else known[cell] for cell in cells], dtype=np.float64
    )
    return np.where(np.abs(values) < 1e15, values, np.nan)
