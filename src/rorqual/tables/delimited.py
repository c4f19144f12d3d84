"""Text to cells: finds the separator and splits the lines."""

import csv
import re
from typing import TYPE_CHECKING

from rorqual.errors import InputError
from rorqual.size_limits import MAX_COLUMNS
from rorqual.tables.cells import is_figure, tidy
from rorqual.tables.grid import SPACES, Grid, Row, check_size

if TYPE_CHECKING:
    from _csv import Reader

SEPARATOR_NAMES = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", SPACES: "spaces"}
_DECLARED = re.compile(r'"?sep=([\t;|,])"?[\t;|, ]*', re.IGNORECASE)
_TOKEN = re.compile(r'"([^"]*)"(?![^ \t])|([^ \t]+)')
_QUOTED_AND_SPACED = re.compile(r'"[^"]*" +["0-9]')
_WIDE_GAP = re.compile(r"[ \t]{2,}|\t")
_SAMPLE_LINES = 1000
_SAMPLE_LINE_LENGTH = 2000


def split_text(text: str, origin: str) -> Grid:
    check_size(origin, text.count("\n"), 1)
    lines = text.split("\n")
    if declared := _DECLARED.fullmatch(lines[0]):
        separator, lines[0] = declared[1], ""
    else:
        separator = _find_separator(lines)
    if separator == SPACES:
        rows = _split_at_spaces(lines, origin)
    else:
        rows = _split_at(separator, lines, origin)
    choices = [] if separator == "," else [f"Cells are separated by {SEPARATOR_NAMES[separator]}."]
    return Grid(origin, rows, separator, choices, lines if separator == SPACES else [])


def split_at_wide_gaps(line: str) -> list[str]:
    """The cells of an aligned line whose text holds single spaces, as "1+ Est" does."""
    return [tidy(cell.strip('"')) for cell in _WIDE_GAP.split(line.strip())]


def _find_separator(lines: list[str]) -> str:
    """The separator that parts most lines into cells of which some are figures.

    Commas also mark decimals and spaces also group thousands, so the order of preference matters:
    "1848;18,5" splits at either mark, but only a semicolon leaves no debris.
    """
    content = [line for line in lines if line.strip() and not line.lstrip().startswith("#")]
    step = len(content) // _SAMPLE_LINES + 1
    sample = [line[:_SAMPLE_LINE_LENGTH] for line in content[::step]]
    scores = {separator: _score(separator, sample) for separator in SEPARATOR_NAMES}
    if not any(scores.values()):
        return next((mark for mark in "\t;|," if any(mark in line for line in sample)), ",")
    best = max(scores.values())
    separator = next(mark for mark, score in scores.items() if score >= 0.6 * best)
    if separator == "\t" and _mixes_tabs_and_spaces(content):
        return SPACES
    if separator == "," and _has_decimal_commas_between_spaces(sample):
        return SPACES
    return separator


def _score(separator: str, sample: list[str]) -> int:
    if separator == SPACES:
        rows = [_tokens(line) for line in sample]
    else:
        lines = [
            line for line in sample if separator in line and not _QUOTED_AND_SPACED.match(line)
        ]
        rows = [next(_reader([line], separator)) for line in lines]
    return sum(len(row) > 1 and any(is_figure(tidy(cell)) for cell in row) for row in rows)


def _holds_several_figures(cell: str) -> bool:
    parts = cell.split()
    return len(parts) > 1 and all(map(is_figure, parts)) and not is_figure(cell.strip())


def _mixes_tabs_and_spaces(lines: list[str]) -> bool:
    """Whether tabs are mere white space, as in a file typed for a Fortran program."""
    if len({line.count("\t") for line in lines if any(map(is_figure, line.split()))}) <= 1:
        return False
    if any(
        _holds_several_figures(cell) or ("\t" not in line and _starts_with_two_figures(line))
        for line in lines
        if " " in line
        for cell in line.split("\t")
    ):
        return True
    # Columns lined up with a varying number of tabs have no empty cells to keep in place.
    filled = {len(line.split()) for line in lines if "\t" in line}
    return len(filled) == 1 and any("\t\t" in line.strip() for line in lines)


def _starts_with_two_figures(line: str) -> bool:
    parts = line.split()
    return len(parts) > 1 and is_figure(parts[0]) and is_figure(parts[1])


def _has_decimal_commas_between_spaces(sample: list[str]) -> bool:
    """Tells "1978 4820 0,27" from "1978,4 820"."""
    rows = [line for line in sample if len(line.split()) > 1 and all(map(is_figure, line.split()))]
    debris = sum(
        "," not in line or any(map(_holds_several_figures, line.split(","))) for line in rows
    )
    return debris > len(sample) / 3


def _reader(lines: list[str], separator: str) -> "Reader":
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _split_at(separator: str, lines: list[str], origin: str) -> list[Row]:
    check_size(origin, 1, max(line.count(separator) for line in lines) + 1)
    # A quotation mark in a comment must not open a cell.
    lines = [line.replace('"', "") if line.startswith("#") else line for line in lines]
    reader = _reader([f"{line}\n" for line in lines], separator)
    rows: list[Row] = []
    start, widest = 1, 0
    try:
        for cells in reader:
            if reader.line_num > start:
                _refuse_swallowed_rows(lines[start : reader.line_num], separator, origin, start)
            widest = max(widest, len(cells))
            if len(rows) % 1024 == 0:
                check_size(origin, len(lines) - 1, len(cells))
            rows.append(Row(start, [tidy(cell) for cell in cells]))
            start = reader.line_num + 1
    except csv.Error:
        raise InputError(
            "a cell is far too long. Close any quotation mark left open.",
            place=f"{origin}: line {start}",
        ) from None
    check_size(origin, len(rows) - 1, widest)
    return rows


def _refuse_swallowed_rows(later_lines: list[str], separator: str, origin: str, start: int) -> None:
    """A quoted cell may hold line breaks, but one left open takes the next rows with it."""
    for line in later_lines:
        inside = line.split('"')[0].split(separator)
        figures = sum(is_figure(cell.strip()) for cell in inside)
        if (
            len(inside) > 1
            and figures >= min(2, len(inside) - 1)
            and (figures > 1 or '"' not in line)
        ):
            raise InputError(
                "a quotation mark is opened and not closed, so the next "
                "rows would be lost. Close it or remove it.",
                place=f"{origin}: line {start}",
            )


def _tokens(line: str) -> list[str]:
    return [tidy(match[2] or match[1]) for match in _TOKEN.finditer(line)]


def _split_at_spaces(lines: list[str], origin: str) -> list[Row]:
    rows = []
    widest = 0
    for number, line in enumerate(lines, start=1):
        if not line.lstrip().startswith("#"):
            line = re.split(r"\s[#!]\s", line, maxsplit=1)[0]
        widest = max(widest, len(line.split(maxsplit=MAX_COLUMNS)))
        check_size(origin, number - 1, widest)
        rows.append(Row(number, _tokens(line)))
    return rows
