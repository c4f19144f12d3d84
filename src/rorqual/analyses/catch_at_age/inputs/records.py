"""Records of single whales, of which some were aged, as a table of catch at age."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from rorqual.analyses.catch_at_age.inputs.ages import AGE_NAMES
from rorqual.analyses.catch_at_age.inputs.catch_table import (
    CatchTable,
    fleets_of,
    read_catch_table,
)
from rorqual.analyses.catch_at_age.inputs.cells import CatchAtAgeSource
from rorqual.analyses.catch_at_age.inputs.vpa_settings import BlockSettings, RecordsSource
from rorqual.analyses.catch_at_age.method.ageing import Aged, shares_by_sex, spread_over_ages
from rorqual.errors import InputError
from rorqual.kernels.arrays import Floats
from rorqual.size_limits import MAX_AGE, MAX_FLEETS
from rorqual.tables import usual_names as usual
from rorqual.tables.cells import as_number, is_missing
from rorqual.tables.names import folded
from rorqual.tables.reader import read_table
from rorqual.tables.selection import mixed_columns, refuse_mixture
from rorqual.tables.table import Table
from rorqual.tables.wording import figure, runs

_LENGTH_NAMES = ("body length", "total length", "len", "length m", "length ft", "lengde", "体長")
_COUNT_NAMES = ("counts", "frequency", "freq", "n")
_AREA_NAMES = (*usual.STOCK, "area", "subarea", "region")
_SEXES = {
    **dict.fromkeys((*usual.SEXES["female"], "♀"), 1.0),
    **dict.fromkeys((*usual.SEXES["male"], "♂"), 0.0),
    **dict.fromkeys((*usual.SEXES["unknown"], "?"), np.nan),
}
_MUCH_BORROWED = 0.1


def read_records(
    source: RecordsSource, blocks: Mapping[str, BlockSettings], oldest_tuned_age: int
) -> tuple[CatchTable, Aged]:
    table = read_table(source, "records")
    whales = _whales(table, source)
    aged = _aged(table, source, blocks, whales)
    by_age = CatchAtAgeSource(file=aged.matrix, first_age=source.first_age, group=source.group)
    try:
        catches = read_catch_table(by_age, oldest_tuned_age)
    except InputError as error:
        raise InputError(error.problem, place=table.origin, remedies=error.remedies) from None
    for choice in catches.reading.choices:
        table.choose(choice)
    return replace(catches, reading=table.reading(catches.reading.table, "catch")), aged


def _whales(table: Table, source: RecordsSource) -> pd.DataFrame:
    years, (fleets, fleet_of) = table.years(), fleets_of(table)
    if len(fleets) > MAX_FLEETS:
        raise table.error(
            f"there are {len(fleets):,} fleets, and the limit is {MAX_FLEETS}. Give several of "
            "them one name."
        )
    setting = table.setting("sum_over", source.sum_over)
    summed = [table.use("sum_over", table.locate(each, setting)) for each in source.sum_over or []]
    for column, values in mixed_columns(table, _AREA_NAMES).items():
        if column not in summed:
            refuse_mixture(table, column, values)
    whales = pd.DataFrame({"fleet": np.array(fleets)[fleet_of], "year": years})
    whales = whales.assign(age=_ages(table), female=_sexes(table), length=np.nan, count=1.0)
    if table.has("length", *_LENGTH_NAMES):
        lengths = table.numbers("length", *_LENGTH_NAMES, missing=True, maximum=1e5)
        problem = "{cell} is not a length. Leave the cell empty if the whale was not measured."
        table.refuse(lengths <= 0, table.require("length"), problem)
        whales["length"] = lengths
    if table.has("count", *_COUNT_NAMES):
        whales["count"] = table.numbers("count", *_COUNT_NAMES, minimum=0, maximum=1e9)
        table.choose(f"Column {table.headings[table.require('count')].shown} counts the whales.")
    return whales


def _ages(table: Table) -> Floats:
    column = table.require("age", *AGE_NAMES)
    ages = table.numbers(column, missing=True)
    problem = "{cell} is not an age. Leave the cell empty if the age was not read."
    table.refuse((ages < 0) | (ages > MAX_AGE), column, problem)
    read = np.unique(ages[~np.isnan(ages)])
    if not read.size:
        raise table.error("no whale has an age. Fill in those that were read.", column=column)
    if (read % 1).any():
        table.choose("Ages are rounded down to completed years.")
    if read.size > 1 and read[-1] == 99 and read[-2] < 80:
        table.warn(
            f"some whales are aged 99, and the next oldest is {figure(read[-2])}. If 99 means that "
            "the age was not read, empty those cells."
        )
    return np.floor(ages)


def _sexes(table: Table) -> Floats:
    """1 for one sex, 0 for the other and NaN if unknown. Both are aged in the same way."""
    if not table.has("sex", "gender"):
        table.choose("There is no column of sexes, so they are aged together.")
        return np.full(len(table), np.nan)
    cells = table.text("sex", "gender", missing=True)
    known = {cell: np.nan for cell in set(cells) if is_missing(cell)}
    known |= {cell: _SEXES[folded(cell)] for cell in set(cells) if folded(cell) in _SEXES}
    codes = {cell: as_number(cell) for cell in set(cells) - known.keys()}
    if codes and np.isnan(list(known.values())).all() and set(codes.values()) <= {0, 1, 2}:
        sexes = {1: 0.0, 2: 1.0, 0: np.nan} if 2 in codes.values() else {0: 0.0, 1: 1.0}
        known |= {cell: sexes[int(code or 0)] for cell, code in codes.items()}
        if 2 in codes.values():
            table.choose("The sex 1 is read as male, 2 as female and 0 as unknown.")
    problem = "{cell} is not a sex. Write F or M, or leave the cell empty."
    table.refuse([cell not in known for cell in cells], table.require("sex"), problem)
    return np.array([known[cell] for cell in cells])


def _aged(
    table: Table, source: RecordsSource, blocks: Mapping[str, BlockSettings], whales: pd.DataFrame
) -> Aged:
    first = min(whales["year"].min(), source.first_year or np.inf)
    years = range(int(first), int(max(whales["year"].max(), source.last_year or 0)) + 1)
    fleets, oldest = list(whales["fleet"].unique()), int(whales["age"].max())
    if unrecorded := sorted(set(years) - set(whales["year"])):
        table.warn(
            f"no whale is recorded in {runs(unrecorded)}, which is taken as no catch. If that is "
            "right, add a row with a count of 0 for each year."
        )
    catches = np.zeros((len(fleets), len(years), oldest + 1))
    number_aged, borrowed = np.zeros(catches.shape[:2]), 0.0
    for _, rows in whales.groupby(["fleet", "year"], sort=False):
        fleet, year = rows["fleet"].iloc[0], int(rows["year"].iloc[0])
        place = fleets.index(fleet), years.index(year)
        period = year - place[1] % source.group + (source.group - 1) // 2
        length_class = _length_class(blocks, fleet, period, is_only=len(fleets) == 1)
        counts, ages, lengths, female = rows[["count", "age", "length", "female"]].to_numpy().T
        for sex, own in shares_by_sex(counts, female).items() if counts.any() else ():
            spread = spread_over_ages(own, ages, lengths, length_class, oldest)
            if spread is None:
                whose = f" by {fleet}" * (len(fleets) > 1)
                raise _none_aged(table, f"{sex}s caught{whose} in {year}", own, ages, rows.index[0])
            catches[place] += spread[0]
            borrowed += spread[1]
        serves = ~np.isnan(ages if length_class is None else ages + lengths)
        number_aged[place] = counts[serves].sum()
    if not catches.any():
        raise table.error("every count is zero. Give the numbers caught.")
    share = borrowed / catches.sum()
    if any(block.length_class_in_use for block in blocks.values()):
        _report_borrowing(table, share)
    youngest = int(whales["age"].min()) if source.first_age is None else source.first_age
    kept = range(min(youngest, int(whales["age"].min())), oldest + 1)
    index = pd.MultiIndex.from_product([fleets, years], names=["fleet", "year"])
    by_age = catches[..., kept].reshape(len(index), -1)
    matrix = pd.DataFrame(by_age, index, [f"age {age}" for age in kept])
    matrix.insert(0, "number_aged", number_aged.ravel())
    return Aged(matrix.copy().reset_index(), float(share))


def _length_class(
    blocks: Mapping[str, BlockSettings], fleet: str, period: int, *, is_only: bool
) -> float | None:
    """That of the fleet's block which holds the period, or is nearest to it; None for scaling."""

    def years_away(block: BlockSettings) -> int:
        return max((block.first_year or period) - period, period - (block.last_year or period), 0)

    own = [
        block
        for name, block in blocks.items()
        if is_only or folded(block.fleet or name) == folded(fleet)
    ]
    return min(own, key=years_away).length_class_in_use if own else None


def _none_aged(table: Table, whales: str, counts: Floats, ages: Floats, row: int) -> InputError:
    if counts[~np.isnan(ages)].any():
        return table.error(
            f"none of the {whales} has both an age and a length, which a key needs. Add their "
            'lengths, or give the block ageing = "scaled".',
            row=row,
        )
    return table.error(
        f"none of the {figure(counts.sum())} {whales} was aged, so they cannot be spread over the "
        "ages. Add an age, or empty their sex so that they are shared among the rest, or cut the "
        "year off with first_year or last_year.",
        row=row,
    )


def _report_borrowing(table: Table, share: float) -> None:
    fact = f"{share:.1%} of the catch is in length classes with no whale aged"
    table.choose(f"{fact}, and takes the ages of the nearest class.")
    if share > _MUCH_BORROWED:
        table.warn(
            f"{fact}, and borrows the ages of another class. Check that length_class is in the "
            "unit of the lengths, and widen it if it is."
        )
