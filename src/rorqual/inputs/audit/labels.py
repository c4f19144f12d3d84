"""The columns that say when, where and of what a row of catch records is."""

from collections.abc import Sequence

import pandas as pd

from rorqual import limits
from rorqual.inputs.audit.dates import read_months
from rorqual.inputs.tables.names import SEASON_NAMES, YEAR_NAMES
from rorqual.inputs.tables.table import Table

USUAL_LABELS = ("species", "region", "area", "station", "company")
# The analyses' own columns, which a label must not overwrite.
_RESERVED = {
    *("length", "sex", "female", "true_sex", "true_female", "reported", "reference", "complete"),
    *("sampled", "catch_limit", "difference", "excess", "flagged", "impossible", "leeway", "p"),
}


def read_labels(table: Table, further: Sequence[str]) -> pd.DataFrame:
    """The usual labels that the table has, the `further` ones, and any year and month."""
    labels = pd.DataFrame(index=range(len(table)))
    for name in dict.fromkeys([*filter(table.has, USUAL_LABELS), *further]):
        if name in _RESERVED or name.startswith(("sample_", "reported_")):
            raise table.error(f'"{name}" holds data, and cannot also group the rows. Remove it.')
        if name not in ("year", "month"):
            labels[name] = _read_label(table, name)
    if table.has("year", *YEAR_NAMES) or table.has("year", *SEASON_NAMES):
        labels["year"] = table.years()
    if table.has("month"):
        labels["month"] = read_months(table)
    return labels


def _read_label(table: Table, name: str) -> list[str]:
    """Labels that differ only in case are one label, spelt as it first appears."""
    spellings: dict[str, str] = {}
    labels = [spellings.setdefault(cell.casefold(), cell) for cell in table.text(name)]
    if len(spellings) > limits.MAX_AUDIT_GROUPS:
        raise table.error(
            f"there are {len(spellings):,} different labels, and the limit is "
            f"{limits.MAX_AUDIT_GROUPS}. Merge them into larger groups.",
            column=name,
        )
    return labels
