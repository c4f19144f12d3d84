"""CLC.DAT: the catches, estimates and information matrix of one stock."""

import re
from collections import deque
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from rorqual import size_limits
from rorqual.analyses.catch_limits.inputs.commission.formats import Format, read_numbers
from rorqual.analyses.catch_limits.inputs.commission.text import Line, read_lines
from rorqual.errors import InputError
from rorqual.kernels.arrays import Floats, Integers

_ROW = re.compile(r"\s*[0-9]{4}[\s,]*[0-9][0-9.,\s+EeDd-]*")
_RUN_ON = re.compile(r"\s*-?[0-9]*\.[0-9]+(?:[EeDd][+-]?[0-9]+)?\s*$")  # one value of a matrix
_WHOLE = re.compile(r"(?<![^\s=:])-?[0-9]{1,9}\.?(?!\S)")
_LABEL_WIDTH = 29


@dataclass(frozen=True, eq=False)
class DataFile:
    name: str
    year: int  # that the limit is for
    applies_phase_out: bool
    catch_years: Integers
    catches: Floats
    survey_years: Integers
    estimates: Floats
    information: Floats
    zero_years: Integers
    zero_multipliers: Floats


def read_data_file(path: Path) -> DataFile:
    file = _Cursor(path)
    name = file.next("the stock's name", blank=True).text.strip()
    file.next("the first year of data", blank=True)
    first_year = _year(*file.labelled("the first year of data"))
    year = _year(*file.labelled("the year of the limit"))
    line, switch = file.labelled("the phase-out switch")
    if switch not in (0, 1):
        raise line.error(f"the phase-out switch is {switch}. Give 1 to apply phase-out, or 0.")
    catches = _read_catches(file, first_year)
    estimates, information = _read_estimates(file)
    zeros = _read_zeros(file)
    return DataFile(
        name,
        year,
        switch == 1,
        *_arrays(catches),
        *_arrays(estimates),
        information,
        *_arrays(zeros),
    )


class _Cursor:
    """The lines not yet read."""

    def __init__(self, path: Path) -> None:
        self.path, self.lines = path, deque(read_lines(path))

    def next(self, wanted: str, *, blank: bool = False) -> Line:
        while self.lines:
            line = self.lines.popleft()
            if line.text or blank:
                return line
        raise InputError(
            f"the file ends before {wanted}. Check that it is a whole CLC.DAT.", place=self.path
        )

    def labelled(self, wanted: str) -> tuple[Line, int]:
        line = self.next(wanted)
        return line, _whole_number(line, wanted)

    def headings(self) -> list[Line]:
        """The lines of text before the next format, or the end."""
        headings = []
        while self.lines and not Format.is_on(self.lines[0]):
            line = self.lines.popleft()
            if _ROW.fullmatch(line.text) or _RUN_ON.match(line.text):
                raise line.error(
                    "this row of numbers is outside any table. Check the count, the format line "
                    "and the closing negative year of the table above it."
                )
            headings += [line] if line.text else []
        return headings

    def count(self, wanted: str) -> int:
        """The count that heads a table: on the last line before its format."""
        headings = self.headings()
        line = headings[-1] if headings else self.next(wanted)
        count = _whole_number(line, wanted)
        if not 0 <= count <= size_limits.MAX_SURVEYS:
            raise line.error(f"{wanted} is {count}. Give one from 0 to {size_limits.MAX_SURVEYS}.")
        return count


def _read_catches(file: _Cursor, first_year: int) -> dict[int, float]:
    file.headings()
    fields = next(Format(file.next("the format of the catches")).lines())
    catches: dict[int, float] = {}
    while True:
        line = file.next("the negative year that ends the catches")
        if re.match(r"\s*-[0-9]", line.text):
            return catches
        numbers = read_numbers(line, fields)
        if len(numbers) != 2:
            raise line.error(
                f"expected a year and a catch, not {line.text.strip()[:40]!r}. "
                "Give both, or end the catches with a negative year."
            )
        year = _new_year(line, numbers[0], catches)
        if year < first_year:
            raise line.error(f"{year} is before the first year of data, {first_year}. Mend one.")
        if numbers[1] < 0:
            raise line.error(f"the catch is {numbers[1]:g}. Give zero or more.")
        catches[year] = numbers[1]


