"""The bundled life histories, and how a file's own settings go on top of one."""

import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from rorqual.errors import InputError
from rorqual.settings.reading import Scenario
from rorqual.settings.schema import shown, suggestion
from rorqual.spelling import Option

_FILE = Path(__file__).with_name("presets.toml")
_MODEL = {"type": "age-structured", "max_age": 100}  # with a plus group, any old age is the same
_ASSUMED_MSYL = 0.5  # Wade (1998)
_REPLACED_BY = {
    "max_growth_rate": {"msyr", "max_pregnancy_rate", "min_calving_interval"},
    "msyl": {"z"},
}


class Preset(NamedTuple):
    model: dict[str, Any]
    parameters: dict[str, Any]
    note: str
    source: str


def preset_values(name: str, key: str | Option, place: str = "") -> dict[str, float]:
    presets = _bundled()["presets"]
    if not isinstance(name, str) or name not in presets:
        problem = f"there is no preset {shown(name)}. {suggestion(name, presets, 'presets')}"
        raise InputError(problem, place=place, key=key, choices=presets)
    return dict(presets[name])


def apply_preset(
    scenario: Scenario, name: str, model: Mapping[str, Any], parameters: Mapping[str, Any]
) -> Preset:
    """Fill in what `model` and `parameters` leave out."""
    preset = preset_values(name, "life_history", scenario.where)
    if model.get("type") == "logistic":
        raise scenario.error(
            "life_history", "a preset has ages, and the logistic model has none. Delete one."
        )
    filled = {
        key: value
        for key, value in (preset | {"msyl": _ASSUMED_MSYL}).items()
        if parameters.keys().isdisjoint({key, *_REPLACED_BY.get(key, ())})
    }
    values = ", ".join(f"{key} = {value:g}" for key, value in filled.items()) or "nothing"
    note = f'The generic life history "{name}" supplies {values}. These are assumed, not measured.'
    return Preset(_MODEL | dict(model), filled | dict(parameters), note, _bundled()["source"])


def _bundled() -> dict[str, Any]:
    return tomllib.loads(_FILE.read_text(encoding="utf-8"))
