"""Strike limits beside the Commission's routines, and two published limits."""

import json

import numpy as np
import pandas as pd

import rorqual
from published.humpback_comparison import OUTSIDE
from published.targets import COLUMNS, DATA
from rorqual.analyses.trials.method.scores import subsistence_scores

TITLE = "Strike limits and modified PBR"
NOTES = """The interim algorithm, in both forms, is set beside a routine of the Commission's trials
(2017), and the Gray Whale algorithm beside its routines of June 2004. Those search loosely, which
the tolerances allow for. The gray whale catches and surveys are read from `RORQUAL_OUTSIDE_DATA`.

Two published limits are met: the Commission's 164 West Greenland minke whales for 2015 to 2018, and
29 Belt Sea harbour porpoises by PBR with a recovery factor of 0.1 (Owen and others, 2022). That
they came from these rules and surveys is inferred. No published output of the Gray Whale algorithm
was found."""
SHOWN = "statistic == 'published' or quantity == 'block_limit'"

CASES = json.loads((DATA / "strike-limit-cases.json").read_text(encoding="utf-8"))
_SURVEY = ["year", "estimate", "cv"]


def _frame(rows):
    return pd.DataFrame(rows, columns=[*COLUMNS, "ours"])


def interim():
    rows = []
    for case in CASES["interim"]:
        surveys = pd.DataFrame(case["surveys"], columns=_SURVEY)
        given = {"surveys": surveys, "year": case["year"], "need": case.get("need")}
        for form in ("latest", "weighted"):
            ours = rorqual.limit(rule="interim", weighted=form == "weighted", **given).summary
            for key, theirs in case[form].items():
                rows.append((case["name"], key, form, theirs, case["tolerance"], "IWC", ours[key]))
            if (published := case.get("published", {})).get("method") == form:
                target = published["limit"], 0.5, "IWC"
                rows.append((case["name"], "limit", "published", *target, ours["limit"]))
    return _frame(rows)


def modified_pbr():
    case = CASES["modified_pbr"]
    given = {key: case[key] for key in ("abundance", "cv", "recovery_factor")}
    ours = rorqual.limit(rule="pbr", **given).summary["limit"]
    targets = {
        "estimate": (case["limit"], case["tolerance"]),
        "published": (case["published"], 0.5),
    }
    return _frame(
        ("belt-sea-porpoise", "limit", kind, *target, "Owen and others 2022", ours)
        for kind, target in targets.items()
    )


def need_statistics():
    case = CASES["statistics"]
    need = np.interp(np.arange(100), *np.transpose(case["need"]))
    yearly = np.repeat(case["block_catches"], case["block_years"]) / case["block_years"]
    ours = subsistence_scores(
        yearly[:, None], need, case["block_years"], case["catch_in_block_before"]
    )
    return _frame(
        (
            "need-statistics",
            name,
            "estimate",
            theirs,
            case["tolerance"],
            "Arithmetic",
            ours[name][0],
        )
        for name, theirs in case["expected"].items()
    )


def gray_whale_result(case, outside=OUTSIDE):
    catches, surveys = (
        pd.read_csv(outside / f"areas/gray-{n}.csv") for n in ("catches", "surveys")
    )
    later = [
        (y, catch) for first, last, catch in case["later_catches"] for y in range(first, last + 1)
    ]
    catches = pd.DataFrame([*catches.to_numpy(), *later], columns=["year", "catch"])
    real = surveys[surveys["year"] <= case["last_real_survey"]].to_numpy()
    return rorqual.limit(
        rule="gray-whale",
        catches=catches[catches["year"] < case["year"]],
        surveys=pd.DataFrame([*real, *case["later_surveys"]], columns=_SURVEY),
        year=case["year"],
        need=case["need"],
    )


def gray_whale(outside=OUTSIDE):
    rows, tolerances = [], CASES["gray_whale_tolerance"]
    for case in CASES["gray_whale"]:
        found = gray_whale_result(case, outside).summary
        pairs = [("block_limit", "block_limit", case["block_limit"], found["block_limit"])]
        pairs += [
            (
                f"{part} {key}",
                key.replace("block", "parts_block"),
                theirs,
                found["parts"][part][key],
            )
            for part, values in case["parts"].items()
            for key, theirs in values.items()
        ]
        for quantity, key, theirs, ours in pairs:
            tolerance = tolerances[key]
            if isinstance(tolerance, str):
                tolerance = theirs * float(tolerance.rstrip("%")) / 100
            rows.append((case["name"], quantity, "estimate", theirs, tolerance, "IWC 2004", ours))
    return _frame(rows)


def compare():
    return pd.concat(
        [interim(), modified_pbr(), need_statistics(), gray_whale()], ignore_index=True
    )
