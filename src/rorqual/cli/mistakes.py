"""What to tell someone whose words could not be parsed."""

import re
from collections.abc import Sequence
from pathlib import PurePath

from cyclopts import CycloptsError, UnusedCliTokensError

_TABLE_SUFFIXES = {".csv", ".tsv", ".txt", ".xls", ".xlsx", ".xlsm", ".ods"}
_TAKE_A_STOCK_FILE = {"assess", "check", "fit", "hit", "simulate"}
_INIT = "rorqual init --catches CATCHES --surveys SURVEYS"


def explain_mistake(command: str, words: Sequence[str], error: CycloptsError) -> str:
    names_tables = any(
        word.partition("=")[0] in {"--catches", "--surveys"}
        or PurePath(word).suffix.lower() in _TABLE_SUFFIXES
        for word in words
    )
    if command in _TAKE_A_STOCK_FILE and names_tables:
        return (
            f"`rorqual {command}` takes a stock file, which names your tables. Write one with "
            f"`{_INIT}`, then run `rorqual {command} stock.toml`."
        )
    if command == "init" and names_tables and not any(word.startswith("--") for word in words):
        return f"say which table is which, as in `{_INIT}`."
    error.verbose = False
    problem = str(error).strip()
    if isinstance(error, UnusedCliTokensError):
        stray = " ".join(error.unused_tokens or ())
        problem = f'"{stray}" belongs to no flag. If a name or a path has spaces, put it in quotes.'
    elif re.search(r'convert "[^"]*\d,\s*\.?\d', problem):
        problem += " Write numbers with a point and no commas, and put spaces between several."
    return f"{problem} See `rorqual {command} --help`."
