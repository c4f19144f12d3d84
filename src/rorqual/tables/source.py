"""Where a table is and how to read it: the settings that every table shares."""

import codecs
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, Literal, Self, TypeAlias

import pandas as pd
from pydantic import Field, PrivateAttr, ValidationError, field_validator, model_validator

from rorqual.errors import InputError
from rorqual.settings.schema import File, StrictModel, dotted, explain
from rorqual.size_limits import FIRST_YEAR, LAST_YEAR
from rorqual.spelling import Key, Option, Setting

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

    _option: str = PrivateAttr(default="")
    _offered: dict[str, Setting] = PrivateAttr(default_factory=dict)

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
    def from_argument(cls, argument: TableArgument, option: str) -> Self:
        """The table that the argument `option` gives. Its messages then name options, not keys."""
        values = dict(argument) if isinstance(argument, Mapping) else {"file": argument}
        if not isinstance(values.get("file"), str | PathLike | pd.DataFrame):
            raise InputError(
                "give a path, a data frame, or a dict with one as its file.", key=Option(option)
            )
        if not isinstance(values["file"], pd.DataFrame):
            values["file"] = Path(values["file"])
        try:
            source = cls.model_validate(values)
        except ValidationError as error:
            key, problem, choices = explain(error, values)
            setting = Option(dotted(key), table=option) if key else Option(option)
            raise InputError(problem, key=setting, choices=choices) from None
        source._option = option
        return source

    def setting(self, key: str, value: Any) -> str:
        """A setting as the user would type it: as an option, or as a key beside `file`."""
        setting = Option(key, value, self._option) if self._option else Key(key, value)
        self._offered[text := str(setting)] = setting
        return text

    def error(self, problem: str, place: str) -> InputError:
        """An error in this table, whose remedies are the settings that `problem` names."""
        named = sorted((problem.find(text), text) for text in self._offered if text in problem)
        return InputError(problem, place=place, remedies=[self._offered[text] for _, text in named])
