"""Flags that take whole numbers. cyclopts would round 1993.5, and read 250.000 as 250."""

import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise
from typing import get_args

from cyclopts import App

from rorqual.errors import InputError

_WITH_EXPONENT = re.compile(r"[-+]?[\d.]+e[-+]?\d{1,3}", re.IGNORECASE)


def refuse_rounding(command: App, arguments: Sequence[str]) -> None:
    """`arguments` have been parsed already, so each value is some kind of number."""
    flags = {
        name
        for argument in command.assemble_argument_collection()
        if int in (argument.hint, *get_args(argument.hint))
        for name in argument.names
    }
    words = [part for word in arguments for part in word.split("=", 1)]
    for flag, text in pairwise(words):
        if flag in flags and not _is_whole(text):
            raise InputError(
                f"{flag}: found {text}. Give a whole number, with no point or separator."
            )


def _is_whole(text: str) -> bool:
    if _WITH_EXPONENT.fullmatch(text):
        return Decimal(text) == Decimal(text).to_integral_value()
    return "." not in text
