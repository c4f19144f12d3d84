"""Flags that take whole numbers. cyclopts would round 1993.5, and read 250.000 as 250."""

import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise

from rorqual.cli.flags import Command
from rorqual.cli.spelling import flag
from rorqual.errors import InputError

_WITH_EXPONENT = re.compile(r"[-+]?[\d.]+e[-+]?\d{1,3}", re.IGNORECASE)


def refuse_rounding(command: Command, arguments: Sequence[str]) -> None:
    """`arguments` have been parsed already, so each value is some kind of number."""
    flags = {flag(name) for name, argument in command.arguments.items() if "int" in argument.types}
    words = [part for word in arguments for part in word.split("=", 1)]
    for word, text in pairwise(words):
        if word in flags and not _is_whole(text):
            raise InputError(
                f"{word}: found {text}. Give a whole number, with no point or separator."
            )


def _is_whole(text: str) -> bool:
    if _WITH_EXPONENT.fullmatch(text):
        return Decimal(text) == Decimal(text).to_integral_value()
    return "." not in text
