"""A table's settings on the command line: `--catches-set KEY=VALUE` and its like."""

import re
import tomllib
from pathlib import Path
from typing import Annotated, Any

from cyclopts import Parameter

from rorqual.errors import InputError
from rorqual.spelling import Option

_EXAMPLES = {
    "catches": "names=year,catch, where.area=IV, columns.catch=Landed, add=North,South",
    "indices": "columns.estimate=CPUE, cv=0.3",
    "surveys": "where.area=IV, columns.estimate=Nhat, cv=0.2",
}

_LISTS = ("names", "add", "between", "sum_over", "checked")
_TABLES = ("columns", "where")
_TEXT = ("file", "sheet", "season", "decimal", "encoding")


def table_settings(table: str, several: bool = False) -> Any:
    """The annotation of the flag that says how to read one table."""
    examples = _EXAMPLES.get(table, "table=2, encoding=cp1252")
    words = f"How to read that table: sheet=NAME, {examples}. Repeat the flag for each setting."
    if several:
        words += " Among several tables, 2:sheet=NAME is for the second alone."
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
        _set(values, setting, setting)
    return values


def with_settings_for_each(table: str, files: list[Path] | None, settings: list[str] | None) -> Any:
    """As `with_settings`, for a flag that takes several files. "2:" picks one of them."""
    if not files:
        return with_settings(table, None, settings)
    own: list[list[str]] = [[] for _ in files]
    for setting in settings or []:
        numbered = re.match(r"([0-9]{1,4}):(.*)", setting, re.DOTALL)
        if numbered and not 1 <= int(numbered[1]) <= len(files):
            raise InputError(
                f"{setting}: {Option(table)} has no table {numbered[1]}. Count them from 1."
            )
        for each in [own[int(numbered[1]) - 1]] if numbered else own:
            each.append(numbered[2] if numbered else setting)
    return [with_settings(table, file, each) for file, each in zip(files, own, strict=True)]


def _set(values: dict[str, Any], setting: str, whole: str) -> None:
    name, equals, text = (part.strip() for part in setting.partition("="))
    key, _, entry = name.partition(".")
    key = key.replace("-", "_")
    if key == "errors" and equals:  # a second table, with settings of its own
        _set(values.setdefault(key, {}), f"{entry or 'file'}={text}", whole)
        return
    if not equals or (key in _TABLES) != bool(entry):
        raise InputError(
            f"{whole}: this is not a table setting. Write KEY=VALUE, as in sheet=Hunt, "
            "where.area=IV or columns.estimate=Nhat."
        )
    target = values.setdefault(key, {}) if entry else values
    if (entry or key) in target:
        raise InputError(f"{whole}: {name} is given twice. Keep one.")
    target[entry or key] = _value(key, text)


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
