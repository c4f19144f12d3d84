"""`report_components`, in every command that follows a stock through time."""

import numpy as np
import pytest

import rorqual
from made_up_stock import bowhead, logistic

NAMES = {
    "0+": "all_ages",
    "calves": "calves",
    "mature": "mature",
    "mature_females": "mature_females",
}
ASKED = {"report_components": [*NAMES, "replacement_yield"], "report_years": [1914, 2003]}
FIXED = {
    "adult_survival": 0.985,
    "age_at_maturity": 20,
    "msyl": 0.6,
    "msyr": 0.01,
    "abundance": {"fixed": 8200, "year": 1993},
}


@pytest.fixture(scope="module")
def assessed():
    return rorqual.assess(bowhead(ASKED), ess=500, threads=1)


def test_asking_for_components_moves_no_estimate(assessed):
    plain = rorqual.assess(bowhead({"report_years": [1914, 2003]}), ess=500, threads=1)
    assert plain.summary["posterior"]["K"] == assessed.summary["posterior"]["K"]
    assert "components" not in plain.figures


def test_an_assessment_gives_their_draws_bands_and_yearly_figures(assessed, tmp_path):
    assessed.save(tmp_path)
    loaded = rorqual.load(tmp_path)
    draws, table = loaded.posterior, loaded.tables["trajectory"].set_index("year")
    np.testing.assert_allclose(
        draws.trajectory_all_ages, draws.trajectory + draws.trajectory_calves
    )
    for name in loaded.summary["components"]:
        for year in (1914, 1998, 2003):
            series = draws[f"trajectory_{name}"].sel(year=year)
            np.testing.assert_allclose(series, draws[f"{name}_{year}"], rtol=1e-3)
            middle = np.quantile(series, 0.5, method="higher")
            assert table.loc[year, f"{name}_median"] == pytest.approx(middle, rel=1e-6)
    assert len(loaded.plot("components").axes) >= len(NAMES) + 1


def test_the_greatest_realised_pregnancy_rate_is_that_of_the_trajectories(assessed):
    draws = assessed.posterior.sel(year=slice(None, 1998))
    yearly = draws.trajectory_calves / draws.trajectory_mature_females
    np.testing.assert_allclose(draws.max_realised_pregnancy_rate, yearly.max("year"), rtol=1e-3)
    assert (draws.max_realised_pregnancy_rate < draws.max_pregnancy_rate).all()


@pytest.mark.parametrize("acts_on", ["births", "mortality"])
def test_assess_hit_and_project_agree_on_a_stock_with_nothing_unknown(acts_on):
    stock = bowhead(ASKED | {"parameters": FIXED, "model.density_acts_on": acts_on})
    result = rorqual.assess(stock, ess=100, threads=1)
    bands = result.tables["trajectory"].set_index("year")
    hit = rorqual.hit(stock).tables["trajectories"].set_index("year")
    projected = rorqual.project(result, years=5, threads=1)
    future = projected.tables["trajectories"].groupby("option", sort=False).head(6)[:6]
    for name in result.summary["components"]:
        np.testing.assert_allclose(bands[f"{name}_median"], hit[name], rtol=1e-5, atol=1e-6)
        np.testing.assert_allclose(future[f"{name}_median"], hit[name].loc[1998:], rtol=1e-5)
    assert projected.plot("components").axes


def test_a_fit_gives_them_with_their_bootstrap_bands():
    result = rorqual.fit(
        bowhead({"report_components": "calves"}), bootstrap=30, profile=[], threads=1
    )
    last = result.tables["trajectory"].iloc[-1]
    assert last["calves"] == pytest.approx(result.summary["estimates"]["calves_1998"]["estimate"])
    assert last["calves_q5"] < last["calves"] < last["calves_q95"]
    assert result.plot("components").axes


def test_a_projection_may_ask_for_others(assessed):
    settings = {"assessment": assessed, "report_components": ["recruited_males"], "years": 3}
    result = rorqual.project(settings, threads=1)
    rows = result.tables["trajectories"]
    assert result.summary["components"] == ["recruited_males"]
    np.testing.assert_allclose(rows["recruited_males_median"], rows["abundance_median"] / 2)


def test_the_logistic_model_has_only_a_replacement_yield():
    with pytest.raises(
        rorqual.InputError, match='report_components: "calves" conflicts with model'
    ):
        rorqual.assess(logistic({"report_components": ["calves"]}))
    result = rorqual.assess(logistic({"report_components": ["1+", "replacement_yield"]}), ess=200)
    assert result.summary["components"] == ["replacement_yield"]
