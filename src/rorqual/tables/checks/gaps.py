"""Years that `where` loses, as when a label was changed or mistyped."""

from dataclasses import replace
from difflib import SequenceMatcher

import numpy as np

from rorqual.errors import InputError
from rorqual.tables import usual_names as usual
from rorqual.tables.checks.labels import groups_in
from rorqual.tables.columns import Log
from rorqual.tables.names import key, words
from rorqual.tables.selection import select_where, select_years, where_column
from rorqual.tables.table import Table
from rorqual.tables.wording import listed, quoted, runs

_ALIKE = 0.85


def doubt_lost_years(whole: Table, kept: Table, *, is_yearly: bool) -> None:
    """`whole` has every row, and `kept` those that `where` chooses.

    A catch `is_yearly`, so any year that only other rows cover is in doubt. Surveys of different
    areas seldom share their years, so only a label like the one chosen raises a doubt.
    """
    for name in whole.source.own_where:
        unlogged = replace(whole, log=Log(used={"year": [kept.year_column()]}))
        try:
            rivals = select_where(unlogged, but=name)
            year = rivals.year_column()
            rivals = rivals.subset([row.cell(year)[:1].isdigit() for row in rivals.rows])
            rivals = select_years(rivals)
            years = rivals.years()
        except InputError:
            continue  # a fault in rows that are not used
        _compare(kept, rivals, years, name, is_yearly)


def _compare(kept: Table, rivals: Table, years: np.ndarray, name: str, is_yearly: bool) -> None:
    column, lines = where_column(rivals, name), set(kept.lines)
    is_kept = np.array([row.line in lines for row in rivals.rows])
    if not is_kept.any():
        return
    labels, codes = groups_in(rivals, column)
    chosen = [labels[code] for code in np.unique(codes[is_kept])]
    is_lost = ~np.isin(years, years[is_kept])
    # Blank cells, and labels that differ in their marks alone, have a warning of their own.
    told = {"", *map(key, chosen)}
    beside = set(codes[~is_lost].tolist())
    is_lost &= ~np.isin(years, years[np.array([key(label) in told for label in labels])[codes]])
    alike = [
        code
        for code, label in enumerate(labels)
        if code not in beside and any(_resembles(label, each) for each in chosen)
    ]
    doubted = is_lost & np.isin(codes, alike)
    if is_yearly and column not in rivals.matching(*usual.STOCK):
        doubted |= is_lost & (years > years[is_kept].min())
    if not doubted.any():
        return
    others = {word for code in beside for word in words(labels[code])}
    others -= {word for each in chosen for word in words(each)}
    renamed = [labels[code] for code in alike if not others & set(words(labels[code]))]
    advice = "If a label was changed, list each form of it"
    if renamed:
        advice += f", as in {kept.setting('where', {name: [*chosen, *renamed]})}"
    found = [labels[code] for code in np.unique(codes[doubted])]
    kept.warn(
        f"the setting where leaves no row for {runs(years[doubted].tolist())}, though the table "
        f"has rows with {listed(map(quoted, found))} in column {kept.headings[column].shown}, so "
        f"{'no catch is counted' if is_yearly else 'no survey is used'} then. {advice}.",
        "gaps",
    )


def _resembles(label: str, chosen: str) -> bool:
    """As "West coast" and "Wesst" do "West". "Area IV" and "Area VI" differ on purpose."""
    own, other = set(words(label)), set(words(chosen))
    if own <= other or other <= own:
        return bool(own and other)
    first, second = "".join(sorted(own - other)), "".join(sorted(other - own))
    is_word = min(len(first), len(second)) > 3 and first.isalpha()
    return is_word and SequenceMatcher(None, first, second).ratio() > _ALIKE
