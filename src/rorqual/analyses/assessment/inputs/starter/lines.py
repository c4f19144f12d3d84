"""The lines of a commented stock file."""

import textwrap
from typing import Any

from rorqual.spelling import as_toml

_WIDTH = 100
_COMMENT_COLUMN = 46


def line(key: str, value: Any, remark: str = "", *, on: bool = True) -> str:
    """A setting. One that is not `on` is shown as a comment, ready to use."""
    setting = f"{'' if on else '# '}{key} = {as_toml(value)}"
    return f"{setting:<{_COMMENT_COLUMN}}  # {remark}" if remark else setting


def comment(text: str, first: str = "# ") -> list[str]:
    text = "".join(letter if letter.isprintable() else " " for letter in text)
    rest = "#".ljust(len(first))
    return textwrap.wrap(text, _WIDTH, initial_indent=first, subsequent_indent=rest)
