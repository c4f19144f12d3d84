"""Simulated stocks, by equations written apart from the product's.

A sound stock follows the logistic model under the catches of its table. Each of the others departs
from it in one way that the table does not show.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

YEAR, Z = 2025, 2.39
DEPARTURES = ("bycatch", "die-off", "habitat", "old-catches")


class Simulated(NamedTuple):
    catches: pd.DataFrame
    sizes: pd.Series  # by year, to the start of `YEAR`


def simulate(kind, rng):
    """A stock that whaling took to between 10% and 70% of K, and that outlived what followed."""
    while True:
        first, length = rng.integers(1880, 1950), rng.integers(20, 45)
        years = np.arange(first, YEAR)
        K, rate = np.exp(rng.uniform(np.log(2000), np.log(50_000))), rng.uniform(0.02, 0.09)
        hunted = years < first + length
        hump = np.sin(np.pi * (years - first + 0.5) / length) * rng.lognormal(0, 0.3, years.size)
        killed = np.where(hunted, hump * K * rng.uniform(0.02, 0.09), 0)
        killed = np.rint(killed + ~hunted * K * rng.choice([0, 0.001]))
        surviving, capacity, listed = np.ones(years.size), np.full(years.size, K), killed
        if kind == "bycatch":
            surviving[years >= rng.integers(1985, 2011)] = 1 - rate * rng.uniform(0.6, 1.6)
        elif kind == "die-off":
            surviving[years == rng.integers(1998, 2021)] = rng.uniform(0.4, 0.7)
        elif kind == "habitat":
            capacity *= np.interp(
                years, [rng.integers(1985, 2006), YEAR], [1, rng.uniform(0.3, 0.6)]
            )
        elif kind == "old-catches":
            listed = np.where(hunted, np.rint(killed * rng.uniform(0.05, 0.3)), killed)
        sizes = [K]
        for catch, share, room in zip(killed, surviving, capacity, strict=True):
            now = sizes[-1]
            sizes.append(max((now + rate * now * (1 - (now / room) ** Z) - catch) * share, 0))
        deepest = 0.3 if kind == "old-catches" else 0.7
        if 0.1 * (kind != "old-catches") < sizes[length] / K < deepest and min(sizes) > 0.02 * K:
            catches = pd.DataFrame({"year": years, "catch": listed})
            return Simulated(catches, pd.Series(sizes, np.append(years, YEAR)))


def survey(stock, rng, count=None, cvs=(0.08, 0.2), extra_cv=0.0):
    """By default about nine, spread from about 1990 to the last three years."""
    first, last = rng.integers(1985, 1996), rng.integers(YEAR - 3, YEAR)
    years = np.unique(np.rint(np.linspace(first, last, count or rng.integers(8, 11))).astype(int))
    cv = rng.uniform(*cvs, years.size).round(3)
    errors = rng.normal(0, np.sqrt(np.log1p(cv**2) + extra_cv**2))
    estimates = np.rint(stock.sizes[years].to_numpy() * np.exp(errors))
    return pd.DataFrame({"year": years, "estimate": estimates, "cv": cv})
