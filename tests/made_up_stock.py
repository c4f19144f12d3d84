"""Small stock files as dicts, for the tests of the commands that read one."""

import copy
import tomllib

import pandas as pd

from rorqual.analyses.example import find_example

CATCHES = pd.DataFrame({"year": range(1950, 1980), "catch": 300.0})
SURVEYS = pd.DataFrame(
    {"year": [1990, 2000, 2005, 2010, 2015], "estimate": [2000, 3200, 4100, 4800, 5900], "cv": 0.15}
)
_LOGISTIC = {
    "name": "Made-up whales",
    "year": 2020,
    "catches": {"file": CATCHES},
    "model": {"type": "logistic"},
    "parameters": {
        "max_growth_rate": {"uniform": [0, 0.118]},
        "z": 2.39,
        "abundance": {"uniform": [500, 20_000], "year": 2010},
    },
    "data": {"surveys": {"type": "abundance", "file": SURVEYS}},
}


def changed(settings, changes):
    """A copy with each dotted key set to its value, or removed if that is None."""
    settings = copy.deepcopy(settings)
    for key, value in (changes or {}).items():
        *path, last = key.split(".")
        table = settings
        for part in path:
            table = table.setdefault(part, {})
        if value is None:
            del table[last]
        else:
            table[last] = value
    return settings


def logistic(changes=None):
    return changed(_LOGISTIC, changes)


def bowhead(changes=None):
    """The bowhead example, with its scenarios."""
    path = find_example("bowhead").settings_file
    text = path.read_text(encoding="utf-8")
    for table in path.parent.glob("*.csv"):
        text = text.replace(f'"{table.name}"', f'"{table.as_posix()}"')
    return changed(tomllib.loads(text), changes)


class NormalEstimate:
    """A user's own likelihood term."""

    def __init__(self, year, estimate, se):
        self.year, self.estimate, self.se = year, estimate, se

    def needs(self):
        return [("1+", self.year)]

    def log_likelihood(self, model):
        return -0.5 * ((model.size("1+", self.year) - self.estimate) / self.se) ** 2
