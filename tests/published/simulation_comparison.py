"""Backwards against forwards: Tables 4 and 5 of Punt & Butterworth (1999)."""

from importlib.resources import files

import numpy as np
import pandas as pd

import rorqual

TITLE = "Simulation tests of the backwards and forwards methods"
NOTES = """\
Tables 4 and 5 of Punt & Butterworth (1999), by `rorqual simulate bowhead.toml --truth posterior
--estimators reference forwards`, with and without `--scenario forwards`. A case is named
truth/estimator. Bias is the paper's β, the slope of estimate on truth less one (`slope_bias`),
which is why it can exceed the RMSE. To match the paper, intervals here run from the 5% to the 97.5%
point.

The paper drew 100 data sets, and we draw 100 others, so each tolerance is three standard errors of
the difference, worked out from our replicates. The paper takes its design from an earlier study,
and does not give it in full; we simulate the four data of the reference case with their stated
errors. The paper's conclusion holds: backwards has the smaller bias and the better coverage. A few
figures are missed, mostly because forwards fares less badly here. The difference in design is the
likely cause, but without the earlier study that is not shown. Several others lie near their
tolerance, so another 100 data sets may miss more.
"""
SHOWN = "quantity == 'K' and statistic in ['bias', 'rmse', 'covered']"

BOWHEAD = files("rorqual") / "examples" / "bowhead" / "bowhead.toml"
SCENARIOS = {"backwards": "reference", "forwards": "forwards"}
PAPERS_REPLICATES = 100
STANDARD_ERRORS = 3
SOURCES = dict.fromkeys(["bias", "rmse"], "Table 4") | dict.fromkeys(
    ["covered", "truth_below", "truth_above"], "Table 5"
)

# In percent, by truth and quantity: the five statistics for forwards, then for backwards.
PUBLISHED = {
    "backwards": {
        "K": [(15.9, 21.5, 62, 38, 0), (4.7, 12.6, 86, 12, 2)],
        "msyr": [(-37.0, 36.1, 59, 0, 41), (-17.2, 25.2, 86, 1, 13)],
        "q0": [(-31.1, 31.7, 63, 0, 37), (-13.5, 21.0, 91, 0, 9)],
        "mature_female_depletion": [(-14.8, 16.5, 65, 0, 35), (-8.3, 11.9, 89, 0, 11)],
        "abundance_over_msyl": [(-15.6, 18.0, 69, 1, 30), (-7.7, 13.6, 91, 1, 8)],
        "replacement_yield": [(-29.5, 30.6, 66, 0, 34), (-13.6, 20.4, 89, 0, 11)],
    },
    "forwards": {
        "K": [(8.2, 15.7, 81, 17, 2), (-1.2, 10.2, 94, 0, 6)],
        "msyr": [(-28.3, 28.8, 81, 1, 18), (-7.6, 27.3, 94, 6, 0)],
        "q0": [(-23.6, 26.5, 80, 3, 17), (-5.5, 24.9, 92, 5, 3)],
        "mature_female_depletion": [(-9.8, 12.9, 80, 0, 20), (-4.1, 10.1, 94, 1, 5)],
        "abundance_over_msyl": [(-10.8, 15.1, 84, 1, 15), (-4.0, 13.2, 97, 1, 2)],
        "replacement_yield": [(-22.9, 25.5, 81, 2, 17), (-7.1, 22.3, 91, 4, 5)],
    },
}


def as_in_the_paper(rows):
    """Each statistic, with the standard deviation that one data set gives it."""
    truth, error = rows["truth"], rows["estimate"] - rows["truth"]
    bias = (error * truth).sum() / (truth**2).sum()
    squares = (error / truth) ** 2
    rmse = squares.mean() ** 0.5
    below, above = truth < rows["q5"], truth > rows["q97.5"]
    shares = {"covered": ~(below | above), "truth_below": below, "truth_above": above}
    return {
        "bias": (bias, ((error - bias * truth) * truth).std() / (truth**2).mean()),
        "rmse": (rmse, squares.std() / (2 * rmse)),
        **{name: (inside.mean(), None) for name, inside in shares.items()},
    }


def compare(truths=tuple(SCENARIOS), replicates=100):
    rows = []
    for truth in truths:
        found = rorqual.simulate(
            BOWHEAD,
            scenario=SCENARIOS[truth],
            truth="posterior",
            estimators=list(SCENARIOS.values()),
            replicates=replicates,
            ess=500,
        ).tables["replicates"]
        groups = found.groupby(["estimator", "quantity"])
        for quantity, both in PUBLISHED[truth].items():
            for estimator, printed in zip(("forwards", "backwards"), both, strict=True):
                ours = as_in_the_paper(groups.get_group((SCENARIOS[estimator], quantity)))
                for (statistic, (value, sd)), percent in zip(ours.items(), printed, strict=True):
                    pooled = np.average(
                        [value, percent / 100], weights=[replicates, PAPERS_REPLICATES]
                    )
                    spread = (pooled * (1 - pooled)) ** 0.5 if sd is None else sd
                    error = spread * (1 / replicates + 1 / PAPERS_REPLICATES) ** 0.5
                    source = f"Punt & Butterworth (1999), {SOURCES[statistic]}"
                    key = f"{truth}/{estimator}", quantity, statistic
                    rows.append((*key, percent / 100, STANDARD_ERRORS * error, source, value))
    columns = ["case", "quantity", "statistic", "value", "tolerance", "source", "ours"]
    return pd.DataFrame(rows, columns=columns)
