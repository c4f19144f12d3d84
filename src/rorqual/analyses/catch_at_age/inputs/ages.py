"""Ages and groups of ages, as tables write them: 7, "age_7", "X7", "7-9" or "30+"."""

import re
from typing import NamedTuple

from rorqual.tables.cells import plain
from rorqual.tables.names import without_units

AGE_NAMES = ("age", "ages", "age group", "age class", "edad", "alder", "âge", "alter", "年齢")
_AGE = re.compile(
    r"(?:ages?|a|x)?[ _.]*([0-9]{1,4})(?:[.,]0+)?(?:\s*(?:-|—|_|to)\s*([0-9]{1,4})|[ _]*(\+|plus))?"
)


class AgeGroup(NamedTuple):
    label: int  # the middle of a range (the lower, if two), or the youngest of a plus group
    width: int | None  # if it is written as a range
    is_plus: bool


def age_group(text: str) -> AgeGroup | None:
    if not (match := _AGE.fullmatch(plain(without_units(text)).casefold())):
        return None
    first = int(match[1])
    if match[2] is None:
        return AgeGroup(first, None, match[3] is not None)
    width = int(match[2]) - first + 1
    return AgeGroup(first + (width - 1) // 2, width, False) if width > 0 else None
