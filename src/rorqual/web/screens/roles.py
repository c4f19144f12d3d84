"""The menu of roles over each column of a table, as that table's settings."""

from collections.abc import Mapping, Sequence
from typing import Any

from rorqual.errors import InputError
from rorqual.tables.preview import ROLES
from rorqual.tables.source import Column
from rorqual.web.stock import Slot
from rorqual.web.words import say

_ENDS = ("low", "high")
_SEXES = ("male", "female", "unknown")
_OF_THE_CATCH = {"catch", *_SEXES, *_ENDS}
_LIMITS = {"lower", "upper"}
_OF_UNCERTAINTY = {"log_se", "cv", "se", "interval", *_LIMITS}


def offered_roles(slot: Slot) -> list[str]:
    return ["", *ROLES[slot.kind], *_ENDS * (slot.kind == "catches")]


def shown_roles(slot: Slot) -> list[str]:
    """A refused table was not read to the end, so its settings may say more than the reader."""
    named = {
        str(column): role
        for role, given in _columns(slot).items()
        for column in (given if isinstance(given, list) else [given])
    }
    return [each.role or named.get(str(each.reference), "") for each in slot.preview.columns]


def role_settings(slot: Slot, chosen: Sequence[str]) -> dict[str, Any]:
    """What to change, if each column is to have its `chosen` role. None removes a setting."""
    before, references = shown_roles(slot), [each.reference for each in slot.preview.columns]
    moved = [place for place, role in enumerate(chosen) if role != before[place]]
    given = {chosen[place] for place in moved}
    if not given <= set(offered_roles(slot)):
        raise InputError(say("refused.form"))
    displaced = given | {before[place] for place in moved}
    if given & _OF_UNCERTAINTY:
        displaced |= _OF_UNCERTAINTY - (_LIMITS if given & _LIMITS else set())
    changes_the_catch = bool(displaced & _OF_THE_CATCH)
    displaced |= _OF_THE_CATCH if changes_the_catch else set()
    columns = {role: each for role, each in _columns(slot).items() if role not in displaced}
    columns |= {chosen[p]: references[p] for p in moved if chosen[p] not in {"", *_OF_THE_CATCH}}
    settings: dict[str, Any] = {}
    if changes_the_catch:
        by_role = {
            role: [each for each, its in zip(references, chosen, strict=True) if its == role]
            for role in _OF_THE_CATCH
        }
        named, settings = _catch_settings(by_role, given)
        columns |= named
    return settings | {"columns": columns or None}


def _catch_settings(
    by_role: Mapping[str, list[Column]], given: set[str]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The catch is a sum of columns, a low and a high series, or the sexes: the last chosen."""
    settings: dict[str, Any] = {"add": None, "between": None, "count_rows": None}
    kinds = [_ENDS, _SEXES, ("catch",)]
    latest = [kind for kind in kinds if given & set(kind)]
    kind = next((k for k in latest or kinds if any(by_role[role] for role in k)), None)
    if kind == _ENDS:
        if not all(by_role[end] for end in _ENDS):
            raise InputError(say("refused.one_end"))
        return {}, settings | {"between": [_one_or_all(by_role[end]) for end in _ENDS]}
    if kind == ("catch",) and len(by_role["catch"]) > 1:
        return {}, settings | {"add": by_role["catch"]}
    return {role: _one_or_all(by_role[role]) for role in kind or () if by_role[role]}, settings


def _one_or_all(columns: list[Column]) -> Column | list[Column]:
    return columns[0] if len(columns) == 1 else columns


def _columns(slot: Slot) -> dict[str, Any]:
    columns = slot.settings.get("columns")
    return columns if isinstance(columns, dict) else {}
