"""Projections under bycatch beside those of the R package mmrefpoints."""

import json

import pandas as pd

import rorqual
from published.targets import COLUMNS, DATA

TITLE = "Projections under bycatch"
NOTES = """Abundance after 10, 20 and 50 years, beside mmrefpoints 1.0.1 (Siple and others), given
each case's own f_max. With bycatch as a number, that package lets females breed a year earlier than
its own equilibrium does; those cases are compared with its equations for breeding from one year
after maturity. Its f_max falls short of the stated growth rate, so Rorqual's presets, which meet
that rate exactly, recover a little faster."""
SHOWN = "statistic == '50'"

PEER = json.loads((DATA / "bycatch-cases.json").read_text(encoding="utf-8"))


def settings_of(case):
    given = case["inputs"]
    form = "rate" if "bycatch_rate" in given else "number"
    return {
        "years": 50,
        "model": {"type": "age-structured", "max_age": given["plus_group_age"]},
        "parameters": {
            "juvenile_survival": given["calf_survival"],
            "adult_survival": given["adult_survival"],
            "age_at_maturity": given["age_at_maturity"],
            "max_pregnancy_rate": 2 * case["expected"]["fmax"],  # theirs is by adult of either sex
            "msyl": given["mnpl"],
            "K": given["K_1plus"],
            "initial_depletion": given["initial_depletion"],
        },
        "bycatch": {form: given[f"bycatch_{form}"]},
    }


def compare():
    rows = []
    for case in PEER["cases"]:
        settings, expected = settings_of(case), case["expected"]
        (amount,) = settings["bycatch"].values()
        futures = rorqual.project(settings).tables["trajectories"].set_index(["option", "year"])
        sizes = case.get("abundance_1plus_if_breeding_starts_at_maturity_plus_1")
        found = [
            ("abundance", year, value, futures["abundance_median"][f"{amount:g}", int(year)])
            for year, value in (sizes or expected["abundance_1plus"]).items()
        ]
        life = {key: settings[key] for key in ("model", "parameters")}
        curves = rorqual.yield_curve(life).summary["estimates"]
        found.append(("z", "estimate", expected["z"], curves["z"]["estimate"]))
        found.append(
            ("msyr", "estimate", expected["rate_at_mnpl"], curves["msyr_1plus"]["estimate"])
        )
        rows += [
            (
                case["name"],
                *key,
                value,
                value * PEER["relative_tolerance"],
                "mmrefpoints 1.0.1",
                ours,
            )
            for *key, value, ours in found
        ]
    return pd.DataFrame(rows, columns=[*COLUMNS, "ours"])
