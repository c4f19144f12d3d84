"""Scenarios: a file's settings with some dropped and others replaced."""

import re
import unicodedata
from collections.abc import Mapping
from typing import Any

from rorqual.errors import InputError
from rorqual.settings.schema import dotted, shown, suggestion

REFERENCE = "reference"
MOST_SCENARIOS = 1000
_DISTRIBUTIONS = {"uniform", "loguniform", "integers", "normal", "lognormal", "beta", "mixture"}
_UNSAFE_NAME = re.compile(
    r"""[<>:"/\\|?*\x00-\x1f] | ^[.\s] | [.\s]$ | ^$ | ^.{101,}
    | ^(con|prn|aux|nul|com\d|lpt\d)(\.|$) | \.(json|csv|nc|html)$""",
    re.IGNORECASE | re.VERBOSE,
)

Values = dict[str, Any]


def resolve_scenarios(values: Values, origin: str) -> dict[str, Values]:
    """The full settings of each scenario, the reference first and then in the file's order."""
    changes = values.get("scenarios", {})
    _check(changes, origin)
    resolved = {REFERENCE: {key: value for key, value in values.items() if key != "scenarios"}}
    for name in changes:
        for link in reversed(_unresolved_ancestry(name, changes, resolved, origin)):
            own = dict(changes[link])
            settings = _copy(resolved[own.pop("extends", REFERENCE)])
            for key in _keys_to_drop(own.pop("drop", []), _where(origin, link, "drop")):
                _drop(settings, key, _where(origin, link, "drop") + f": {shown(key)}")
            resolved[link] = _merge(settings, own, ())
    return {name: _copy(resolved[name]) for name in (REFERENCE, *changes)}


def _where(origin: str, *key: str) -> str:
    return f"{origin}: {dotted(('scenarios', *key))}"


def _check(changes: Any, origin: str) -> None:
    if not isinstance(changes, dict) or len(changes) > MOST_SCENARIOS:
        raise InputError(
            f"give each scenario as a table, [scenarios.NAME], "
            f"and at most {MOST_SCENARIOS:,} of them.",
            place=_where(origin),
        )
    folders = {REFERENCE: REFERENCE}
    for name, own in changes.items():
        if not isinstance(name, str) or _UNSAFE_NAME.search(name) or _is_too_long(name):
            raise InputError(
                "a scenario's name is also that of its folder of results, and this cannot be one. "
                "Use up to 100 letters, digits and hyphens, or 80 of Chinese or Japanese.",
                place=_where(origin, str(name)),
            )
        folder = unicodedata.normalize("NFC", name).casefold()
        if folder in folders:
            owner = "the file itself" if folder == REFERENCE else f'"{folders[folder]}"'
            raise InputError(
                f"this name, in any letter case, is taken by {owner}. Choose another.",
                place=_where(origin, name),
            )
        folders[folder] = name
        _check_changes(name, own, origin)


def _check_changes(name: str, own: Any, origin: str) -> None:
    if not isinstance(own, dict):
        raise InputError(
            f"found {shown(own)}. Put the settings that a scenario "
            "changes under a heading of its own, [scenarios.NAME].",
            place=_where(origin, name),
        )
    for key, value in own.items():
        if str(key)[:1].isdigit() and isinstance(value, dict):
            raise InputError(
                f"scenarios.{name}.{key}: a name with a dot in it needs quotes. "
                f'Write [scenarios."{name}.{key}"].',
                place=origin,
            )
        if key in {"scenarios", "format"}:
            raise InputError(
                "a scenario cannot set this. Delete it.", place=_where(origin, name, key)
            )


def _unresolved_ancestry(
    name: str, changes: Values, resolved: Mapping[str, Values], origin: str
) -> list[str]:
    chain: list[str] = []
    while name not in resolved:
        chain.append(name)
        where = _where(origin, name, "extends")
        name = changes[name].get("extends", REFERENCE)
        if not isinstance(name, str) or (name != REFERENCE and name not in changes):
            advice = suggestion(name, [REFERENCE, *changes], "scenarios")
            raise InputError(
                f"there is no scenario {shown(name)}. {advice}",
                place=where,
                choices=[REFERENCE, *changes],
            )
        if name in chain:
            circle = " extends ".join([*chain[chain.index(name) :], name])
            raise InputError(f"these go in a circle: {circle}. Delete one `extends`.", place=where)
    return chain


def _keys_to_drop(keys: Any, where: str) -> list[str]:
    keys = [keys] if isinstance(keys, str) else keys
    if not isinstance(keys, list) or not all(isinstance(key, str) for key in keys):
        raise InputError(f'found {shown(keys)}. Give a list, as in ["data.census"].', place=where)
    return keys


def _drop(table: Values, key: str, where: str) -> None:
    """Remove a dotted key. Names that have dots themselves are found with or without quotes."""
    key = key if key in table else key.replace('"', "")
    if key in table:
        del table[key]
        return
    for name in sorted(map(str, table), key=len, reverse=True):
        if key.startswith(f"{name}.") and isinstance(table.get(name), dict):
            _drop(table[name], key[len(name) + 1 :], where)
            return
    advice = suggestion(key.partition(".")[0], map(str, table))
    raise InputError(f"{where} is not among the settings that this scenario starts from. {advice}")


def _merge(settings: Values, changes: Values, parents: tuple[str, ...]) -> Values:
    for key, new in changes.items():
        old = settings.get(key)
        both_tables = isinstance(old, dict) and isinstance(new, dict)
        if both_tables and not (_is_prior(old, parents) or _is_prior(new, parents)):
            _merge(settings[key], new, (*parents, key))
        else:
            settings[key] = _copy(new)
    return settings


def _is_too_long(name: str) -> bool:
    return len(name.encode(errors="replace")) > 255  # most file systems count bytes


def _is_prior(table: Any, parents: tuple[str, ...]) -> bool:
    if parents[-1:] == ("parameters",):
        return True
    distributed = any(isinstance(table.get(name), list) for name in _DISTRIBUTIONS)
    return bool(parents) and (distributed or "fixed" in table or "prior" in table)


def _copy(value: Any) -> Any:
    """Copy tables and lists, but share data frames and users' objects."""
    if isinstance(value, dict):
        return {key: _copy(item) for key, item in value.items()}
    return [_copy(item) for item in value] if isinstance(value, list) else value
