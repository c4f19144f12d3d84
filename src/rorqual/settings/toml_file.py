"""Reading a TOML file, and explaining the slips that people make when they type one."""

import re
import tomllib
from pathlib import Path
from typing import Any

from rorqual.errors import InputError
from rorqual.settings.decoding import decode

LARGEST_FILE_BYTES = 2_000_000
_TABLE_SUFFIXES = {".csv", ".tsv", ".xls", ".xlsx", ".xlsm", ".ods"}
_STRING_OR_COMMENT = re.compile(
    r'''"""(?:\\.|[^\\])*?"""|\'\'\'.*?\'\'\'|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|#[^\n]*''', re.DOTALL
)
_MOST_DOTS = 100
_KEY_PART = r"""[ \t]*+(?:[\w-]++|"(?:\\.|[^"\\\n])*+"|'[^'\n]*+')[ \t]*+"""
_DEEP_KEY = re.compile(rf"(?:^|[\[{{,])(?:{_KEY_PART}\.){{{_MOST_DOTS}}}", re.MULTILINE)
_ODD_SPACE = re.compile("[\u00a0\u2000-\u200b\u202f\u3000\ufeff]")
_BACKSLASH_PATH = "Write a path with forward slashes (data/catches.csv) or in single quotes."

# Each pattern is tried on the faulty line with its strings and comment emptied.
_SLIPS = [
    ("[“”‘’„«»]", 'These quotes are curly. Retype them as straight ones: "…".'),
    ("[−–—]", "This dash is not a minus sign. Retype it as -."),
    (r"=\s*[-+]?\d+,\d", "Use a point for decimals (0.99), and no thousands separator (7800)."),
    (r"\d,0\d", "Use a point for decimals (0.01), and no thousands separator (7000)."),
    (r"\d\s*%", "Give a fraction, not a percentage: 0.04 for 4%."),
    (r"[=\[,]\s*-?\.\d|\d\.(?!\d)\s*(?:$|[,\]}])", "Put a digit on each side of the point: 0.5."),
    (r"=\s*(?:True|False|TRUE|FALSE|yes|no)\b", "Write true or false, in lower case."),
    (r"=\s*$", "Give a value, or delete the line."),
    (r"=\s*(?!true|false|inf|nan)[^\W\d]", 'Put text in double quotes: "…".'),
    (r"=\s*\d+[ ']\d{3}", "Write numbers without a thousands separator: 7800."),
    (r"\d\s*;\s*\d", "Separate the items of a list with commas."),
    (r"\{[^}]*$", "A table in braces must open and close on one line."),
    (r"^[^=\[]*:", "Write key = value, with an equals sign."),
    (r"^\s*\[[^\]=]*(?:\w +\w|[^\x00-\x7f])", 'Put such a name in quotes: [data."my name"].'),
]


def read_toml(path: Path) -> dict[str, Any]:
    """The contents of a TOML file in any usual encoding, with any line ending."""
    text = re.sub(r"\r+\n|\r", "\n", decode(_read_bytes(path), str(path)))
    text = _with_plain_spaces(text.rstrip("\x1a"))
    if deep := _DEEP_KEY.search(text):  # parsing one takes memory as the square of its depth
        line = text.count("\n", 0, deep.start()) + 1
        raise InputError(
            f"this key has more than {_MOST_DOTS} parts. No setting is so deep: check the line.",
            place=f"{path}: line {line}",
        )
    try:
        values = tomllib.loads(text, parse_float=_number)
    except tomllib.TOMLDecodeError as error:
        raise InputError(_explain(str(error), text), place=path) from None
    except (RecursionError, ValueError):
        raise InputError("a value is too long or too deeply nested to read.", place=path) from None
    if not values:
        raise InputError(
            "the file has no settings. `rorqual example` lists some to copy.", place=path
        )
    return values


def _number(text: str) -> float:
    """2020.0 is a whole number, as R and spreadsheets write one. 2.000 may be two thousand."""
    return int(text[:-2]) if re.fullmatch(r"[-+]?[\d_]{1,15}\.0", text) else float(text)


def _read_bytes(path: Path) -> bytes:
    if path.is_dir():
        raise InputError("this is a folder. Give the TOML file of settings.", place=path)
    try:
        with path.open("rb") as file:
            data = file.read(LARGEST_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"there is no such file. {_what_was_meant(path)}", place=path) from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(
            f"cannot be read ({reason}). Check its name and rights.", place=path
        ) from None
    if path.suffix.lower() in _TABLE_SUFFIXES:
        raise InputError(
            "this is a table. Give the TOML file of settings that names it.", place=path
        )
    if data.startswith((b"{\\rtf", b"PK\x03\x04")):
        raise InputError("this is a formatted document. Save it as plain text.", place=path)
    if len(data) > LARGEST_FILE_BYTES:
        raise InputError(
            f"a settings file may have at most {LARGEST_FILE_BYTES:,} bytes. "
            "Put tables in files of their own.",
            place=path,
        )
    return data


def _what_was_meant(path: Path) -> str:
    for suffix in (".toml", ".txt"):  # Windows hides the ending that Notepad adds
        if (other := Path(f"{path}{suffix}")).is_file():
            return f"Did you mean {other}?"
    return "Check its name and folder."


def _with_plain_spaces(text: str) -> str:
    """Replace the no-break spaces of pasted text, except inside strings."""
    if not _ODD_SPACE.search(text):
        return text
    pattern = re.compile(f"({_STRING_OR_COMMENT.pattern})|{_ODD_SPACE.pattern}", re.DOTALL)
    return pattern.sub(lambda match: match[1] or " ", text)


def _explain(message: str, text: str) -> str:
    lines = text.rstrip().split("\n")
    place = re.search(r" \(at (?:line (\d+), column \d+|end of document)\)$", message)
    number = min(int(place[1]), len(lines)) if place and place[1] else len(lines)
    problem = message[: place.start()] if place else message
    line = lines[number - 1].strip()[:200]
    shown = "".join(letter if letter.isprintable() else " " for letter in line)
    return f"line {number}: cannot read `{shown}`. {_advice(problem, line)}"


def _advice(problem: str, line: str) -> str:
    if re.search("twice|overwrite|Duplicate|redefine|mutate", problem):
        return "This key or table is already given above. Keep one of the two."
    if re.search(r'"[^"]*\\', line):
        return f"In double quotes a backslash starts an escape. {_BACKSLASH_PATH}"
    bare = _STRING_OR_COMMENT.sub(lambda match: "" if match[0][0] == "#" else '""', line)
    for pattern, advice in _SLIPS:
        if re.search(pattern, bare):
            return advice
    return f"It is not valid TOML ({problem}). Check the quotes and brackets here and just above."
