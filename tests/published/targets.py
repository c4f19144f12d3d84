"""Our values beside published ones."""

from pathlib import Path

import pandas as pd

DATA = Path(__file__).parent / "data"
KEY = ["case", "quantity", "statistic"]
COLUMNS = [*KEY, "value", "tolerance", "source"]


def read_published(name):
    """The rows of a file in `data/`."""
    published = pd.read_csv(DATA / name, dtype=dict.fromkeys(KEY, str), encoding="utf-8")
    assert len(published), f"{name} has no rows"
    return published[COLUMNS]


def join_published(name, ours):
    """The published rows with a column `ours`, which is NaN where we have no value.

    `ours` maps (case, quantity, statistic) to a value, or is a function of those three.
    """
    published = read_published(name)
    keys = published[KEY].itertuples(index=False, name=None)
    values = [ours(*key) if callable(ours) else ours.get(key) for key in keys]
    return published.assign(ours=pd.Series(values, dtype=float))


def is_met(comparison):
    """Whether each row is within its tolerance, give or take floating-point rounding."""
    rounding = 1e-12 * comparison["value"].abs().clip(lower=1)
    return (comparison["ours"] - comparison["value"]).abs() <= comparison["tolerance"] + rounding


def assert_all_met(comparison):
    """Fail on an empty comparison, and on each row that is missing or outside its tolerance."""
    assert len(comparison), "there is nothing to compare"
    missed = comparison[~is_met(comparison)]
    assert missed.empty, f"{len(missed)} of {len(comparison)} rows missed:\n{missed.to_string()}"
