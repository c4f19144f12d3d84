"""Reads a table of catch at age onto a grid of fleets, ages and periods."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from rorqual.analyses.catch_at_age.inputs.cells import CatchAtAgeSource, Cells, read_cells
from rorqual.analyses.catch_at_age.method.groups import members
from rorqual.kernels.arrays import Floats, Integers
from rorqual.size_limits import MAX_AGE_GROUPS, MAX_FLEETS, MAX_PERIODS
from rorqual.tables import usual_names as usual
from rorqual.tables.blocks import is_total_label
from rorqual.tables.names import folded, key, keys
from rorqual.tables.reader import read_table
from rorqual.tables.reading import Reading
from rorqual.tables.selection import mixed_columns
from rorqual.tables.table import Table, first_repeat
from rorqual.tables.wording import figure, listed, quoted, runs

Series: TypeAlias = list[
    tuple[Any, ...]
]  # for each row: its fleet's number, and labels summed over

_ONLY_FLEET = "all"
_FLEET_NAMES = ("fleets", "fishery", "operation", "hunt", "gear")
_AGED_NAMES = ("aged", "n aged", "no aged", "numbers aged", "sample size", "age sample")
_SERIES_NAMES = (*usual.STOCK, "area", "subarea", "region", "sex")


@dataclass(frozen=True, eq=False)
class CatchTable:
    years: Integers
    ages: Integers
    width: int
    fleets: tuple[str, ...]
    catches: Floats  # by fleet, age and period
    totals: Floats  # by fleet and period, with any ages below those kept
    aged: Floats | None  # by fleet and period; NaN where the table's column has no value
    reading: Reading


def read_catch_table(source: CatchAtAgeSource, oldest_tuned_age: int) -> CatchTable:
    """Up to `oldest_tuned_age` every age must be there, and be no plus group."""
    table = read_table(source, "catches", across=True)
    years = table.years()
    fleets, fleet_of = fleets_of(table)
    summed = _summed_columns(table, source)
    has_aged = table.has("number_aged", *_AGED_NAMES)
    aged_column = table.require("number_aged", *_AGED_NAMES) if has_aged else None
    cells = read_cells(table, source)
    parts = [[folded(cell) for cell in table.cells(column)] for column in summed]
    series = list(zip(fleet_of.tolist(), *parts, strict=True))
    _refuse_repeats(table, source, cells, series)
    width = _width(table, cells)
    age_of = _ages(table, cells, width, members(oldest_tuned_age, source.group)[-1])
    _check_periods(table, width, series, fleets)

    first_year, first_age = int(years.min()), _first_age(table, source, age_of, width)
    _check_grouping(table, source, width)
    width *= source.group
    period_of, age_row = (years - first_year) // width, (age_of - first_age) // width
    _check_size(table, len(fleets), int(age_row.max()) + 1, int(period_of.max()) + 1)
    catches = np.zeros((len(fleets), age_row.max() + 1, period_of.max() + 1))
    totals = np.zeros_like(catches[:, 0])
    fleet, period, kept = fleet_of[cells.rows], period_of[cells.rows], age_row >= 0
    np.add.at(catches, (fleet[kept], age_row[kept], period[kept]), cells.catches[kept])
    np.add.at(totals, (fleet, period), cells.catches)
    _check_amounts(table, cells, series, catches)
    aged = None
    if aged_column is not None:
        aged = np.zeros_like(totals)
        np.add.at(aged, (fleet_of, period_of), _aged_by_row(table, aged_column, cells, series))

    middle = (source.group - 1) // 2
    period_labels = first_year + middle + width * np.arange(catches.shape[2])
    age_labels = first_age + middle + width * np.arange(catches.shape[1])
    fleet, period = np.nonzero(totals)
    clean = pd.DataFrame({"fleet": np.array(fleets)[fleet], "year": period_labels[period]})
    clean["catch"] = catches.sum(axis=1)[fleet, period]
    if aged is not None:
        clean["number_aged"] = aged[fleet, period]
    by_age = pd.DataFrame(catches[fleet, :, period], columns=[f"age {age}" for age in age_labels])
    reading = table.reading(pd.concat([clean, by_age], axis="columns"), "catch")
    return CatchTable(period_labels, age_labels, width, fleets, catches, totals, aged, reading)


def fleets_of(table: Table) -> tuple[tuple[str, ...], Integers]:
    if not table.has("fleet", *_FLEET_NAMES):
        return (_ONLY_FLEET,), np.zeros(len(table), dtype=np.int64)
    names = table.text("fleet", *_FLEET_NAMES)
    _refuse_totals(table, table.require("fleet"))
    spellings: dict[str, str] = {}
    for name in names:
        spellings.setdefault(folded(name), name)
    numbers = {fleet: number for number, fleet in enumerate(spellings)}
    return tuple(spellings.values()), np.array([numbers[folded(name)] for name in names])


def _summed_columns(table: Table, source: CatchAtAgeSource) -> list[int]:
    setting = table.setting("sum_over", source.sum_over)
    summed = [table.use("sum_over", table.locate(each, setting)) for each in source.sum_over or []]
    for column in summed:
        _refuse_totals(table, column)
    for column, values in mixed_columns(table, _SERIES_NAMES).items():
        if column not in summed:
            name = table.headings[column].reference
            raise table.error(
                f"column {table.headings[column].shown} has {listed(map(quoted, values))}. Choose "
                f"one, as in {table.setting('where', {str(name): values[0]})}, or add them with "
                f"{table.setting('sum_over', [*(source.sum_over or []), name])}."
            )
    return summed


def _refuse_totals(table: Table, column: int) -> None:
    labels = set(table.cells(column))
    folded = {key(label) for label in labels}
    totals = {
        label
        for label in labels
        if is_total_label(label)
        or key(label) in keys(*usual.TOTAL)
        or ("+" in label and any(key(part) in folded for part in label.split("+")))
    }
    if totals != labels:
        problem = (
            "{cell} would be added to its own parts. Choose it or them with the setting where."
        )
        table.refuse([cell in totals for cell in table.cells(column)], column, problem)


def _refuse_repeats(table: Table, source: CatchAtAgeSource, cells: Cells, series: Series) -> None:
    years, rows = table.years().tolist(), cells.rows.tolist()
    places = [(years[n], series[n], age.label) for n, age in zip(rows, cells.ages, strict=True)]
    if not (repeat := first_repeat(places)):
        return
    first, second = (rows[each] for each in repeat)
    year, _, age = places[repeat[0]]
    what = f"{year}" if cells.is_wide else f"age {age} in {year}"
    read = {n for role, columns in table.log.used.items() if role != "where" for n in columns}
    advice = "Remove one row, or add the two into one."
    for column in table.data_columns():
        if column not in read and table.rows[first].cell(column) != table.rows[second].cell(column):
            name = table.headings[column].reference
            advice = (
                f"They differ in column {table.headings[column].shown}. Add such rows with "
                f"{table.setting('sum_over', [*(source.sum_over or []), name])}, or keep them "
                f"apart with {table.setting('columns', {'fleet': name})}."
            )
            break
    raise table.error(f"both are for {what}. {advice}", row=(first, second))


def _width(table: Table, cells: Cells) -> int:
    """The step of the ages, which that of the years must equal."""
    groups = {age for age in cells.ages if not age.is_plus}
    labels, years = sorted({age.label for age in groups}), np.unique(table.years())
    if len(labels) < 2 or len(years) < 2:
        raise table.error("a cohort cannot be followed. Give at least two years and two ages.")
    width = labels[1] - labels[0]
    uneven = [pair for pair in pairwise(labels) if (pair[1] - pair[0]) % width]
    if uneven or {age.width for age in groups} - {None, width}:
        widths = sorted({age.width for age in groups if age.width} | {width})
        where = f"the ranges of ages are {listed(widths)} wide"
        if uneven:
            younger, older = uneven[0]
            where = f"the ages step by {width} at first, but then from {younger} to {older}"
        raise table.error(f"the groups have unequal widths: {where}. Give groups of one width.")
    steps = np.diff(years)
    if steps.min() != width or (steps % width).any():
        at = int(np.argmax(steps % width > 0))
        raise table.error(
            f"the groups have unequal widths: the ages step by {width}, but the years go from "
            f"{years[at]} to {years[at + 1]}. A cohort must move up one age group each period, so "
            "group years and ages alike."
        )
    return width


def _ages(table: Table, cells: Cells, width: int, oldest_tuned: int) -> Integers:
    """The label of each cell's group. A plus group joins the first group that it covers."""
    labels = np.array([age.label for age in cells.ages])
    is_plus = np.array([age.is_plus for age in cells.ages])
    present = np.unique(labels[~is_plus])
    absent = np.setdiff1d(np.arange(present[0], present[-1], width), present)
    if absent.size and (cells.is_wide or absent[0] <= oldest_tuned):
        raise table.error(
            f"age {absent[0]} is missing, or the groups have unequal widths. Give groups of one "
            "width, with 0 where nothing was caught."
        )
    if is_plus.any():
        youngest = labels[is_plus].min()
        if youngest <= max(oldest_tuned, present[-1]):
            raise table.error(
                f"the plus group {youngest}+ holds several cohorts, so it must be older than every "
                "other age and than model.oldest_tuned_age. Split it, or lower that setting."
            )
        labels[is_plus] = present[-1] + width * np.ceil((labels[is_plus] - present[-1]) / width)
        table.warn(
            f"the catch of {figure(cells.catches[is_plus].sum())} in the plus group {youngest}+ is "
            f"all taken at age {labels[is_plus].min()}. Give its ages singly if you can."
        )
    if not cells.is_wide:
        table.choose("An age that has no row in some year is taken to have no catch then.")
    return labels


