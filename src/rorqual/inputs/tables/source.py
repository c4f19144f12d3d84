"""Where a table is and how to read it: the settings that every table shares."""

import codecs
import json
import re
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, Literal, Self, TypeAlias

import pandas as pd
from pydantic import Field, PrivateAttr, ValidationError, field_validator, model_validator

from rorqual.errors import InputError
from rorqual.inputs.schema import File, StrictModel, dotted, explain
from rorqual.limits import FIRST_YEAR, LAST_YEAR

TableArgument: TypeAlias = str | PathLike[str] | pd.DataFrame | Mapping[str, Any]
Column: TypeAlias = str | int  # a heading, a number from 1, or a workbook's letter
Value: TypeAlias = str | int | float
Year: TypeAlias = Annotated[int, Field(ge=FIRST_YEAR, le=LAST_YEAR)]


class TableSource(StrictModel):
    """A table's file and the choices that the file cannot make for itself."""

    file: File
    sheet: str | int | None = None
    table: Annotated[int, Field(ge=1)] | None = None
    names: list[str] | None = None
    columns: dict[str, Column | list[Column]] = Field(default_factory=dict)
    where: dict[str, Value | list[Value]] = Field(default_factory=dict)
    first_year: Year | None = None
    last_year: Year | None = None
    season: Literal["first", "second"] | None = None
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None

    _flag: str | None = PrivateAttr(default=None)

    @model_validator(mode="before")
    @classmethod
    def _from_bare_file(cls, value: Any) -> Any:
        return {"file": value} if isinstance(value, str | PathLike | pd.DataFrame) else value

    @model_validator(mode="after")
    def _years_in_order(self) -> Self:
        if self.first_year and self.last_year and self.first_year > self.last_year:
            raise ValueError(
                f"first_year ({self.first_year}) is after last_year ({self.last_year}). Swap them."
            )
        return self

    @field_validator("columns", "where")
    @classmethod
    def _no_empty_lists(cls, value: dict[str, Any]) -> dict[str, Any]:
        for name, entry in value.items():
            if entry == []:
                raise ValueError(f"the list for {name} is empty. Fill it or remove it.")
        return value

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, value: str | None) -> str | None:
        try:
            if value is not None:
                "a".encode(codecs.lookup(value).name)
        except (LookupError, ValueError):
            raise ValueError(
                f'"{value}" is no text encoding. Usual ones are "utf-8", "cp1252" and "shift_jis".'
            ) from None
        return value

    @classmethod
    def from_argument(cls, argument: TableArgument, flag: str) -> Self:
        """The source for a command driven by flags, whose messages then show flags, not keys.

        `flag` is the one that names the file, such as "--catches", or "" if none does.
        """
        settings_flag = f"{flag}-set" if flag else "--set"
        values = dict(argument) if isinstance(argument, Mapping) else {"file": argument}
        if not isinstance(values.get("file"), str | PathLike | pd.DataFrame):
            raise InputError(
                f"{flag or 'The table'}: give a path, a data frame, or a dict with one as its file."
            )
        if not isinstance(values["file"], pd.DataFrame):
            values["file"] = Path(values["file"])
        try:
            source = cls.model_validate(values)
        except ValidationError as error:
            key, problem = explain(error, values)
            raise InputError(f"{settings_flag} {dotted(key)}".strip() + f": {problem}") from None
        source._flag = settings_flag
        return source

    def setting(self, key: str, value: Any) -> str:
        """A setting as the user would type it: as a flag, or as a key beside `file`."""
        if self._flag is None:
            return f"{key} = {as_toml(value)}"
        entries = (
            {f"{key}.{name}": entry for name, entry in value.items()}
            if isinstance(value, Mapping)
            else {key: value}
        )
        return " ".join(
            f"{self._flag} {for_shell(f'{name}={_as_flag(entry)}')}"
            for name, entry in entries.items()
        )


def as_toml(value: Any) -> str:
    if isinstance(value, Mapping):
        pairs = (
            f"{name if re.fullmatch(r'[A-Za-z0-9_-]+', name) else as_toml(name)} = {as_toml(entry)}"
            for name, entry in value.items()
        )
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(as_toml, value))}]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def _as_flag(value: Any) -> str:
    if isinstance(value, list):
        nested = any(isinstance(entry, list) for entry in value)
        nested = nested or any("," in str(entry) for entry in value)
        return as_toml(value) if nested else ",".join(map(str, value))
    return value if isinstance(value, str) else as_toml(value)


def for_shell(text: str) -> str:
    """Double quotes, which mean the same to Windows and POSIX shells."""
    return text if re.fullmatch(r"[\w.,=+/-]*", text) else '"{}"'.format(text.replace('"', "'"))
