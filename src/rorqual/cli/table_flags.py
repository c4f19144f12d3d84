"""A table's settings on the command line: `--catches-set KEY=VALUE` and its like."""

import tomllib
from pathlib import Path
from typing import Annotated, Any

from cyclopts import Parameter

from rorqual.errors import InputError
from rorqual.spelling import Option

_EXAMPLES = {
    "catches": "names=year,catch, where.area=IV, columns.catch=Landed, add=North,South",
    "surveys": "where.area=IV, columns.estimate=Nhat, cv=0.2",
}

_LISTS = ("names", "add", "between", "sum_over")
_TABLES = ("columns", "where")
_TEXT = ("sheet", "season", "decimal", "encoding")


def table_settings(table: str) -> Any:
    """The annotation of the flag that says how to read one table."""
    examples = _EXAMPLES.get(table, "table=2, encoding=cp1252")
    words = f"How to read that table: sheet=NAME, {examples}. Repeat the flag for each setting."
    look = Parameter(negative=(), json_list=False, metavar="KEY=VALUE", help=words)
    return Annotated[list[str] | None, look]


def with_settings(table: str, file: Path | None, settings: list[str] | None) -> Any:
    """The table argument of a public function: the file alone, or a dict of it and its settings."""
    if not settings:
        return file
    if file is None:
        raise InputError(
            f"{settings[0]}: this setting is for a table that is not given. Name its file with "
            f"{Option(table)}."
        )
    values: dict[str, Any] = {"file": file}
    for setting in settings:
        name, equals, text = (part.strip() for part in setting.partition("="))
        key, _, entry = name.partition(".")
        key = key.replace("-", "_")
        if not equals or (key in _TABLES) != bool(entry):
            raise InputError(
                f"{setting}: this is not a table setting. Write KEY=VALUE, as in sheet=Hunt, "
                "where.area=IV or columns.estimate=Nhat."
            )
        target = values.setdefault(key, {}) if entry else values
        if (entry or key) in target:
            raise InputError(f"{setting}: {name} is given twice. Keep one.")
        target[entry or key] = _value(key, text)
    return values


def _value(key: str, text: str) -> Any:
    if key in _TEXT:
        return text
    if key in _LISTS + _TABLES and not text.startswith("["):
        items = [item.strip() for item in text.split(",")]
        return items if key in _LISTS or len(items) > 1 else text
    try:
        return tomllib.loads(f"value = {'0' if text.startswith('.') else ''}{text}")["value"]
    except (tomllib.TOMLDecodeError, RecursionError):
        return text  # the reader then says what kind of value the key takes
