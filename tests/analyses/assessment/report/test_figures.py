from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import rorqual
from made_up_stock import SURVEYS, logistic
from rorqual import InputError

FIRST_FORMAT = Path(__file__).parents[3] / "formats" / "1"
LEVELS = {
    "q2.5": 0.025,
    "q5": 0.05,
    "q25": 0.25,
    "median": 0.5,
    "q75": 0.75,
    "q95": 0.95,
    "q97.5": 0.975,
}


@pytest.fixture(scope="module")
def assessed():
    index = {
        "type": "abundance",
        "file": SURVEYS.assign(estimate=SURVEYS["estimate"] / 100),
        "bias": "free",
    }
    changes = {
        "catches.multiplier": {"uniform": [1, 1.5]},
        "model.capacity": {"2020": 1.5},
        "data.surveys.additional_cv": 0.1,
        "data.index": index,
    }
    return rorqual.assess(logistic(changes), ess=2000, interval=95)


def test_the_trajectory_holds_every_band_of_abundance_share_and_catch(assessed, tmp_path):
    table = pd.read_csv(assessed.save(tmp_path, report=False) / "trajectory.csv")
    assert table.columns[:6].tolist() == ["year", "q5", "q25", "median", "q75", "q95"]
    draws, row = assessed.posterior, table.set_index("year").loc[1964]
    sizes = draws["trajectory"].sel(year=1964)
    expected = {
        "": sizes,
        "depletion_": sizes / draws["K"] / 1.1,
        "catch_": 300 * draws["catch_multiplier"],
    }
    for prefix, values in expected.items():
        found = [row[prefix + name] for name in LEVELS]
        assert found == pytest.approx(np.quantile(values, list(LEVELS.values())), rel=1e-3)
    assert row["K_median"] == pytest.approx(1.1 * np.median(draws["K"]), rel=1e-3)


def test_the_fit_holds_residuals_that_allow_for_bias_and_additional_cv(assessed):
    table = assessed.tables["fit"]
    assert table.columns[:6].tolist() == ["data", "year", "observed", "median", "q5", "q95"]
    errors = np.log(table["observed"] / table["median"])
    sd = np.sqrt(np.log1p(0.15**2) + 0.1**2 * (table["data"] == "surveys"))
    assert table["log_residual"].tolist() == pytest.approx(errors.tolist())
    assert table["residual"].tolist() == pytest.approx((errors / sd).tolist())
    assert table.groupby("data")["bias"].first().tolist() == pytest.approx([0.01, 1], rel=0.03)


def test_an_interval_of_95_per_cent_is_in_the_words_and_the_figures(assessed, tmp_path):
    lowest = assessed.summary["posterior"]["abundance"]["q2.5"]
    assert f"95% interval {round(lowest, -1):,.0f} to" in assessed._report.headline
    widest = assessed.plot().axes[0].collections[0].get_paths()[0].vertices[:, 1]
    assert widest.max() == assessed.tables["trajectory"]["q97.5"].max()
    page = (assessed.save(tmp_path) / "report.html").read_text(encoding="utf-8")
    assert "90% interval" not in page


def test_any_other_interval_is_refused():
    with pytest.raises(InputError, match="Give 90 or 95"):
        rorqual.assess(logistic(), interval=80)


def test_a_uniform_prior_is_drawn_level(assessed):
    table = assessed.tables["densities"]
    prior = table[(table["quantity"] == "catch_multiplier") & (table["of"] == "prior")]
    assert prior["density"].tolist() == pytest.approx([2] * len(prior))


def test_every_row_of_the_acceptance_table_names_a_figure_that_exists(assessed):
    assert assessed.figures[0] == "trajectory"
    assert {"fit", "residuals", "priors"} <= set(assessed.tables["acceptance"]["figure"])
    assert set(assessed.tables["acceptance"]["figure"]) <= {"", *assessed.figures}


def test_an_assessment_saved_by_the_first_release_draws_what_it_can():
    old = rorqual.load(FIRST_FORMAT / "assessment")
    assert {"trajectory", "priors"} <= set(old.figures)
    assert (
        old.plot().axes[0].lines[0].get_ydata().tolist()
        == old.tables["trajectory"]["median"].tolist()
    )
    with pytest.raises(InputError, match="Run the analysis again"):
        old.plot("kobe")
