"""Bias and coverage of ADAPT and of the fit of MSYR, on data simulated from known stocks."""

from statistics import NormalDist

import numpy as np
import pandas as pd

import rorqual
from analyses.catch_at_age.known_stocks import AgedStock, GrowingStock
from published.targets import COLUMNS

TITLE = "Catch-at-age: recovery of a known stock"
NOTES = """\
Without noise, both fits return the true values to five figures. The rows are for 100 noisy data
sets each. `vpa`: 14 single years and 10 ages, two fleets at once, 300 aged in each fleet and year,
and surveys of CV 0.1. `msyr`: 60 recruitments with normal errors. `mean` is the mean estimate
beside the truth, so their difference is the bias. `coverage` is the share of 90% intervals that
hold the truth: from standard errors, or from 100 bootstrap replicates. Each tolerance is three
Monte Carlo standard errors. The models fitted are the true ones, so real intervals will cover less
often.
"""
SHOWN = "quantity in ['m_mean', 'recruit_trend_2001_2012', 'total_2014', 'msyr_mature']"

DATA_SETS = 100


def _rows(case, stock, analyse):
    generators = np.random.default_rng(1).spawn(DATA_SETS)
    fits = [analyse(stock.settings(random)).summary["estimates"] for random in generators]
    for quantity, truth in stock.truth.items():
        found = pd.DataFrame([fit[quantity] for fit in fits])
        estimates = found["estimate"]
        yield case, quantity, "mean", truth, 3 * estimates.sem(), "simulated", estimates.mean()
        covered = {"se": (estimates - truth).abs() <= NormalDist().inv_cdf(0.95) * found["se"]}
        if "q5" in found:
            covered["bootstrap"] = (found["q5"] <= truth) & (truth <= found["q95"])
        tolerance = 3 * (0.9 * 0.1 / DATA_SETS) ** 0.5
        for method, held in covered.items():
            yield case, quantity, f"coverage ({method})", 0.9, tolerance, "simulated", held.mean()


def compare():
    rows = [
        *_rows("vpa", AgedStock(), lambda data: rorqual.vpa(data, starts=1, bootstrap=100)),
        *_rows("msyr", GrowingStock(), lambda data: rorqual.msyr(data, starts=10)),
    ]
    return pd.DataFrame(rows, columns=[*COLUMNS, "ours"])
