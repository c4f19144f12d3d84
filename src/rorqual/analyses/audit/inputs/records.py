"""A table of individual catches, with its rules."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from rorqual.analyses.audit.inputs.dates import read_dates
from rorqual.analyses.audit.inputs.labels import USUAL_LABELS, read_labels
from rorqual.analyses.audit.inputs.settings import RecordsSettings, RuleSettings, SexCodes
from rorqual.analyses.audit.method.records import Records
from rorqual.analyses.audit.method.rules import Rule
from rorqual.errors import InputError
from rorqual.settings.schema import suggestion
from rorqual.tables.cells import as_number, is_missing
from rorqual.tables.names import folded
from rorqual.tables.reader import read_table
from rorqual.tables.reading import Reading
from rorqual.tables.table import Table

# The error for a key below the table's own, given as its parts.
Fault = Callable[[tuple[str, ...], str], InputError]

_CLASS_WIDTH = {"ft": 1.0, "m": 0.3}
_LONGEST_WHALE = {"ft": 120, "m": 36}
_UNIT_WORDS = {"ft": {"ft", "feet"}, "m": {"m", "metres", "meters"}}
_LENGTH_NAMES = [f"length {word}" for words in _UNIT_WORDS.values() for word in sorted(words)]
_SEXES = {"f": 1.0, "female": 1.0, "♀": 1.0, "m": 0.0, "male": 0.0, "♂": 0.0}
_UNKNOWN_SEX = dict.fromkeys(("u", "unknown", "?"), np.nan)
_COLUMN_OF_KEY = {
    "months": ("month", "month or date"),
    "min_length": ("length", "length"),
    "max_length": ("length", "length"),
    "max_female_share": ("female", "sex"),
}


def read_records(source: RecordsSettings, name: str, fault: Fault) -> tuple[Records, Reading]:
    table = read_table(source, name)
    further = [*(source.by or ()), *(key for rule in source.rules.values() for key in rule.where)]
    whales = read_labels(table, further)
    if not {"year", "month"} <= set(whales) and table.has("date"):
        # A year or season that the table gives stands, since seasons may span New Year.
        years, months = read_dates(table, source.date_order)
        whales = whales.assign(year=whales.get("year", years), month=whales.get("month", months))
    if "year" not in whales:
        whales["year"] = table.years()
    if table.has("length", *_LENGTH_NAMES):
        whales["length"] = _read_lengths(table, source, fault)
    if table.has("sex", "reported sex") or table.has("true_sex"):
        whales["female"] = _read_sexes(table, source.sex_codes, "sex", "reported sex")
    if table.has("true_sex"):
        whales["true_female"] = _read_sexes(table, source.sex_codes, "true_sex")
    _warn_of_gaps(table, whales)
    rules = [_rule(key, given, whales, fault) for key, given in source.rules.items()]
    if "length" in whales and not any(rule.min_length or rule.max_length for rule in rules):
        table.warn("the lengths were not checked. Add a rule with min_length or max_length.")
    usual = [label for label in ("year", "month", *USUAL_LABELS[1:]) if label in whales]
    by = usual if source.by is None else list(dict.fromkeys(source.by))
    if source.by and (not set(by) <= set(whales) or "female" not in whales):
        raise fault(("by",), f"{table.origin} lacks the sex or one of these columns. Add it.")
    unit = source.length_unit or "ft"
    records = Records(whales, rules, by, unit, source.class_width or _CLASS_WIDTH[unit])
    return records, table.reading(whales)


def _read_lengths(table: Table, source: RecordsSettings, fault: Fault) -> pd.Series:
    if (unit := source.length_unit) is None:
        message = (
            'this setting is missing. Give "ft" or "m": the unit the lengths were recorded in.'
        )
        raise fault(("length_unit",), message)
    heading = table.headings[table.require("length", *_LENGTH_NAMES)]
    if _UNIT_WORDS["m" if unit == "ft" else "ft"] & set(heading.words):
        message = f'found "{unit}", but the column is headed {heading.shown}. Make them agree.'
        raise fault(("length_unit",), message)
    return pd.Series(table.numbers("length", missing=True, above=0, maximum=_LONGEST_WHALE[unit]))


def _read_sexes(table: Table, codes: SexCodes | None, role: str, *usual: str) -> list[float]:
    """1 for a female, 0 for a male and NaN if unknown."""
    known = _SEXES | _UNKNOWN_SEX
    if codes:
        given = {codes.female: 1.0, codes.male: 0.0, codes.unknown: np.nan}
        known |= {_code(code): sex for code, sex in given.items() if code is not None}
    cells = table.text(role, *usual, missing=True)
    sexes = {cell: np.nan for cell in set(cells) if is_missing(cell)}
    sexes |= {cell: known[code] for cell in set(cells) if (code := _code(cell)) in known}
    table.refuse(
        [cell not in sexes for cell in cells],
        table.require(role),
        "{cell} is not a sex. Write M or F, leave it empty if unknown, or name your codes, as in "
        "sex_codes = { male = 1, female = 2, unknown = 0 }.",
    )
    return [sexes[cell] for cell in cells]


def _code(cell: object) -> str:
    """A numbered code is the same whether it is written 2 or 2.0."""
    number = as_number(str(cell))
    return folded(cell) if number is None else f"{number:g}"


def _warn_of_gaps(table: Table, whales: pd.DataFrame) -> None:
    for column, what in {"length": "length", "female": "sex", "true_female": "true sex"}.items():
        if column in whales and (gaps := int(whales[column].isna().sum())):
            table.warn(
                f"{gaps:,} of {len(whales):,} whales have no {what}, and are left out of the "
                "checks that need it. Consider whether they differ from the rest."
            )


def _rule(name: str, given: RuleSettings, whales: pd.DataFrame, fault: Fault) -> Rule:
    for key, (column, what) in _COLUMN_OF_KEY.items():
        if getattr(given, key) is not None and column not in whales:
            message = f"the table has no {what} column. Name it with columns, or remove this key."
            raise fault(("rules", name, key), message)
    where = {}
    for column, wanted in given.where.items():
        key_path = ("rules", name, "where", column)
        if column in ("year", "month"):
            raise fault(key_path, "this is no label. Use first_year, last_year or months.")
        spellings = {folded(label): label for label in whales[column].unique()}
        for label in wanted:
            if folded(label) not in spellings:
                advice = suggestion(label, spellings.values(), "labels")
                raise fault(key_path, f'no whale has the label "{label}". {advice}')
        where[column] = [spellings[folded(label)] for label in wanted]
    return Rule(name, where=where, **given.model_dump(exclude={"where"}, exclude_none=True))
