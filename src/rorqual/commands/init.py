"""`init`: a commented stock file for the user's own tables."""

import os
import tomllib
from dataclasses import dataclass, replace
from pathlib import Path

from rorqual.errors import InputError
from rorqual.inputs.settings import read_settings
from rorqual.inputs.starter.assumptions import SurveyKind, assume
from rorqual.inputs.starter.tables import Tables, read_tables
from rorqual.inputs.starter.text import stock_text
from rorqual.inputs.stock.reading import read_stock
from rorqual.inputs.tables.reading import Reading
from rorqual.inputs.tables.source import TableArgument
from rorqual.limits import FIRST_YEAR, LAST_YEAR
from rorqual.results.transaction import replace_files

DEFAULT_FILE = "stock.toml"


@dataclass(frozen=True)
class NewStock:
    path: Path
    catches: Reading
    surveys: Reading
    review: list[str]


def init(
    stock: str | os.PathLike[str] = DEFAULT_FILE,
    *,
    catches: TableArgument,
    surveys: TableArgument,
    name: str | None = None,
    surveys_are: SurveyKind | None = None,
    start_year: int | None = None,
    force: bool = False,
) -> Path:
    """Write a stock file that `assess` runs as it stands, and return its path.

    The file opens with the assumptions to review. A table is a path, a data frame (saved beside
    the stock file), or a dict of `file` and the settings with which to read it. `surveys_are`
    "absolute" or "index"; by default their heading decides. No file is replaced without `force`.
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
            f"--start-year: found {start_year!r}. Give a year from {FIRST_YEAR} to {LAST_YEAR}."
        )
    tables = read_tables(catches, surveys, path)
    assumed = assume(tables, surveys_are, start_year and int(start_year))
    title = name or ("My stock" if path.name == DEFAULT_FILE else path.stem)
    text = stock_text(path.name, title, tables, assumed)
    try:
        encoded = text.encode()
    except UnicodeError:
        raise InputError(
            f"{path}: a name or path holds bytes that are no text. Retype it, or rename the file."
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
                f"{file}: this file is already there. Replace it with --force, or give another "
                "name, as in --out other.toml."
            )
    replace_files(files)
    return NewStock(path, tables.catches.reading, tables.surveys.reading, assumed.review)


def _destination(stock: str | os.PathLike[str]) -> Path:
    if not isinstance(stock, str | os.PathLike):
        raise InputError("stock: give the path of the TOML file to write.")
    path = Path(stock)
    if path.suffix.lower() != ".toml":
        if path.is_file() or (path.suffix and not path.is_dir()):
            raise InputError(f"{path}: this names the stock file to write. End it with .toml.")
        path /= DEFAULT_FILE
    if path.is_dir():
        raise InputError(f"{path}: this is a folder. Give another name for the stock file.")
    if blocking := next((folder for folder in path.parents if folder.is_file()), None):
        raise InputError(f"{path}: {blocking} is a file, not a folder. Give another place.")
    return path


def _validate(text: str, tables: Tables, path: Path) -> None:
    """Read the file as `assess` will, before it or its folder exists."""
    values = tomllib.loads(text)
    for table in (values["catches"], values["data"]["surveys"]):
        on_disk = os.path.normpath(path.parent.resolve() / table["file"])
        table["file"] = tables.copies.get(table["file"], on_disk)
    read_stock(replace(read_settings(values).scenario(), source=path))
