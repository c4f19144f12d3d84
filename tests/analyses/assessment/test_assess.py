import json
import signal
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import rorqual
from made_up_stock import CATCHES, SURVEYS, NormalEstimate, bowhead, logistic
from rorqual import InputError

FILES = {"summary.json", "summary.csv", "posterior.nc", "report.html"}
FILES |= {"trajectory.csv", "fit.csv", "draws.csv"}
QUANTITIES = {
    *("K", "abundance", "depletion", "abundance_over_msyl", "msy", "msyr", "max_growth_rate"),
    *("replacement_yield", "q0", "min_abundance", "trend"),
}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_the_demo_writes_its_files_and_says_where_the_report_is(cli, tmp_path):
    outcome = cli("demo")
    folder = tmp_path / "results" / "bowhead" / "reference"
    assert outcome.status == 0
    assert "report.html" in outcome.stdout
    assert set(contents(folder)) == FILES
    summary = json.loads((folder / "summary.json").read_text())
    assert (summary["format"], summary["scenario"], summary["year"]) == (1, "reference", 1998)
    aged = {"mature_female_depletion", "juvenile_survival", "abundance_1993", "adult_survival"}
    assert set(summary["posterior"]) >= QUANTITIES | aged
    assert set(summary["prior"]["K"]) == {"mean", "median", "q2.5", "q5", "q95", "q97.5", "mcse"}
    assert summary["diagnostics"]["ess"] >= 5000
    assert summary["diagnostics"]["warnings"] == []
    assert summary["posterior"]["K"]["median"] == pytest.approx(12_631, rel=0.02)


def test_plain_prior_draws_are_counted_exactly(cli):
    cli("example", "bowhead")
    found = cli("assess", "bowhead.toml", "--draws", 250_001, "--json", "--no-report").json
    diagnostics = found["diagnostics"]
    infeasible = sum(reason["draws"] for reason in diagnostics["infeasible"].values())
    assert diagnostics["draws"] == diagnostics["feasible"] + infeasible == 250_001
    assert diagnostics["feasible"] / 250_001 == pytest.approx(0.138, abs=0.004)
    assert diagnostics["ess"] == pytest.approx(5400, rel=0.1)


@pytest.mark.parametrize("stock", [bowhead, logistic])
@pytest.mark.parametrize("size", [{"ess": 2000}, {"draws": 70_000}], ids=["ess", "draws"])
def test_a_seed_gives_the_same_numbers_on_any_threads(stock, size):
    one, two = (rorqual.assess(stock(), threads=threads, seed=7, **size) for threads in (1, 2))
    for part in ("posterior", "prior"):
        assert one.summary[part] == two.summary[part]
    assert one.posterior.equals(two.posterior)


def test_different_seeds_share_no_draws():
    first, second = (rorqual.assess(logistic(), seed=seed).posterior for seed in (1, 2))
    assert not np.intersect1d(first["max_growth_rate"], second["max_growth_rate"]).size


@pytest.mark.long
@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_arviz_opens_the_posterior_and_agrees_with_the_summary(tmp_path):
    import arviz

    result = rorqual.assess(logistic())
    result.save(tmp_path, report=False)
    draws = arviz.from_netcdf(tmp_path / "posterior.nc").posterior
    K = result.summary["posterior"]["K"]
    assert draws["trajectory"].dims == ("chain", "draw", "year")
    assert float(draws["K"].mean()) == pytest.approx(K["mean"], abs=4 * K["mcse"])
    np.testing.assert_allclose(draws["trajectory"].sel(year=1950), draws["K"])
    np.testing.assert_allclose(draws["trajectory"].sel(year=2020), draws["abundance"])


def test_fixed_parameters_give_the_trajectory_of_the_equation():
    fixed = {"max_growth_rate": 0.06, "z": 2.39, "K": 8000}
    result = rorqual.assess(logistic({"parameters": fixed, "report_years": [1980, 2030]}), ess=10)
    sizes = {1950: 8000.0}
    for year in range(1950, 2030):
        size = sizes[year]
        sizes[year + 1] = size + 0.06 * size * (1 - (size / 8000) ** 2.39) - 300 * (year < 1980)
    msyl = 3.39 ** (-1 / 2.39)
    expected = {
        "abundance": sizes[2020],
        "abundance_2030": sizes[2030],
        "depletion_1980": sizes[1980] / 8000,
        "min_abundance": sizes[1980],
        "replacement_yield": sizes[2021] - sizes[2020],
        "abundance_over_msyl": sizes[2020] / 8000 / msyl,
        "msy": 0.06 * 8000 * msyl * (1 - msyl**2.39),
    }
    found = {name: result.summary["posterior"][name]["median"] for name in expected}
    assert found == pytest.approx(expected, rel=1e-9)
    assert set(result.summary["posterior"]) >= QUANTITIES


