"""A table of search effort and counts by year, area and sighting conditions."""

import numpy as np
import pandas as pd

from rorqual import size_limits
from rorqual.analyses.surveys.inputs.classes import read_classes
from rorqual.analyses.surveys.inputs.settings import StrataSource
from rorqual.analyses.surveys.method.strata import AREA, COVARIATE, YEAR, Strata
from rorqual.errors import InputError
from rorqual.kernels.arrays import Floats
from rorqual.tables.checks.total_rows import without_total_rows
from rorqual.tables.reader import open_table, read_table
from rorqual.tables.reading import Reading
from rorqual.tables.selection import mixed_columns, refuse_mixture
from rorqual.tables.source import TableSource
from rorqual.tables.table import Table, first_repeat
from rorqual.tables.wording import counted, listed, quoted

_USUAL = {
    "effort": ("km", "effort km", "km flown", "km surveyed", "distance", "length", "nmi", "hours"),
    "animals": ("individuals", "whales", "porpoises", "dolphins", "count", "counts"),
    "sightings": ("groups", "schools", "pods", "detections"),
    AREA: ("stratum", "region", "block", "subarea"),
}
_ROLES = (YEAR, COVARIATE, *_USUAL)
_LARGEST = 1e12  # of effort and counts, and the inverse of the least effort


def is_of_sightings(source: TableSource) -> bool:
    """Unless the table lacks effort, and has no count of animals without an error beside it."""
    table = open_table(source, "survey")
    if table.has("effort", *_USUAL["effort"]):
        return True
    return table.has("animals", *_USUAL["animals"]) and not any(map(table.has, ("cv", "se")))


def read_strata(source: StrataSource, *, counts: bool = True) -> tuple[Strata, Reading]:
    """Without `counts` only the effort is read, and no animal is taken as seen."""
    table = read_table(source, "survey")
    for column, stocks in mixed_columns(table, ("species", "stock")).items():
        refuse_mixture(table, column, stocks)
    conditions = _locate_named(table, source)
    table.year_column()
    for role in _USUAL:
        table.named(role)  # the user may name columns that this analysis has no use for
    if counts and not table.has("animals", *_USUAL["animals"]):
        raise InputError(
            f"{table.absence('animals')} For the power of a survey that has no counts yet, give "
            "the settings of [power.assumed]."
        )
    counted_roles = ["animals"] * counts
    if counts and table.has("sightings", *_USUAL["sightings"]):
        counted_roles.append("sightings")
    table = _with_effort(table, counted_roles)

    has_areas = AREA in table.log.used or table.has(AREA, *_USUAL[AREA])
    labelled = [table.require(AREA, *_USUAL[AREA])] if has_areas else []
    # Planned efforts are round numbers, and may add up by chance.
    seen = table.numbers("animals") if counts else np.zeros(len(table))
    kept = without_total_rows(table, [*labelled, *conditions.values()], seen)
    table = table.keep(kept, "totals of other rows")

    rows = pd.DataFrame({YEAR: table.years()})
    if has_areas:
        rows[AREA] = read_classes(table, table.require(AREA, *_USUAL[AREA]), is_area=True)
    for name, column in conditions.items():
        rows[name] = read_classes(table, column)
    keys = list(rows.columns)
    rows["effort"] = table.numbers("effort", minimum=1 / _LARGEST, maximum=_LARGEST)
    for role in counted_roles:
        rows[role] = table.numbers(role, minimum=0, maximum=_LARGEST)
    if "sightings" in rows:
        _check_sightings(table, rows["animals"].to_numpy())
    if counts and source.covariate is not None:
        rows[COVARIATE] = table.numbers(COVARIATE, minimum=-_LARGEST, maximum=_LARGEST)
    _refuse_shared_columns(table)
    rows = _one_row_a_stratum(table, rows, keys, pool=source.pool)
    _check_size(table, rows, keys)
    if COVARIATE in rows and np.ptp(rows[COVARIATE]) <= 1e-9 * rows[COVARIATE].abs().max():
        raise table.error(
            "the covariate is the same in every row, so it can explain nothing. Remove the "
            "setting covariate.",
            column=COVARIATE,
        )

    def values(role: str) -> Floats | None:
        return rows[role].to_numpy(float) if role in rows else None

    strata = Strata(
        year=rows[YEAR].to_numpy(),
        effort=rows["effort"].to_numpy(float),
        animals=rows["animals"].to_numpy(float) if counts else np.zeros(len(rows)),
        factors={name: pd.Categorical(rows[name]) for name in keys[1:]},
        sightings=values("sightings"),
        covariate=values(COVARIATE),
    )
    clean = rows.astype(dict.fromkeys(keys[1:], str))
    return strata, table.reading(clean, "animals" if counts else None)


