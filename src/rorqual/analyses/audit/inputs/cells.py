"""Tables with a row for each time and place: limits, totals and observers' samples."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from rorqual.analyses.audit.inputs.labels import read_labels
from rorqual.analyses.audit.inputs.records import Fault
from rorqual.analyses.audit.inputs.settings import CellsSettings, SeriesSettings, TotalsSettings
from rorqual.analyses.audit.method.samples import REPORTED_SEXES, SAMPLE_SEXES
from rorqual.analyses.audit.method.totals import under_suspicion
from rorqual.settings.schema import suggestion
from rorqual.tables.cells import is_missing
from rorqual.tables.names import folded
from rorqual.tables.reader import read_table
from rorqual.tables.reading import Reading
from rorqual.tables.table import Table, first_repeat
from rorqual.tables.wording import runs

_REPORTED = ("reported", "reported total")
_PERCENT_FEMALE = ("reported_percent_female", "reported pct female")
_ANSWERS = dict.fromkeys(("1", "1.0", "true", "yes", "y"), True)
_ANSWERS |= dict.fromkeys(("0", "0.0", "false", "no", "n"), False)
_MOST_WHALES = 1e9


@dataclass(frozen=True)
class Cells:
    """`labels` are the columns of `rows` that name a cell. `series` are the rows to correct."""

    rows: pd.DataFrame
    labels: list[str]
    reading: Reading
    series: pd.DataFrame | None = None


def read_limits(source: CellsSettings, name: str) -> Cells:
    table, rows, labels = _open(source, name, by_year=True)
    rows["reported"] = _counts(table, *_REPORTED, missing=False)
    rows["catch_limit"] = _counts(table, "catch_limit", "limit", "quota", missing=False)
    return Cells(rows, labels, table.reading(rows))


def read_totals(source: TotalsSettings, name: str, fault: Fault) -> Cells:
    table, rows, labels = _open(source, name, by_year=True)
    rows["reported"], rows["reference"] = _counts(table, *_REPORTED), _counts(table, "reference")
    rows["complete"] = True
    if table.has("complete"):
        answers = [folded(cell) for cell in table.text("complete")]
        wrong = [answer not in _ANSWERS for answer in answers]
        table.refuse(wrong, table.require("complete"), "{cell} is not 1 or 0. Correct it.")
        rows["complete"] = [_ANSWERS[answer] for answer in answers]
    _require_a_pair(table, rows, "reference")
    series = None if source.series is None else _series_rows(table, rows, source.series, fault)
    return Cells(rows, labels, table.reading(rows), series)


def read_samples(source: CellsSettings, name: str) -> Cells:
    table, rows, labels = _open(source, name, by_year=False)
    _read_total_and_sexes(table, rows, ("sampled",), SAMPLE_SEXES)
    _read_total_and_sexes(table, rows, _REPORTED, REPORTED_SEXES)
    if "reported_females" not in rows and table.has(*_PERCENT_FEMALE):
        percent = _read_percent_female(table)
        known = percent[~np.isnan(percent)]
        females = np.floor(rows["reported"] * percent / 100 + 0.5)
        rows["reported_males"], rows["reported_females"] = rows["reported"] - females, females
        last_digit = next((step for step in (1, 0.1) if _multiples(known, step)), 0.01)
        rows["leeway"] = np.floor(rows["reported"] * last_digit / 200 + 0.5)
    _require_a_pair(table, rows, "sampled")
    return Cells(rows, labels, table.reading(rows.drop(columns="leeway", errors="ignore")))


def _read_percent_female(table: Table) -> np.ndarray:
    cells = table.text(*_PERCENT_FEMALE, missing=True)
    if all(cell.endswith("%") or is_missing(cell) for cell in cells):
        shares = table.numbers(*_PERCENT_FEMALE, missing=True, minimum=0, maximum=1, percent=True)
        return np.round(100 * shares, 10)
    percent = table.numbers(*_PERCENT_FEMALE, missing=True, minimum=0, maximum=100)
    if 0 < np.nanmax(percent, initial=0) <= 1:
        message = "no value is above 1, so these look like fractions. Give percentages."
        raise table.error(message, column=_PERCENT_FEMALE[0])
    return percent


def _multiples(values: np.ndarray, step: float) -> bool:
    return np.allclose(values / step, np.round(values / step), rtol=0, atol=1e-6)


def _open(
    source: CellsSettings, name: str, *, by_year: bool
) -> tuple[Table, pd.DataFrame, list[str]]:
    table = read_table(source, name)
    rows = read_labels(table, source.labels)
    if "year" not in rows and (by_year or "year" in source.labels):
        rows["year"] = table.years()
    if rows.columns.empty:
        rows["line"] = table.lines
    if repeat := first_repeat(list(rows.itertuples(index=False, name=None))):
        raise table.error(
            f"both have the same {', '.join(rows.columns)}. Remove one, or name the column that "
            'tells them apart, as in labels = ["vessel"].',
            row=repeat,
        )
    return table, rows, list(rows.columns)


def _counts(table: Table, role: str, *usual: str, missing: bool = True) -> np.ndarray:
    return table.numbers(role, *usual, missing=missing, minimum=0, maximum=_MOST_WHALES)


def _read_total_and_sexes(
    table: Table, rows: pd.DataFrame, total: tuple[str, ...], sexes: list[str]
) -> None:
    """A total may exceed its sexes, since some whales go unsexed."""
    if not any(map(table.has, sexes)):
        rows[total[0]] = _counts(table, *total)
        return
    males, females = (_counts(table, sex) for sex in sexes)
    rows[total[0]] = _counts(table, *total) if table.has(*total) else males + females
    rows[sexes[0]], rows[sexes[1]] = males, females
    if table.has(*total):
        problem = "{cell} is less than its males and females together. Correct it."
        table.refuse(rows[total[0]] < males + females, table.require(*total), problem)
        rows[total[0]] = rows[total[0]].fillna(pd.Series(males + females))
        if sexes == REPORTED_SEXES:  # any unsexed whale of the return may be of either sex
            rows["leeway"] = rows["reported"] - males - females


def _require_a_pair(table: Table, rows: pd.DataFrame, other: str) -> None:
    if rows.dropna(subset=["reported", other]).empty:
        raise table.error(f"no row has both a reported and a {other} count. Give at least one.")


def _series_rows(
    table: Table, rows: pd.DataFrame, given: SeriesSettings, fault: Fault
) -> pd.DataFrame:
    """The rows of one species, each of which must have its return."""
    species = list(rows["species"].unique()) if "species" in rows else []
    chosen = [
        each for each in species if not given.species or folded(given.species) == folded(each)
    ]
    if len(chosen) > 1 or (given.species and not chosen):
        advice = suggestion(given.species or "", species, "species")
        raise fault(("series", "species"), f"a series is of one species in the table. {advice}")
    if given.months and "month" not in rows:
        raise fault(("series", "months"), "the table has no month column. Add it, or remove this.")
    wanted = rows["species"].isin(chosen) if chosen else pd.Series(True, rows.index)
    problem = "a series needs every return. Fill this one in, with 0 if none was made."
    table.refuse(wanted & rows["reported"].isna(), table.require("reported"), problem)
    rows = rows[wanted]
    suspect = rows[under_suspicion(rows, given.months or ())]
    if suspect.empty:
        raise fault(
            ("series",), "no row chosen has a reference count. Check the species and months."
        )
    lowered = suspect[~suspect["complete"] & (suspect["reference"] < suspect["reported"])]
    if len(lowered):
        table.warn(
            f"an incomplete reference lowers the series in {runs(sorted(set(lowered['year'])))}. "
            "Leave those months out of the series, or empty their reference."
        )
    if gaps := sorted(set(range(rows["year"].min(), rows["year"].max())) - set(rows["year"])):
        table.warn(f"the series lacks {runs(gaps)}. A stock file would take their catch as zero.")
    return rows
