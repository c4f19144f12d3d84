"""The tests that the checks share, and the control of false alarms among many of them."""

import numpy as np
import pandas as pd
from scipy import stats


def binomial_excess(count: int, total: int, chance: float) -> float:
    """The exact one-sided p of `count` or more; NaN when there is nothing to test."""
    return float(stats.binom.sf(count - 1, total, chance)) if total else np.nan


def shares_differ(count: int, total: int, other_count: int, other_total: int) -> float:
    """Fisher's exact two-sided p for two shares; NaN when either has no whales."""
    if not (total and other_total):
        return np.nan
    table = [[count, total - count], [other_count, other_total - other_count]]
    return float(stats.fisher_exact(table).pvalue)


def flag(
    tests: pd.DataFrame, rate: float, eligible: "pd.Series[bool] | None" = None
) -> pd.DataFrame:
    """Add `adjusted_p` (Holm's method over the eligible rows with a `p`) and `flagged`.

    When every null holds, the chance of any flag among the rows is at most `rate`.
    """
    tested = tests["p"].notna() if eligible is None else tests["p"].notna() & eligible
    # statsmodels' multipletests runs a full garbage collection in every call for Holm's method.
    ordered = tests.loc[tested, "p"].astype(float).sort_values()
    adjusted = (
        (ordered * np.arange(len(ordered), 0, -1)).cummax().clip(upper=1).reindex(tests.index)
    )
    return tests.assign(adjusted_p=adjusted, flagged=adjusted <= rate)


def percent(part: "pd.Series[float]", whole: "pd.Series[float]") -> "pd.Series[float]":
    """100 part / whole, undefined (NaN) where the whole is zero."""
    return 100 * part / whole.where(whole > 0)
