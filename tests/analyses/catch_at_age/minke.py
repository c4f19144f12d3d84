"""The minke examples as dicts, for tests to change."""

import tomllib

import pandas as pd

from rorqual.analyses.example import find_example

ADAPT = find_example("minke-adapt").settings_file
MSYR = find_example("minke-msyr").settings_file


def adapt_settings(**changes):
    return changed(_reference(ADAPT), **changes)


def msyr_settings(**changes):
    return changed(_reference(MSYR), **changes)


def changed(settings, **changes):
    """`model__max_age=41` sets model.max_age, and None removes a key."""
    for key, value in changes.items():
        *parents, last = key.split("__")
        table = settings
        for parent in parents:
            table = table.setdefault(parent, {})
        table[last] = value
    return settings


def area_iv():
    """The wide table of catch at age."""
    table = pd.read_csv(ADAPT.with_name("minke-catch-at-age.csv"))
    return table[table["area"] == "IV"].drop(columns="area")


def point_estimates(result):
    return {name: row["estimate"] for name, row in result.summary["estimates"].items()}


def warned(result, words):
    return [warning for warning in result.warnings if words in warning]


def _reference(path):
    def located(table):
        return {
            key: located(value)
            if isinstance(value, dict)
            else path.with_name(value)
            if key == "file"
            else value
            for key, value in table.items()
            if key != "scenarios"
        }

    return located(tomllib.loads(path.read_text(encoding="utf-8")))
