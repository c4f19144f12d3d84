"""The base of every settings model, and its errors in plain words."""

import ast
import difflib
import json
import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import pandas as pd
from pydantic import (
    BaseModel,
    ConfigDict,
    PlainValidator,
    ValidationError,
    ValidationInfo,
    model_validator,
)
from pydantic_core import ErrorDetails, PydanticCustomError

from rorqual.errors import InputError
from rorqual.spelling import Option
from rorqual.version import FORMAT

KeyPath = tuple[str | int, ...]


class StrictModel(BaseModel):
    """A table of settings. Unknown keys, NaN, infinity and text for a number are refused.

    A validator raises ValueError("what is wrong. The fix."); the file and key are added for it.
    """

    model_config = ConfigDict(
        strict=True,
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        arbitrary_types_allowed=True,
        protected_namespaces=(),
        defer_build=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, values: Any) -> Any:
        if isinstance(values, dict) and cls.model_config.get("extra") == "forbid":
            known = [field.alias or name for name, field in cls.model_fields.items()]
            for key in values:
                if key not in known:
                    raise PydanticCustomError("unknown_key", "", {"key": key, "known": known})
        return values


class FileSettings(StrictModel):
    """The top level of a settings file."""

    format: int = FORMAT
    name: str | None = None
    animals: str | None = None


def _locate(value: Any, info: ValidationInfo) -> Path | pd.DataFrame:
    if isinstance(value, pd.DataFrame):
        return value
    if not isinstance(value, str | os.PathLike) or not str(value).strip():
        raise ValueError(f"{shown(value)} is not a file. Give its name, in quotes.")
    return info.context.path(value) if info.context else Path(value)


File = Annotated[Path | pd.DataFrame, PlainValidator(_locate)]
"""A table: its path, resolved against the settings file, or a data frame."""


def suggestion(word: object, choices: Iterable[str], noun: str = "keys") -> str:
    """The nearest valid word if there is one, and then all of them."""
    folded = {choice.casefold(): choice for choice in choices}
    if not folded:
        return f"There are no {noun} here."
    near = difflib.get_close_matches(str(word).casefold(), folded, n=1)
    guess = f"Did you mean {folded[near[0]]}? " if near else ""
    return f"{guess}The {noun} here are {', '.join(folded.values())}."


def shown(value: object) -> str:
    """A value much as it was typed, cut short if it is long."""
    if isinstance(value, Mapping | pd.DataFrame):
        return "a table"
    try:
        text = json.dumps(value, ensure_ascii=False) if not isinstance(value, float) else str(value)
    except (TypeError, ValueError):
        text = str(value)
    return text if len(text) <= 60 else text[:59] + "…"


def names_in(option: str, given: object) -> list[str]:
    """One name or a list of them, without repeats."""
    names = [given] if isinstance(given, str) else given
    if not isinstance(names, list | tuple) or not all(isinstance(name, str) for name in names):
        raise InputError(
            f"found {shown(given)}. Give a name, or a list of names.", key=Option(option)
        )
    return list(dict.fromkeys(names))


def dotted(key: KeyPath) -> str:
    """A key as it is written in TOML, with the items of lists counted from one."""
    text = ""
    for part in key:
        if isinstance(part, int):
            text += f" (item {part + 1})"
        else:
            text += "." + (part if re.fullmatch(r"[\w-]+", part) else shown(part))
    return text.lstrip(". ")


_MISSING = "this setting is missing. Add it."
_EXPECTED = {
    "int_type": "a whole number",
    "int_from_float": "a whole number",
    "float_type": "a number",
    "finite_number": "a finite number",
    "string_type": "text in quotes",
    "bool_type": "true or false",
    "list_type": "a list in square brackets",
    "tuple_type": "a list in square brackets",
    "dict_type": "a table of settings",
    "model_type": "a table of settings",
    "model_attributes_type": "a table of settings",
    "callable_type": "a Python function",
    "literal_error": "{expected}",
    "enum": "{expected}",
    "greater_than": "a number above {gt:g}",
    "greater_than_equal": "a number of {ge:g} or more",
    "less_than": "a number below {lt:g}",
    "less_than_equal": "a number of {le:g} or less",
    "too_short": "at least {min_length} item(s)",
    "too_long": "at most {max_length} item(s)",
    "string_too_short": "some text",
}


