import tomllib
from importlib.resources import files

import numpy as np
import pandas as pd
import pytest

import rorqual
from rorqual.analyses.example import find_example

PRESETS = tomllib.loads(
    (files("rorqual.analyses.assessment.inputs") / "presets.toml").read_text("utf-8")
)
SIZE = {"K": 10_000, "initial_depletion": 0.3}
MINKE = {"life_history": "minke", "parameters": SIZE, "years": 30}
LOGISTIC = {
    "model": {"type": "logistic"},
    "parameters": {"max_growth_rate": 0.08, "z": 1} | SIZE,
    "years": 30,
}


def future(result, option):
    rows = result.tables["trajectories"]
    return rows[rows["option"] == option].set_index("year")


def with_parameters(settings, **parameters):
    return settings | {"parameters": settings["parameters"] | parameters}


def assessed(catches, **settings):
    return rorqual.assess(
        {
            "year": 2000,
            "catches": {"file": catches},
            "model": {"type": "logistic"},
            "parameters": {
                "max_growth_rate": {"uniform": [0.02, 0.08]},
                "z": 2.39,
                "abundance": {"uniform": [1000, 9000], "year": 1995},
            },
            "data": {"count": {"type": "abundance", "year": 1995, "estimate": 4000, "cv": 0.2}},
        }
        | settings,
        ess=2000,
    )


def catches_until(year):
    return pd.DataFrame({"year": range(1950, year + 1), "catch": 200})


@pytest.mark.parametrize("name", PRESETS["presets"])
def test_a_nearly_empty_stock_grows_at_the_rate_of_its_preset(name):
    parameters = {"K": 1e12, "abundance": 100, "msyl": 0.6}
    result = rorqual.project({"life_history": name, "parameters": parameters, "years": 60})
    sizes = future(result, "0")["abundance_median"]
    growth = (sizes[60] / sizes[30]) ** (1 / 30) - 1
    assert growth == pytest.approx(PRESETS["presets"][name]["max_growth_rate"], abs=2e-4)
    assert PRESETS["source"] in result._report.references


def test_the_logistic_future_and_its_years_to_recovery_are_exact():
    result = rorqual.project(LOGISTIC, catch=20, bycatch_rate=0.005)
    sizes = [3000.0]
    for _ in range(30):
        sizes.append(sizes[-1] * (1 + 0.08 * (1 - sizes[-1] / 10_000) - 0.005) - 20)
    assert future(result, "20")["abundance_median"].tolist() == pytest.approx(sizes)
    option = result.summary["options"]["20"]
    assert option["years_to_recovery"]["median"] == np.argmax(np.array(sizes) >= 5000)
    assert (option["above_msyl_probability"], option["decline_probability"]) == (1, 0)


def test_from_msyl_the_largest_catch_is_msy():
    result = rorqual.project(with_parameters(LOGISTIC, initial_depletion=0.5))
    assert 200 * (1 - 3e-4) < result.summary["largest_removal"] <= 200


@pytest.mark.parametrize("form", ["number", "rate"])
def test_the_largest_removal_just_meets_the_goal(form):
    settings = with_parameters(MINKE, initial_depletion={"uniform": [0.3, 0.6]})
    settings |= {"replicates": 500, "bycatch": {form: 0, "cv": 0.3}, "goal": {"probability": 0.9}}
    summary = rorqual.project(settings).summary
    assert summary["options"]["largest"]["goal_probability"] == pytest.approx(0.9)
    settings["bycatch"][form] = 1.002 * summary["largest_removal"]
    _, above, _ = rorqual.project(settings, threads=1).summary["options"].values()
    assert above["goal_probability"] < 0.9


def test_bycatch_takes_the_unrecruited_too_and_a_catch_does_not():
    late = with_parameters(MINKE, age_at_recruitment=6)
    sizes = [
        future(rorqual.project(settings, **{kind: 30}), "30")["abundance_median"][30]
        for settings, kind in [
            (MINKE, "catch"),
            (MINKE, "bycatch"),
            (late, "bycatch"),
            (late, "catch"),
        ]
    ]
    assert sizes[:3] == pytest.approx([sizes[0]] * 3)
    assert sizes[3] < 0.99 * sizes[0]


def test_a_catch_of_females_or_of_the_mature_costs_more():
    def size(**catch):
        result = rorqual.project(MINKE | {"catch": {"number": 30, **catch}})
        return result.summary["options"]["30"]["abundance"]["median"]

    assert max(size(female_share=0.9), size(taken_from="mature")) < 0.99 * size()


def test_random_removals_have_the_stated_mean_and_the_same_seed_repeats_them():
    settings = MINKE | {"bycatch": {"number": 20, "cv": 0.8}}
    one, two = (rorqual.project(settings, threads=n).summary for n in (1, 2))
    assert one["options"] == two["options"] != rorqual.project(settings, seed=2).summary["options"]
    assert one["options"]["20"]["mean_bycatch"] == pytest.approx(20, abs=4 * 16 / np.sqrt(60_000))