def _check_periods(table: Table, width: int, series: Series, fleets: tuple[str, ...]) -> None:
    def gaps(years: set[int]) -> list[int]:
        return sorted(set(range(min(years), max(years), width)) - years)

    years = table.years().tolist()
    if missing := gaps(set(years)):
        raise table.error(
            f"the period {runs(missing)} is missing. Add its catches, or a row of zeros if nothing "
            "was caught."
        )
    by_series = defaultdict(set)
    for each, year in zip(series, years, strict=True):
        by_series[each].add(year)
    for (fleet, *parts), own in by_series.items():
        if missing := gaps(own):
            name = " ".join(map(str, [fleets[fleet], *parts]))
            table.warn(
                f"{quoted(name)} has no row for {runs(missing)}, which is taken as no catch. Add a "
                "row of zeros if that is right."
            )


def _first_age(table: Table, source: CatchAtAgeSource, ages: Integers, width: int) -> int:
    youngest, first = int(ages.min()), source.first_age
    if first is None or first == youngest:
        return youngest
    if first not in range(youngest, int(ages.max()), width):
        raise table.error(
            f"{table.setting('first_age', first)} is not among the table's ages, which run from "
            f"{youngest} to {ages.max()} in steps of {width}. Give one of the younger ones."
        )
    table.choose(f"Catches younger than {first} are left out.")
    return first


