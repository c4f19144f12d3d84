"""The bowhead stock, and the variants of it that the benchmarks time."""

from typing import Any

import numpy as np
import pandas as pd

from rorqual.analyses.assessment.inputs.reading import read_stock
from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.example import find_example
from rorqual.settings.reading import read_settings

FILE = find_example("bowhead").settings_file
CATCHES = FILE.with_name("catches.csv")


def settings(scenario: str = "reference") -> dict[str, Any]:
    values = read_settings(FILE).scenario(scenario).values
    return values | {"catches": {"file": pd.read_csv(CATCHES)}}


def model_of(values: dict[str, Any]) -> StockModel:
    return read_stock(read_settings(values).scenario()).model


def general() -> dict[str, Any]:
    """With ogives, a plus group and catches by sex, which rule out the recursion."""
    values, catches = settings(), pd.read_csv(CATCHES)
    by_sex = {"female": 0.55 * catches["catch"], "male": 0.45 * catches["catch"]}
    values["catches"]["file"] = pd.DataFrame({"year": catches["year"], **by_sex})
    values["model"]["plus_group"] = True
    values["parameters"] |= {"maturity_spread": 3, "age_at_recruitment": 2, "recruitment_spread": 2}
    return values


def on_mortality() -> dict[str, Any]:
    values = settings()
    values["model"]["density_acts_on"] = "mortality"
    return values


def with_surveys(count: int, cv: float, scenario: str = "reference") -> dict[str, Any]:
    """Simulated surveys of 1978 to 1997, on a trajectory that the reference case allows."""
    values, years = settings(scenario), 1978 + np.arange(count) % 20
    errors = np.random.default_rng(1).normal(0, cv, count)
    estimates = 8200 * np.exp(0.025 * (years - 1993) + errors)
    table = pd.DataFrame({"year": years, "estimate": estimates, "cv": cv})
    kept = {name: values["data"][name] for name in ("calves", "mature")}
    return values | {"data": kept | {"surveys": {"type": "abundance", "file": table}}}


def ten_times_the_years() -> dict[str, Any]:
    """From 1000 to 2500, with one whale a year caught before the real catches."""
    values = settings() | {"report_years": [2500]}
    early = pd.DataFrame({"year": range(1000, 1848), "catch": 1})
    values["catches"]["file"] = pd.concat([early, values["catches"]["file"]], ignore_index=True)
    return values
