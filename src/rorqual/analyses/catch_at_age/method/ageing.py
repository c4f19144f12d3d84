"""Catch at age from whales of which only some were aged (Butterworth et al. 1999, Appendix)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from rorqual.kernels.arrays import Floats

_ROUNDING = 1e-9  # keeps a length of 7.3 out of the class below it, when classes are 0.1 wide


@dataclass(frozen=True, eq=False)
class Aged:
    """`matrix` has a row for each fleet and single year, and can be read back as `catches.file`."""

    matrix: pd.DataFrame
    borrowed_share: float


def spread_over_ages(
    counts: Floats, ages: Floats, lengths: Floats, length_class: float | None, oldest: int
) -> tuple[Floats, float] | None:
    """The catch at ages 0 to `oldest` of one year and sex, and how much of it borrowed a key.

    Ages and lengths are NaN where unknown. With no `length_class` the ages read are scaled up
    (eq. A.1), and with one they make an age-length key (eq. A.2), whose result is then scaled up
    to the whales not measured. None if no whale can serve.
    """
    classes = np.zeros(counts.size)
    if length_class is not None:
        classes = np.floor(lengths / length_class + _ROUNDING)
    classed = (counts > 0) & ~np.isnan(classes)
    keyed = classed & ~np.isnan(ages)
    if not keyed.any():
        return None
    lenders, own = np.unique(classes[keyed], return_inverse=True)
    lender = _nearest(lenders, classes[classed])
    caught = np.bincount(lender, counts[classed], lenders.size)
    each_stands_for = (caught / np.bincount(own, counts[keyed]))[own]
    by_age = np.bincount(ages[keyed].astype(np.int64), counts[keyed] * each_stands_for, oldest + 1)
    borrowed = counts[classed][lenders[lender] != classes[classed]].sum()
    scale = counts.sum() / caught.sum()
    return by_age * scale, float(borrowed * scale)


def _nearest(lenders: Floats, classes: Floats) -> np.ndarray:
    """For each class, the place of the nearest lender; of two as near, the longer."""
    longer = np.minimum(np.searchsorted(lenders, classes), lenders.size - 1)
    shorter = np.maximum(longer - 1, 0)
    is_nearer = np.abs(classes - lenders[shorter]) < np.abs(lenders[longer] - classes)
    return np.where(is_nearer, shorter, longer)


def shares_by_sex(counts: Floats, female: Floats) -> dict[str, Floats]:
    """The counts of each sex, with the unsexed (NaN) shared in the proportion of the rest."""
    sexed = ~np.isnan(female)
    if not counts[sexed].any():
        return {"whale": counts}
    female = np.where(sexed, female, np.average(female[sexed], weights=counts[sexed]))
    shared = {"female": counts * female, "male": counts * (1 - female)}
    return {sex: own for sex, own in shared.items() if own.any()}
