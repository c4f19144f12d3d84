"""The columns that say when, where and of what a row of catch records is."""

import difflib
from collections import Counter
from collections.abc import Sequence

import pandas as pd

from rorqual import size_limits
from rorqual.analyses.audit.inputs.dates import read_months
from rorqual.tables.names import SEASON_NAMES, YEAR_NAMES, folded
from rorqual.tables.table import Table

USUAL_LABELS = ("species", "region", "area", "station", "company")
# The analyses' own columns, which a label must not overwrite.
_RESERVED = {
    *("length", "sex", "female", "true_sex", "true_female", "reported", "reference", "complete"),
    *("sampled", "catch_limit", "difference", "excess", "flagged", "impossible", "leeway", "p"),
}
# A species this like another, and this many times rarer, may be a slip of the keyboard.
_ALIKE, _RARER = 0.8, 5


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
    """Labels that fold alike are one label, spelt in its commonest way."""
    cells = table.text(name)
    spellings: dict[str, str] = {}
    usual = {
        cell: spellings.setdefault(folded(cell), cell) for cell, _ in Counter(cells).most_common()
    }
    if len(spellings) > size_limits.MAX_AUDIT_GROUPS:
        raise table.error(
            f"there are {len(spellings):,} different labels, and the limit is "
            f"{size_limits.MAX_AUDIT_GROUPS}. Merge them into larger groups.",
            column=name,
        )
    for cell, label in usual.items():
        if cell != label:
            table.choose(f'The {name} "{cell}" is read as "{label}".')
    labels = [usual[cell] for cell in cells]
    if name == "species":
        _warn_of_slips(table, Counter(labels))
    return labels


def _warn_of_slips(table: Table, counts: Counter[str]) -> None:
    """A misspelt species would drop its row from that species' totals, series and rules."""
    for label, count in counts.items():
        common = {folded(other): other for other, n in counts.items() if n >= _RARER * count}
        for like in difflib.get_close_matches(folded(label), common, n=1, cutoff=_ALIKE):
            table.warn(
                f'"{label}" is kept apart from the species "{common[like]}". If they are the same, '
                "correct the spelling."
            )
