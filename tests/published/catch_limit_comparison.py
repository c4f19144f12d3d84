"""Catch limits beside those of the Commission's CATCHLIMIT routine."""

import json

import numpy as np
import pandas as pd

import rorqual
from published.targets import COLUMNS, DATA

TITLE = "The Catch Limit Algorithm"
NOTES = """Limits for 25 invented stocks, beside those of the Commission's CATCHLIMIT routine
(Norwegian Computing Center, January 2006). They include correlated surveys, a stock never caught,
limits of zero and phase-out, which is applied to the routine's limit by arithmetic."""

CASES = json.loads((DATA / "catch-limit-cases.json").read_text(encoding="utf-8"))["cases"]
_OUR_KEYS = {"limit": "limit_before_phase_out", "limit_after_phase_out": "limit"}


def tables_of(case):
    """The case as a user's tables."""
    catches = [(int(year), catch) for year, catch in case["catches"].items()]
    tables = {
        "catches": pd.DataFrame(catches, columns=["year", "catch"]),
        "surveys": pd.DataFrame(case["surveys"]),
    }
    if "log_covariance" in case:
        covariance, years = np.array(case["log_covariance"]), tables["surveys"]["year"]
        sds = np.sqrt(covariance.diagonal())
        correlation = pd.DataFrame(covariance / np.outer(sds, sds), years, years.tolist())
        tables["correlation"] = correlation.reset_index()
    return tables


def compare():
    rows = []
    for case in CASES:
        found = rorqual.limit(**tables_of(case), year=case["year"], probability=case["probability"])
        for key, ours in _OUR_KEYS.items():
            if key in case:
                target = case[key], case["tolerance"], "CATCHLIMIT 2006"
                rows.append((case["name"], ours, "estimate", *target, found.summary[ours]))
    return pd.DataFrame(rows, columns=[*COLUMNS, "ours"])
