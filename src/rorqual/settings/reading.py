"""Settings from a TOML file or a dict, scenario by scenario.

scenario = read_settings("bowhead.toml").scenario("plus-group")
stock = scenario.parse(StockSettings)  # a FileSettings model: see schema.py
"""

import os
import re
from collections.abc import Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

import numpy as np
from pydantic import BaseModel, ValidationError

from rorqual.boundary import as_whole
from rorqual.errors import InputError, located
from rorqual.settings.confinement import check_confined
from rorqual.settings.kinds import other_kind
from rorqual.settings.scenarios import REFERENCE, resolve_scenarios
from rorqual.settings.schema import FileSettings, dotted, explain, shown, suggestion
from rorqual.settings.toml_file import read_toml
from rorqual.spelling import Key, Option, Setting
from rorqual.version import FORMAT

SettingsSource: TypeAlias = str | os.PathLike[str] | Mapping[str, Any]
Model = TypeVar("Model", bound=BaseModel)

_DEEPEST = 30
_WHOLE: Any = object()


@dataclass(frozen=True)
class Scenario:
    """One scenario's settings, resolved but not yet validated."""

    name: str
    values: dict[str, Any]
    source: Path | None = None
    """The settings file, or None for a dict."""
    files: dict[str, Path] = field(default_factory=dict, compare=False)
    """Each file asked for through `path`, by its name in the settings. Provenance records them."""

    @property
    def title(self) -> str:
        """The `name` in the settings, or else the name of the file."""
        return self.values.get("name") or (self.source.stem if self.source else "Unnamed")

    @property
    def where(self) -> str:
        """How an error message starts: the file and, unless it is the reference, the scenario."""
        origin = _origin(self.source)
        return origin if self.name == REFERENCE else f'{origin}, scenario "{self.name}"'

    def setting(self, key: str) -> Setting:
        """A setting as this user gives it."""
        return Key(key)

    def error(
        self,
        key: str | Option,
        problem: str,
        **mending: Any,
    ) -> InputError:
        """The error to raise for a dotted key, or for an option that does not suit this file."""
        setting = self.setting(key) if key and isinstance(key, str) else key
        return InputError(problem, place=self.where, key=setting, **mending)

    def blamed(self, key: str = "") -> AbstractContextManager[None]:
        """Name this file and scenario in any `InputError` of an analysis, which knows neither."""
        return located(self.where, key)

    def path(self, name: str | os.PathLike[str]) -> Path:
        """Where a file or folder named in the settings is. Either kind of slash will do."""
        written = os.fspath(name)
        if not written.isprintable() and any(ord(letter) < 32 for letter in written):
            raise self.error(
                "",
                f"{shown(written)}: in double quotes a backslash starts an escape. Write the "
                "path with forward slashes or in single quotes.",
            )
        folder = self.source.parent if self.source else Path()
        path = folder / os.path.expanduser(written)
        with self.blamed():
            check_confined(path, written)
            if "\\" in written and not os.path.exists(path):
                path = folder / written.replace("\\", "/")
                check_confined(path, written)
        self.files[written] = path
        return path

    def parse(self, model: type[Model], values: Any = _WHOLE, *, key: str = "") -> Model:
        """Validate the settings, or the part `values` of them that stands at the dotted `key`."""
        values = self.values if values is _WHOLE else values
        try:
            return model.model_validate(values, context=self)
        except ValidationError as error:
            inner, message, choices = explain(error, values)
        if self.where and message.startswith(self.where):  # a validator has already said where
            raise InputError(message.removeprefix(f"{self.where}: "), place=self.where)
        is_top = not key and len(inner) == 1 and issubclass(model, FileSettings)
        if is_top and (advice := other_kind(self.values, model.model_fields)):
            strays = self.values.keys() - model.model_fields.keys()
            if len(strays) > 1 or "Did you mean" not in message:  # else it may be only misspelt
                raise self.error("", f"{advice} This command has no key {min(strays)}.")
        full = ".".join(part for part in (key, dotted(inner)) if part)
        raise self.error(full, message, choices=choices)


@dataclass(frozen=True)
class Settings:
    """All the scenarios of one file."""

    source: Path | None
    scenarios: dict[str, Scenario]

    @property
    def names(self) -> list[str]:
        """The scenarios' names: "reference", then the others in the file's order."""
        return list(self.scenarios)

    def scenario(self, name: str | None = None) -> Scenario:
        """One scenario; by default the file itself."""
        name = REFERENCE if name is None else name
        if not isinstance(name, str) or name not in self.scenarios:
            advice = suggestion(name, self.scenarios, "scenarios")
            raise InputError(
                f"there is no scenario {shown(name)}. {advice}",
                place=_origin(self.source),
                setting="scenario",
                choices=self.scenarios,
            )
        return self.scenarios[name]


def read_settings(source: SettingsSource) -> Settings:
    """Read a TOML file, or a dict of the same shape, and resolve its scenarios."""
    if isinstance(source, Mapping):
        path, values = None, source
    elif isinstance(source, str | os.PathLike):
        path = Path(source)
        values = read_toml(path)
    else:
        raise InputError(f"settings: found {shown(source)}. Give a TOML file's path, or a dict.")
    origin = _origin(path)
    plain = _plain(values, origin, 0)
    plain = plain if path else as_whole(plain)  # R has no other kind of number
    _check_format(plain.get("format", FORMAT), origin)
    scenarios = {
        name: Scenario(name, resolved, path)
        for name, resolved in resolve_scenarios(plain, origin).items()
    }
    for scenario in scenarios.values():
        if not isinstance(name := scenario.values.get("name", ""), str):
            raise scenario.error("name", f"found {shown(name)}. Give text in quotes.")
        animals = scenario.values.get("animals", "whales")
        if not (isinstance(animals, str) and re.fullmatch(r"[^\W\d_][\w '’-]{0,39}", animals)):
            raise scenario.error(
                "animals", f'found {shown(animals)}. Give a plural, such as "seals".'
            )
    return Settings(path, scenarios)


def _origin(source: Path | None) -> str:
    return "settings" if source is None else str(source)


def _check_format(number: object, origin: str) -> None:
    if type(number) is not int or number < 1:
        raise InputError(
            f"found {shown(number)}. Write format = {FORMAT}.", place=origin, key="format"
        )
    if number > FORMAT:
        raise InputError(
            f"format: this file has format {number}, and this version of Rorqual reads "
            f"format {FORMAT}. Upgrade Rorqual.",
            place=origin,
        )


def _plain(value: Any, origin: str, depth: int) -> Any:
    """Turn what Python users write (tuples, arrays, paths, None) into what TOML would give."""
    if depth > _DEEPEST:
        raise InputError(f"the settings are nested more than {_DEEPEST} deep.", place=origin)
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {
            str(key): _plain(item, origin, depth + 1)
            for key, item in value.items()
            if item is not None
        }
    if isinstance(value, list) or type(value) in {tuple, range}:
        return [_plain(item, origin, depth + 1) for item in value]
    return os.fspath(value) if isinstance(value, os.PathLike) else value
