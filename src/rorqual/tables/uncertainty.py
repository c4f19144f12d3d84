"""The uncertainty of each survey estimate, from a CV, a standard error, a variance or limits."""

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rorqual.tables.cells import as_number, is_missing
from rorqual.tables.checks.captions import level_in_captions
from rorqual.tables.conversion import IN_PERCENT, decimal_mark, numbers_in
from rorqual.tables.error_file import errors_by_year
from rorqual.tables.names import Heading, key
from rorqual.tables.survey_columns import kind_of_error, stray_uncertainty, uncertainty_columns
from rorqual.tables.survey_source import SurveySource
from rorqual.tables.table import Table
from rorqual.tables.wording import quoted, runs

Values = NDArray[np.float64]
_HALF_WIDTHS = {80: 1.2816, 90: 1.6449, 95: 1.96, 99: 2.5758}  # in standard errors, by level
# Each kind of column, in order of preference, and the form in which it states the error.
_FORMS = {"log_se": "log_se", "cv": "cv", "se": "se", "log_variance": "log_se", "variance": "se"}
_LEVEL = r"(?<![0-9.])(80|90|95|99)(?![0-9.])"
_SMALLEST_LIKELY_CV = 0.01
_LARGEST_PLAUSIBLE_CV = 3.0
_LARGEST_CV = 1000.0
_SMALLEST_CV = 1e-9
_DISAGREEMENT = 0.2  # in the logarithm, between two statements of one uncertainty
_INTERVAL = re.compile(r"[(\[]?(.+?)\s*(?:[-–—;]|to|,\s)\s*(.+?)[)\]]?")


class Uncertainty(NamedTuple):
    cv: Values  # NaN where a row gives none
    given: list[str]  # what each row gave: "cv", "se", "log_se", "interval" or ""


def read_uncertainty(
    table: Table, estimates: Values, source: SurveySource, required: bool
) -> Uncertainty:
    """Each row's first of log_se, cv, se, a variance and an interval, else the source's `cv`."""
    default_cv, decimal = source.cv, decimal_mark(table, table.require("estimate"))
    cv = np.full(len(table), np.nan)
    given = np.full(len(table), "", dtype=object)
    if source.errors is None:
        stating, rows = table, np.arange(len(table))
        columns = uncertainty_columns(table, table.require("estimate"))
    else:
        stating, rows, columns = errors_by_year(table, source.errors)
    cv[rows], given[rows] = _stated(stating, columns, estimates[rows], source.level, decimal)
    if stating is not table:
        table.log.warnings |= stating.log.warnings
        table.log.choices |= stating.log.choices

    absent = np.isnan(cv)
    if default_cv is not None and len(table):
        setting = table.setting("cv", default_cv)
        if not absent.any():
            raise table.error(
                f"{setting} is not needed: every row gives its uncertainty. Remove it."
            )
        cv[absent], given[absent] = default_cv, "cv"
        years = "every year" if absent.all() else runs(table.years()[absent].tolist())
        table.choose(f"A CV of {default_cv:g} is assumed for {years}.")
    elif required and absent.any():
        _refuse_absent(table, absent, columns)
    return Uncertainty(cv, given.tolist())


def _stated(
    table: Table, columns: dict[str, int], estimates: Values, level: int | None, decimal: str
) -> tuple[Values, NDArray[np.object_]]:
    cv = np.full(len(table), np.nan)
    given = np.full(len(table), "", dtype=object)
    for kind, form in _FORMS.items():
        if kind in columns and np.isnan(cv).any():
            stated = _as_cv(table, table.use(kind, columns[kind]), kind, estimates)
            given[np.isnan(cv) & ~np.isnan(stated)] = form
            cv = np.where(np.isnan(cv), stated, cv)
    if "se" in columns and "cv" in columns:
        _compare_with_standard_errors(table, columns["se"], cv * estimates)
    if columns.keys() & {"lower", "interval"} and (rest := np.isnan(cv)).any():
        cv[rest] = _from_interval(table.subset(rest), columns, estimates[rest], level, decimal)
        given[rest & ~np.isnan(cv)] = "interval"
    return cv, given


def _as_cv(table: Table, column: int, kind: str, estimates: Values) -> Values:
    heading = table.headings[column]
    in_percent = bool(IN_PERCENT.search(heading.name))
    if kind == "se" and in_percent:
        table.choose(f"Column {heading.shown} is a percentage of the estimate, and so a CV.")
        kind = "cv"
    values = numbers_in(table, column, percent=kind == "cv", bracketed=True)
    values[values == (-0.01 if in_percent else -1)] = np.nan
    # A spreadsheet shows 0.25 as 25%, and gives up the 0.25.
    if kind == "cv" and in_percent and 0 < np.nanmax(values, initial=0) < _SMALLEST_LIKELY_CV:
        raise table.error(
            "the heading says per cent, but the numbers look like fractions. Take the per cent "
            "out of the heading, or write 25 for a quarter.",
            column=column,
        )
    table.refuse(values <= 0, column, "{cell} is no measure of error. It must be more than 0.")
    error, form = np.sqrt(values) if kind.endswith("variance") else values, _FORMS[kind]
    with np.errstate(over="ignore"):
        cv = {"cv": error, "se": error / estimates, "log_se": np.sqrt(np.expm1(error**2))}[form]
    problem = "{cell} is out of all proportion to the estimate. Check the column's meaning."
    large = cv > _LARGEST_PLAUSIBLE_CV
    if kind == "cv" and large.sum() > np.count_nonzero(~np.isnan(cv)) / 2:
        table.refuse(
            large,
            column,
            "a CV of {cell} looks like a percentage or a standard error. Write 0.25 or 25% for a "
            f"quarter, or give {table.naming('se', column)}.",
        )
    table.refuse((cv > _LARGEST_CV) | (cv < _SMALLEST_CV), column, problem)
    if large.any():
        table.warn(
            f"the CV for {runs(table.years()[large].tolist())} is above {_LARGEST_PLAUSIBLE_CV:g}, "
            "so that estimate has almost no weight. Check that it is not a percentage."
        )
    if form == "se" and 0 < np.nanmax(cv, initial=0) < _SMALLEST_LIKELY_CV:
        table.warn(
            f"column {heading.shown} is read as a {'standard error' if kind == 'se' else kind} in "
            "animals, but gives a CV under 1%. If it is on the log scale, give "
            f"{table.naming(f'log_{kind}', column)}."
        )
    return cv


