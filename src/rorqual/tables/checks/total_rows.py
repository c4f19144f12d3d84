"""Rows that are totals of other rows, and would count the same animals twice."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rorqual.tables import usual_names as usual
from rorqual.tables.blocks import is_total_label
from rorqual.tables.checks.labels import Codes, combined, groups_in
from rorqual.tables.checks.sums import find_sums
from rorqual.tables.names import key, keys, words
from rorqual.tables.table import Table
from rorqual.tables.wording import listed, quoted

_TOTALS = keys(*usual.TOTAL, "combined", "pooled", "overall", "whole area", "entire area")
_JOINED = re.compile(r"[+&]| and ")
_MOST_CELLS = 2_000_000  # of the table of labels by year


class TotalRows(NamedTuple):
    label: str
    parts: list[str]
    rows: NDArray[np.bool_]  # those of the total that stand beside some of its parts
    part_rows: NDArray[np.bool_]
    by_numbers: bool


def without_total_rows(
    table: Table,
    columns: Sequence[int],
    values: NDArray[np.float64],
    *,
    within: Sequence[int] | None = None,
    rough: bool = False,
) -> NDArray[np.bool_]:
    """Which rows to keep. A total among the labels of `columns` is refused unless it is skipped.

    Rows are compared within a year and the labels of `within`, by default the other `columns`.
    """
    kept = np.ones(len(table), dtype=bool)
    for column in columns if "sums" not in table.source.checked else ():
        others = [each for each in (columns if within is None else within) if each != column]
        for total in total_rows(table, column, values, others, rough=rough):
            if not table.source.skip_totals:
                table.refuse(total.rows, column, _problem(table, total))
            kept &= ~total.rows
    return kept


def total_rows(
    table: Table, column: int, values: NDArray[np.float64], within: Sequence[int], *, rough: bool
) -> Iterator[TotalRows]:
    labels, codes = groups_in(table, column)
    sets = combined([table.years(), *(groups_in(table, each).codes for each in within)])
    if len(labels) < 2 or sets.max() + 1 == len(table):
        return
    named = {code: parts for code in range(len(labels)) if (parts := _named_parts(labels, code))}
    summed: dict[int, list[int]] = {}
    if len(labels) * (sets.max() + 1) <= _MOST_CELLS:
        by_label = np.zeros((sets.max() + 1, len(labels)))
        np.add.at(by_label, (sets, codes), np.nan_to_num(values))
        summed = {each.total: each.parts for each in find_sums(by_label, named, rough=rough)}
    for code, parts in (summed | named).items():
        part_rows = np.isin(codes, parts)
        rows = (codes == code) & _beside(sets, part_rows)
        if rows.any():
            shown = [labels[part] for part in summed.get(code, parts)]
            yield TotalRows(labels[code], shown, rows, part_rows, code not in named)


def _beside(sets: Codes, rows: NDArray[np.bool_]) -> NDArray[np.bool_]:
    return np.isin(sets, sets[rows])


def _named_parts(labels: list[str], code: int) -> list[int]:
    """The labels that this one covers by its wording: all for "Total", and two for "N+S"."""
    label = labels[code]
    if _says_total(label):
        return [other for other, each in enumerate(labels) if not _says_total(each)]
    if len(pieces := _JOINED.split(label)) < 2:
        return []
    wanted = keys(*pieces) - {""}
    return [other for other, each in enumerate(labels) if other != code and key(each) in wanted]


def _says_total(label: str) -> bool:
    said = words(label)
    is_all = said[:1] == ["all"] and not {"other", "others"} & set(said) and len(said) < 4
    return is_total_label(label) or key(label) in _TOTALS or is_all


def _problem(table: Table, total: TotalRows) -> str:
    problem = "{cell} would be added to its own parts, or fitted together with them"
    advice = f"Leave such rows out with {table.setting('skip_totals', True)}."
    if not total.by_numbers:
        return f"{problem}. {advice}"
    return (
        f"{problem}: it is the sum of {listed(map(quoted, total.parts))}. {advice} If that is "
        'chance, put "sums" in the setting checked.'
    )