def test_a_stock_started_recently_follows_a_changing_capacity():
    parameters = {"max_growth_rate": 0.1, "z": 1, "K": 5000, "initial_depletion": 0.4}
    changes = {"model.start_year": 1990, "model.capacity": {"2000": 2}, "parameters": parameters}
    found = rorqual.assess(logistic(changes), ess=10).summary["posterior"]
    size = 2000
    for capacity in np.interp(range(1990, 2020), [1990, 2000], [5000, 10_000]):
        size += 0.1 * size * (1 - size / capacity)
    assert found["abundance"]["median"] == pytest.approx(size)
    assert found["depletion"]["median"] == pytest.approx(size / 10_000)


def test_scaling_an_index_changes_only_its_bias_and_the_evidence():
    def summary(factor):
        index = SURVEYS.assign(estimate=SURVEYS["estimate"] * factor / 7)
        datum = {"type": "abundance", "file": index, "bias": "free"}
        return rorqual.assess(logistic({"data.index": datum})).summary

    before, after = summary(1), summary(1000)
    for name, statistics in before["posterior"].items():
        scale = 1000 if name in {"bias_index", "best_bias_index"} else 1
        scaled = {key: value * scale for key, value in statistics.items()}
        assert after["posterior"][name] == pytest.approx(scaled, rel=1e-6, abs=1e-7), name
    fall = before["diagnostics"]["log_evidence"] - after["diagnostics"]["log_evidence"]
    assert fall == pytest.approx(len(SURVEYS) * np.log(1000))


def test_the_haplotype_bound_cuts_the_posterior_at_three_animals_each():
    free = rorqual.assess(logistic(), ess=20_000)
    genetics = {"type": "minimum", "haplotypes": 400}
    bound = rorqual.assess(logistic({"data.genetics": genetics}), ess=20_000)
    allowed = free.posterior["min_abundance"].values >= 1200
    assert 0.2 < allowed.mean() < 0.8
    assert 1200 <= bound.posterior["min_abundance"].min() < 1205
    expected = np.median(free.posterior["K"].values[allowed])
    assert bound.summary["posterior"]["K"]["median"] == pytest.approx(expected, rel=0.01)
    ratio = np.exp(np.diff([r.summary["diagnostics"]["log_evidence"] for r in (free, bound)]))
    assert ratio == pytest.approx(allowed.mean(), rel=0.1)


def test_a_users_prior_and_likelihood_term_give_the_conjugate_posterior(tmp_path):
    changes = {
        "parameters.abundance": {"prior": stats.norm(5000, 400), "year": 2010},
        "parameters.max_growth_rate": stats.beta(5, 95),
        "data": {"mine": NormalEstimate(2010, 4000, 300)},
    }
    result = rorqual.assess(logistic(changes), ess=20_000)
    found = rorqual.load(result.save(tmp_path, report=False)).summary["posterior"]
    assert found["abundance_2010"]["mean"] == pytest.approx(4360, abs=8)
    assert found["abundance_2010"]["q95"] == pytest.approx(4360 + 1.645 * 240, abs=15)
    assert found["max_growth_rate"]["mean"] == pytest.approx(0.05, abs=0.001)


@pytest.mark.parametrize(
    ("returned", "words"),
    [
        (lambda sizes: None, "data.mine: .* one number for each draw"),
        (lambda sizes: sizes[:, None], "data.mine: .* one number for each draw"),
        (lambda sizes: sizes * np.nan, "NaN"),
    ],
)
def test_a_users_faulty_term_is_refused(returned, words):
    term = NormalEstimate(2010, 4000, 300)
    term.log_likelihood = lambda model: returned(model.size("1+", 2010))
    with pytest.raises(InputError, match=words):
        rorqual.assess(logistic({"data.mine": term}))


