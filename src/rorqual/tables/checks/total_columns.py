"""Columns of a catch table that are totals, or that lie beside the catch and are left out."""

from collections.abc import Sequence

import numpy as np

from rorqual.tables import usual_names as usual
from rorqual.tables.checks.labels import glance
from rorqual.tables.checks.sums import ROUNDING, Sum, find_sums
from rorqual.tables.names import keys
from rorqual.tables.table import Table
from rorqual.tables.wording import figure, runs

_TOTAL_WORDS = keys(*usual.TOTAL)
_REMOVALS = usual.OTHER_REMOVALS | keys(*usual.CATCH)
_SEX_WORDS = keys(*(name for names in usual.SEXES.values() for name in names))


def is_headed_total(table: Table, column: int) -> bool:
    heading = table.headings[column]
    return bool(heading.keys & _TOTAL_WORDS or {"total", "sum"} & set(heading.words))


def column_sums(table: Table, columns: Sequence[int]) -> list[Sum]:
    """The sums among these columns, by their positions in the table."""
    if len(columns) < 3:
        return []
    values = np.column_stack([glance(table, column) for column in columns])
    named = [place for place, column in enumerate(columns) if is_headed_total(table, column)]
    return [
        Sum(columns[total], [columns[part] for part in parts], departs & (values[:, total] >= 0))
        for total, parts, departs in find_sums(np.fmax(values, 0), named)
    ]


def refuse_added_totals(table: Table, added: list[int], sums: list[Sum]) -> None:
    """A total must not be added to any of its own parts."""
    for total, parts, _ in sums if "sums" not in table.source.checked else ():
        if total in added and set(parts) & set(added):
            rest = [table.reference(column) for column in added if column not in parts]
            fix = f", as in {table.setting('add', rest)}" if getattr(table.source, "add", 0) else ""
            raise table.error(
                f"this column is the sum of {table.shown(parts)}, so the catch would be counted "
                f"twice. Name either it or them{fix}.",
                column=total,
            )
    explained = {each.total for each in sums}
    for column in added if len(added) > 1 else ():
        if table.headings[column].keys & _TOTAL_WORDS and column not in explained:
            shown = table.headings[column].shown
            table.warn(f"column {shown} is added to others. Check that it leaves them out.", "sums")


def doubt_departures(table: Table, used: list[int], sums: list[Sum]) -> None:
    """A total that matches its parts in most years, and not in the rest, has a slip in it."""
    for total, parts, departs in sums:
        if departs.any() and (total in used or set(parts) <= set(used)):
            row = int(np.argmax(departs))
            added = np.nansum([glance(table, column)[row] for column in parts])
            table.warn(
                f"column {table.headings[total].shown} is the sum of {table.shown(parts)}, except "
                f"in {runs(table.years()[departs].tolist())}. On {table.unit} {table.lines[row]} "
                f"they come to {figure(added)}, and it has {table.rows[row].cell(total)}. Correct "
                "whichever is wrong.",
                "sums",
            )


def doubt_left_out(table: Table, used: list[int], candidates: list[int], sums: list[Sum]) -> None:
    """Columns that may hold more whales killed than those of the catch.

    Beside the sexes, or beside a total whose parts are known, any other count may. Beside a lone
    column, only one whose heading speaks of deaths.
    """
    own = [each for each in sums if each.total in used]
    explained = {*used, *(part for each in own for part in each.parts)}
    explained |= {each.total for each in sums if set(each.parts) <= explained}
    catch = np.nansum([glance(table, column) for column in used], axis=0)
    rest = [n for n in candidates if n not in explained and not _restates(table, n, used, catch)]
    if len(rest) > 1 and _equal(np.nansum([glance(table, n) for n in rest], axis=0), catch):
        return  # the same whales, parted in another way
    is_itemised = bool(own) or len(used) > 1
    says_total = is_headed_total(table, used[0])
    telling = usual.OTHER_REMOVALS if says_total else _REMOVALS
    named = [column for column in rest if telling & set(table.headings[column].words)]
    if not (left_out := rest if is_itemised else named):
        return
    whole = [table.reference(column) for column in [*used, *left_out]]
    is_plain = named == left_out and all(
        usual.OTHER_REMOVALS & set(table.headings[column].words) for column in named
    )
    table.warn(
        f"column {table.shown(left_out, 'or')} may hold more whales killed, but is not counted. "
        f"If so, name the columns that make up the catch: "
        f"{table.setting('add', whole if is_plain else ['NAME', 'NAME'], whole)}.",
        "removals",
    )


def _restates(table: Table, column: int, used: list[int], catch: np.ndarray) -> bool:
    """A copy of the catch, a column of zeros, or a part of the catch such as its females."""
    values, said = np.nan_to_num(glance(table, column)), set(table.headings[column].words)
    is_part = "which" in said or "pregnant" in said or (len(used) == 1 and bool(_SEX_WORDS & said))
    return not values.any() or _equal(values, catch) or (is_part and bool((values <= catch).all()))


def _equal(first: np.ndarray, second: np.ndarray) -> bool:
    return bool(np.allclose(first, second, atol=ROUNDING))
