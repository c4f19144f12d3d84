"""Limits by area beside those of the Commission's fin whale program, and Iceland's advice."""

import json

import pandas as pd

import rorqual
from published.humpback_comparison import OUTSIDE
from published.targets import COLUMNS, DATA

TITLE = "Limits by area"
NOTES = """Eleven cases, beside the area routines of the Commission's North Atlantic fin whale
trials (Allison and Punt, 2015) calling CATCHLIMIT. That program has no phase-out, sex ratio or
other deaths by area, so those steps were worked separately from the rules. The real catches and
surveys cannot ship with Rorqual, and are read from `RORQUAL_OUTSIDE_DATA`.

`fin-six-stocks` is a trial of three rules on six stocks that mix and disperse, beside the same
program. Its K were fitted to the surveys alone, so it tests the engine and is no assessment.

The cases named `advice` are fin whale limits that Iceland's marine research institute published.
Their own inputs were not seen: the areas, the 0.60 tuning and the surveys are inferred. **Two are
met (154 and 48) and two are not (146 and 161).** The likely reason is that the later advice for the
west used other survey CVs. With those that allow for additional variance, a separate implementation
gave 143.7 and 165.7, nearer but still no match. The 48 also depends on the surveys chosen: five
other sets gave 40 to 69."""
SHOWN = "case.str.startswith('advice') or (case == 'every-step' and quantity.str.endswith('2025'))"

_FILE = json.loads((DATA / "area-cases.json").read_text(encoding="utf-8"))
CASES = {case["name"]: case for case in _FILE["cases"]}
TRIALS = {trial["name"]: trial for trial in _FILE["trials"]}
NOT_MET = ["advice-2016", "advice-2018-west"]
_WEST = {"small": {"EG+WI": ["EG", "WI"]}}
# The case whose tables and settings are used, the changes to them, the area and its limit.
_ADVICE = {
    "advice-2014": ("fin-2014", {}, "EG+WI", 154),
    "advice-2016": ("fin-2014", {"year": 2016}, "EG+WI", 146),
    "advice-2018-west": ("fin-2018-cascade", {"areas": _WEST}, "EG+WI", 161),
    "advice-2018-east": ("fin-2018-cascade", {}, "EIF", 48),
}


def table_at(given, outside):
    if not (outside / given["file"]).is_file():
        raise FileNotFoundError(outside / given["file"])
    return given | {"file": outside / given["file"]}


def settings_of(case, outside=OUTSIDE):
    """The case as a user's settings and tables."""
    catches, surveys = case["catches"], case["surveys"]
    if "file" in catches:
        catches = table_at(catches, outside)
    else:
        rows = [
            (year, area, *(counts if len(counts) == 3 else (0, 0, *counts)))
            for area, runs in catches.items()
            for first, last, *counts in runs
            for year in range(first, last + 1)
        ]
        catches = pd.DataFrame(rows, columns=["year", "area", "male", "female", "unknown"])
    if "file" in surveys:
        surveys = table_at(surveys, outside)
    else:
        surveys = pd.DataFrame(surveys, columns=["year", "area", "estimate", "cv"])
    return case["settings"] | {"catches": catches, "surveys": surveys}


def rows_of(case, outside=OUTSIDE):
    areas, rows = rorqual.limit(settings_of(case, outside)).summary["areas"], []

    def add(quantity, theirs, ours, tolerance=case["tolerance"]):
        rows.append((case["name"], quantity, "estimate", theirs, tolerance, "NA-fin-ist", ours))

    for name, expected in case["areas"].items():
        found = areas[name]
        for key in sorted(expected.keys() & {"limit", "limit_before_phase_out"}):
            add(f"{name} {key}", expected[key], found[key])
        if "share" in expected:
            add(f"{name} share", expected["share"], found["share"], 2e-5)
        for year, limit in expected.get("limits_by_year", {}).items():
            add(f"{name} limit {year}", limit, found["limits_by_year"][year])
        if "surveys" in expected:
            for theirs, ours in zip(expected["surveys"], found["surveys"], strict=True):
                for key, tolerance in (("year", 0), ("estimate", 0.1), ("cv", 2e-5)):
                    add(f"{name} {theirs['year']} survey {key}", theirs[key], ours[key], tolerance)
    return pd.DataFrame(rows, columns=[*COLUMNS, "ours"])


def trial_rows(case, outside=OUTSIDE):
    """Surveys are all but exact, so a few replicates give the medians."""
    tables = {key: table_at(case["settings"][key], outside) for key in ("catches", "past_surveys")}
    settings = case["settings"] | tables | {"verdicts": False}
    found, rows = rorqual.trial(settings, replicates=9).summary["rules"], []
    for rule, expected in case["rules"].items():
        for quantity, theirs in expected.items():
            tolerance, ours = case["tolerance"][quantity.rpartition("_")[0]], found[rule][quantity]
            name = f"{case['name']} {rule}"
            rows.append((name, quantity, "median", theirs, tolerance, "NA-fin-ist", ours["median"]))
    return pd.DataFrame(rows, columns=[*COLUMNS, "ours"])


def advice(outside=OUTSIDE):
    rows = []
    for name, (case, changes, area, limit) in _ADVICE.items():
        found = rorqual.limit(settings_of(CASES[case], outside) | changes).summary["areas"][area]
        ours = found["limit_before_phase_out"]
        rows.append((name, f"{area} limit", "estimate", limit, 0.5, "Iceland's advice", ours))
    return pd.DataFrame(rows, columns=[*COLUMNS, "ours"])


def compare():
    return pd.concat(
        [advice(), *map(rows_of, CASES.values()), *map(trial_rows, TRIALS.values())],
        ignore_index=True,
    )
