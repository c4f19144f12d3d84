"""Decides which columns of a catch table to add. Nothing is added unless that is certain."""

from typing import Annotated, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from rorqual.errors import InputError
from rorqual.tables import usual_names as usual
from rorqual.tables.checks.animals import ask_about_animals, holds_animals
from rorqual.tables.checks.labels import glance
from rorqual.tables.checks.total_columns import (
    column_sums,
    doubt_departures,
    doubt_left_out,
    refuse_added_totals,
)
from rorqual.tables.names import SEASON_NAMES, YEAR_NAMES, keys, words
from rorqual.tables.offers import NAME
from rorqual.tables.sex_columns import as_sexes, names_a_sex, sex_columns
from rorqual.tables.source import Column, ColumnList, TableSource, Unit
from rorqual.tables.table import Table, first_repeat
from rorqual.tables.wording import listed

_SURVEY_NAMES = (*usual.ESTIMATE, *usual.UNCERTAINTY["cv"], *usual.UNCERTAINTY["se"])
_SURVEY_NAMES = tuple(name for name in _SURVEY_NAMES if name != "best")
_NEVER_CATCHES = (*YEAR_NAMES, *SEASON_NAMES, *_SURVEY_NAMES, "effort", "month", "age", "id")
_CATCH_WORDS = keys(*usual.CATCH) | usual.OTHER_REMOVALS
_OF_A_HUNT = _CATCH_WORDS | usual.AREA_WORDS | usual.COMPASS
_MOST_OFFERED = 40  # columns in a list


class CatchSource(TableSource):
    """A catch table. `between` gives a low and a high series, each a column or several to add."""

    add: ColumnList | None = None
    between: Annotated[list[Column | ColumnList], Field(min_length=2, max_length=2)] | None = None
    sum_over: ColumnList | None = None
    missing_as_zero: bool = False
    count_rows: bool = False
    period: Annotated[int, Field(ge=1, le=100)] | None = None
    unit: Unit | None = None

    @model_validator(mode="after")
    def _one_choice_of_columns(self) -> Self:
        given = [name for name in ("add", "between", "count_rows") if getattr(self, name)]
        given += [f"columns.{role}" for role in ("catch", *usual.SEXES) if role in self.columns][:1]
        if len(given) > 1:
            raise ValueError(f"{listed(given)} each say which columns hold the catch. Keep one.")
        return self


class CatchColumns(NamedTuple):
    parts: dict[str, list[int]]  # by role: catch; low and high; or male, female and unknown
    total: int | None = None  # beside the sexes, to check them against


def choose_columns(table: Table, source: CatchSource) -> CatchColumns:
    """With `count_rows`, the catch has no columns."""
    if source.count_rows:
        _doubt_counting(table)
        return CatchColumns({"catch": []})
    candidates = count_columns(table)
    chosen = _named(table, source, candidates)
    columns = chosen or _unasked(table, candidates)
    used = [column for each in columns.parts.values() for column in each]
    sums = column_sums(table, sorted({*candidates, *used}))
    for added in columns.parts.values() if "high" in columns.parts else [used]:
        refuse_added_totals(table, added, sums)
    if columns.total is None:  # one beside the sexes is compared with them as it is read
        doubt_departures(table, used, sums)
    if not chosen:
        catch = used if columns.total is None else [columns.total]
        doubt_left_out(table, catch, [n for n in candidates if n not in used], sums)
    return columns


def _named(table: Table, source: CatchSource, candidates: list[int]) -> CatchColumns | None:
    named = {role: table.named(role) for role in ("catch", *usual.SEXES)}
    if source.between:
        low, high = (_located(table, "between", source.between, each) for each in source.between)
        return CatchColumns({"low": low, "high": high})
    if source.add:
        added = _located(table, "add", source.add, source.add)
        return CatchColumns(as_sexes(table, added) or {"catch": added})
    if any(named[sex] for sex in usual.SEXES):
        return _with_total(table, sex_columns(table, candidates), named["catch"])
    if named["catch"]:
        _check_distinct(table, named["catch"], table.setting("columns", source.columns))
        # A total that the user points out still has the sexes beside it, but they may be a sample.
        return CatchColumns({"catch": named["catch"]})
    return None


