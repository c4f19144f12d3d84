"""`init`: a commented stock file for the user's own tables."""

import os
import tomllib
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from rorqual.analyses.assessment.inputs.reading import read_stock
from rorqual.analyses.assessment.inputs.starter.assumptions import SurveyKind, assume
from rorqual.analyses.assessment.inputs.starter.tables import Tables, read_tables
from rorqual.analyses.assessment.inputs.starter.text import stock_text
from rorqual.errors import InputError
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
    catches: Reading
    surveys: Reading
    review: list[str]


def init(
    stock: str | os.PathLike[str] = "stock.toml",
    *,
    catches: TableArgument,
    surveys: TableArgument,
    name: str | None = None,
    surveys_are: Literal["absolute", "index"] | None = None,
    start_year: int | None = None,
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
        A table of years and catches: CSV, text or a workbook. In Python, also a data frame, or a
        dict of `file` and the settings with which to read it.
    surveys
        A table of years, abundance estimates and their CVs, standard errors or intervals.
    name
        The stock's name, for reports.
    surveys_are
        Estimates of the whole stock, or an index of it. By default their heading decides.
    start_year
        Start the model in this year, at an unknown size, and not at K before the first catch.
    force
        Replace the stock file if it is already there.
    """
    return write_stock(stock, catches, surveys, name, surveys_are, start_year, force).path


def write_stock(
    stock: str | os.PathLike[str],
    catches: TableArgument,
    surveys: TableArgument,
    name: str | None,
    surveys_are: SurveyKind | None,
    start_year: int | None,
    force: bool,
) -> NewStock:
    path = _destination(stock)
    if start_year is not None and start_year not in range(FIRST_YEAR, LAST_YEAR + 1):
        raise InputError(
            f"found {start_year!r}. Give a year from {FIRST_YEAR} to {LAST_YEAR}.",
            key=Option("start_year"),
        )
    tables = read_tables(catches, surveys, path)
    assumed = assume(tables, surveys_are, start_year and int(start_year))
    title = name or ("My stock" if path.name == DEFAULT_FILE else path.stem)
    text = stock_text(path.name, title, tables, assumed)
    try:
        encoded = text.encode()
    except UnicodeError:
        raise InputError(
            "a name or path holds bytes that are no text. Retype it, or rename the file.",
            place=path,
        ) from None
    _validate(text, tables, path)
    files = {
        path.with_name(file): frame.to_csv(index=False).encode()
        for file, frame in tables.copies.items()
    } | {path: encoded}
    for file, data in files.items():
        if (
            not force
            and os.path.lexists(file)
            and not (file.is_file() and file.read_bytes() == data)
        ):
            raise InputError(
                f"this file is already there. Replace it with {Option('force', True)}, or give "
                f"another name, as in {Option('stock', 'other.toml')}.",
                place=file,
                remedies=[Option("force", True)],
            )
    replace_files(files)
    return NewStock(path, tables.catches.reading, tables.surveys.reading, assumed.review)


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


def _validate(text: str, tables: Tables, path: Path) -> None:
    """Read the file as `assess` will, before it or its folder exists."""
    values = tomllib.loads(text)
    for table in (values["catches"], values["data"]["surveys"]):
        on_disk = os.path.normpath(path.parent.resolve() / table["file"])
        table["file"] = tables.copies.get(table["file"], on_disk)
    read_stock(replace(read_settings(values).scenario(), source=path))