def _check_grouping(table: Table, source: CatchAtAgeSource, width: int) -> None:
    if source.group == 1:
        return
    setting, years = table.setting("group", source.group), table.years()
    if width > 1:
        raise table.error(
            f"{setting} joins single years and ages, but these come in groups of {width}. Remove "
            "it."
        )
    first, last = int(years.min()), int(years.max())
    if last - first + 1 < 2 * source.group:
        raise table.error(f"{setting} leaves fewer than two periods. Give a smaller number.")
    if spare := (last - first + 1) % source.group:
        raise table.error(
            f"{setting}: {first} to {last} does not divide into groups of equal width. Give "
            f"{table.setting('first_year', first + spare)} or "
            f"{table.setting('last_year', last - spare)}."
        )
    table.choose(
        f"Single years and ages are joined in groups of {source.group}, each named for its middle."
    )


def _check_size(table: Table, fleets: int, ages: int, periods: int) -> None:
    regroup = f"Join years and ages, as in {table.setting('group', 3)}."
    for count, most, noun, advice in (
        (fleets, MAX_FLEETS, "fleets", "Give several of them one name."),
        (ages, MAX_AGE_GROUPS, "ages", regroup),
        (periods, MAX_PERIODS, "periods", regroup),
    ):
        if count > most:
            raise table.error(f"there are {count:,} {noun}, and the limit is {most}. {advice}")


def _samples(table: Table, series: Series) -> Integers:
    """For each row, the first row of the same year, fleet and area."""
    first: dict[object, int] = {}
    pairs = zip(table.years().tolist(), series, strict=True)
    return np.array([first.setdefault(pair, row) for row, pair in enumerate(pairs)])


def _check_amounts(table: Table, cells: Cells, series: Series, kept: Floats) -> None:
    if not kept.any():
        raise table.error("every catch is zero. Give the numbers caught.")
    totals = np.bincount(_samples(table, series)[cells.rows], cells.catches)
    totals = totals[totals > 0]
    if np.allclose(totals, 1, atol=0.03):
        raise table.error(
            "each year's ages add up to 1, so they look like proportions. Multiply them by the "
            "year's catch."
        )
    if np.allclose(totals, 100, atol=3):
        table.warn(
            "each year's ages add up to about 100. If they are percentages, scale them to the "
            "year's catch."
        )


def _aged_by_row(table: Table, column: int, cells: Cells, series: Series) -> Floats:
    """Numbers that add up to each sample. A long table repeats the sample, or gives it by age."""
    aged = table.numbers(column, missing=True, minimum=0)
    caught = np.bincount(cells.rows, cells.catches)
    sample = _samples(table, series)
    least, most = np.full((2, len(aged)), np.nan)
    np.fmin.at(least, sample, aged)
    np.fmax.at(most, sample, aged)
    if not cells.is_wide and np.array_equal(least, most, equal_nan=True):
        table.choose("The number aged is taken as that of the whole year, and counted once.")
        is_first = sample == np.arange(len(aged))
        aged, caught = np.where(is_first, most, 0.0), np.bincount(sample, caught, len(aged))
    elif not cells.is_wide:
        table.choose("The numbers aged are taken as counts by age, and added up for each year.")
    table.refuse(
        aged > caught + 0.5 * len(set(cells.ages)),
        column,
        "the number aged, {cell}, is more than were caught. Correct it, or scale the ages up to "
        "the whole catch.",
    )
    return np.where(caught > 0, aged, np.nan_to_num(aged))
