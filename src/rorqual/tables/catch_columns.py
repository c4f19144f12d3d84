"""Decides which columns of a catch table to add. Nothing is added unless that is certain."""

from collections import Counter
from typing import Annotated, NamedTuple, Self

from pydantic import Field, model_validator

from rorqual.errors import InputError
from rorqual.tables import usual_names as usual
from rorqual.tables.names import SEASON_NAMES, YEAR_NAMES, keys, words
from rorqual.tables.source import Column, TableSource
from rorqual.tables.table import Table, first_repeat
from rorqual.tables.wording import listed

ColumnList = Annotated[list[Column], Field(min_length=1)]
_SURVEY_NAMES = (*usual.ESTIMATE, *usual.UNCERTAINTY["cv"], *usual.UNCERTAINTY["se"])
_NEVER_CATCHES = (*YEAR_NAMES, *SEASON_NAMES, *_SURVEY_NAMES, "effort", "month", "age", "id")


class CatchSource(TableSource):
    """A catch table. `between` gives a low and a high series, each a column or several to add."""

    add: ColumnList | None = None
    between: Annotated[list[Column | ColumnList], Field(min_length=2, max_length=2)] | None = None
    sum_over: ColumnList | None = None
    missing_as_zero: bool = False

    @model_validator(mode="after")
    def _one_choice_of_columns(self) -> Self:
        given = [name for name in ("add", "between") if getattr(self, name)]
        given += [f"columns.{role}" for role in ("catch", *usual.SEXES) if role in self.columns][:1]
        if len(given) > 1:
            raise ValueError(f"{listed(given)} each say which columns hold the catch. Keep one.")
        return self


class CatchColumns(NamedTuple):
    parts: dict[str, list[int]]  # by role: catch; low and high; or male, female and unknown
    total: int | None = None  # beside the sexes, to check them against


def choose_columns(table: Table, source: CatchSource) -> CatchColumns:
    named = {role: table.named(role) for role in ("catch", *usual.SEXES)}
    if source.between:
        low, high = (_located(table, "between", source.between, each) for each in source.between)
        return CatchColumns({"low": low, "high": high})
    if source.add:
        added = _located(table, "add", source.add, source.add)
        return CatchColumns(_as_sexes(table, added) or {"catch": added})
    if named["catch"] and not any(named[sex] for sex in usual.SEXES):
        _check_distinct(table, named["catch"], table.setting("columns", source.columns))
        # A total that the user points out still has the sexes beside it, but they may be a sample.
        return CatchColumns({"catch": named["catch"]})
    sexes = {sex: found for sex in usual.SEXES if (found := named[sex] or _of_sex(table, sex))}
    if sexes.keys() >= {"male", "female"} or any(named[sex] for sex in usual.SEXES):
        parts = [column for columns in sexes.values() for column in columns]
        _check_distinct(table, parts, table.setting("columns", source.columns))
        totals = named["catch"] or table.matching(*usual.TOTAL) or table.matching(*usual.CATCH)
        totals = [column for column in totals if column not in parts]
        if len(totals) > 1:
            raise table.ambiguity("catch", totals)
        if not totals and not any(named.values()):
            _doubt_left_out(table, [column for column in _candidates(table) if column not in parts])
        return CatchColumns(sexes, totals[0] if totals else None)
    catch = _only_catch(table)
    removals = usual.OTHER_REMOVALS | keys(*usual.CATCH)
    if not table.headings[catch].keys & keys(*usual.TOTAL):
        others = [
            column for column in _candidates(table) if table.cells(column) != table.cells(catch)
        ]
        _doubt_left_out(table, [n for n in others if removals & set(table.headings[n].words)])
    return CatchColumns({"catch": [catch]})


def low_and_high(table: Table, *, alone: bool = False) -> list[Column | list[Column]] | None:
    """The value of `between` that the headings suggest. Columns with no such word are in both.

    With `alone`, there must be one low column, one high column and no other.
    """
    candidates = _candidates(table)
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


def _doubt_left_out(table: Table, columns: list[int]) -> None:
    if columns:
        table.warn(
            f"column {listed((table.headings[column].shown for column in columns), 'or')} may "
            "hold more whales killed, but is not counted. Name the columns that make up the catch "
            "with the setting add."
        )


def _references(table: Table, columns: list[int]) -> list[Column]:
    """What to call these columns in a setting."""
    repeated = {name for name, count in Counter(table.names).items() if count > 1}
    return [n + 1 if table.names[n] in repeated else table.headings[n].reference for n in columns]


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