def _compare_with_standard_errors(table: Table, column: int, implied: Values) -> None:
    # The column is only a cross-check here, so a cell that is no number is passed over.
    readings = [[as_number(cell, mark) or np.nan for mark in ".,"] for cell in table.cells(column)]
    stated = np.array(readings).reshape(-1, 2)
    with np.errstate(all="ignore"):
        gap = np.fmin.reduce(np.abs(np.log(stated / implied[:, None])), axis=1)
    if (differs := gap > _DISAGREEMENT).any():
        table.warn(
            f"the CV and the standard error disagree for {runs(table.years()[differs].tolist())}. "
            "The CV is used; to use the other, give "
            f"{table.naming('se', column)}."
        )


def _from_interval(
    table: Table, columns: dict[str, int], estimates: Values, level: int | None, decimal: str
) -> Values:
    """The CV of the lognormal distribution that has this interval: 95%, unless it says."""
    if "lower" in columns:
        column = table.use("lower", columns["lower"])
        ends = (column, table.use("upper", columns["upper"]))
        lower, upper = (table.numbers(end, missing=True) for end in ends)
        lower[lower == -1] = upper[upper == -1] = np.nan
    else:
        column = table.use("interval", columns["interval"])
        table.refuse_faults(column)
        lower, upper = np.array([_ends(cell, decimal) for cell in table.cells(column)]).T
    stated = ~np.isnan(lower) | ~np.isnan(upper)
    sound = (lower > 0) & (lower <= estimates) & (estimates <= upper) & (lower < upper)
    table.refuse(
        stated & ~(sound & (upper < 1e6 * lower)),
        column,
        "the interval at {cell} must have two positive ends with the estimate between them. "
        "Correct it, or give a CV.",
    )
    level = level or _level(table, table.headings[column])
    log_se = np.log(upper / lower) / (2 * _HALF_WIDTHS[level])
    if stated.any():
        table.choose(f"Intervals are taken as {level}% intervals of a lognormal distribution.")
    if (lopsided := np.abs(np.log(estimates / np.sqrt(lower * upper))) > log_se / 2).any():
        table.warn(
            f"the estimate for {runs(table.years()[lopsided].tolist())} is far from the middle of "
            "its interval on the log scale, so the CV drawn from it is rough. Give a CV if you can."
        )
    return np.sqrt(np.expm1(log_se**2))


def _level(table: Table, lower: Heading) -> int:
    """The per cent that an interval covers, from the heading of its lower end or the captions."""
    if said := re.search(_LEVEL, lower.name) or re.search(rf"{_LEVEL} ?%", lower.over):
        return int(said[1])
    if key(lower.name) in ("5", "q5", "q05", "p5", "p05"):
        return 90
    level, text = level_in_captions(table) or (95, "")
    if level != 95:
        table.warn(
            f"the limits are taken as {level}% limits, not the usual 95%, because of the words "
            f"{quoted(text)}. If that is right, say so with {table.setting('level', level, 95)}."
        )
    return level


def _ends(cell: str, decimal: str) -> tuple[float, float]:
    """The ends of "7,100-9,400" or "(7100, 9400)"; zeros, to be refused, if it is no interval."""
    if is_missing(cell):
        return np.nan, np.nan
    match = _INTERVAL.fullmatch(cell) if len(cell) < 100 else None
    if not match:
        return 0.0, 0.0
    return as_number(match[1], decimal) or 0.0, as_number(match[2], decimal) or 0.0


def _refuse_absent(table: Table, absent: NDArray[np.bool_], columns: dict[str, int]) -> None:
    assume = f"assume a CV, as in {table.setting('cv', 0.2)}"
    if columns:
        raise table.error(
            f"the estimate has no CV, standard error or interval. Fill one in, or {assume}.",
            row=tuple(np.flatnonzero(absent).tolist()),
        )
    if stray := stray_uncertainty(table):
        kinds = [kind_of_error(table.headings[column]) or "" for column in stray]
        is_clear = sorted(kinds) == ["lower", "upper"] or (len(kinds) == 1 and kinds[0] in _FORMS)
        named = dict(zip(kinds, map(table.reference, stray), strict=True))
        raise table.error(
            f"it is unclear whether column {table.shown(stray, 'or')} goes with the estimates in "
            f"column {table.headings[table.require('estimate')].shown}. Say so, as in "
            f"{table.setting('columns', named if is_clear else {kinds[0] or 'cv': 'NAME'})}, or "
            f"{assume}."
        )
    raise table.error(
        f"no column is known to hold a CV, a standard error or an interval. "
        f"{table.describe_columns()} Either {assume}, or say which column it is, as in "
        f"{table.setting('columns', {'cv': 'NAME'})}. If the errors are in another file, name it "
        "in the setting errors."
    )