def test_data_frames_and_files_agree_and_a_saved_result_runs_again(tmp_path):
    CATCHES.to_csv(tmp_path / "c.csv", index=False)
    SURVEYS.to_csv(tmp_path / "s.csv", index=False)
    files = {"catches.file": tmp_path / "c.csv", "data.surveys.file": tmp_path / "s.csv"}
    framed = rorqual.assess(logistic(), ess=1000, seed=3)
    saved = rorqual.load(framed.save(tmp_path / "out", report=False))
    for settings in (logistic(files), saved.restore_inputs(tmp_path)):
        again = rorqual.assess(settings, **saved.provenance["options"])
        assert again.summary["posterior"] == framed.summary["posterior"]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--ess 100 --draws 100", "--ess and --draws conflict"),
        ("--ess 0", "--ess: 0"),
        ("--draws 99999999999", "--draws"),
        ("--seed -1", "--seed"),
        ("--threads 0", "--threads"),
        ("--scenario eq10", "there is no scenario"),
        ("--scenario eq9 --all-scenarios", "conflict"),
        ("--scenario eq9 --average eq4 eq5", "--scenario and --average conflict"),
        ("--average eq4", "two scenarios or more"),
        ("--average eq4 eq44", 'there is no scenario "eq44"'),
        ("--average-rule zerbini-2019", "no effect without --average"),
        ("--average", "different data"),
        ("--average reference eq4", "different data"),
        ("--average eq4 eq6", "a free bias on different series"),
        ("--retrospective -1", "--retrospective"),
        ("--retrospective 2", "Give at most 1."),
    ],
)
def test_bad_flags_are_refused_before_any_work(cli, tmp_path, flags, words):
    cli("example", "bowhead")
    outcome = cli("assess", "bowhead.toml", *flags.split())
    assert outcome.status == 2
    assert words in outcome.stderr
    assert not (tmp_path / "results").exists()


def test_priors_that_describe_no_stock_are_explained():
    with pytest.raises(InputError, match="settings: none of .* feasible: .*no positive z"):
        rorqual.assess(bowhead({"parameters.msyr": 0.3}), draws=1000)


def test_a_misfit_is_in_the_terminal_the_summary_and_the_report(cli, tmp_path):
    cli("example", "bowhead")
    file = tmp_path / "bowhead.toml"
    file.write_text(file.read_text().replace("estimate = 0.0319", "estimate = -0.05"))
    outcome = cli("assess", file, "--ess", 500, "--out", "out")
    words = "The model does not fit the data"
    assert words in outcome.stderr
    assert words in rorqual.load(tmp_path / "out").warnings[0]
    assert words in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


@pytest.mark.long
@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C cannot be sent to one process")
def test_ctrl_c_leaves_earlier_results_whole(cli, tmp_path):
    cli("example", "bowhead")
    assert cli("assess", "bowhead.toml", "--ess", 500, "--out", "out", "--no-report").status == 0
    before = contents(tmp_path / "out")
    command = ["-m", "rorqual", "assess", "bowhead.toml", "--draws", "2000000000", "--out", "out"]
    with subprocess.Popen(
        [sys.executable, *command],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(
            signal.SIGINT, signal.SIG_DFL
        ),  # background jobs ignore it
    ) as process:
        try:
            assert any("Sampling" in line for line in process.stderr)
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == 1
            assert process.stderr.read().endswith("Interrupted.\n")
        finally:
            process.kill()
    assert contents(tmp_path / "out") == before


def test_a_retrospective_run_is_the_assessment_without_its_latest_data():
    result = rorqual.assess(logistic(), retrospective=2, ess=2000)
    runs = result.summary["retrospective"]["runs"]
    assert [run["last_data_year"] for run in runs] == [2015, 2010, 2005]
    full, shifts = result.tables["trajectory"].set_index("year")["median"], []
    for run, year in zip(runs[1:], (2010, 2005), strict=True):
        alone = rorqual.assess(logistic({"data.surveys.last_year": year}), ess=2000)
        assert run["posterior"]["K"] == alone.summary["posterior"]["K"]
        shifts.append(alone.tables["trajectory"].set_index("year")["median"][year] / full[year] - 1)
    rho = result.summary["retrospective"]["mohns_rho"]["abundance"]
    assert rho == pytest.approx(np.mean(shifts))


def test_all_scenarios_are_saved_side_by_side_and_match_single_runs(tmp_path):
    stock = logistic({"scenarios": {"lossy": {"catches": {"multiplier": 1.5}}}})
    rorqual.assess(stock, all_scenarios=True, ess=1000).save(tmp_path, report=False)
    alone = rorqual.assess(stock, scenario="lossy", ess=1000)
    assert rorqual.load(tmp_path / "lossy").summary["posterior"] == alone.summary["posterior"]
    table = pd.read_csv(tmp_path / "summary.csv").set_index(["scenario", "quantity"])
    assert table.loc[("lossy", "K"), "median"] > 1.2 * table.loc[("reference", "K"), "median"]
