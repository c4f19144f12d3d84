"""How a message names a setting, so that each user reads it as they would type it.

A `Key` belongs to a settings file, and is written as TOML. An `Option` is an argument of a public
function, and is written as a keyword unless a front, such as the terminal, has said otherwise.
"""

import json
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, TypeAlias


@dataclass(frozen=True)
class Key:
    """A key of a settings file, with the value to give it if there is one."""

    name: str
    value: Any = None

    def __str__(self) -> str:
        return self.name if self.value is None else f"{self.name} = {as_toml(self.value)}"


@dataclass(frozen=True)
class Option:
    """An argument of a public function, with the value to give it if there is one."""

    name: str
    value: Any = None
    table: str = ""
    """The argument that names a table, if this is one of that table's settings."""

    def __str__(self) -> str:
        return _spelling.get()(self)


@dataclass(frozen=True)
class Call:
    """A whole run of a public function: its file of settings, if it has one, and its options."""

    function: str
    file: str | None
    options: Mapping[str, Any]

    def __str__(self) -> str:
        return _spelling.get()(self)


Setting: TypeAlias = Key | Option
Spelling: TypeAlias = Callable[[Option | Call], str]


def as_keyword(option: Option | Call) -> str:
    """An option, or a whole call, as Python takes it."""
    if isinstance(option, Call):
        given = [f"{name}={value!r}" for name, value in option.options.items()]
        arguments = ", ".join([*[repr(option.file)] * bool(option.file), *given])
        return f"rorqual.{option.function}({arguments})"
    name, value, table = option.name, option.value, option.table
    if value is None:
        return f"`{table}.{name}`" if table else f"`{name}`"
    return f"{table}={{'file': …, {name!r}: {value!r}}}" if table else f"{name}={value!r}"


_spelling: ContextVar[Spelling] = ContextVar("spelling", default=as_keyword)
current_spelling = _spelling.get


@contextmanager
def spelt(spelling: Spelling) -> Iterator[None]:
    """Word the options of all messages made inside this block in a front's own way."""
    token = _spelling.set(spelling)
    try:
        yield
    finally:
        _spelling.reset(token)


def as_toml(value: Any) -> str:
    """A value as it stands in a settings file."""
    if isinstance(value, Mapping):
        pairs = (f"{toml_key(name)} = {as_toml(entry)}" for name, entry in value.items())
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(as_toml, value))}]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def toml_key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else as_toml(name)


def for_shell(text: str) -> str:
    """Double quotes, which mean the same to Windows and POSIX shells."""
    return text if re.fullmatch(r"[\w.,=+/-]*", text) else '"{}"'.format(text.replace('"', "'"))
