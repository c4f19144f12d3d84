"""Stocks simulated forwards from the papers' equations, with none of the package's code."""

import numpy as np
import pandas as pd
from scipy.optimize import brentq

YEARS, AGES, OLDEST_TUNED = np.arange(2001, 2015), np.arange(1, 11), 7
SELECTIVITY = {
    "coastal": np.array([0.3, 0.3, 0.7, 1, 1, 1, 1, 1, 1, 1]),
    "pelagic": np.minimum(1 - 0.12 * (OLDEST_TUNED - AGES), 1),
}
EFFORT = {"coastal": np.linspace(0.02, 0.07, 14), "pelagic": 0.06 + 0.04 * np.sin(np.arange(14))}
MORTALITY, INDEX_BIAS, NUMBER_AGED, SURVEY_CV = 0.09, 0.4, 300, 0.1


class AgedStock:
    """Single years and ages, with two fleets at work in every year."""

    def __init__(self, mortality=MORTALITY):
        """`mortality` is one rate, or has the shape (years, ages)."""
        survival = np.exp(-np.broadcast_to(mortality, (len(YEARS), len(AGES))))
        rates = {name: np.outer(EFFORT[name], SELECTIVITY[name]) for name in EFFORT}
        numbers = np.empty((len(YEARS), len(AGES)))
        numbers[0] = 9000 * np.exp(-0.12 * AGES)
        numbers[:, 0] = 8000 * np.exp(0.03 * (YEARS - 2001) + 0.25 * np.cos(YEARS))
        for row in range(len(YEARS) - 1):
            left = numbers[row] * (1 - sum(rates.values())[row]) * survival[row]
            numbers[row + 1, 1:] = left[:-1]
        self.numbers = numbers
        self.catches = {name: rate * numbers for name, rate in rates.items()}
        self.truth = {
            "m_mean": np.mean(mortality),
            "recruit_trend_2001_2012": np.polyfit(YEARS[:12], np.log(numbers[:12, 0]), 1)[0],
            "recruits_2008": numbers[7, 0],
            "total_2014": numbers[-1].sum(),
            "sel_coastal_1": 0.3,
            "q": INDEX_BIAS,
        }

    def catch_table(self, random=None):
        """A long table. With `random`, each year's catch is spread as a sample of its ages."""
        rows = []
        for fleet, by_year in self.catches.items():
            for year, caught in zip(YEARS, by_year, strict=True):
                if random is not None:
                    sample = random.multinomial(NUMBER_AGED, caught / caught.sum())
                    caught = caught.sum() * sample / NUMBER_AGED
                rows += [(year, fleet, *cell) for cell in zip(AGES, caught, strict=True)]
        return pd.DataFrame(rows, columns=["year", "fleet", "age", "catch"])

    def surveys(self, years, bias=1.0, random=None):
        estimates = bias * self.numbers.sum(axis=1)[np.array(years) - YEARS[0]]
        if random is not None:
            estimates = estimates * np.exp(random.normal(0, SURVEY_CV, len(years)))
        return pd.DataFrame({"year": years, "estimate": estimates, "cv": SURVEY_CV})

    def settings(self, random=None):
        curves = {
            "coastal": [{"ages": [1, 2], "value": "free"}, {"ages": 3, "value": "free"}],
            "pelagic": [{"ages": [1, 7], "slope": "free"}],
        }
        index = self.surveys(range(2004, 2015), INDEX_BIAS, random)
        return {
            "catches": {"file": self.catch_table(random)},
            "model": {"oldest_tuned_age": OLDEST_TUNED, "tied_periods": 0},
            "blocks": {
                n: {"number_aged": NUMBER_AGED, "selectivity": c} for n, c in curves.items()
            },
            "data": {
                "census": {"file": self.surveys([2004, 2009, 2014], random=random)},
                "index": {"file": index, "bias": "free"},
            },
            "report": {"recruit_trends": [[2001, 2012]]},
        }


class GrowingStock:
    """Butterworth and Punt's model for other biology than theirs, under heavy early catches."""

    def __init__(self, msyr=0.07, ratio=2.5):
        self.truth = {"msyr_mature": msyr, "k2_over_k1": ratio, "k1_mature_females": 3000}
        self.years = np.arange(1900, 1991)
        self.catch = np.where((self.years >= 1925) & (self.years < 1945), 260.0, 0.0)
        survival, msyl, ages = np.exp(-0.07), 0.65, np.arange(26)
        mature = np.where(ages < 2, 0, 1 / (1 + np.exp(-np.log(19) * (ages - 6) / 2)))
        mature[-2:] = 1

        def per_calf(rate):
            through = survival * (1 - rate * mature)
            alive = np.cumprod([1, *through[:-1]])
            alive[-1] /= 1 - through[-1]
            return alive

        def fecundity(rate):
            return 1 / (per_calf(rate) @ mature)

        rise = fecundity(msyr) - fecundity(0)
        slope = (fecundity(msyr + 1e-6) - fecundity(msyr - 1e-6)) / 2e-6
        z = brentq(lambda z: msyr * slope * (msyl**-z - 1) / z - rise, 0.01, 30)
        resilience = rise / fecundity(0) / (1 - msyl**z)
        capacity = 3000 * np.interp(self.years, [1930, 1960], [1, ratio])
        females, aged_3 = 3000 * fecundity(0) * per_calf(0), []
        for caught, room in zip(self.catch, capacity, strict=True):
            mothers = min(females @ mature, room)
            females[0] = fecundity(0) * mothers * (1 + resilience * (1 - (mothers / room) ** z))
            aged_3.append(2 * females[3])
            left = females * (1 - mature * caught / 2 / (females @ mature)) * survival
            females = np.array([0, *left[:-2], left[-2:].sum()])
        self.recruits = np.array(aged_3)

    def settings(self, random=None):
        kept = self.years >= 1931
        recruits = self.recruits[kept]
        if random is not None:
            recruits = random.normal(recruits, 40)
        catches = pd.DataFrame({"year": self.years, "catch": self.catch})
        return {
            "recruitment": {
                "file": pd.DataFrame({"year": self.years[kept], "recruits": recruits}),
                "age": 3,
            },
            "catches": {"file": catches, "taken_from": "mature"},
            "model": {"first_year": 1900, "max_age": 25},
            "capacity": {"years": [1930, 1960]},
            "parameters": {
                "natural_mortality": 0.07,
                "parturition_age_50": 6,
                "parturition_age_95": 8,
                "msyl": 0.65,
            },
        }
