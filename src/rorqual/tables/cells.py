"""What one cell can hold: a number in any usual spelling, a season, a date or nothing."""

import re
from functools import lru_cache

from rorqual.size_limits import FIRST_YEAR, LAST_YEAR


class Exact(str):
    """A number that a workbook or data frame held as a number, so its point is a decimal point."""

    __slots__ = ()


class Merged(str):
    """A figure repeated from the merged cell above. It labels its row, but is counted only once."""

    __slots__ = ()


class SheetFault(str):
    """A workbook's cell that holds an error, or a formula that was never worked out."""

    __slots__ = ()

    @property
    def problem(self) -> str:
        if self.startswith("#"):
            return f"the cell holds the error {self}. Correct it, or type the value in."
        return (
            "the cell holds a formula that has not been calculated. Open the workbook in a "
            "spreadsheet program, let it calculate, and save it."
        )


# A blank or a dash often stands for "none". The other marks always mean "not known".
BLANK = frozenset({"", "-", "--", "---", "–", "—", "−", "nil"})
MISSING = BLANK | {
    *("na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", "nd", "n.d."),
    *("n.a", "no data", "no survey", "not surveyed", "no estimate", "missing"),
    *(".", "..", "...", "…", "?"),
}

_PLAIN_FORMS = str.maketrans(
    "０１２３４５６７８９．，％−–－\u00a0\u202f\u2009’", "0123456789.,%---   '"
)
_NUMBER = {
    decimal: re.compile(
        rf"[+-]?(?:(?:[0-9]+|[1-9][0-9]{{0,2}}([ '{grouping}])[0-9]{{3}}(?:\1[0-9]{{3}})*)"
        rf"(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+)(?:[eEdD][+-]?[0-9]{{1,3}})?"
    )
    for decimal, grouping in (".,", ",.")
}
_TO_PYTHON = {
    ".": str.maketrans("dD", "ee", " ',"),
    ",": str.maketrans("dD,", "ee.", " '."),
}
_LONGEST_NUMBER = 60
_SPAN = re.compile(r"([0-9]{4}) ?[/_\-–—‐‑−] ?([0-9]{4}|[0-9]{1,2})")
_DECADE = re.compile(r"([0-9]{3}0)'?s")
_TIME = r"(?:[ T][0-9:.]+(?:Z|[+-][0-9:]+)?)?"
_DATE = re.compile(
    rf"([0-9]{{4}})([-/.])[0-9]{{1,2}}\2[0-9]{{1,2}}{_TIME}"
    rf"|[0-9]{{1,2}}([-/.])[0-9]{{1,2}}\3([0-9]{{4}}){_TIME}"
    r"|[0-9]{1,2}[- ](?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[- ]([0-9]{4})"
)
# A bare letter is a mark only after a year, since "12k" and "12t" are not 12 whales.
_MARKED = re.compile(
    r"(?!10[²³⁴⁵⁶])(.*?[0-9%]) ?(?:[*†‡§¹²³⁰⁴-⁹ᵃᵇᶜᵈᵉᶠ]+|\[(?:[0-9]{1,2}|[a-z])\]|\([a-j]\)|\^[a-z])"
)
_LETTERED_YEAR = re.compile(r"([0-9]{4}(?:[/–-][0-9]{2,4})?)[a-j]")


def is_missing(cell: str) -> bool:
    return cell.lower() in MISSING


def plain(cell: str) -> str:
    """The cell with typographic digits, signs and spaces as their ASCII forms."""
    return cell if cell.isascii() else cell.translate(_PLAIN_FORMS)


def as_number(cell: str, decimal: str = ".") -> float | None:
    """The cell's value if `decimal` is the decimal mark, or None if it is then no number."""
    if isinstance(cell, Exact):
        return float(cell)
    if len(cell) > _LONGEST_NUMBER:
        return None
    cell = plain(cell)
    if not _NUMBER[decimal].fullmatch(cell):
        return None
    return float(cell.translate(_TO_PYTHON[decimal]))


def unmarked(cell: str) -> str:
    """The cell without a footnote mark after its number, as in 12*, 12¹, 12 [3] or 12 (a)."""
    if len(cell) > _LONGEST_NUMBER or cell[-1:] in "0123456789":
        return cell
    return match[1] if (match := _MARKED.fullmatch(cell)) else cell


def unmarked_year(cell: str) -> str:
    return match[1] if (match := _LETTERED_YEAR.fullmatch(cell)) else unmarked(cell)


def as_span(cell: str) -> tuple[int, int] | None:
    """The two years of 1985/86, 1999/00 or 1967_1968."""
    if not (match := _SPAN.fullmatch(cell)):
        return None
    first, unit = int(match[1]), 10 ** len(match[2])
    return first, int(match[2]) if unit > 100 else first + (int(match[2]) - first) % unit


def as_period(cell: str) -> tuple[int, int] | None:
    """The first and last of several years: 1900-1909, 1900 to 1909 or 1900s. No season."""
    if decade := _DECADE.fullmatch(cell):
        return int(decade[1]), int(decade[1]) + 9
    span = as_span(plain(cell).replace(" to ", "-"))
    if not span or span[1] <= span[0] + 1 or "/" in cell:
        return None
    # 1985-84 would otherwise end in 2084.
    return span if span[1] - span[0] <= (300 if cell[-3:].isdigit() else 50) else None


def year_of_date(cell: str) -> int | None:
    match = _DATE.fullmatch(cell)
    return int(match[1] or match[4] or match[5]) if match else None


@lru_cache(maxsize=4096)
def is_figure(cell: str) -> bool:
    """Whether the cell is a number, a percentage, a season or a date, and so no label."""
    if len(cell) > _LONGEST_NUMBER or not cell or cell[0].isalpha():
        return False
    cell = unmarked_year(cell)
    number = cell.removesuffix("%").rstrip()
    return (
        as_number(number, ".") is not None
        or as_number(number, ",") is not None
        or as_span(cell) is not None
        or as_period(cell) is not None
        or year_of_date(cell) is not None
    )


def is_label(cell: str) -> bool:
    return not is_missing(cell) and not is_figure(cell)


def tidy(cell: str) -> str:
    """The cell without its padding, and without a spreadsheet's marks for "keep as text"."""
    cell = cell.strip()
    if not cell.isascii():
        cell = re.sub("[\u200b-\u200f\u2060\u00ad]", "", cell).strip()
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1].strip()
    if cell.startswith("'"):
        if len(cell) > 1 and cell.endswith("'"):
            return cell[1:-1].strip()
        if is_figure(cell[1:]):
            return cell[1:]
    return cell


def is_year(cell: str) -> bool:
    """Whether the cell is a plausible year or season."""
    cell = unmarked_year(cell)
    span = as_span(cell)
    year = span[0] if span and span[1] == span[0] + 1 else as_number(cell)
    return year is not None and year % 1 == 0 and FIRST_YEAR <= year <= LAST_YEAR
