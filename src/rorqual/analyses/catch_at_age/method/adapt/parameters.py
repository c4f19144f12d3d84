"""A value that the fit searches for."""

from typing import NamedTuple


class Parameter(NamedTuple):
    """On the scale of the search. `name` is how a warning speaks of it."""

    name: str
    start: float
    lower: float
    upper: float
