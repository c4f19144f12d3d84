"""Stocks that the plain model does not describe, taken through `init` and all its scenarios.

`python -m stress.stress 60`, from tests/, gives the figures in the manual.
"""

import sys
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

import rorqual
from stress.simulated_stocks import DEPARTURES, YEAR, simulate, survey

KINDS = (*DEPARTURES, "sound")
# The limits of the tests were chosen on earlier stocks, so those are not counted.
FIRST = dict.fromkeys(DEPARTURES, 40) | {"sound": 160}


def runs_of(kind, number):
    """A run is wrong if the truth lies outside its 95% interval and a quarter off its median."""
    rng = np.random.default_rng([2, KINDS.index(kind), number])
    stock = simulate(kind, rng)
    with TemporaryDirectory() as folder:
        file = rorqual.init(Path(folder), catches=stock.catches, surveys=survey(stock, rng))
        if kind == "sound":
            results = {"reference": rorqual.assess(file, ess=2000, threads=1)}
        else:
            results = rorqual.assess(file, all_scenarios=True, ess=2000, threads=1).scenarios
    for name, result in results.items():
        found, truth = result.summary["posterior"]["abundance"], stock.sizes[YEAR]
        is_covered = found["q2.5"] <= truth <= found["q97.5"]
        is_far = abs(np.log(truth / found["median"])) > np.log(1.25)
        yield kind, number, name, result.warnings, is_covered, is_far and not is_covered


def stress(each, kinds=KINDS):
    rows = [run for kind in kinds for n in range(each) for run in runs_of(kind, FIRST[kind] + n)]
    runs = pd.DataFrame(rows, columns=["kind", "stock", "scenario", "warnings", "covered", "wrong"])
    return runs.assign(warned=runs["warnings"].map(bool))


def confidently_wrong(runs):
    runs = runs[runs["kind"] != "sound"]
    return (runs["wrong"] & ~runs["warned"]).mean()


def answered(runs):
    """The share of stocks whose true size is inside the interval of some run with no warning."""
    runs = runs[runs["kind"] != "sound"]
    return (runs["covered"] & ~runs["warned"]).groupby([runs["kind"], runs["stock"]]).any().mean()


def sound_but_warned(runs):
    return runs.loc[runs["kind"] == "sound", "warned"].mean()


if __name__ == "__main__":
    warnings.simplefilter("ignore", rorqual.ResultWarning)
    each = int(sys.argv[1])
    runs = pd.concat([stress(each, DEPARTURES), stress(4 * each, ["sound"])], ignore_index=True)
    for name, own in [*runs[runs["kind"] != "sound"].groupby("kind", sort=False), ("all", runs)]:
        sys.stdout.write(
            f"{name}: {confidently_wrong(own):.1%} of runs confidently wrong; "
            f"{answered(own):.1%} of stocks answered\n"
        )
    sys.stdout.write(f"sound: {sound_but_warned(runs):.1%} warned\n")
