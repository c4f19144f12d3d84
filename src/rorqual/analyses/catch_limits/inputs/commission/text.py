"""The lines and numbers of a file written for a Fortran program."""

import math
import re
from pathlib import Path
from typing import NamedTuple

from rorqual.errors import InputError
from rorqual.settings.decoding import read_text

NUMBER = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[EeDd][+-]?[0-9]+)?")
_LONGEST_LINE = 20_000


class Line(NamedTuple):
    origin: str
    number: int
    text: str

    def error(self, problem: str) -> InputError:
        return InputError(problem, place=f"{self.origin}: line {self.number}")

    def value(self, word: str) -> float:
        """One of the line's words as a finite number; Fortran may write an exponent with D."""
        if NUMBER.fullmatch(word):
            value = float(word.upper().replace("D", "E"))
            if math.isfinite(value):
                return value
        raise self.error(f"{word[:40]!r} is not a number. Write one such as 0.402 or 1250.")


def read_lines(path: Path) -> list[Line]:
    """The file up to any Ctrl-Z, which ends a DOS file, without trailing spaces."""
    text = read_text(path).partition("\x1a")[0].replace("\N{NO-BREAK SPACE}", " ")
    lines = [Line(str(path), n, line.rstrip()) for n, line in enumerate(text.split("\n"), 1)]
    for line in lines:
        if len(line.text) > _LONGEST_LINE:
            raise line.error(
                f"is longer than {_LONGEST_LINE:,} characters. Is this the right file?"
            )
    return lines
