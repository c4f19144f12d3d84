import pytest

import rorqual
from made_up_stock import logistic
from rorqual import InputError

STOCK = {"depletion": 0.6, "msyr": 0.01}


def under(rule, **more):
    return {"years": 20, "stock": STOCK, "rules": {"rule": rule}, **more}


def share_of_estimate(data, share=0.01):
    return share * data.estimates[-1]


@pytest.mark.parametrize("answer", [float("nan"), -1, float("inf"), None, "5"])
def test_a_rule_that_gives_no_limit_stops_the_run_at_its_year_and_replicate(answer):
    def rule(data):
        return answer if (data.year, data.replicate) == (7, 40) else 10

    with pytest.raises(InputError, match="in year 7 of replicate 40 the function returned"):
        rorqual.trial(under(rule), replicates=64)


def test_a_rule_in_a_file_runs_and_its_fault_is_placed(cli, tmp_path):
    settings = 'years = 5\n[stock]\ndepletion = 0.6\nmsyr = 0.01\n[rules.mine]\nfunction = "r.py:f"'
    (tmp_path / "trial.toml").write_text(settings)
    (tmp_path / "r.py").write_text("def f(data):\n    return 12\n")
    summary = cli("trial", "trial.toml", "--replicates", 4, "--json", "--no-report").json
    assert summary["estimates"]["mean_catch"]["median"] == pytest.approx(12)
    (tmp_path / "r.py").write_text("def f(data):\n    return 12 / (data.year - 3) ** 2\n")
    outcome = cli("trial", "trial.toml", "--replicates", 4)
    assert outcome.status == 2
    assert "year 3 of replicate 1" in outcome.stderr
    assert "line 2" in outcome.stderr


def test_threads_change_no_number():
    runs = [rorqual.trial(under({"type": "cla"}), replicates=80, threads=n) for n in (1, 2)]
    assert runs[0].tables["replicates"].equals(runs[1].tables["replicates"])


def test_an_interrupted_trial_resumes_to_the_same_numbers(tmp_path):
    stop, log, folder = tmp_path / "stop", tmp_path / "log", tmp_path / "batches"

    def rule(data):
        if data.year == 0:
            if data.replicate == 190 and stop.exists():
                raise KeyboardInterrupt
            with log.open("a") as file:
                print(data.replicate, file=file)
        return share_of_estimate(data)

    whole = rorqual.trial(under(rule), replicates=200, threads=1)
    stop.touch()
    with pytest.raises(KeyboardInterrupt):
        rorqual.trial(under(rule), replicates=200, threads=1, checkpoint=folder)
    stop.unlink()
    log.unlink()
    resumed = rorqual.trial(under(rule), replicates=200, threads=1, checkpoint=folder)
    assert resumed.tables["replicates"].equals(whole.tables["replicates"])
    assert 1 < min(map(int, log.read_text().split())) <= 190


def test_a_tuned_rule_meets_its_target_when_run_afresh():
    tune = {"parameter": "share", "between": [0, 0.05], "target": 0.55}
    tuned = rorqual.trial(under(share_of_estimate, tune=tune), replicates=32).summary["tuning"]
    rule = {"function": share_of_estimate, "arguments": {"share": tuned["value"]}}
    again = rorqual.trial(under(rule), replicates=32).summary["estimates"]
    assert again["final_depletion"]["median"] == pytest.approx(0.55, abs=1e-3)


def test_a_target_out_of_reach_is_an_error():
    tune = {"parameter": "share", "between": [0, 0.001], "target": 0.1}
    with pytest.raises(InputError, match="tune"):
        rorqual.trial(under(share_of_estimate, tune=tune), replicates=16)


def test_stocks_from_a_posterior_start_where_it_ends():
    assessed = rorqual.assess(logistic(), ess=500)
    settings = under({"type": "constant", "catch": 0}) | {"stock": {"posterior": assessed}}
    found = rorqual.trial(settings, replicates=400).summary["estimates"]["lowest_depletion"]
    posterior = assessed.summary["posterior"]["depletion"]
    spread = posterior["q95"] - posterior["q5"]
    assert found["median"] == pytest.approx(posterior["median"], abs=0.06 * spread)


@pytest.mark.parametrize(("example", "key"), [("compare-rules", "rules"), ("four-laws", "laws")])
def test_the_examples_compare_four_ways_in_a_sound_report(cli, check_report, example, key):
    rorqual.example(example)
    summary = cli("trial", f"{example}.toml", "--replicates", 16, "--out", "out", "--json").json
    assert len(summary[key]) == 4
    assert "illustrative" in check_report("out").inner_text("body")
    assert rorqual.load("out").summary[key] == summary[key]
