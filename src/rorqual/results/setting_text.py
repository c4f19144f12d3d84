"""Settings written out for a report, as a user would type them."""

from collections.abc import Iterator, Mapping
from typing import Any

from rorqual.spelling import as_toml, toml_key


def setting_lines(values: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    """Settings one to a line, with the innermost tables (such as priors) kept together."""
    for key, value in values.items():
        if isinstance(value, dict) and (
            not prefix or any(isinstance(v, dict) for v in value.values())
        ):
            yield from setting_lines(value, f"{prefix}{key}.")
        elif value is not None:
            yield prefix + key, as_toml(value)


def setting_changes(
    base: Mapping[str, Any], own: Mapping[str, Any], prefix: str = ""
) -> Iterator[str]:
    """What `own` sets differently from `base`, and what it leaves out."""
    for key, value in own.items():
        old = base.get(key)
        if isinstance(old, dict) and isinstance(value, dict) and (not prefix or old.keys() & value):
            yield from setting_changes(old, value, f"{prefix}{key}.")
        elif value != old:
            yield from (f"{name} = {text}" for name, text in setting_lines({key: value}, prefix))
    for key, old in base.items():
        if old is not None and own.get(key) is None:
            yield f"no {prefix}{key}"


def settings_file(values: Mapping[str, Any]) -> str:
    """Settings as the text of a TOML file."""
    given = {key: value for key, value in values.items() if value is not None}
    tables = {key: value for key, value in given.items() if isinstance(value, dict)}
    lines = [_line(key, value) for key, value in given.items() if key not in tables]
    for name, table in tables.items():
        lines += ["", f"[{toml_key(name)}]"]
        lines += [_line(key, value) for key, value in table.items() if value is not None]
    return "\n".join(lines) + "\n"


def _line(key: str, value: Any) -> str:
    return f"{toml_key(key)} = {as_toml(value)}"
