"""One stock: its file, the tables that the file names, and its assessment."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import rorqual
from rorqual.errors import InputError, as_doubt
from rorqual.results.result import Result
from rorqual.tables.catches import CatchSource
from rorqual.tables.preview import Kind, Preview, preview
from rorqual.tables.survey_source import SurveySource
from rorqual.version import FORMAT
from rorqual.web.site import Site
from rorqual.web.state.documents import stamp_of
from rorqual.web.state.toml_edits import Changes, KeyPath, dotted, value_at
from rorqual.web.words import say

CATCHES, SURVEYS = ("catches",), ("data", "surveys")
NO_CATCHES = ("catches", "none")
DRAFT = f"format = {FORMAT}\n"
SHOWN_ROWS = 60


@dataclass(frozen=True)
class Slot:
    """A place in the stock file for a table, filled or not."""

    kind: Kind
    key: KeyPath
    settings: Mapping[str, Any]
    path: Path | None
    preview: Preview
    errors_path: Path | None = None
    """Of a second table, which holds the surveys' errors."""

    @property
    def name(self) -> str:
        return dotted(self.key)

    @property
    def is_filled(self) -> bool:
        return "file" in self.settings

    @property
    def is_declared_empty(self) -> bool:
        """None were killed."""
        return self.settings.get("none") is True

    @property
    def choices(self) -> dict[str, Any]:
        """The settings that say how to read the file."""
        known = (CatchSource if self.kind == "catches" else SurveySource).model_fields
        return {k: value for k, value in self.settings.items() if k in known and k != "file"}

    @property
    def reading_settings(self) -> dict[str, Any]:
        settings = {"file": self.path, **self.choices}
        if self.errors_path:
            errors = settings["errors"] if isinstance(settings["errors"], Mapping) else {}
            settings["errors"] = {**errors, "file": self.errors_path}
        return settings

    def filled_with(self, settings: Mapping[str, Any]) -> Changes:
        """Another table here. What was assumed of the last, such as its bias, stays."""
        kind = {"type": "abundance"} if self.kind == "surveys" else {"none": None}
        new = {**settings, **kind, **{key: None for key in self.choices if key not in settings}}
        return {(*self.key, name): value for name, value in new.items()}


class Stock:
    def __init__(self, site: Site, name: str) -> None:
        path = site.folder.path(name)
        if path.suffix.lower() != ".toml" or not path.parent.is_dir() or path.is_dir():
            raise InputError(say("refused.no_stock", name=name))
        self.site, self.path = site, path
        self.document = site.documents.read(path, DRAFT)
        self.values = self.document.values

    @property
    def title(self) -> str:
        return str(self.values.get("name") or self.path.name)

    @property
    def is_draft(self) -> bool:
        """It has tables at most, and no assumptions yet."""
        return self.document.error is None and not self.values.keys() & {"model", "parameters"}

    def assessed(self) -> Result:
        key = "assessed", self.document.fingerprint
        return self.site.results.get(key, lambda: rorqual.assess(self.path))

    def compared(self) -> Result:
        key = "compared", self.document.fingerprint
        return self.site.results.get(key, lambda: rorqual.assess(self.path, all_scenarios=True))

    @property
    def scenarios(self) -> dict[str, dict[str, Any]]:
        return tables_in(self.values.get("scenarios"))

    @property
    def series(self) -> dict[str, dict[str, Any]]:
        """The estimates of abundance, by name."""
        data = tables_in(self.values.get("data"))
        return {name: each for name, each in data.items() if each.get("type") == "abundance"}

    @cached_property
    def catch_keys(self) -> list[KeyPath]:
        catches = self.values.get("catches")
        if isinstance(catches, Mapping) and "file" in catches:
            return [CATCHES]
        return [(*CATCHES, name) for name, each in tables_in(catches).items() if "file" in each]

    @cached_property
    def slots(self) -> list[Slot]:
        surveys: list[KeyPath] = [
            ("data", name) for name, each in self.series.items() if "file" in each
        ]
        return [
            *(self.slot("catches", key) for key in self.catch_keys or [CATCHES]),
            *(self.slot("surveys", key) for key in surveys or [self.unused_series]),
        ]

    @property
    def unused_series(self) -> KeyPath:
        taken = tables_in(self.values.get("data"))
        names = (SURVEYS[1], *(f"{SURVEYS[1]}-{n}" for n in range(2, len(taken) + 2)))
        return "data", next(name for name in names if name not in taken)

    def slot(self, kind: Kind, key: KeyPath) -> Slot:
        settings = value_at(self.values, key)
        if not isinstance(settings, Mapping) or "file" not in settings:
            return Slot(kind, key, settings if isinstance(settings, dict) else {}, None, Preview())
        errors = settings.get("errors") if kind == "surveys" else None
        errors = errors.get("file") if isinstance(errors, Mapping) else errors
        try:
            path = self.site.folder.path(str(settings["file"]), self.path)
            second = None if errors is None else self.site.folder.path(str(errors), self.path)
        except InputError as error:
            return Slot(kind, key, settings, None, Preview(refusal=as_doubt(error)))
        slot = Slot(kind, key, settings, path, Preview(), second)
        return replace(slot, preview=self.preview(kind, slot.reading_settings, second))

    def preview(
        self, kind: Kind, settings: Mapping[str, Any], second: Path | None = None
    ) -> Preview:
        key = kind, repr(settings), stamp_of(settings["file"]), second and stamp_of(second)
        return self.site.previews.get(key, lambda: preview(kind, settings, SHOWN_ROWS))

    def estimates(self) -> list[tuple[int, float]]:
        """Each survey's year and estimate, in order. They give the sliders their scale."""
        return sorted(self._estimates())

    def _estimates(self) -> Iterator[tuple[int, float]]:
        for slot in self.slots:
            if slot.kind == "surveys" and (reading := slot.preview.reading):
                yield from zip(
                    *(reading.table[c].tolist() for c in ("year", "estimate")), strict=True
                )
        for each in self.series.values():
            if type(each.get("year")) is int and isinstance(each.get("estimate"), int | float):
                yield each["year"], each["estimate"]


def tables_in(value: object) -> dict[str, dict[str, Any]]:
    """Whatever a file has there, which nothing has checked yet."""
    entries = value.items() if isinstance(value, Mapping) else ()
    return {name: each for name, each in entries if isinstance(each, dict)}
