"""Columns that part a table of surveys into several series."""

import numpy as np
from numpy.typing import NDArray

from rorqual.tables import usual_names as usual
from rorqual.tables.checks.labels import Codes, Groups, combined, glance, groups_in
from rorqual.tables.selection import choosing, mixed_columns, refuse_mixture
from rorqual.tables.table import Table
from rorqual.tables.wording import listed, quoted, runs

Values = NDArray[np.float64]
_FASTEST_TREND = 0.12  # a year; a steeper step between groups is no growth
_LEAST_RATIO, _LEAST_RATIO_FOR_ONE_ROW = 1.5, 3.0
_LEAST_LOG_SE, _UNKNOWN_LOG_SE = 0.1, 0.2
_CHANCE = 0.001


def refuse_named_series(table: Table, estimate: int) -> None:
    """A column headed as the stock, area or series must be settled before anything is read."""
    summed = table.log.used.get("sum_over", [])
    for column, labels in mixed_columns(table, usual.SERIES).items():
        # An area in square miles is no label, but areas numbered 1, 2 and 3 are.
        is_quantity = table.is_numeric(column) and any(len(cell) > 2 for cell in labels)
        if column != estimate and column not in summed and not is_quantity:
            is_stock = column in table.matching(*usual.STOCK)
            refuse_mixture(table, column, labels, "" if is_stock else _advice(table, column))


def label_columns(table: Table) -> list[int]:
    """The columns that could tell rows apart: of text, or of a few whole numbers."""
    chosen = [n for role in ("where", "sum_over") for n in table.log.used.get(role, [])]
    found = []
    for column in dict.fromkeys([*chosen, *table.unused_columns()]):
        count = len(groups_in(table, column).labels)
        is_code = count <= len(table) / 2 and not (glance(table, column) % 1 > 0).any()
        if count > 1 and (column in chosen or is_code or not table.is_numeric(column)):
            found.append(column)
    return found


def doubt_series(table: Table, estimates: Values, cv: Values) -> None:
    """Doubts the first column whose groups repeat the years, differ in level or name methods."""
    summed = table.log.used.get("sum_over", [])
    years = table.years()
    places = combined([years, *(groups_in(table, column).codes for column in summed)])
    log_se = np.maximum(np.nan_to_num(np.sqrt(np.log1p(cv**2)), nan=_UNKNOWN_LOG_SE), _LEAST_LOG_SE)
    for column in label_columns(table):
        if column in summed:
            continue
        groups, heading = groups_in(table, column), table.headings[column]
        is_chosen = column in table.log.used.get("where", [])
        is_note = column in table.matching(*usual.NOTES) or "" in groups.labels
        shared = _shared_years(years, places, groups.codes)
        sizes = np.bincount(groups.codes)
        is_telling = is_chosen or _is_area(table, column)
        is_usual = len(shared) > 1 or (len(shared) * 2 >= len(set(years)) and not is_note)
        if shared and (is_telling or (is_usual and not (is_note and sizes.min() < 2))):
            seen = f"repeat {runs(shared)}"
        elif is_chosen:
            continue
        elif column in table.matching(*usual.METHOD) and len(set(groups.labels) - {""}) > 1:
            seen = "may not be comparable"
        elif not summed and (ratio := _step(years, estimates, log_se, groups, is_note)):
            seen = f"differ in level by a factor of {ratio:.2g}"
        else:
            continue
        table.warn(
            f"estimates with different values of {heading.shown} "
            f"({listed(map(quoted, groups.labels))}) {seen}, but are read as one series. "
            f"{_advice(table, column)}",
            "series",
        )
        return


def _advice(table: Table, column: int) -> str:
    """Areas of one year are parts to add. Labels that never share a year may be one series."""
    labels, codes = groups_in(table, column)
    labels = [label for label in labels if label]
    choose = f"one, as in {choosing(table, column, labels)}" if labels else "one"
    year = groups_in(table, table.year_column()).codes
    if not _shared_years(year, year, codes):
        return f"Choose {choose}. If all are of the same animals, list them all there."
    if not _is_area(table, column):
        return f"Choose {choose}. If they are parts of one stock, name the column in sum_over."
    summed = [table.reference(each) for each in [*table.log.used.get("sum_over", []), column]]
    return (
        f"If they are different stocks, choose {choose}. If they are parts of one, add them with "
        f"{table.setting('sum_over', summed)}."
    )


def _is_area(table: Table, column: int) -> bool:
    return bool(usual.AREA_WORDS & set(table.headings[column].words))


def _shared_years(years: Codes, places: Codes, codes: Codes) -> list[int]:
    """The years in which rows that are otherwise alike have different labels."""
    pairs = np.unique([places, codes], axis=1)
    mixed = np.flatnonzero(np.bincount(pairs[0]) > 1)
    return sorted(set(years[np.isin(places, mixed)].tolist()))


def _step(
    years: Codes, estimates: Values, log_se: Values, groups: Groups, is_note: bool
) -> float | None:
    """The ratio of the highest group to the lowest, if a trend and chance cannot explain it."""
    sizes = np.bincount(groups.codes)
    has_pairs = np.count_nonzero(sizes > 1) > 1
    if len(sizes) > len(years) * 2 / 3 or (is_note and not has_pairs):
        return None
    logs, weights = np.log(estimates), log_se**-2.0
    together = _fit(years, logs, weights, 0 * groups.codes)[0]
    apart, levels = _fit(years, logs, weights, groups.codes)
    ratio = float(np.exp(np.ptp(levels[sizes > 1] if has_pairs and is_note else levels)))
    if ratio < (_LEAST_RATIO if sizes.min() > 1 else _LEAST_RATIO_FOR_ONE_ROW):
        return None
    from scipy.special import chdtri  # slow to import, and seldom reached

    scatter = max(1.0, apart / max(len(years) - len(sizes) - 1, 1))
    is_clear = together - apart > max(scatter * chdtri(len(sizes) - 1, _CHANCE), together * 2 / 3)
    return ratio if is_clear else None


def _fit(years: Codes, logs: Values, weights: Values, codes: Codes) -> tuple[float, Values]:
    """The chi-square about parallel lines, one for each group, and the height of each."""

    def means(values: np.ndarray) -> Values:
        return np.asarray(np.bincount(codes, weights * values) / np.bincount(codes, weights))

    time, size = years - means(years)[codes], logs - means(logs)[codes]
    slope = np.sum(weights * time * size) / max(np.sum(weights * time**2), 1e-9)
    slope = np.clip(slope, -_FASTEST_TREND, _FASTEST_TREND)
    misfit = float(np.sum(weights * (size - slope * time) ** 2))
    return misfit, means(logs - slope * (years - years.min()))
