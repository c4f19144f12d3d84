from importlib.resources import files

import numpy as np
import pandas as pd
import pytest

from rorqual.analyses.surveys.method.strata import Strata


@pytest.fixture(scope="session")
def porpoise_rows():
    return pd.read_csv(files("rorqual") / "examples/porpoise-trend/porpoise-simulated-strata.csv")


@pytest.fixture(scope="session")
def porpoise(porpoise_rows):
    def column(name):
        return porpoise_rows[name].to_numpy(float)

    names = ["area", "sea_class", "cloudy"]
    factors = {name: pd.Categorical(porpoise_rows[name].astype(str)) for name in names}
    counts = column("porpoises"), factors, column("sightings"), column("sst_anomaly")
    return Strata(porpoise_rows.year.to_numpy(), column("km"), *counts)


@pytest.fixture(scope="session")
def true_rate(porpoise_rows):
    """Animals per km in each row, with no trend."""
    rows = porpoise_rows
    effects = 1.4 * (rows.area == 2) + np.array([0, -0.3, -1])[rows.sea_class] - 0.9 * rows.cloudy
    return 0.025 * np.exp(effects.to_numpy())


@pytest.fixture(scope="session")
def assert_false_alarms():
    """The share of p values below the level is within three standard errors of it."""

    def check(p_values, level=0.1, *, at_most=False):
        share = np.mean(np.array(p_values) < level)
        margin = 3 * np.sqrt(level * (1 - level) / len(p_values))
        assert share <= level + margin
        assert at_most or share >= level - margin

    return check
