from importlib.resources import files

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import rorqual

ONE_YEAR = pd.DataFrame({"year": 2020, "area": ["north", "south"], "km": 1e6})
ASSUMED = {"rate": 1, "residual_sd": 300}
PLAN = {"years": range(2030, 2038), "changes": -0.05, "max_years": 20, "assumed": ASSUMED}


def planned(replicates=1000, rows=ONE_YEAR, seed=1, threads=None, **power):
    settings = {"survey": rows, "power": PLAN | power}
    return rorqual.power(settings, replicates=replicates, seed=seed, threads=threads)


def exact_power(years, change, level=0.1):
    """Each row's log rate has an SD of 0.3."""
    shift = abs(np.log1p(change)) / (0.3 / np.sqrt(2 * len(years) * np.var(years)))
    df = 2 * len(years) - 3
    return stats.nct.sf(stats.t.isf(level / 2, df), df, shift)


def test_a_survey_planned_from_one_years_effort_has_the_exact_power_and_years():
    result = planned(8000, interval=3, max_years=30)
    estimates = result.summary["estimates"]
    power, alarms = estimates["power_minus5_alpha_0.1"], estimates["false_alarms_alpha_0.1"]
    assert power["estimate"] == pytest.approx(exact_power(range(8), -0.05), abs=3 * power["mcse"])
    assert alarms["estimate"] == pytest.approx(0.1, abs=3 * alarms["mcse"])
    years = next(n for n in range(6, 30, 3) if exact_power(range(0, n + 1, 3), -0.05) >= 0.8)
    assert estimates["years_needed_minus5_alpha_0.1"]["estimate"] == years
    assert result.tables["power"].surveys_needed.tolist() == [years // 3 + 1]
    assert "assumed, not fitted" in " ".join(repr(result).split())
    assert result.warnings == []


def test_the_file_of_trend_serves_and_the_result_reopens_and_repeats(cli, check_report):
    cli("example", "porpoise-trend")
    arguments = "porpoise-trend.toml", "--replicates", 200, "--seed", 4, "--out", "out", "--json"
    summary = cli("power", *arguments).json
    assert (summary["seed"], summary["assumed"]) == (4, False)
    assert "actual years scatter" in " ".join(summary["diagnostics"]["warnings"])
    saved = rorqual.load("out")
    again = rorqual.power(saved.restore_inputs("inputs"), **saved.provenance["options"])
    pd.testing.assert_frame_equal(again.tables["power"], saved.tables["power"])
    assert "null hypothesis" in check_report("out").inner_text("body")


def test_only_the_seed_changes_the_numbers():
    def power(**options):
        return planned(2500, **options).summary["estimates"]["power_minus5_alpha_0.1"]

    assert power(threads=1) == power(threads=3, changes=[-0.05, 0.3]) != power(seed=2)


def test_a_target_out_of_reach_has_no_number_and_says_why(tmp_path):
    result = planned(changes=-0.001, max_years=5)
    assert result.summary["estimates"]["years_needed_minus0.1_alpha_0.1"] == {"estimate": None}
    assert "does not reach a power of 80% within 5 years" in " ".join(result.warnings)
    saved = rorqual.load(result.save(tmp_path))
    pd.testing.assert_frame_equal(saved.tables["power"], result.tables["power"])
    assert "takes more than 5 years" in " ".join(repr(saved).split())


@pytest.mark.parametrize(
    ("settings", "warning"),
    [
        ({"replicates": 100}, "may be out by 10% by chance"),
        ({"max_rate": 1}, "were drawn again, which distorts"),
        ({"assumed": ASSUMED | {"rate": 0.004}}, "added_rate (0.001) is not small"),
    ],
)
def test_a_doubtful_power_says_why(settings, warning):
    assert warning in " ".join(planned(**settings).warnings)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"years": None}, "power.years: too few years.*1 year with effort"),
        ({"years": [2030, 2040]}, "List every survey year"),
        ({"changes": [-5]}, "power.changes.*-0.05 is a 5% decline"),
        ({"changes": [0]}, "Remove the 0"),
        ({"levels": [5]}, "power.levels.*such as 0.05"),
        ({"target_power": 80}, "power.target_power"),
        ({"interval": 15}, "Raise max_years"),
        ({"replicates": 10**9}, "^replicates"),
        ({"assumed": None}, "no column is known to hold the animals.*power.assumed"),
        ({"assumed": ASSUMED | {"effects": {"aera": {}}}}, "Did you mean area"),
        ({"assumed": ASSUMED | {"effects": {"area": {"suoth": 1}}}}, "Did you mean south"),
    ],
)
def test_a_faulty_plan_is_refused_by_key(settings, message):
    with pytest.raises(rorqual.InputError, match=message):
        planned(**settings)


def test_counts_of_too_few_years_cannot_be_fitted():
    path = files("rorqual") / "examples/porpoise-trend/porpoise-simulated-strata.csv"
    survey = {"file": path, "pool": True, "last_year": 1987}
    with pytest.raises(rorqual.InputError, match=r"strata\.csv: too few years"):
        planned(rows=survey, assumed=None)