def _unasked(table: Table, candidates: list[int]) -> CatchColumns:
    headed = table.matching(*usual.SEXES["male"], *usual.SEXES["female"], *usual.SEXES["unknown"])
    sexes = sex_columns(table, sorted({*candidates, *headed}))
    if sexes.keys() >= {"male", "female"}:
        return _with_total(table, sexes, None)
    return CatchColumns({"catch": [_only_catch(table, candidates)]})


def _with_total(table: Table, sexes: dict[str, list[int]], named: list[int] | None) -> CatchColumns:
    parts = [column for columns in sexes.values() for column in columns]
    _check_distinct(table, parts, table.setting("columns", table.source.columns))
    totals = named or table.matching(*usual.TOTAL) or table.matching(*usual.CATCH)
    totals = [column for column in totals if column not in parts]
    # The total of several areas is not that of the pair that the user has chosen.
    others = [n for n in count_columns(table) if n not in parts and names_a_sex(table, n)]
    if others and not named and table.source.columns:
        totals = []
    if len(totals) > 1:
        raise table.ambiguity("catch", totals)
    return CatchColumns(sexes, totals[0] if totals else None)


def _doubt_counting(table: Table) -> None:
    for column in table.matching(*usual.CATCH, *usual.TOTAL)[:1]:
        if (glance(table, column) > 1).any():
            table.warn(
                f"each row is counted as one animal, though column {table.headings[column].shown} "
                f"has larger numbers. If they are the catch, give {table.naming('catch', column)} "
                "in place of count_rows.",
                "removals",
            )


def low_and_high(table: Table, *, alone: bool = False) -> list[Column | list[Column]] | None:
    """The value of `between` that the headings suggest. Columns with no such word are in both.

    With `alone`, there must be one low column, one high column and no other.
    """
    candidates = count_columns(table)
    low, high = (
        [column for column in candidates if keys(*names) & set(table.headings[column].words)]
        for names in (usual.LOW, usual.HIGH)
    )
    if not low or len(low) != len(high) or (alone and len(candidates) != 2):
        return None
    # Beside one pair, a third column is as likely to be the best estimate as another hunt.
    others = [] if len(low) == 1 else [n for n in candidates if n not in low + high]
    ends = [_references(table, sorted(end + others)) for end in (low, high)]
    return [end if len(end) > 1 else end[0] for end in ends]


def _references(table: Table, columns: list[int]) -> list[Column]:
    return [table.reference(column) for column in columns]


def _located(table: Table, key: str, whole: object, given: Column | list[Column]) -> list[int]:
    setting = table.setting(key, whole)
    columns = [
        table.locate(each, setting) for each in (given if isinstance(given, list) else [given])
    ]
    _check_distinct(table, columns, setting)
    return columns


def _check_distinct(table: Table, columns: list[int], setting: str) -> None:
    if repeat := first_repeat(columns):
        shown = table.headings[columns[repeat[0]]].shown
        raise table.error(f"{setting} counts column {shown} twice. Name it once.")
    if table.year_column() in columns:
        raise table.error(f"{setting} takes the years for catches. Name another column.")


def count_columns(table: Table) -> list[int]:
    """The columns of numbers that could be catches."""
    set_aside = {table.year_column(), *table.matching(*_NEVER_CATCHES)}
    set_aside |= {
        n for role in ("where", "sum_over", "end_year") for n in table.log.used.get(role, [])
    }
    found = [
        column
        for column in table.data_columns()
        if column not in set_aside and _counts_whales(table, column) and table.is_numeric(column)
    ]
    running = _running_sums(table, found)
    return [column for column in found if column not in running]


def _running_sums(table: Table, columns: list[int]) -> set[int]:
    """The columns that add up another, year after year."""
    values = {n: np.nan_to_num(glance(table, n)) for n in columns[:_MOST_OFFERED]}
    sums = {np.cumsum(each).tobytes() for each in values.values() if np.count_nonzero(each) > 2}
    return {column for column, each in values.items() if each.tobytes() in sums}


def _counts_whales(table: Table, column: int) -> bool:
    said = set(words(table.names[column].replace("per year", "")))
    is_count = said & _CATCH_WORDS or ("sex" in said and len(said) > 1)
    is_other = said & usual.OTHER_QUANTITIES and not is_count
    return not (said & usual.NOT_WHALES or is_other or "%" in table.names[column])


