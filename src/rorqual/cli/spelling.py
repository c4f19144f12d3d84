"""How the terminal spells an option: as a flag."""

from collections.abc import Iterator, Mapping
from typing import Any

from rorqual.spelling import Call, Option, as_toml, for_shell

# Where results or a new stock file go.
_RENAMED = {"folder": "out", "stock": "out"}


def flag(name: str) -> str:
    return "--" + _RENAMED.get(name, name).replace("_", "-")


def as_flag(option: Option | Call) -> str:
    """An option with its value if it has one, or a whole command, as it would be typed."""
    if isinstance(option, Call):
        return " ".join(_command(option))
    name, value = option.name, option.value
    if not option.table:
        return flag(name) if value is None or value is True else f"{flag(name)} {_words(value)}"
    table, _, place = option.table.rstrip("]").partition("[")
    settings = flag(f"{table}_set")
    name = f"{int(place) + 1}:{name}" if place else name
    if value is None:
        return f"{settings} {name}"
    is_table = isinstance(value, Mapping)
    entries = {f"{name}.{key}": item for key, item in value.items()} if is_table else {name: value}
    return " ".join(
        f"{settings} {for_shell(f'{key}={_text(item)}')}" for key, item in entries.items()
    )


def _command(call: Call) -> Iterator[str]:
    yield "rorqual yield" if call.function == "yield_curve" else f"rorqual {call.function}"
    if call.file:
        yield for_shell(call.file)
    for name, value in call.options.items():
        if isinstance(value, Mapping):  # a table and its settings
            yield as_flag(Option(name, value.get("file")))
            yield from (as_flag(Option(k, v, name)) for k, v in value.items() if k != "file")
        else:
            yield as_flag(Option(name, value)).rstrip()


def _words(value: Any) -> str:
    items = value if isinstance(value, list) else [value]
    return " ".join(for_shell(str(item)) for item in items)


def _text(value: Any) -> str:
    if isinstance(value, list):
        is_nested = any(isinstance(item, list) or "," in str(item) for item in value)
        return as_toml(value) if is_nested else ",".join(map(str, value))
    return value if isinstance(value, str) else as_toml(value)
