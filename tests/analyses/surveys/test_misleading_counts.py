"""Invented counts that hold a total, or a real trend."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import rorqual

YEARS = np.arange(2000, 2020, 2)


def counts(change):
    rows = pd.MultiIndex.from_product([YEARS, ["N", "S", "W"]], names=["year", "area"]).to_frame()
    noise = np.random.default_rng(0).lognormal(0, 0.12, len(rows))
    animals = np.rint(2000 * (1 + change) ** (rows["year"] - 2000) * noise)
    return rows.assign(effort=100, animals=animals).reset_index(drop=True)


@pytest.mark.parametrize("label", ["Total", "Alt i alt"])
def test_a_total_is_not_fitted_as_another_area(label):
    parts = counts(-0.02)
    total = parts.groupby("year", as_index=False)[["effort", "animals"]].sum().assign(area=label)
    survey = {"file": pd.concat([parts, total], ignore_index=True)}
    with pytest.raises(rorqual.InputError, match="its own parts.*skip_totals"):
        rorqual.trend({"survey": survey})
    skipped = rorqual.trend({"survey": survey | {"skip_totals": True}})
    assert skipped.summary["estimates"] == rorqual.trend({"survey": parts}).summary["estimates"]


def power(change, **more):
    settings = {"survey": counts(change), "model": {"stepwise": False}}
    plan = {"changes": [-0.01], "max_years": 20, "interval": 2, **more}
    return rorqual.power(settings | {"power": plan}, replicates=2000)


def test_a_real_trend_taken_as_noise_is_warned_of_and_can_be_removed():
    def is_warned(result):
        return any("power.remove_trend = true" in each for each in result.warnings)

    plain, removed = power(-0.1), power(-0.1, remove_trend=True)
    assert [is_warned(each) for each in (plain, removed, power(0))] == [True, False, False]
    sd = removed.summary["residual_sd"] / 10  # at an effort of 100
    assert sd == pytest.approx(0.12, rel=0.25)
    shift = -np.log(0.99) * np.sqrt(3 * ((YEARS - YEARS.mean()) ** 2).sum()) / sd
    exact = stats.nct.sf(stats.t.ppf(0.95, 26), 26, shift)
    assert removed.tables["power"]["power"].item() == pytest.approx(exact, abs=0.035)
    assert plain.tables["power"]["power"].item() < 0.2 < exact