@pytest.mark.parametrize("settings", [MINKE, LOGISTIC], ids=["ages", "logistic"])
def test_a_stock_that_dies_out_stays_at_zero(settings):
    result = rorqual.project(settings, catch=900)
    rows = future(result, "900")
    assert rows["abundance_median"].is_monotonic_decreasing
    assert rows["abundance_median"][10:].eq(0).all()
    assert result.summary["options"]["900"]["extinction_probability"] == 1
    assert result.summary["options"]["900"]["years_to_recovery"]["median"] is None


def test_a_largest_catch_that_only_runs_the_stock_down_is_named_as_such():
    from_K, from_below = with_parameters(LOGISTIC, initial_depletion=1), LOGISTIC
    assert "cannot last" in str(rorqual.project(from_K))
    assert "cannot last" not in str(rorqual.project(from_below))


def test_a_goal_out_of_reach_gives_no_limit_and_says_so():
    result = rorqual.project(MINKE, years=3)
    assert result.summary["largest_removal"] is None
    assert "cannot be met" in result.warnings[0]


def test_a_schedule_is_matched_by_year():
    schedule = pd.DataFrame({"year": range(2020, 2040), "catch": np.arange(20.0)})
    settings = LOGISTIC | {"year": 2025, "years": 10, "catch": {"schedule": schedule}}
    assert future(rorqual.project(settings), "schedule")["catch"][:10].tolist() == [*range(5, 15)]
    with pytest.raises(rorqual.InputError, match="covers 2020 to 2039"):
        rorqual.project(settings, years=30)


def test_a_posterior_carries_on_as_the_assessment_itself_would():
    model = {"type": "logistic", "capacity": {"2010": 0.8}}
    result = assessed(catches_until(1999), report_years=[2020], model=model)
    rows = future(rorqual.project(result, years=20), "0")
    for quantity in ("abundance", "depletion"):
        expected = float(result.posterior[f"{quantity}_2020"].median())
        assert rows[f"{quantity}_median"][2020] == pytest.approx(expected, 1e-5)


def test_catches_known_after_the_status_year_are_not_skipped():
    assert rorqual.project(assessed(catches_until(2004)), years=5).summary["first_year"] == 2005


def test_a_projection_says_when_the_inputs_of_its_posterior_have_changed(cli, tmp_path):
    catches_until(1999).to_csv("catches.csv", index=False)
    assessed("catches.csv").save("saved", report=False)
    arguments = ("project", "saved", "--catch", 50, 100, "--years", 40, "--json", "--no-report")
    before = cli(*arguments).json
    catches_until(2003).to_csv("catches.csv", index=False)
    after = cli(*arguments)
    assert "has changed" not in str(before["diagnostics"])
    assert "catches.csv has changed" in after.stderr
    assert "catches.csv has changed" in str(after.json["diagnostics"]["warnings"])
    assert after.json["options"] == before["options"]
    curves = cli("yield", "saved", "--json", "--no-report").json
    assert curves["estimates"]["msyl_1plus"]["estimate"] == pytest.approx(0.6, abs=1e-3)


@pytest.mark.parametrize(
    ("changes", "options", "words"),
    [
        ({"bycatch": {"number": 5, "rate": 0.01}}, {}, "number and rate conflict"),
        ({}, {"catch": 5, "catch_rate": 0.01}, "`catch` and `catch_rate` conflict"),
        ({}, {"catch": [5, 9], "bycatch": [1, 2]}, "Keep one list"),
        ({}, {"catch": [5, -1]}, "^catch: found -1"),
        ({}, {"bycatch_rate": 2}, "^bycatch_rate: found 2"),
        ({}, {"probability": 95}, "^probability"),
        ({}, {"goal": "mnpl"}, '^goal: .*"msyl"'),
        ({}, {"years": 10**6}, "^years"),
        ({"goal": {"years": 50}}, {}, "goal.years"),
        ({"life_history": "mink"}, {}, "Did you mean minke"),
        ({"parameters": {"K": 100}}, {}, "give two of K"),
        ({"parameters": {"K": 100, "abundance": 200}}, {}, "above K"),
        ({"assessment": "somewhere"}, {}, "conflicts with assessment"),
        ({"catches": {"file": "c.csv"}}, {}, "this is a stock file"),
    ],
)
def test_bad_settings_are_refused_by_name(changes, options, words):
    with pytest.raises(rorqual.InputError, match=words):
        rorqual.project(MINKE | changes, **options)


def test_the_report_has_the_decision_table(cli, check_report):
    example = find_example("porpoise-bycatch").settings_file
    assert cli("project", example, "--years", 60, "--goal", 0.6, "--out", "futures").status == 0
    text = check_report("futures").inner_text("body")
    assert "Years to 60% of K" in text
    assert "(largest)" in text
    assert len(rorqual.load("futures").tables["decision"]) == 5


@pytest.mark.parametrize(("replicates", "is_rough"), [(300, True), (500, False)])
def test_a_largest_catch_that_few_draws_decide_is_said_to_be_imprecise(replicates, is_rough):
    uncertain = with_parameters(LOGISTIC, max_growth_rate={"uniform": [0.06, 0.1]})
    warnings = rorqual.project(uncertain | {"replicates": replicates}).warnings
    assert ["Only about 15 effective draws" in each for each in warnings] == [True] * is_rough
