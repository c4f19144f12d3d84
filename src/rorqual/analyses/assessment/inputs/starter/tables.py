"""The two tables of a first stock file, read with the guesses that the file will spell out."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from rorqual.errors import InputError
from rorqual.tables.catch_columns import low_and_high
from rorqual.tables.catches import Catches, CatchSource, read_catches
from rorqual.tables.reader import open_table
from rorqual.tables.reading import Reading
from rorqual.tables.source import TableArgument, TableSource
from rorqual.tables.surveys import Surveys, SurveySource, read_surveys

Source = TypeVar("Source", bound=TableSource)
_OF_THE_WHOLE_TABLE = ("names", "decimal", "encoding")


@dataclass(frozen=True)
class Tables:
    catches: Catches
    surveys: Surveys
    settings: dict[str, dict[str, Any]]  # for "catches" and "surveys", as the stock file has them
    copies: dict[str, pd.DataFrame]  # data frames, by the name of the file that must hold each


def read_tables(catches: TableArgument, surveys: TableArgument, stock_file: Path) -> Tables:
    catch_source = CatchSource.from_argument(catches, "catches")
    survey_source = SurveySource.from_argument(surveys, "surveys")
    catch_source = _sharing(catch_source, survey_source)
    survey_source = _sharing(survey_source, catch_source)
    catch_source, caught = _read_catches(catch_source)
    tables = Tables(caught, read_surveys(survey_source), {}, {})
    _add(tables, "catches", catch_source, caught.reading, stock_file)
    _add(tables, "surveys", survey_source, tables.surveys.reading, stock_file)
    return tables


def _sharing(source: Source, other: TableSource) -> Source:
    """When one table holds both catches and surveys, its columns need naming only once."""
    if not (isinstance(source.file, Path) and isinstance(other.file, Path)):
        return source
    if (source.file, source.sheet, source.table) != (other.file, other.sheet, other.table):
        return source
    shared = {key: getattr(source, key) or getattr(other, key) for key in _OF_THE_WHOLE_TABLE}
    return source.model_copy(update=shared)


def _read_catches(source: CatchSource) -> tuple[CatchSource, Catches]:
    """Columns headed low and high are taken at their word if nothing else could be the catch."""
    try:
        return source, read_catches(source)
    except InputError:
        if source.add or source.between or source.columns:
            raise
        between = low_and_high(open_table(source, "catches", by_year=True), alone=True)
        if between is None:
            raise
    source = source.model_copy(update={"between": between})
    return source, read_catches(source)


def _add(
    tables: Tables, role: str, source: TableSource, reading: Reading, stock_file: Path
) -> None:
    if isinstance(source.file, Path):
        given = source.model_dump(exclude_defaults=True, exclude={"file"})
        tables.settings[role] = {"file": _path_from(stock_file.parent, source.file), **given}
        return
    name = f"{stock_file.stem}-{role}.csv"
    tables.copies[name] = reading.table
    between = {"between": ["low", "high"]} if "high" in reading.table else {}
    tables.settings[role] = {"file": name, **between}


def _path_from(folder: Path, file: Path) -> str:
    """Relative, so that the files can move together, unless they were given as far apart."""
    folder, whole = folder.resolve(), file.parent.resolve() / file.name
    if file.is_absolute() and not whole.is_relative_to(folder):
        return whole.as_posix()
    try:
        return Path(os.path.relpath(whole, folder)).as_posix()
    except ValueError:  # on another Windows drive
        return whole.as_posix()