def _only_catch(table: Table, candidates: list[int]) -> int:
    by_name = [n for n in table.matching(*usual.CATCH, *usual.TOTAL) if _counts_whales(table, n)]
    if len(by_name) == 1:
        return by_name[0]
    if len(by_name) > 1:
        if all(table.cells(column) == table.cells(by_name[0]) for column in by_name):
            return by_name[0]
        raise _undecided(table, sorted({*by_name, *candidates}))
    is_headed = any(_CATCH_WORDS & set(table.headings[column].words) for column in candidates)
    if not is_headed and any(table.names) and holds_animals(table, candidates):
        raise ask_about_animals(table)
    if len(candidates) != 1:
        raise _undecided(table, candidates)
    heading = table.headings[candidates[0]]
    if names_a_sex(table, heading.position):
        raise table.error(
            f"column {heading.shown} is for one sex, and there is none for the other. Add that or, "
            f"if this is the whole catch, give {table.naming('catch', heading.position)}."
        )
    # Beside a CV or an estimate, a column of unknown meaning is probably no catch.
    if table.matching(*_SURVEY_NAMES) and not is_headed:
        raise _undecided(table, candidates)
    if heading.name or not any(table.names):
        table.choose(f"The catch is taken from column {heading.shown}, the only one of counts.")
        return candidates[0]
    raise _undecided(table, candidates)


def _undecided(table: Table, candidates: list[int]) -> InputError:
    if not any(table.names):
        width = len(table.data_columns())
        names = ["year", "male", "female"] if width == 3 else ["year", "low", "high", "index"]
        names = [*names, *(f"name{column + 1}" for column in range(4, width))][: max(width, 2)]
        return table.error(
            f"the table has {width} columns and no header. Say what each holds, in order, as in "
            f"{table.setting('names', names)}."
            if width > 2
            else "the table has no column of catches. Give a year and a catch on each row."
        )
    if len(candidates) < 2:
        return table.absence("catch")
    sums = column_sums(table, candidates)
    totals = [each.total for each in sums]
    parts = [column for column in candidates if column not in totals]
    whole = [each.total for each in sums if set(parts) <= set(each.parts)]
    if not sums:
        whole = [column for column in candidates if column in table.matching(*usual.TOTAL)]
    bounds = low_and_high(table)
    is_evident = bool(sums) or (not whole and _could_be_hunts(table, parts))
    can_add = not bounds and is_evident and _look_like_parts(table, parts)
    one = table.reference(whole[0]) if len(whole) == 1 else NAME
    add = _references(table, parts) if can_add else [NAME, NAME]
    options = [
        f"for parts to add, {table.setting('add', add)}",
        f"for one column, {table.setting('columns', {'catch': one})}",
    ][:: -1 if whole else 1]
    between = f"for low and high series, {table.setting('between', bounds or ['LOW', 'HIGH'])}"
    options.insert(0 if bounds else 2, between)
    return table.error(
        f"the catch could be in column {table.shown(candidates, 'or')}. "
        f"Say which: {'; '.join(options)}."
    )


def _could_be_hunts(table: Table, columns: list[int]) -> bool:
    """With no total to prove it. A quota or a count of boats repeats its value; a catch seldom."""
    if all(_OF_A_HUNT & set(table.headings[column].words) for column in columns):
        return True
    counts = [values[values > 1] for values in (glance(table, column) for column in columns)]
    repeats = any(np.mean(np.diff(each) == 0) >= 1 / 3 for each in counts if each.size > 2)
    return len(columns) > 2 and not repeats


def _look_like_parts(table: Table, columns: list[int]) -> bool:
    """Whether to offer their sum: all are whole counts, and none is a bound or another's copy."""
    if len(columns) > _MOST_OFFERED:
        return False
    versions = keys(*usual.LOW, *usual.HIGH, "best", "old", "new", "revised", "official", "true")
    if any(versions & set(table.headings[column].words) for column in columns):
        return False
    values = np.nan_to_num(np.column_stack([glance(table, column) for column in columns]))
    if ((values % 1 > 0) | (values < -1)).any():
        return False
    # Two accounts of one hunt agree in most years.
    sample = values[:200]
    same = ((sample[:, :, None] == sample[:, None]) & (sample[:, None] > 0)).sum(axis=0)
    return not (np.triu(same, 1) > np.maximum(np.diag(same) / 2, 1)).any()
