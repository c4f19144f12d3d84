import numpy as np
import pytest
from scipy import optimize, stats

import rorqual
from analyses.hitter_fitter.worked_stock import CENSUS, SURVEYS, neg_log_lik, sizes, stock
from rorqual import InputError


@pytest.fixture(scope="module")
def best():
    found = optimize.minimize(
        lambda x: neg_log_lik(1e4 * x[0], x[1]),
        [0.9, 0.02],
        method="Nelder-Mead",
        options={"xatol": 1e-9, "fatol": 1e-12},
    )
    return 1e4 * found.x[0], found.x[1], found.fun


@pytest.fixture(scope="module")
def fitted():
    return rorqual.fit(stock(), profile="msyr")


def test_the_maximum_is_that_of_the_likelihood_written_out(fitted, best):
    estimates, diagnostics = fitted.summary["estimates"], fitted.summary["diagnostics"]
    ours = estimates["K"]["estimate"], estimates["msyr"]["estimate"], diagnostics["neg_log_lik"]
    assert ours == pytest.approx(best, rel=1e-4)
    assert diagnostics["converged"]


@pytest.mark.parametrize("level", [90, 95])
@pytest.mark.parametrize("end", ["lower", "upper"])
def test_a_profile_interval_ends_at_the_chi_square_cost(fitted, best, level, end):
    msyr = fitted.summary["estimates"]["msyr"][f"profile{level}_{end}"]
    lowest = np.nanmin(neg_log_lik(np.arange(4000, 14_000, 0.1), msyr))
    assert 2 * (lowest - best[2]) == pytest.approx(stats.chi2.ppf(level / 100, 1), abs=0.02)


def test_with_errors_small_enough_to_be_linear_the_bootstrap_spread_is_the_delta_methods(best):
    K, msyr, _ = best
    precise = {"surveys": {"type": "abundance", "file": SURVEYS.assign(log_se=0.005)}}
    fitted = rorqual.fit(stock(precise), profile=[], bootstrap=200)

    def logs(K, msyr):
        return np.log([sizes(K, msyr)[year] for year in SURVEYS["year"]])

    slopes = np.array([logs(K + 1, msyr), logs(K, msyr + 1e-6)]) - logs(K, msyr)
    slopes /= np.array([[1], [1e-6]]) * 0.005
    expected = np.linalg.inv(slopes @ slopes.T)[1, 1] ** 0.5
    three_errors = 3 / (2 * 200) ** 0.5
    assert fitted.summary["estimates"]["msyr"]["sd"] == pytest.approx(expected, rel=three_errors)
    assert fitted.summary["diagnostics"]["bootstrap"]["fitted"] == 200


def test_the_bootstrap_is_the_same_on_any_threads():
    runs = [rorqual.fit(stock(), profile=[], bootstrap=70, threads=n) for n in (1, 2)]
    assert runs[0].tables["bootstrap"].equals(runs[1].tables["bootstrap"])


def test_an_estimate_on_a_bound_says_so():
    found = rorqual.fit(stock(msyr={"uniform": [0.005, 0.01]}), profile=[])
    assert found.summary["estimates"]["msyr"]["estimate"] == pytest.approx(0.01)
    assert "msyr" in found.summary["diagnostics"]["on_bound"]
    assert any("bound" in warning for warning in found.warnings)


def test_one_estimate_cannot_give_two_parameters():
    found = rorqual.fit(stock({"census": CENSUS}), profile=[])
    assert any("do not determine msyr" in warning for warning in found.warnings)


@pytest.mark.parametrize("argument", [{"estimate": "msry"}, {"profile": "msry"}])
def test_a_misspelt_name_is_refused(argument):
    with pytest.raises(InputError, match="msyr"):
        rorqual.fit(stock(), **argument)


def test_the_bowhead_fit_has_a_sound_report_and_names_what_it_holds(cli, check_report):
    rorqual.example("bowhead")
    flags = ["--scenario", "eq9", "--profile", "K", "--bootstrap", 20, "--out", "out", "--json"]
    summary = cli("fit", "bowhead.toml", *flags).json
    assert set(summary["estimated"]) == {"msyr", "abundance_1993"}
    assert "adult_survival" in summary["held"]
    assert summary["estimates"]["max_pregnancy_rate"]["sd"] == 0
    assert "parameters held" in check_report("out").inner_text("body")


def test_a_sound_fit_draws_no_warning_and_its_profile_is_filled_in(fitted, best):
    assert fitted.warnings == []
    points = fitted.tables["profiles"].query("quantity == 'msyr'")
    values = np.sort(points["value"])
    assert np.diff(values).max() < np.ptp(values) / 8
