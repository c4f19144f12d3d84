"""Allocations beside cases solved in exact fractions and by mathematical programming."""

import json

import pandas as pd

import rorqual
from published.targets import COLUMNS, DATA

TITLE = "Sharing a need among species"
NOTES = """Witting's paper prints no numbers. These are the catches of eight invented hunts under
each law, solved apart from Rorqual in two ways: in exact fractions, and by bisection or linear and
quadratic programming."""

_FILE = json.loads((DATA / "allocation-cases.json").read_text(encoding="utf-8"))
CASES = [{"tolerance": _FILE["tolerance"], **case} for case in _FILE["cases"]]
_SETTINGS = ("need_tonnes", "need_whales", "ranking", "preferred_law")


def settings_of(case):
    species = {
        each["name"]: {key: value for key, value in each.items() if key != "name"}
        for each in case["species"]
    }
    return {key: case[key] for key in _SETTINGS if key in case} | {"species": species}


def compare():
    rows = []
    for case in CASES:
        laws = rorqual.allocate(settings_of(case)).summary["laws"]
        for law, expected in case["expected"].items():
            ours = laws[law]["catch_whales"]
            for name, value in zip(ours, expected["catch_whales"], strict=True):
                target = value, case["tolerance"], "exact solution"
                rows.append((case["id"], f"catch_{name}", law, *target, ours[name]))
    return pd.DataFrame(rows, columns=[*COLUMNS, "ours"])
