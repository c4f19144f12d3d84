from dataclasses import replace

import numpy as np
import pytest
import statsmodels.formula.api as smf

from rorqual.analyses.surveys.method.adjusted_index import adjust_index
from rorqual.analyses.surveys.method.ancova import fit_ancova

SIZES = np.array([0.336, 0.664])


def index_of(strata, threshold=None):
    return adjust_index(strata, fit_ancova(strata, 0.001, threshold), SIZES)


def test_the_index_is_the_adjusted_rate_averaged_by_effort_then_by_area(porpoise, porpoise_rows):
    rows = porpoise_rows
    formula = "np.log(porpoises / km + 0.001) ~ C(area) + C(sea_class) + C(cloudy) + year"
    fit = smf.wls(formula, rows, weights=rows.km).fit()
    visibility = np.exp(fit.predict(rows) - fit.predict(rows.assign(sea_class=0, cloudy=0)))
    sums = rows.assign(adjusted=rows.porpoises / visibility).groupby(["year", "area"]).sum()
    by_area = (sums.adjusted / sums.km).to_numpy().reshape(8, 2)
    index = index_of(porpoise)
    assert index.by_area == pytest.approx(by_area)
    assert index.estimate == pytest.approx(by_area @ SIZES)


def test_worsening_weather_is_not_taken_for_a_decline(porpoise, true_rate):
    cloudy = porpoise.columns(("cloudy",))[:, 0]
    effort = 1000 * porpoise.effort * np.exp(cloudy * 0.4 * (porpoise.year - 1990))
    animals = np.random.default_rng(1).poisson(20 * true_rate * effort).astype(float)
    index = index_of(replace(porpoise, effort=effort, animals=animals))
    assert index.estimate == pytest.approx(20 * 0.025 * SIZES @ [1, np.exp(1.4)], rel=0.01)


def test_a_year_with_no_animals_has_no_index(porpoise):
    index = index_of(replace(porpoise, animals=porpoise.animals * (porpoise.year != 1991)))
    assert index.empty_years.tolist() == [1991]
    assert 1991 not in index.years
    assert np.linalg.eigvalsh(index.covariance).min() > 0


@pytest.mark.long
def test_the_stated_errors_match_the_scatter_of_repeated_surveys(porpoise, true_rate):
    rng, centre = np.random.default_rng(1), np.eye(8) - 1 / 8
    errors, stated = [], []
    for _ in range(300):
        groups = rng.poisson(true_rate * porpoise.effort / 1.8)
        index = index_of(replace(porpoise, animals=1.0 * groups + rng.poisson(0.8 * groups)), 0.1)
        errors.append(centre @ np.log(index.estimate))
        stated.append(np.diag(centre @ index.covariance @ centre))
    assert np.std(errors, axis=0) == pytest.approx(np.sqrt(np.mean(stated, axis=0)), rel=0.15)
