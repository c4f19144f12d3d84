"""From a draft, which names only tables, to the stock file that `init` writes for them."""

import tomllib
from dataclasses import replace
from typing import Any

from rorqual.analyses.assessment.init import draft_stock
from rorqual.doubts import Remedy
from rorqual.errors import InputError
from rorqual.spelling import Key, Option, Setting
from rorqual.web.state.documents import stamp_of
from rorqual.web.state.toml_edits import KeyPath, edited, value_at
from rorqual.web.stock import DRAFT, NO_CATCHES, Slot, Stock
from rorqual.web.words import say

_SURVEYS_ARE = {"free": "index", 1: "absolute"}


def starter_text(stock: Stock, start_year: int | None = None) -> str:
    """With no scenarios: on the page, those are the ones that the user keeps."""
    slots = [slot for slot in stock.slots if slot.is_filled]
    if any(slot.preview.reading is None for slot in slots):  # it may lie outside the folder
        raise InputError(say("refused.form"))
    arguments: dict[str, Any] = {"surveys": [], **{s.kind: s.reading_settings for s in slots}}
    bias = next((slot.settings.get("bias") for slot in slots if slot.kind == "surveys"), None)
    arguments |= {
        "name": stock.values.get("name"),
        "surveys_are": _SURVEYS_ARE.get(bias) if isinstance(bias, str | int) else None,
        "start_year": start_year,
    }
    key = stock.path, repr(arguments), *(slot.path and stamp_of(slot.path) for slot in slots)
    try:
        return stock.site.starters.get(key, lambda: _written(stock, arguments))
    except InputError as error:
        remedies = [_as_edit(remedy, slots) for remedy in error.remedies]
        raise InputError(error, remedies=remedies) from None


def suggested(stock: Stock, start_year: int | None = None) -> dict[str, Any]:
    """The settings that `init` would give these tables; none, if it would refuse them."""
    try:
        return tomllib.loads(starter_text(stock, start_year))
    except (InputError, TypeError):
        return {}


def draft_text(stock: Stock) -> str:
    """The stock file, less its assumptions."""
    changes: dict[KeyPath, Any] = {
        key: value_at(stock.values, key) for key in (("name",), NO_CATCHES)
    }
    for slot in filter(lambda slot: slot.is_filled, stock.slots):
        changes |= slot.filled_with({"file": slot.settings["file"], **slot.choices})
    return edited(DRAFT, changes)


def _written(stock: Stock, arguments: dict[str, Any]) -> str:
    text = draft_stock(stock.path, **arguments).text
    return text.partition("\n# A scenario is")[0]


def _as_edit(remedy: Remedy, slots: list[Slot]) -> Remedy:
    """An option of `init`, as the key of the draft that stands for it."""
    places = {slot.kind: slot.name for slot in slots}

    def as_key(setting: Setting) -> Setting:
        if setting.name == "surveys_are":
            return Key(f"{places['surveys']}.bias", "free" if setting.value == "index" else 1)
        if isinstance(setting, Option) and setting.table in places:
            return Key(f"{places[setting.table]}.{setting.name}", setting.value)
        return setting

    first = remedy.settings[0] if remedy.settings else Key("")
    label = f"surveys-are-{first.value}" if first.name == "surveys_are" else remedy.label
    return replace(remedy, label=label, settings=tuple(map(as_key, remedy.settings)))
