"""The arguments that replace settings of a projection."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from pydantic import ValidationError

from rorqual.analyses.projection.inputs.reading import FORMS, ProjectionSettings
from rorqual.errors import InputError, conflict
from rorqual.settings.schema import explain
from rorqual.spelling import Option

_KEYS = {
    "catch": "catch.number",
    "catch_rate": "catch.rate",
    "bycatch": "bycatch.number",
    "bycatch_rate": "bycatch.rate",
    "years": "years",
    "goal": "goal.level",
    "probability": "goal.probability",
}


def as_changes(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments that were given, by their dotted keys. A bad one is refused by its name."""
    changes = {}
    for name, given in arguments.items():
        if given is None:
            continue
        option = Option(name)
        if arguments.get(f"{name}_rate") is not None:
            raise conflict(name, f"{name}_rate")
        changes[_KEYS[name]] = value = np.asarray(given).tolist()
        alone = with_changes({}, {_KEYS[name]: value})
        try:
            ProjectionSettings.model_validate(alone)
        except ValidationError as error:
            raise InputError(explain(error, alone).problem, key=option) from None
    return changes


def with_changes(values: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """An amount takes the place of one in any other form."""
    changed = dict(values)
    for key, value in changes.items():
        section, _, name = key.partition(".")
        if not name:
            changed[key] = value
        elif isinstance(table := changed.get(section, {}), dict):
            stale = FORMS if name in FORMS else set()
            changed[section] = {k: v for k, v in table.items() if k not in stale} | {name: value}
    return changed
