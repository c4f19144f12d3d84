"""Ranking rules on several statistics. Rows are rules, and more is better in each column."""

import numpy as np

from rorqual.kernels.arrays import Floats

_ROUNDING = 1e-9


def shades(merits: Floats) -> Floats:
    """From 0 for each column's worst to 1 for its best. Where all are alike, all are best."""
    least, span = merits.min(axis=0), np.ptp(merits, axis=0)
    is_level = span <= _ROUNDING * abs(merits).max(axis=0)
    return np.where(is_level, 1.0, (merits - least) / np.where(is_level, 1.0, span))


def dominators(merits: Floats) -> list[list[int]]:
    """For each rule, those that are as good in every column and better in one."""
    scaled = shades(merits)
    lead = scaled[None, :] - scaled[:, None]
    beats = (lead >= -_ROUNDING).all(axis=-1) & (lead > _ROUNDING).any(axis=-1)
    return [np.flatnonzero(row).tolist() for row in np.atleast_2d(beats)]
