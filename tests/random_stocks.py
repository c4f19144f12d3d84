"""Seeded stocks with all parameters fixed: both models, unlike sexes, changing K, recent starts."""

from typing import NamedTuple

import numpy as np
import pandas as pd

FIRST, KNOWN, LAST = 1970, 2000, 2015


class RandomStock(NamedTuple):
    """`catch` is planned for each year from `KNOWN` to `LAST`, with the keys of `hunt`."""

    settings: dict
    catch: float
    hunt: dict


def random_stock(seed, scale=1.0, *, steady_K=False):
    """Odd seeds have ages. Any `scale` multiplies every number of whales."""
    rng = np.random.default_rng(seed)
    K = scale * rng.uniform(4000, 20_000)
    past, planned = K * rng.uniform(0, 0.012, KNOWN - FIRST), K * rng.uniform(0.002, 0.006)
    catches = pd.DataFrame(
        {"year": range(FIRST, LAST), "catch": [*past, *[planned] * (LAST - KNOWN)]}
    )
    model, hunt = {"type": "logistic"}, {}
    parameters = {"K": K, "msyr": rng.uniform(0.01, 0.04), "msyl": rng.uniform(0.55, 0.7)}
    if seed % 2:
        driver, harvested = rng.choice(["1+", "recruited", "mature"], 2).tolist()
        model = {"type": "age-structured", "max_age": 40, "density_dependence": driver}
        model["msyr_component"] = harvested
        parameters |= {
            "adult_survival": rng.uniform(0.94, 0.97),
            "male_adult_survival": rng.uniform(0.93, 0.97),
            "age_at_maturity": rng.uniform(6, 10),
            "maturity_spread": rng.uniform(0, 2),
            "age_at_recruitment": rng.uniform(1, 5),
            "male_age_at_recruitment": rng.uniform(1, 6),
        }
        source = "mature" if seed % 4 == 3 else "recruited"
        hunt = {"female_share": rng.uniform(0.3, 0.65), "taken_from": source}
    if seed % 3:
        model["start_year"], parameters["initial_depletion"] = 1985, rng.uniform(0.6, 0.95)
    if seed % 5 and not steady_K:
        model["capacity"] = {"1992": rng.uniform(0.85, 1.2), "2011": rng.uniform(0.7, 1.3)}
    settings = {
        "year": KNOWN,
        "report_years": [LAST],
        "catches": {"file": catches, **hunt},
        "model": model,
        "parameters": parameters,
    }
    return RandomStock(settings, planned, hunt)