def _read_estimates(file: _Cursor) -> tuple[dict[int, float], Floats]:
    """Each row ends with its part of the lower triangle, or in every row with the diagonal."""
    count = file.count("the number of estimates")
    layout = Format(file.next("the format of the estimates"))
    estimates: dict[int, float] = {}
    information, diagonal_only = np.zeros((count, count)), False
    for row in range(count):
        wanted = f"estimate {row + 1} of {count}"
        line, lines_of_row = file.next(wanted), layout.lines()
        fields = next(lines_of_row)
        numbers = read_numbers(line, fields)
        line_is_full = len(numbers) == len(fields)
        if row == 1 and len(numbers) == 3:
            diagonal_only = not (line_is_full and file.lines and _RUN_ON.match(file.lines[0].text))
        size = 1 if diagonal_only else row + 1
        while len(numbers) < size + 2 and line_is_full:
            fields = next(lines_of_row)
            more = read_numbers(file.next(wanted), fields)
            numbers, line_is_full = numbers + more, len(more) == len(fields)
        if len(numbers) != size + 2:
            raise line.error(
                f"{wanted} needs a year, the estimate and {size} of the information matrix: "
                f"{size + 2} numbers, not {len(numbers)}. Check the row and the count above."
            )
        year = _new_year(line, numbers[0], estimates)
        estimates[year] = _positive(line, numbers[1], "estimate")
        _positive(line, numbers[-1], "diagonal of the information matrix")
        information[row, row + 1 - size : row + 1] = numbers[2:]
    return estimates, information + np.tril(information, -1).T


def _read_zeros(file: _Cursor) -> dict[int, float]:
    count = file.count("the number of zero estimates")
    zeros: dict[int, float] = {}
    if count or file.lines:
        fields = next(Format(file.next("the format of the zero estimates")).lines())
    for row in range(count):
        line = file.next(f"zero estimate {row + 1} of {count}")
        numbers = read_numbers(line, fields)
        if len(numbers) != 2:
            raise line.error("a zero estimate needs a year and a Poisson multiplier. Give both.")
        zeros[_new_year(line, numbers[0], zeros)] = _positive(line, numbers[1], "multiplier")
    file.headings()
    if file.lines:
        raise file.lines[0].error("a further table follows the zero estimates. Give one stock.")
    return zeros


def _whole_number(line: Line, wanted: str) -> int:
    """The number from column 30 on or, if the label was retyped shorter, the one that ends it."""
    if not line.text[_LABEL_WIDTH - 1 : _LABEL_WIDTH].isdigit():
        value = line.text[_LABEL_WIDTH:].lstrip()
        if (match := _WHOLE.match(value)) and line.text[_LABEL_WIDTH - 1] != "-":
            return int(float(match[0]))
    matches = list(_WHOLE.finditer(line.text))
    if matches and matches[-1].end() == len(line.text):
        return int(float(matches[-1][0]))
    raise line.error(
        f"expected {wanted}, not {line.text.strip()[:40]!r}. "
        "In CLC.DAT it is a whole number in columns 30 to 33."
    )


def _year(line: Line, value: float) -> int:
    if value != int(value) or not size_limits.FIRST_YEAR <= value <= size_limits.LAST_YEAR:
        raise line.error(
            f"{value:g} is not a year. Give one from {size_limits.FIRST_YEAR} to "
            f"{size_limits.LAST_YEAR}."
        )
    return int(value)


def _new_year(line: Line, value: float, seen: dict[int, float]) -> int:
    year = _year(line, value)
    if year in seen:
        raise line.error(f"{year} is given twice. Combine its rows into one.")
    return year


def _positive(line: Line, value: float, what: str) -> float:
    if value <= 0:
        raise line.error(f"the {what} is {value:g}. Give a value above zero.")
    return value


def _arrays(by_year: dict[int, float]) -> tuple[Integers, Floats]:
    return np.array(list(by_year), np.int64), np.array(list(by_year.values()), np.float64)
