"""The single-stock trials beside the results of the Commission's trials program."""

from functools import cache

import rorqual
from published.targets import join_published
from rorqual.analyses.example import find_example

TITLE = "Single-stock trials of the Catch Limit Algorithm"
NOTES = """\
The scenarios of the example `rmp-trials`, with 400 replicates and seed 1, beside Table 5 of Johnson
and Punt (2015, paper SC/66a/RMP10) and runs of the Commission's program (MANTST version 14). The
random numbers differ, so a tolerance is five standard errors of the statistic, plus rounding.

The continuing catch is compared in the F2 trials only, because that program appears to mis-scale it
in F1. No published values were available for the trials of changing K or MSYR, die-offs or
misreported catches."""
SHOWN = "quantity == 'final_depletion' and statistic == 'median'"


@cache
def estimates(case):
    trial = rorqual.trial(find_example("rmp-trials").settings_file, scenario=case)
    return trial.summary["estimates"]


def compare(cases=None):
    def ours(case, quantity, statistic):
        return estimates(case)[quantity][statistic] if cases is None or case in cases else None

    compared = join_published("rmp-trials.csv", ours)
    return compared if cases is None else compared[compared["case"].isin(cases)]
