"""A table's settings as remedies: what each does in plain words, and what it displaces."""

import re
from collections.abc import Mapping
from typing import Any

from rorqual.spelling import as_toml
from rorqual.tables.wording import listed, quoted

NAME = "NAME"  # stands in a message for a column that only the user can choose
_PLACEHOLDER = re.compile(r'"(NAME|LOW|HIGH|FILE|name[0-9]+)"')
_CATCH_ROLES = ("catch", "male", "female", "unknown")
_CHOOSE_THE_CATCH = ("add", "between", "count_rows")
_LABELS = {
    "add": "Add up {}",
    "checked": "It is right as read",
    "count_rows": "Count each row as one animal",
    "cv": "Assume a CV of {}",
    "first_year": "Start in {}",
    "last_year": "End in {}",
    "level": "The limits are {}% limits",
    "missing_as_zero": "Take these as no catch",
    "names": "The columns are {}",
    "pool": "Add such rows together",
    "sheet": "Use sheet {}",
    "skip_totals": "Leave out the rows that are totals",
    "sum_over": "Add the rows that differ in {}",
    "table": "Use table {}",
}


def is_placeholder(value: Any) -> bool:
    return bool(_PLACEHOLDER.search(as_toml(value)))


def label(key: str, value: Any) -> str:
    match key:
        case "where":
            kept = (f"{name} is {_shown(each, 'or')}" for name, each in value.items())
            return f"Use only the rows whose {listed(kept)}"
        case "columns":
            roles = (f"{_shown(each)} as {role.replace('_', ' ')}" for role, each in value.items())
            return f"Read {listed(roles)}"
        case "between":
            return f"The catch lies between {_shown(value[0])} (low) and {_shown(value[1])} (high)"
        case "season":
            return f"Count a season as its {value} year"
        case "decimal":
            return f"The decimal mark is a {'point' if value == '.' else 'comma'}"
        case "unit":
            return "Use the numbers as they stand" if value == 1 else f"Multiply by {value:,}"
        case "period":
            return "Each row is one year" if value == 1 else f"Each row is {value} years' total"
    return _LABELS.get(key, f"Set {key} to {{}}").format(_shown(value))


def changes(given: Mapping[str, Any], key: str, value: Any) -> tuple[dict[str, Any], list[str]]:
    """The keys to set and those to drop, for a table that has the settings `given`."""
    new = {key: {**given.get(key, {}), **value} if key in ("columns", "where") else value}
    if key not in _CHOOSE_THE_CATCH and not (key == "columns" and value.keys() & _CATCH_ROLES):
        return new, []
    columns = given.get("columns", {})
    kept = {role: each for role, each in columns.items() if role not in _CATCH_ROLES}
    if key == "columns":
        new[key] = kept | value
    elif kept != columns:
        new["columns"] = kept
    return new, [other for other in _CHOOSE_THE_CATCH if other != key and given.get(other)]


def _shown(value: Any, last: str = "and") -> str:
    if isinstance(value, list):
        return listed(map(_shown, value), last)
    return quoted(value) if isinstance(value, str) else str(value)