class Fault(NamedTuple):
    """A setting that is wrong, what to tell the user, and the values that it could have."""

    key: KeyPath
    problem: str
    choices: tuple[Any, ...] = ()


def explain(error: ValidationError, values: Any) -> Fault:
    """The first fault in `values`."""
    faults = [(_key_of(fault, values), fault) for fault in error.errors()]
    # Each member of a union reports a fault. The member that got furthest was the one meant.
    first = faults[0][0][:-1] if faults[0][1]["type"] == "missing" else faults[0][0]
    related = [(key, fault) for key, fault in faults if key[: len(first)] == first]
    key, fault = max(related, key=lambda item: (len(item[0]), _specificity(item[1])))
    context = fault.get("ctx", {})
    match fault["type"]:
        case "unknown_key":
            unknown = context["key"]
            advice = _unknown(unknown, fault["input"], context["known"])
            return Fault((*key, str(unknown)), advice)
        case "missing":
            return Fault(key, _MISSING)
        case "value_error" | "assertion_error":
            return Fault(key, str(context["error"]))
        case "union_tag_not_found":
            return Fault((*key, context["discriminator"].strip("'")), _MISSING)
        case "union_tag_invalid":
            tags = _listed(context["expected_tags"])
            key = (*key, context["discriminator"].strip("'"))
            advice = f"Give one of {', '.join(map(shown, tags))}."
            return Fault(key, f"found {shown(context['tag'])}. {advice}", tags)
        case kind if kind not in _EXPECTED:
            return Fault(key, f"found {shown(fault['input'])}. {fault['msg'].rstrip('.')}.")
    peers = [f for k, f in related if k == key and _specificity(f) == _specificity(fault)]
    peers = [f for f in peers if f["type"] in _EXPECTED]
    choices = [
        c for f in peers if "expected" in f.get("ctx", {}) for c in _listed(f["ctx"]["expected"])
    ]
    return Fault(key, _wrong_value(fault["input"], peers), tuple(choices))


def _listed(expected: str) -> tuple[Any, ...]:
    """The values in pydantic's "'a', 'b' or 'c'"."""
    return tuple(ast.literal_eval(f"[{expected.replace(' or ', ', ')}]"))


def _specificity(fault: ErrorDetails) -> int:
    kind = fault["type"]
    return 0 if kind.endswith("_type") or kind == "literal_error" else 1


def _key_of(fault: ErrorDetails, values: Any) -> KeyPath:
    """The place of a fault, without the names that pydantic gives to the members of unions."""
    key: list[str | int] = []
    place = fault["loc"]
    for position, part in enumerate(place):
        if isinstance(values, Mapping) and part in values and values.get("type") == part:
            # A tag that is also a key: it is the tag unless the fault lies in that key's value.
            rest = place[position + 1 :]
            if rest[:1] == (part,) or fault["input"] is values or (rest and rest[0] in values):
                continue
        if (isinstance(values, Mapping) and part in values) or (
            isinstance(values, list) and isinstance(part, int) and part < len(values)
        ):
            key.append(part)
            values = values[part]  # type: ignore[index]
        elif fault["type"] == "missing" and position == len(place) - 1:
            key.append(part)
    return tuple(key)


def _unknown(key: object, table: Any, known: list[str]) -> str:
    advice = suggestion(key, known)
    if isinstance(table, Mapping) and isinstance(table.get(key), Mapping) and "?" not in advice:
        advice += ' A name with a dot in it needs quotes, as in [scenarios."a.b"].'
    return f"unknown key. {advice}"


def _wrong_value(value: object, faults: list[ErrorDetails]) -> str:
    wanted = dict.fromkeys(
        _EXPECTED[fault["type"]].format(**fault.get("ctx", {})).replace("'", '"')
        for fault in faults
    )
    advice = f"Give {' or '.join(wanted)}"
    if isinstance(value, str) and re.fullmatch(r"[-+\d.,eE ]+|true|false", value):
        if any(fault["type"] in {"int_type", "float_type", "bool_type"} for fault in faults):
            advice += ", without quotes"
    elif isinstance(value, list) and faults[0]["type"] == "too_long":
        advice += ", with points for decimals and no thousands separators"
    return f"found {shown(value)}. {advice}."
