"""What a public function does for callers in Python and R, around the analysis itself."""

import functools
import inspect
import re
import warnings
from collections.abc import Callable, Mapping
from typing import Any

from rorqual.errors import ResultWarning

_LARGEST_EXACT = 2**53


def public(function: Callable[..., Any]) -> Callable[..., Any]:
    """Take whole floats for whole numbers, as R passes them, and issue the result's warnings.

    Analyses call each other directly, so a warning is issued once.
    """
    parameters = inspect.signature(function).parameters
    whole = {name for name, each in parameters.items() if _takes_whole_numbers(each.annotation)}

    @functools.wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        given = {name: as_whole(v) if name in whole else v for name, v in keywords.items()}
        result = function(*arguments, **given)
        for text in getattr(result, "warnings", ()):
            warnings.warn(text, ResultWarning, stacklevel=2)
        return result

    call.__module__ = "rorqual"  # where pickle finds it
    return call


def as_whole(value: Any) -> Any:
    """A value with each whole float in it as an int, which serves wherever a number does."""
    if isinstance(value, Mapping):
        return {key: as_whole(item) for key, item in value.items()}
    if type(value) in {list, tuple}:
        return [as_whole(item) for item in value]
    is_whole = isinstance(value, float) and value.is_integer() and abs(value) <= _LARGEST_EXACT
    return int(value) if is_whole else value


def _takes_whole_numbers(annotation: object) -> bool:
    """A table's settings, which come as a mapping, hold years and columns."""
    names = set(re.findall(r"\w+", str(annotation)))
    return "Mapping" in names or ("int" in names and "float" not in names)
