"""The catches of a wide or a long table, one for each row and age."""

import re
from itertools import chain
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from rorqual.analyses.catch_at_age.inputs.ages import AGE_NAMES, AgeGroup, age_group
from rorqual.kernels.arrays import Floats, Integers
from rorqual.size_limits import MAX_AGE
from rorqual.tables import usual_names as usual
from rorqual.tables.cells import BLANK
from rorqual.tables.names import Heading, key
from rorqual.tables.sex_columns import SEX_OF, sex_columns
from rorqual.tables.source import Column, TableSource
from rorqual.tables.table import Table, first_repeat
from rorqual.tables.wording import figure, runs

_LARGEST_CATCH = 1e9


class CatchAtAgeSource(TableSource):
    """`group` joins that many single years, and as many single ages, from `first_age` up."""

    sum_over: Annotated[list[Column], Field(min_length=1)] | None = None
    missing_as_zero: bool = False
    first_age: Annotated[int, Field(ge=0, le=MAX_AGE)] | None = None
    group: Annotated[int, Field(ge=1, le=50)] = 1


class Cells(NamedTuple):
    rows: Integers
    ages: list[AgeGroup]
    catches: Floats
    is_wide: bool


def read_cells(table: Table, source: CatchAtAgeSource) -> Cells:
    # Over a wide table, "Age" may stand in the first of two rows of headings.
    named = [n for n in table.matching(*AGE_NAMES) if not age_group(table.headings[n].parts[-1])]
    return _long(table, source) if named or table.named("age") else _wide(table, source)


def _long(table: Table, source: CatchAtAgeSource) -> Cells:
    column = table.require("age", *AGE_NAMES)
    known = {cell: age_group(cell) for cell in set(table.cells(column))}
    ages = [known[cell] for cell in table.cells(column)]
    table.refuse(
        [age is None or age.label > MAX_AGE for age in ages],
        column,
        f"{{cell}} is not an age. Write a whole number up to {MAX_AGE}, or a range such as 1-3. "
        "Spread animals of unknown age over the ages first.",
    )
    columns = _catch_columns(table)
    parts = np.array([_catches_in(table, source, table.use("catch", each)) for each in columns])
    if len(columns) > 1:
        table.choose(f"The catches in columns {table.shown(columns)} are added.")
        _compare_with_totals(table, parts, "sexes")
    catches = parts.sum(axis=0)
    return Cells(np.arange(len(table)), [age for age in ages if age], catches, is_wide=False)


def _catch_columns(table: Table) -> list[int]:
    """Of a long table: the one that holds the catch, or else one for each sex."""
    for names in (usual.CATCH, usual.COUNT):
        if table.has("catch", *names):
            return [table.require("catch", *names)]
    by_sex = sex_columns(table, table.unused_columns())
    return sorted(chain(*by_sex.values())) or [table.require("catch")]


def _wide(table: Table, source: CatchAtAgeSource) -> Cells:
    ages = _age_columns(table)
    sexes = {column: _sex_and_age(table.headings[column])[0] for column in ages}
    is_by_sex = all(sexes.values()) and len(set(sexes.values())) > 1
    places = [(age.label, is_by_sex and sexes[column]) for column, age in ages.items()]
    if repeat := first_repeat(places):
        first, second = (list(ages)[each] for each in repeat)
        raise table.error(
            f"columns {first + 1} and {second + 1} are both for age {ages[first].label}. Give each "
            "age one column, and each fleet or sex its own rows."
        )
    if is_by_sex:
        table.choose("The sexes are added at each age.")
    parts = np.array([_catches_in(table, source, table.use("catch", column)) for column in ages])
    _compare_with_totals(table, parts, "ages")
    groups = list(dict.fromkeys(ages.values()))
    by_age = np.zeros((len(groups), len(table)))
    np.add.at(by_age, [groups.index(age) for age in ages.values()], parts)
    every_age = [age for age in groups for _ in table.rows]
    rows = np.tile(np.arange(len(table)), len(groups))
    return Cells(rows, every_age, by_age.ravel(), is_wide=True)


def _sex_and_age(heading: Heading) -> tuple[str | None, AgeGroup | None]:
    """Of a heading such as "7", "Age 7", "female 7" or "7_F"."""
    said = re.split("[ _]", heading.name)
    sex = next((SEX_OF[key(word)] for word in said if key(word) in SEX_OF), None)
    rest = " ".join(word for word in said if key(word) not in SEX_OF)
    return sex, age_group(heading.parts[-1]) or age_group(heading.name) or age_group(rest)


def _age_columns(table: Table) -> dict[int, AgeGroup]:
    read = {column for columns in table.log.used.values() for column in columns} | table.taken()
    headings = [each for each in table.headings if each.name and each.position not in read]
    groups = {each.position: _sex_and_age(each)[1] for each in headings}
    ages = {column: age for column, age in groups.items() if age and age.label <= MAX_AGE}
    if len(ages) < 2:
        raise table.error(
            f"no ages are found. {table.describe_columns()} Give the columns year, age and catch, "
            "or year and one column for each age, headed 1, 2, 3 and so on."
        )
    for column in table.data_columns():
        heading = table.headings[column]
        in_doubt = min(ages) < column < max(ages) or any(map(str.isdigit, heading.name))
        if in_doubt and column not in ages and column not in read and table.is_numeric(column):
            raise table.error(
                "this heading is not an age, so the column's catches would be lost. Head it with a "
                "whole number or a range such as 1-3, or remove the column.",
                column=column,
            )
    return ages


def _catches_in(table: Table, source: CatchAtAgeSource, column: int) -> Floats:
    values = table.numbers(column, missing=True, minimum=0, maximum=_LARGEST_CATCH)
    blank = np.array([cell in BLANK for cell in table.cells(column)])
    if source.missing_as_zero:
        if np.isnan(values).any():
            table.choose("Cells with no value are taken as zero.")
        return np.nan_to_num(values)
    allow = table.setting("missing_as_zero", True)
    table.refuse(
        np.isnan(values) & ~blank,
        column,
        "{cell} is not a catch, and an unknown catch is not the same as none. Write 0 or an "
        f"estimate, or give {allow}.",
    )
    if blank.any():
        table.warn(f"empty cells are taken as no catch. If that is right, give {allow}.")
    return np.nan_to_num(values)


def _compare_with_totals(table: Table, parts: Floats, what: str) -> None:
    """Each part may have been rounded by half an animal."""
    if not (columns := table.matching(*usual.TOTAL) or table.matching(*usual.CATCH)):
        return
    stated = table.numbers(table.use("total", columns[0]), missing=True)
    gaps = np.abs(stated - parts.sum(axis=0))
    if (differs := gaps > len(parts) / 2).any():
        table.warn(
            f"the {what} do not add up to column {table.headings[columns[0]].shown} in "
            f"{runs(sorted(set(table.years()[differs].tolist())))}, by up to "
            f"{figure(np.nanmax(gaps))}. The {what} are used as the whole catch: if they count "
            "only those examined, scale them up."
        )
