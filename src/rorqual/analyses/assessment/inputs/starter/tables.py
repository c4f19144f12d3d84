"""The tables of a first stock file, read with the guesses that the file will spell out."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Generic, TypeAlias, TypeVar

import pandas as pd

from rorqual.errors import InputError
from rorqual.spelling import Option
from rorqual.tables.catch_columns import low_and_high
from rorqual.tables.catches import Catches, CatchSource, read_catches
from rorqual.tables.cells import is_figure
from rorqual.tables.reader import open_table, raw_rows
from rorqual.tables.reading import Reading
from rorqual.tables.source import TableArgument, TableSource
from rorqual.tables.surveys import Surveys, SurveySource, read_surveys

Source = TypeVar("Source", bound=TableSource)
Read = TypeVar("Read", Catches, Surveys)
Given: TypeAlias = TableArgument | Sequence[TableArgument] | None
_OF_THE_WHOLE_TABLE = ("names", "decimal", "encoding")
_MOST_TABLES = 100
_RESERVED = {*CatchSource.model_fields, "multiplier", "fraction", "none", "census"}


@dataclass(frozen=True)
class Series(Generic[Read]):
    key: str  # where it stands in the stock file, such as "catches" or "data.aerial"
    option: str  # the argument that gave it
    read: Read
    settings: dict[str, Any]  # as the stock file has them

    @property
    def name(self) -> str:
        return self.key.rpartition(".")[2]


@dataclass(frozen=True)
class Tables:
    catches: list[Series[Catches]] = field(default_factory=list)
    surveys: list[Series[Surveys]] = field(default_factory=list)  # the indices among them
    copies: dict[str, pd.DataFrame] = field(default_factory=dict)  # by the file to hold each

    @property
    def readings(self) -> dict[str, Reading]:
        of_catches = {each.key: each.read.reading for each in self.catches}
        return of_catches | {each.key: each.read.reading for each in self.surveys}


def read_tables(catches: Given, surveys: Given, indices: Given, stock_file: Path) -> Tables:
    caught = _sources(CatchSource, catches, "catches")
    counted = _sources(SurveySource, surveys, "surveys")
    if not counted:
        raise InputError("give at least one table of estimates.", key=Option("surveys"))
    relative = _sources(SurveySource, indices, "indices")
    every = [*caught.values(), *counted.values(), *relative.values()]
    caught = {option: source for option, source in caught.items() if not _is_header_alone(source)}
    tables = Tables()
    for (option, given), name in zip(caught.items(), _names(caught, ""), strict=True):
        source, read = _read_catches(_sharing(given, every))
        key = f"catches.{name}".rstrip(".")
        settings = _settings(tables, key, source, read.reading, stock_file)
        tables.catches.append(Series(key, option, read, settings))
    names = _names(counted, "surveys")
    names += _names(relative, "index", names)
    for (option, source_given), name in zip((counted | relative).items(), names, strict=True):
        estimates = _sharing(source_given, every)
        found = read_surveys(estimates, of_whole_stock=False)
        settings = _settings(tables, f"data.{name}", estimates, found.reading, stock_file)
        tables.surveys.append(Series(f"data.{name}", option, found, settings))
    return tables


def _sources(model: type[Source], given: Given, argument: str) -> dict[str, Source]:
    """Each table, by how a message names it."""
    each = [] if given is None else list(given) if isinstance(given, list | tuple) else [given]
    if len(each) > _MOST_TABLES:
        raise InputError(
            f"there are {len(each):,} tables, and the limit is {_MOST_TABLES}.",
            key=Option(argument),
        )
    options = [f"{argument}[{place}]" for place in range(len(each))] if each[1:] else [argument]
    return {name: model.from_argument(one, name) for name, one in zip(options, each, strict=False)}  # type: ignore[arg-type]


def _names(sources: dict[str, Source], alone: str, taken: Sequence[str] = ()) -> list[str]:
    """Several tables are named after their sheets or files, as keys that need no quotes."""
    names: list[str] = []
    for source in sources.values():
        stem = source.file.stem if isinstance(source.file, Path) else ""
        words = re.findall("[A-Za-z0-9]+", str(source.sheet or stem)[:40])
        stem = alone if len(sources) == 1 else "-".join(words).lower() or alone or "series"
        name, count = stem, 1
        while name in (*names, *taken, *_RESERVED):
            count += 1
            name = f"{stem}-{count}"
        names.append(name)
    return names


def _is_header_alone(source: CatchSource) -> bool:
    if isinstance(source.file, pd.DataFrame):
        return len(source.file) == 0
    try:
        open_table(source, "catches")
    except InputError:
        rows = [row for row in raw_rows(source) if row.filled]
        return len(rows) == 1 and not any(map(is_figure, rows[0].cells))
    return False


def _sharing(source: Source, others: Sequence[TableSource]) -> Source:
    """When one table holds both catches and surveys, its columns need naming only once."""
    for other in others:
        are_files = isinstance(source.file, Path) and isinstance(other.file, Path)
        place = (source.file, source.sheet, source.table)
        if are_files and place == (other.file, other.sheet, other.table):
            shared = {
                key: getattr(source, key) or getattr(other, key) for key in _OF_THE_WHOLE_TABLE
            }
            source = source.model_copy(update=shared)
    return source


def _read_catches(source: CatchSource) -> tuple[CatchSource, Catches]:
    """Columns headed low and high are taken at their word if nothing else could be the catch."""
    try:
        return source, read_catches(source)
    except InputError:
        if source.add or source.between or source.columns or source.count_rows:
            raise
        between = low_and_high(open_table(source, "catches", by_year=True), alone=True)
        if between is None:
            raise
    source = source.model_copy(update={"between": between})
    return source, read_catches(source)


def _settings(
    tables: Tables, key: str, source: TableSource, reading: Reading, stock_file: Path
) -> dict[str, Any]:
    """A data frame is saved as it was understood, so that its copy needs no settings."""
    name = f"{stock_file.stem}-{key.removeprefix('data.').replace('.', '-')}"
    if isinstance(source.file, pd.DataFrame):
        tables.copies[f"{name}.csv"] = reading.table
        between = {"between": ["low", "high"]} if "high" in reading.table else {}
        checked = {"checked": source.checked} if source.checked else {}
        return {"file": f"{name}.csv", **between, **checked}
    settings = _as_written(source, _path_from(stock_file.parent, source.file))
    if errors := getattr(source, "errors", None):
        if isinstance(errors.file, pd.DataFrame):
            tables.copies[file := f"{name}-errors.csv"] = errors.file
        else:
            file = _path_from(stock_file.parent, errors.file)
        settings["errors"] = _as_written(errors, file)
    return settings


def _as_written(source: TableSource, file: str) -> dict[str, Any]:
    return {"file": file, **source.model_dump(exclude_defaults=True, exclude={"file", "errors"})}


def _path_from(folder: Path, file: Path) -> str:
    """Relative, so that the files can move together, unless they were given as far apart."""
    folder, whole = folder.resolve(), file.parent.resolve() / file.name
    if file.is_absolute() and not whole.is_relative_to(folder):
        return whole.as_posix()
    try:
        return Path(os.path.relpath(whole, folder)).as_posix()
    except ValueError:  # on another Windows drive
        return whole.as_posix()
