"""The page's own words, which all stand in words.toml."""

import tomllib
from functools import reduce
from operator import getitem
from pathlib import Path
from typing import Any

from rorqual.spelling import Call, Option, Spelling

WORDS: dict[str, Any] = tomllib.loads(
    Path(__file__).with_name("words.toml").read_text(encoding="utf-8")
)


def say(key: str, /, **parts: object) -> str:
    """The text at a dotted key, with its blanks filled."""
    text: Any = reduce(getitem, key.split("."), WORDS)
    return str(text.format(**parts))


def page_spelling(of_commands: Spelling) -> Spelling:
    """An option is named as its control is. A whole command keeps the given spelling."""

    def spell(option: Option | Call) -> str:
        if isinstance(option, Call):
            return of_commands(option)
        label = WORDS["options"].get(option.name, option.name.replace("_", " "))
        return f"“{label}”" if option.value is None else f"“{label}: {_plainly(option.value)}”"

    return spell


def _plainly(value: object) -> str:
    if isinstance(value, dict):
        return "; ".join(f"{key} = {_plainly(item)}" for key, item in value.items())
    if isinstance(value, bool):
        return say("yes" if value else "no")
    return ", ".join(map(_plainly, value)) if isinstance(value, list) else str(value)
