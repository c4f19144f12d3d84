"""Changing some settings of a TOML text, and leaving all else as it was typed."""

import copy
import difflib
import re
import tomllib
from collections.abc import Iterator, Mapping
from typing import Any, TypeAlias

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import InlineTable, Table

from rorqual.errors import InputError
from rorqual.spelling import as_toml, toml_key
from rorqual.web.words import say

KeyPath: TypeAlias = tuple[str, ...]
Values: TypeAlias = Mapping[str, Any]
Changes: TypeAlias = Mapping[KeyPath, Any]
"""New values by key, in order. None removes a key."""

_STRING_OR_COMMENT = re.compile(r""""(?:\\.|[^"\\])*"|'[^']*'|(#.*)""")
# How deep each section's own tables lie. Deeper ones are written in braces.
_HEADING_DEPTH = {"data": 2, "events": 2, "catches": 1}


def key_path(dotted: str) -> KeyPath:
    parts: list[str] = []
    try:
        inner = tomllib.loads(f"{dotted} = 0")
    except tomllib.TOMLDecodeError:
        return tuple(dotted.split("."))
    while isinstance(inner, dict):
        key, inner = next(iter(inner.items()))
        parts.append(key)
    return tuple(parts)


def dotted(key: KeyPath) -> str:
    return ".".join(map(toml_key, key))


def value_at(values: Values, key: KeyPath) -> Any:
    found: Any = values
    for part in key:
        found = found.get(part) if isinstance(found, Mapping) else None
    return found


def leaves(values: Values, above: KeyPath = ()) -> Iterator[tuple[KeyPath, Any]]:
    for key, value in values.items():
        if isinstance(value, Mapping):
            yield from leaves(value, (*above, key))
        else:
            yield (*above, key), value


def changed(values: Values, changes: Changes) -> dict[str, Any]:
    result = copy.deepcopy(dict(values))
    for key, value in changes.items():
        if value is None:
            _remove(result, key)
            continue
        table = result
        for part in key[:-1]:
            if not isinstance(table.get(part), dict):
                table[part] = {}
            table = table[part]
        table[key[-1]] = copy.deepcopy(value)
    return result


def edited(text: str, changes: Changes, *, disposable: str | None = None) -> str:
    """The text with the changes made. Every comment stays, but for one that is `disposable`."""
    try:
        document = tomlkit.parse(text)
        for key, value in changes.items():
            if value is None:
                _remove(document, key)
            else:
                _put(document, key, value)
            document = tomlkit.parse(document.as_string())  # tomlkit's view of dotted keys lags
        new = _with_lost_comments(text, document.as_string(), disposable)
        # A layout that tomlkit mishandles must never change what the file means.
        is_faithful = tomllib.loads(new) == changed(tomllib.loads(text), changes)
    except (TOMLKitError, tomllib.TOMLDecodeError):
        is_faithful = False
    if not is_faithful:
        raise InputError(say("refused.layout", keys=", ".join(map(dotted, changes))))
    return new


def _remove(table: Any, key: KeyPath) -> None:
    """A table that this leaves empty goes too."""
    if not isinstance(table, Mapping) or key[0] not in table:
        return
    inner = table[key[0]]
    if len(key) == 1 or (_holds_only(inner, key[1:])):
        del table[key[0]]  # type: ignore[attr-defined]
    else:
        _remove(inner, key[1:])


def _holds_only(table: Any, key: KeyPath) -> bool:
    if not isinstance(table, Mapping) or list(table) != [key[0]]:
        return False
    return len(key) == 1 or _holds_only(table[key[0]], key[1:])


def _put(document: tomlkit.TOMLDocument, key: KeyPath, value: Any) -> None:
    table: Any = document
    depth = 0
    while depth < len(key) - 1 and isinstance(table.get(key[depth]), Mapping):
        table, depth = table[key[depth]], depth + 1
    name, rest = key[depth], key[depth + 1 :]
    value = changed({}, {rest: value}) if rest else value
    headings = _HEADING_DEPTH.get(key[0], 1) - depth
    if isinstance(value, Mapping) and headings > 0 and not isinstance(table, InlineTable):
        table[name] = _section(value, headings)
    elif name in table or not isinstance(table, Table):
        table[name] = tomlkit.value(as_toml(value))
    else:
        _add_above_closing_comments(table, name, tomlkit.value(as_toml(value)))


def _section(values: Values, headings: int) -> Table:
    table = tomlkit.table(is_super_table=headings > 1)
    for name, value in values.items():
        is_section = headings > 1 and isinstance(value, Mapping)
        table[name] = _section(value, headings - 1) if is_section else tomlkit.value(as_toml(value))
    return table


def _add_above_closing_comments(table: Table, name: str, item: Any) -> None:
    """Comments at the end of a table are often about the next one."""
    body, closing = table.value.body, []
    while body and body[-1][0] is None:
        closing.append(body.pop())
    table[name] = item
    body.extend(reversed(closing))


def _with_lost_comments(old: str, new: str, disposable: str | None) -> str:
    """A removed line that had a remark stays, as a comment."""
    before, after = old.splitlines(), new.splitlines()
    kept = {disposable, "", *map(_comment, after)}
    lines: list[str] = []
    for _, start, stop, first, last in difflib.SequenceMatcher(None, before, after).get_opcodes():
        lost = (line for line in before[start:stop] if _comment(line) not in kept)
        lines += [line if line.lstrip().startswith("#") else f"# {line}" for line in lost]
        lines += after[first:last]
    return "\n".join(lines).rstrip("\n") + "\n"


def _comment(line: str) -> str:
    return "".join(_STRING_OR_COMMENT.findall(line)).strip()
