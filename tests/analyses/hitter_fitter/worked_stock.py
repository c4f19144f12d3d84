"""An invented logistic stock, with its equations written out apart from the product's."""

import numpy as np
import pandas as pd

FIRST_YEAR, YEAR, Z = 1950, 2005, 2.39
CATCHES = pd.DataFrame({"year": range(FIRST_YEAR, 1970), "catch": 400})
SURVEYS = pd.DataFrame(
    {
        "year": [1980, 1985, 1990, 1995, 2000],
        "estimate": [2900, 3900, 4100, 5300, 5600],
        "log_se": 0.05,
    }
)
CENSUS = {"type": "abundance", "year": 2000, "estimate": 5600, "se": 400, "distribution": "normal"}


def stock(data=None, scenarios=None, **parameters):
    """Settings. A parameter given as None is left out."""
    usual = {"msyr": {"uniform": [0.005, 0.07]}, "z": Z}
    usual["abundance"] = {"uniform": [3000, 9000], "year": 2000}
    return {
        "name": "Invented",
        "year": YEAR,
        "catches": {"file": CATCHES},
        "model": {"type": "logistic"},
        "parameters": {k: v for k, v in (usual | parameters).items() if v is not None},
        "data": {"surveys": {"type": "abundance", "file": SURVEYS}} if data is None else data,
        "scenarios": scenarios or {},
    }


def sizes(K, msyr):
    """By year, for any shape of K and MSYR. NaN once the stock has died out."""
    rate, found = msyr * (Z + 1) / Z, {FIRST_YEAR: K * np.ones(np.broadcast(K, msyr).shape)}
    catches = dict(CATCHES.to_numpy().tolist())
    for year in range(FIRST_YEAR, YEAR):
        now = found[year]
        after = now + rate * now * (1 - (now / K) ** Z) - catches.get(year, 0)
        found[year + 1] = np.where(after > 0, after, np.nan)
    return found


def neg_log_lik(K, msyr):
    """Of the surveys."""
    found = sizes(K, msyr)
    return sum(
        0.5 * (np.log(estimate / found[year]) / sd) ** 2
        + np.log(estimate * sd * (2 * np.pi) ** 0.5)
        for year, estimate, sd in SURVEYS.itertuples(index=False)
    )
