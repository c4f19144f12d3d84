"""Whales that observers examined, against the returns for the same times and places.

A table of cells has labels, `sampled` and `reported`, and where known `sample_males`,
`sample_females`, `reported_males`, `reported_females` and `leeway`: how many whales the last two
may be short by, through a rounded percentage or unsexed whales. NaN is unknown, never zero.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import stats

from rorqual.analyses.audit.method.significance import flag, percent

SAMPLE_SEXES = ["sample_males", "sample_females"]
REPORTED_SEXES = ["reported_males", "reported_females"]
# Below this expected count in any of the four cells, chi-square is a poor guide to the chance.
_LEAST_EXPECTED = 5


@dataclass(frozen=True)
class SampleChecks:
    """`pooled` is one row: the sums over the cells that have both sources."""

    cells: pd.DataFrame
    pooled: pd.DataFrame


def compare_samples(
    cells: pd.DataFrame, rate: float, min_coverage: float = 0.2, min_reported: float = 40
) -> SampleChecks:
    """Find impossible samples, and test sex ratios where enough of the catch was examined."""
    counts = [
        name for name in ("sampled", "reported", *SAMPLE_SEXES, *REPORTED_SEXES) if name in cells
    ]
    compared = _coverage(cells.drop(columns="leeway", errors="ignore"))
    compared["impossible"] = cells["sampled"] > cells["reported"]
    pooled = _coverage(cells[counts].dropna().sum().to_frame().T)
    if not {*SAMPLE_SEXES, *REPORTED_SEXES} <= set(cells):
        return SampleChecks(compared, pooled)
    leeway = cells.get("leeway", 0)
    for sex in ("males", "females"):
        compared[f"impossible_{sex}"] = cells[f"sample_{sex}"] > cells[f"reported_{sex}"] + leeway
    compared, least_expected = _sex_ratios(compared)
    eligible = (
        (cells["sampled"] >= min_coverage * cells["reported"] - 1e-9)
        & (cells["reported"] >= min_reported)
        & (least_expected >= _LEAST_EXPECTED)
    )
    return SampleChecks(flag(compared, rate, eligible), _sex_ratios(pooled)[0])


def _coverage(cells: pd.DataFrame) -> pd.DataFrame:
    return cells.assign(coverage_percent=percent(cells["sampled"], cells["reported"]))


def _sex_ratios(cells: pd.DataFrame) -> tuple[pd.DataFrame, "pd.Series[float]"]:
    """Pearson's chi-square on each 2 x 2 table, without continuity correction (Kasuya 1999)."""
    a, b, c, d = (cells[name].astype(float) for name in SAMPLE_SEXES + REPORTED_SEXES)
    margins, total = (a + b) * (c + d) * (a + c) * (b + d), a + b + c + d
    chi_square = total * (a * d - b * c) ** 2 / margins.where(margins > 0)
    tested = cells.assign(
        sample_percent_female=percent(b, a + b),
        reported_percent_female=percent(d, c + d),
        chi_square=chi_square,
        p=stats.chi2.sf(chi_square, 1),
    )
    return tested, pd.Series(np.minimum(a + b, c + d) * np.minimum(a + c, b + d)) / total