def _locate_named(table: Table, source: StrataSource) -> dict[str, int]:
    """The column of each condition. That of the covariate is logged under its role."""
    conditions = {}
    for name in source.conditions:
        setting = table.setting("conditions", source.conditions)
        if name.casefold() in _ROLES:
            raise table.error(
                f"{setting}: {quoted(name)} has a part of its own in the model, and is no "
                "sighting condition. Remove it from the list."
            )
        conditions[name] = table.use(name, table.locate(name, setting))
    if source.covariate is not None:
        setting = table.setting("covariate", source.covariate)
        table.use(COVARIATE, table.locate(source.covariate, setting))
    return conditions


def _refuse_shared_columns(table: Table) -> None:
    used = [(role, n) for role, found in table.log.used.items() for n in found]
    used = [(role, n) for role, n in used if role not in ("", "where")]
    if repeat := first_repeat([column for _, column in used]):
        (first, column), (second, _) = (used[position] for position in repeat)
        raise table.error(
            f"it is read both as {first} and as {second}. Give each a column of its own.",
            column=column,
        )


def _with_effort(table: Table, counted_roles: list[str]) -> Table:
    """A row with no effort says nothing; one with effort and no animals is data."""
    effort = table.numbers("effort", *_USUAL["effort"], missing=True, minimum=0)
    searched = effort > 0
    for role in counted_roles:
        table.refuse(
            ~searched & (table.numbers(role, *_USUAL[role], missing=True) > 0),
            table.require("effort"),
            f"this row has {role} but no effort. Fill in the effort, or remove the row.",
        )
        table.refuse(
            searched & np.isnan(table.numbers(role, missing=True)),
            table.require(role),
            "the count is missing. Write 0 if nothing was seen, or remove the row.",
        )
    if not searched.any():
        raise table.error("no row has any effort. Check the column's meaning.", column="effort")
    return table.keep(searched, "no effort")


def _check_sightings(table: Table, animals: Floats) -> None:
    sightings = table.integers("sightings")
    table.refuse(
        (sightings > animals) | ((sightings == 0) & (animals > 0)),
        table.require("sightings"),
        "{cell} sightings do not fit the animals of this row. A sighting is one group of one or "
        "more animals: check that the two columns are not swapped.",
    )


def _one_row_a_stratum(
    table: Table, rows: pd.DataFrame, keys: list[str], *, pool: bool
) -> pd.DataFrame:
    """Sorted, so that the order of the file's rows cannot change a result."""
    repeat = first_repeat(list(rows[keys].itertuples(index=False, name=None)))
    if repeat is None:
        return rows.sort_values(keys, ignore_index=True)
    if not pool:
        same = listed(f"{key} {rows[key].iloc[repeat[0]]}" for key in keys)
        raise table.error(
            f"both are for {same}. If another column tells them apart, list it in conditions or "
            f"name it as the area. To add such rows together, give {table.setting('pool', True)}. "
            f"{table.describe_columns()}",
            row=repeat,
        )
    if COVARIATE in rows:
        rows[COVARIATE] *= rows["effort"]
    pooled = rows.groupby(keys, observed=True).sum().reset_index()
    if COVARIATE in rows:
        pooled[COVARIATE] /= pooled["effort"]
        table.choose("The covariate of pooled rows is its mean, weighted by effort.")
    table.choose(f"{counted(len(rows), 'row')} are pooled into {len(pooled):,}.")
    return pooled


def _check_size(table: Table, rows: pd.DataFrame, keys: list[str]) -> None:
    first, last = rows[YEAR].min(), rows[YEAR].max()
    if last - first > size_limits.MAX_STRATUM_YEARS:
        raise table.error(
            f"the surveys run from {first} to {last}, and the limit is "
            f"{size_limits.MAX_STRATUM_YEARS} years. Look for a mistyped year, or give first_year "
            "and last_year."
        )
    if len(rows) > size_limits.MAX_STRATA:
        raise table.error(
            f"there are {len(rows):,} combinations of {listed(keys)}, and the limit is "
            f"{size_limits.MAX_STRATA:,}. Use fewer conditions or classes."
        )
