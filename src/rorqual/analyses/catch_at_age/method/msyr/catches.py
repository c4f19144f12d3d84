"""A catch at age as the two catches that the population model takes. This is our own rule."""

import numpy as np
import pandas as pd
from scipy.special import expit

from rorqual.analyses.catch_at_age.method.groups import members


def share_from_mature(
    numbers_at_age: pd.DataFrame, width: int, age_50: float, ogive_width: float, youngest: int
) -> dict[int, float]:
    """For each period, the share of its catch to take from the mature, and not from ages 1+.

    It makes the mixture as mature as the real catch was, and so is exact if that fell evenly on
    either component.
    """
    cells = numbers_at_age[numbers_at_age["age"] >= 1]
    ages = cells["age"].to_numpy()[:, None] + np.array(members(0, width))
    parous = expit((ages - age_50) / ogive_width) if ogive_width else ages >= age_50
    cells = cells.assign(mature=(parous * (ages >= youngest)).mean(axis=1))
    shares = {}
    for year in cells["year"].unique().tolist():
        own = cells[cells["year"] == year]
        mature, number, catch = own[["mature", "number", "catch"]].to_numpy().T
        if catch.any() and (number * mature).any():
            of_catch, of_all, of_mature = (
                np.average(mature, weights=weights) for weights in (catch, number, number * mature)
            )
            if of_mature > of_all:
                shares[year] = float(np.clip((of_catch - of_all) / (of_mature - of_all), 0, 1))
    return shares
