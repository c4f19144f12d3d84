import numpy as np
import pytest

from rorqual.population.calibration import calibrate
from rorqual.population.equilibrium import msy_conditions, sizes_per_calf
from rorqual.population.life_history import LifeHistory, Structure


@pytest.mark.parametrize("plus_group", [False, True])
@pytest.mark.parametrize("level", ["recruited", "mature"])
def test_the_quick_sizes_at_K_are_those_of_no_harvest_when_the_sexes_differ(level, plus_group):
    life = LifeHistory.of(
        Structure(max_age=60, plus_group=plus_group),
        parturition_age=9.0,
        parturition_width=1.0,
        adult_survival=0.96,
        male_adult_survival=0.93,
        recruitment_age=3.0,
        male_recruitment_age=7.0,
        male_recruitment_width=0.8,
    )
    at_K, fished = (sizes_per_calf(life, rate, "recruited") for rate in (0.0, 0.03))
    found = msy_conditions(life, 0.03, "recruited", 0.6, level, both_sexes=True)
    expected = fished["1+"] / at_K["1+"] * at_K[level] / fished[level]
    assert found.density_over_msyl == pytest.approx(expected, rel=1e-12)


def test_solved_juvenile_survival_gives_the_pregnancy_rate_asked_for():
    life = LifeHistory.of(
        Structure(max_age=60), parturition_age=12.0, adult_survival=0.98, last_juvenile_age=5.0
    )
    stocks = calibrate(life, msyr=np.array([0.01, 0.02]), msyl=0.6, max_pregnancy=0.45)
    assert not stocks.faults.any()
    assert stocks.max_pregnancy == pytest.approx(0.45, rel=1e-8)
