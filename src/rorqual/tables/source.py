"""Where a table is and how to read it: the settings that every table shares."""

import codecs
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, Literal, Self, TypeAlias

import pandas as pd
from pydantic import Field, PrivateAttr, ValidationError, field_validator, model_validator

from rorqual.doubts import Doubt, Remedy
from rorqual.errors import InputError
from rorqual.settings.schema import File, StrictModel, dotted, explain
from rorqual.size_limits import FIRST_YEAR, LAST_YEAR
from rorqual.spelling import Key, Option, Setting
from rorqual.tables import offers

TableArgument: TypeAlias = str | PathLike[str] | pd.DataFrame | Mapping[str, Any]
Column: TypeAlias = str | int  # a heading, a number from 1, or a workbook's letter
Value: TypeAlias = str | int | float
Year: TypeAlias = Annotated[int, Field(ge=FIRST_YEAR, le=LAST_YEAR)]
ColumnList: TypeAlias = Annotated[list[Column], Field(min_length=1)]
Unit: TypeAlias = Annotated[float, Field(gt=0, le=1e6)]
# The doubts that a sound table can raise, and that its owner can therefore dismiss.
Check: TypeAlias = Literal["gaps", "part", "removals", "series", "sums"]
TABLE_ENDINGS = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")

_MOST_REMEDIES = 30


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
    skip_totals: bool = False
    checked: list[Check] = Field(default_factory=list)

    _option: str = PrivateAttr(default="")
    _within: str = PrivateAttr(default="")
    _parted_by: str = PrivateAttr(default="")
    _offered: dict[str, tuple[str, tuple[Any, ...]]] = PrivateAttr(default_factory=dict)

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

    def as_keys(self) -> Self:
        """This table with messages that name keys, as those of a settings file do."""
        source = self.model_copy()
        source._option = ""
        return source

    def inside(self, other: "TableSource", key: str) -> Self:
        """This table as the setting `key` of another, so that its messages name it so."""
        source = self.model_copy()
        source._option, source._within, source._offered = other._option, f"{key}.", {}
        return source

    def part(self, column: str, label: str) -> Self:
        """The rows with one label, of a table whose other labels are read in their turn."""
        source = self.model_copy(update={"where": {**self.where, column: label}})
        source._parted_by = column
        return source

    @property
    def own_where(self) -> list[str]:
        """The columns by which the user leaves rows out."""
        return [column for column in self.where if column != self._parted_by]

    def setting(self, key: str, value: Any, *others: Any) -> str:
        """A setting as the user would type it: as an option, or as a key beside `file`.

        A message that holds this text offers the value as a remedy, and `others` with it.
        """
        text = str(self._spelt(key, value))
        self._offered[text] = key, (value, *others[:_MOST_REMEDIES])
        return text

    def remedy(self, key: str, value: Any) -> Remedy:
        new, drop = offers.changes(dict(self), key, value)
        settings = tuple(self._spelt(*each) for each in new.items())
        return Remedy(
            offers.label(key, value), settings, tuple(self._within + each for each in drop)
        )

    def error(self, problem: str, place: str) -> InputError:
        """An error in this table, whose remedies are the settings that `problem` names."""
        remedies, named = self._remedies(problem), self._named(problem)
        at_fault = named[0][0] if named and not remedies else None
        return InputError(problem, place=place, setting=at_fault, remedies=remedies)

    def doubt(self, sentence: str, place: str, check: Check | None = None) -> Doubt:
        """As `error`. With `check`, the user may also answer that nothing is wrong."""
        remedies = self._remedies(sentence)
        if check:
            sentence += f' If all is right as read, put "{check}" in the setting checked.'
            remedies.append(self.remedy("checked", [*self.checked, check]))
        return Doubt(f"{place}: {sentence}", remedies, place)

    def _spelt(self, key: str, value: Any) -> Setting:
        name = self._within + key
        return Option(name, value, self._option) if self._option else Key(name, value)

    def _named(self, sentence: str) -> list[tuple[str, tuple[Any, ...]]]:
        found = sorted((sentence.find(text), text) for text in self._offered if text in sentence)
        return [self._offered[text] for _, text in found]

    def _remedies(self, sentence: str) -> list[Remedy]:
        """A setting that the table has already is the fault, and no remedy."""
        remedies: list[Remedy] = []
        for key, values in self._named(sentence):
            for value in values:
                if value is None or offers.is_placeholder(value):
                    continue
                remedy = self.remedy(key, value)
                is_new = remedy.settings[0].value != getattr(self, key, None)
                if is_new and remedy not in remedies:
                    remedies.append(remedy)
        return remedies
