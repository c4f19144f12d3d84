"""`init`: a commented stock file for the user's own tables."""

import os
import tomllib
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from pathlib import Path
from typing import Any, Literal

from rorqual.analyses.assessment.inputs.reading import Stock, read_stock
from rorqual.analyses.assessment.inputs.starter.assumptions import (
    Assumption,
    SurveyKind,
    assume,
)
from rorqual.analyses.assessment.inputs.starter.tables import Given, Tables, read_tables
from rorqual.analyses.assessment.inputs.starter.text import stock_text
from rorqual.errors import InputError, ResultWarning
from rorqual.results.transaction import replace_files
from rorqual.settings.reading import read_settings
from rorqual.size_limits import FIRST_YEAR, LAST_YEAR
from rorqual.spelling import Option
from rorqual.tables.reading import Reading
from rorqual.tables.source import TableArgument

DEFAULT_FILE = "stock.toml"


@dataclass(frozen=True)
class NewStock:
    path: Path
    text: str
    files: dict[Path, bytes]  # the stock file, and the copies of any data frames
    readings: dict[str, Reading]  # by where each table stands in the file
    assumptions: tuple[Assumption, ...]
    warnings: list[str]

    @property
    def review(self) -> list[str]:
        return [each.sentence for each in self.assumptions]


def init(
    stock: str | os.PathLike[str] = "stock.toml",
    *,
    catches: TableArgument | Sequence[TableArgument] | None = None,
    surveys: TableArgument | Sequence[TableArgument],
    indices: TableArgument | Sequence[TableArgument] | None = None,
    name: str | None = None,
    surveys_are: Literal["absolute", "index"] | None = None,
    start_year: int | None = None,
    life_history: str | None = None,
    force: bool = False,
) -> Path:
    """Write a commented stock file for your own tables, and say which assumptions to review.

    `rorqual assess` runs the file as it stands. In Python, its path is returned, and a table that
    is a data frame is saved beside it.

    Parameters
    ----------
    stock
        The stock file to write, or a folder for it.
    catches
        A table of years and catches: CSV, text or a workbook. Several are added. Leave it out if
        none were killed. In Python, also a data frame, or a dict of `file` and the settings with
        which to read it, or a list of any of these.
    surveys
        A table of years, abundance estimates and their CVs, standard errors or intervals. Each of
        several is a series of its own.
    indices
        Further tables of that form, which count an unknown share of the stock.
    name
        The stock's name, for reports.
    surveys_are
        Whether `surveys` estimate the whole stock, or an index of it. By default their heading
        decides.
    start_year
        Start the model in this year, at an unknown size, and not at K before the first catch.
    life_history
        Use the age-structured model, with a generic life history such as minke, humpback,
        porpoise or phocid-seal.
    force
        Replace the stock file if it is already there.
    """
    new = write_stock(
        stock=stock,
        catches=catches,
        surveys=surveys,
        indices=indices,
        name=name,
        surveys_are=surveys_are,
        start_year=start_year,
        life_history=life_history,
        force=force,
    )
    for warning in new.warnings:
        warnings.warn(warning, ResultWarning, stacklevel=2)
    return new.path


def write_stock(*, force: bool = False, **arguments: Any) -> NewStock:
    """Takes the arguments of `init`."""
    new = draft_stock(**arguments)
    for file, data in new.files.items():
        is_same = file.is_file() and file.read_bytes() == data
        if not force and os.path.lexists(file) and not is_same:
            raise InputError(
                f"this file is already there. Replace it with {Option('force', True)}, or give "
                f"another name, as in {Option('stock', 'other.toml')}.",
                place=file,
                remedies=[Option("force", True)],
            )
    replace_files(new.files)
    return new


def draft_stock(
    stock: str | os.PathLike[str] = DEFAULT_FILE,
    *,
    catches: Given = None,
    surveys: Given,
    indices: Given = None,
    name: str | None = None,
    surveys_are: SurveyKind | None = None,
    start_year: int | None = None,
    life_history: str | None = None,
) -> NewStock:
    """What `init` would write. Nothing is written."""
    path = _destination(stock)
    if start_year is not None and start_year not in range(FIRST_YEAR, LAST_YEAR + 1):
        raise InputError(
            f"found {start_year!r}. Give a year from {FIRST_YEAR} to {LAST_YEAR}.",
            key=Option("start_year"),
        )
    tables = read_tables(catches, surveys, indices, path)
    assumed = assume(tables, surveys_are, start_year and int(start_year), life_history)
    title = name or ("My stock" if path.name == DEFAULT_FILE else path.stem)
    text = stock_text(path.name, title, tables, assumed)
    try:
        encoded = text.encode()
    except UnicodeError:
        raise InputError(
            "a name or path holds bytes that are no text. Retype it, or rename the file.",
            place=path,
        ) from None
    doubts = _doubts(tables, _validated(text, tables, path))
    files = {
        path.with_name(file): frame.to_csv(index=False).encode()
        for file, frame in tables.copies.items()
    } | {path: encoded}
    return NewStock(path, text, files, tables.readings, assumed.listed, doubts)


def _destination(stock: str | os.PathLike[str]) -> Path:
    if not isinstance(stock, str | os.PathLike):
        raise InputError("stock: give the path of the TOML file to write.")
    path = Path(stock)
    if path.suffix.lower() != ".toml":
        if path.is_file() or (path.suffix and not path.is_dir()):
            raise InputError("this names the stock file to write. End it with .toml.", place=path)
        path /= DEFAULT_FILE
    if path.is_dir():
        raise InputError("this is a folder. Give another name for the stock file.", place=path)
    if blocking := next((folder for folder in path.parents if folder.is_file()), None):
        raise InputError(f"{blocking} is a file, not a folder. Give another place.", place=path)
    return path


def _validated(text: str, tables: Tables, path: Path) -> Stock:
    """Read the file as `assess` will, before it or its folder exists."""
    values = tomllib.loads(text)
    for key in tables.readings:
        table = reduce(dict.__getitem__, key.split("."), values)
        for each in filter(None, (table, table.get("errors"))):
            on_disk = os.path.normpath(path.parent.resolve() / each["file"])
            each["file"] = tables.copies.get(each["file"], on_disk)
    return read_stock(replace(read_settings(values).scenario(), source=path))


def _doubts(tables: Tables, stock: Stock) -> list[str]:
    """Those of the tables, worded for the arguments that gave them, and those of the whole file."""
    again = {each for reading in stock.readings.values() for each in reading.warnings}
    return [
        *(each for reading in tables.readings.values() for each in reading.warnings),
        *(each for each in stock.warnings if each not in again),
    ]
