from dataclasses import replace

import numpy as np
import pytest

from rorqual.analyses.surveys.method.strata import Strata
from rorqual.analyses.surveys.method.trend import study_trend


def study(strata):
    return study_trend(strata, None, level=0.1, added_rate=0.001, stepwise=False, spline_df=1)


@pytest.mark.long
def test_false_alarm_rates_on_animals_that_come_in_groups(porpoise, true_rate, assert_false_alarms):
    rng, trends = np.random.default_rng(1), []
    for _ in range(200):
        groups = rng.poisson(true_rate * porpoise.effort / 1.8)
        animals = 1.0 * groups + rng.poisson(0.8 * groups)
        covariate = rng.normal(size=8)[porpoise.year_number]
        trends.append(
            study(replace(porpoise, animals=animals, sightings=None, covariate=covariate))
        )
    assert_false_alarms([trend.count_slope.p for trend in trends])
    assert_false_alarms([trend.ancova.slope.p for trend in trends], at_most=True)
    assert_false_alarms([trend.correlations["levels"].p for trend in trends])


def test_counts_all_in_the_first_year_have_no_finite_slope(porpoise):
    animals = porpoise.animals * (porpoise.year == 1986)
    assert study(replace(porpoise, animals=animals, sightings=None)).count_slope is None


def test_one_animal_where_almost_none_was_expected_keeps_a_usable_error():
    year = np.array([2003, 2010, 2012, 2017, 2019])
    effort, animals = np.array([[0.1, 240, 10, 2900, 50], [1, 1, 2, 97, 0]])
    index = study(Strata(year, effort, animals, {})).index
    assert 1 < index.log_se.max() < 3.7  # the table reader takes a CV of up to 1,000