def _as_sexes(table: Table, columns: list[int]) -> dict[str, list[int]] | None:
    sexes = {
        sex: found
        for sex, names in usual.SEXES.items()
        if (found := [column for column in columns if table.headings[column].keys & keys(*names)])
    }
    return sexes if sum(map(len, sexes.values())) == len(columns) and len(sexes) > 1 else None


def _of_sex(table: Table, sex: str) -> list[int]:
    """The one column for a sex, called "female", "catch_f" or the like."""
    names = usual.SEXES[sex]
    forms = [
        form
        for name in names
        for word in (*usual.CATCH, "n", "total")
        for form in (f"{name} {word}", f"{word} {name}")
    ]
    found = table.matching(*names, *forms)
    found = [column for column in found if "%" not in table.headings[column].name]
    if len(found) > 1:
        numbers = {
            each: [column + 1 for column in columns]
            for each, names in usual.SEXES.items()
            if (columns := table.matching(*names))
        }
        raise table.error(
            f"several columns are for {sex} whales. List those to add, as in "
            f"{table.setting('columns', numbers or {sex: [column + 1 for column in found]})}."
        )
    return found


def _candidates(table: Table) -> list[int]:
    """The columns of numbers that could be catches."""
    year = table.year_column()
    set_aside = {year, *table.matching(*_NEVER_CATCHES), *table.log.used.get("where", [])}
    set_aside |= set(table.log.used.get("sum_over", []))
    return [
        column
        for column in table.data_columns()
        if column not in set_aside and _counts_whales(table, column) and table.is_numeric(column)
    ]


def _counts_whales(table: Table, column: int) -> bool:
    return not usual.NOT_WHALES & set(words(table.names[column].replace("per year", "")))


def _only_catch(table: Table) -> int:
    candidates = _candidates(table)
    by_name = [n for n in table.matching(*usual.CATCH, *usual.TOTAL) if _counts_whales(table, n)]
    if len(by_name) == 1:
        return by_name[0]
    if len(by_name) > 1:
        if all(table.cells(column) == table.cells(by_name[0]) for column in by_name):
            return by_name[0]
        raise _undecided(table, sorted({*by_name, *candidates}))
    if len(candidates) != 1:
        raise _undecided(table, candidates)
    heading = table.headings[candidates[0]]
    if keys(*usual.SEXES["male"], *usual.SEXES["female"]) & set(heading.words):
        raise table.error(
            f"column {heading.shown} is for one sex, and there is none for the other. Add that or, "
            f"if this is the whole catch, give {table.naming('catch', heading.position)}."
        )
    # Beside a CV or an estimate, a column of unknown meaning is probably no catch.
    if table.matching(*_SURVEY_NAMES) and not keys(*usual.CATCH) & set(heading.words):
        raise _undecided(table, candidates)
    if heading.name or not any(table.names):
        table.choose(f"The catch is taken from column {heading.shown}, the only one of numbers.")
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
        return table.absence("catch", candidates)
    headings = [table.headings[column] for column in candidates]
    totals = [column for column in candidates if column in table.matching(*usual.TOTAL)]
    parts = _references(table, [column for column in candidates if column not in totals][:8])
    one = _references(table, totals or candidates)[0]
    bounds = low_and_high(table)
    options = [
        f"for low and high series, {table.setting('between', bounds or ['LOW', 'HIGH'])}",
        f"for parts to add, {table.setting('add', ['NAME', 'NAME'] if bounds else parts)}",
        f"for one column, {table.setting('columns', {'catch': one})}",
    ]
    if not bounds:
        options.reverse()
    return table.error(
        f"the catch could be in column {listed((each.shown for each in headings), 'or')}. "
        f"Say which: {'; '.join(options)}."
    )


def paired_sexes_advice(table: Table) -> str | None:
    """For a header "Year Male Female" above rows that hold several such pairs."""
    width = len(table.headings)
    if table.layout.mismatched_header != 3 or width % 2 == 0:
        return None
    starts = {sex: table.matching(*usual.SEXES[sex]) for sex in ("male", "female")}
    if sorted(starts.values()) != [[1], [2]]:
        return None
    columns = {sex: list(range(start + 1, width + 1, 2)) for sex, (start,) in starts.items()}
    return f"If they are pairs of sexes, all to be added, give {table.setting('columns', columns)}."
