"""Scenarios kept from the page.

A scenario lists its differences from the rest of the file. As the sliders move the rest, a kept one
is written again, so that it stays what it was. Any other scenario is left as it was typed.
"""

import re
import tomllib
from collections.abc import Iterator, Mapping
from typing import Any

from rorqual.errors import InputError
from rorqual.settings.scenarios import REFERENCE, _is_prior, resolve_scenarios
from rorqual.spelling import as_toml
from rorqual.web.state.toml_edits import Changes, KeyPath, Values, dotted, edited, key_path
from rorqual.web.words import say

_MARK = "# kept from the page, which holds its settings as they were"
_MARKED = re.compile(rf"^\[(scenarios\..+)\] +{_MARK}$", re.MULTILINE)
# These say which stock it is, and which tables are read and how. They hold for every scenario.
_ASSUMED = {"year", "model", "parameters", "events", "catches", "data"}


def kept_names(text: str) -> list[str]:
    return [key_path(heading)[-1] for heading in _MARKED.findall(text)]


def keep(text: str, name: str) -> str:
    """The text with its present settings also under this name."""
    values = tomllib.loads(text)
    if name in values.get("scenarios", {}):
        raise InputError(say("refused.scenario_taken", name=name))
    if name.casefold() == REFERENCE:
        raise InputError(say("refused.scenario_taken", name=name))
    try:
        resolve_scenarios({"scenarios": {name: {}}}, "")
    except InputError:
        raise InputError(say("refused.scenario_name")) from None
    return _with_scenario(text, name, {})


def discard(text: str, name: str) -> str:
    return edited(text, {("scenarios", name): None}, disposable=_MARK)


def restore(text: str, name: str) -> str:
    """The text with a scenario's settings as its own."""
    resolved = resolve_scenarios(tomllib.loads(text), "")
    if name not in resolved:
        raise InputError(say("refused.no_scenario", name=name))
    return edited_around_kept(text, dict(_differences(resolved[REFERENCE], resolved[name])))


def edited_around_kept(text: str, changes: Changes) -> str:
    names = kept_names(text)
    before = resolve_scenarios(tomllib.loads(text), "") if names else {}
    text = edited(text, changes)
    for name in names:
        text = discard(text, name)
    reference = tomllib.loads(text)
    for name in names:
        differences = _differences(reference, before[name])
        text = _with_scenario(text, name, {k: v for k, v in differences if k[0] in _ASSUMED})
    return text


def _differences(old: Values, new: Values, above: KeyPath = ()) -> Iterator[tuple[KeyPath, Any]]:
    yield from (((*above, key), None) for key in old if key not in new and key != "scenarios")
    for key, value in new.items():
        pair = old.get(key), value
        if all(isinstance(each, Mapping) and not _is_prior(each, above) for each in pair):
            yield from _differences(old[key], value, (*above, key))
        elif value != old.get(key):
            yield (*above, key), value


def _with_scenario(text: str, name: str, changes: Changes) -> str:
    dropped = [dotted(key) for key, value in changes.items() if value is None]
    lines = [
        f"[{dotted(('scenarios', name))}]  {_MARK}",
        *[f"drop = {as_toml(dropped)}"] * bool(dropped),
        *(f"{dotted(k)} = {as_toml(value)}" for k, value in changes.items() if value is not None),
    ]
    return "\n".join([text.rstrip("\n"), "", *lines, ""])
