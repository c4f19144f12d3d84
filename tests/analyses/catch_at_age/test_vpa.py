import numpy as np
import pandas as pd
import pytest

import rorqual
from analyses.catch_at_age.known_stocks import AgedStock
from analyses.catch_at_age.minke import ADAPT, adapt_settings, area_iv, point_estimates
from rorqual import InputError
from rorqual.runtime.progress import showing

COMMERCIAL = "blocks__commercial__"


def selectivity(*segments):
    return {COMMERCIAL + "selectivity": list(segments)}


def terminal(year, age, number):
    return {"terminal_numbers": pd.DataFrame({"year": [year], "age": age, "number": number})}


def test_the_command_saves_a_result_that_reopens_and_runs_again(cli):
    assert cli("example", "minke-adapt").status == 0
    flags = ["--bootstrap", 20, "--retrospective", 1, "--starts", 2, "--seed", 5, "--no-report"]
    printed = cli("vpa", "minke-adapt.toml", *flags, "--json").json
    saved = rorqual.load("results/minke-adapt/reference")
    assert saved.summary["estimates"] == printed["estimates"]
    assert len(saved.tables["bootstrap"]) == 20
    assert "0.32 of the commercial catch" in saved.summary["assumed"][0]
    again = rorqual.vpa(saved.restore_inputs("restored"), **saved.provenance["options"])
    assert again.summary["estimates"] == printed["estimates"]


def test_bad_input_has_status_2_and_writes_nothing(cli, tmp_path):
    outcome = cli("vpa", ADAPT, "--profile", "mortality")
    assert outcome.status == 2
    assert "m_mean" in outcome.stderr
    assert not list(tmp_path.iterdir())


def test_scenarios_are_compared():
    scenarios = {"low": {"mortality": {"rate": 0.02}}}
    result = rorqual.vpa(adapt_settings(scenarios=scenarios), all_scenarios=True)
    assert point_estimates(result.scenarios["low"])["m_mean"] == pytest.approx(0.02)


def test_the_bootstrap_shows_progress_and_depends_on_the_seed_alone():
    class Watcher(list):
        add = list.append

        def remove(self, task):
            pass

    with showing(tasks := Watcher()):
        one = rorqual.vpa(ADAPT, bootstrap=110, threads=1).tables["bootstrap"]
    (task,) = (task for task in tasks if task.description == "Bootstrap replicates")
    assert (task.completed, task.total) == (110, 110)
    assert one.equals(rorqual.vpa(ADAPT, bootstrap=110, threads=3).tables["bootstrap"])
    other = rorqual.vpa(ADAPT, bootstrap=10, seed=2).tables["bootstrap"]
    assert not np.allclose(other["m_mean"], one["m_mean"][:10])


def test_every_way_to_give_the_number_aged_agrees():
    table = area_iv()
    aged = table.iloc[:, 2:].sum(axis=1) * np.where(table["fleet"] == "commercial", 0.32, 0.86)
    unsaid = {COMMERCIAL + "fraction_aged": None, "blocks__scientific__fraction_aged": None}
    expected = point_estimates(rorqual.vpa(ADAPT))
    for changes in (
        unsaid | {"catches": table.assign(number_aged=aged)},
        {
            COMMERCIAL + "fraction_aged": None,
            COMMERCIAL + "number_aged": dict(zip(table["year"], aged, strict=True)),
        },
        {COMMERCIAL + "fraction_aged": dict.fromkeys(table["year"], 0.32)},
    ):
        found = point_estimates(rorqual.vpa(adapt_settings(**changes)))
        assert found == pytest.approx(expected, rel=1e-5)


def test_single_years_regrouped_give_the_fit_of_the_groups():
    long = (
        area_iv().melt(["year", "fleet"], var_name="age", value_name="catch").astype({"age": int})
    )
    single = pd.concat(
        long.assign(year=long["year"] + year, age=long["age"] + age, catch=long["catch"] / 9)
        for year in (-1, 0, 1)
        for age in (-1, 0, 1)
    )
    surveys = pd.DataFrame({"year": [1979, 1990], "estimate": [68381, 58215], "cv": [0.155, 0.326]})
    settings = adapt_settings(catches={"file": single, "group": 3}, data__IWC=surveys)
    expected = point_estimates(rorqual.vpa(ADAPT))
    assert point_estimates(rorqual.vpa(settings)) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({COMMERCIAL + "fraction_aged": None}, "blocks.commercial: the number aged is missing"),
        ({COMMERCIAL + "fraction_aged": {1971: 0.3}}, "missing from fraction_aged for 1974, 1977"),
        ({COMMERCIAL + "fraction_aged": {1972: 0.3}}, "1972 does not name a period"),
        ({COMMERCIAL + "fraction_aged": 32}, "fraction_aged: found 32. Give a number of 1 or less"),
        ({COMMERCIAL + "fraction_aged": 0}, "no animal was aged"),
        ({COMMERCIAL + "number_aged": 500}, "say the same thing"),
        (
            {COMMERCIAL + "fraction_aged": None, COMMERCIAL + "number_aged": 3000},
            "the 2,662 caught in 1971",
        ),
        (
            {
                COMMERCIAL + "fraction_aged": None,
                "catches": area_iv().assign(aged=[90, None, *[90] * 7]),
            },
            "the number aged is missing from the catch table for 1974",
        ),
        ({COMMERCIAL + "fleet": "comercial"}, "Did you mean commercial"),
        ({"blocks__more": {"fleet": "scientific", "fraction_aged": 1}}, "would count twice"),
        ({COMMERCIAL + "first_age": 18}, "18 is not among the tuned ages.*2 to 29, in steps of 3"),
        ({COMMERCIAL + "first_age": 29}, "at least two ages"),
        (selectivity({"ages": [20, 17], "value": 1}), "younger first"),
        (selectivity({"ages": 29, "value": "free"}), "selectivity is 1 at the oldest tuned age"),
        (selectivity({"ages": 2, "value": "free"}), "fits none of these ages"),
        (selectivity({"ages": 17}), "either a value or a slope"),
        (selectivity({"ages": [17, 29], "slope": 0.1}), "leaves no selectivity at age 17"),
        (selectivity({"ages": [17, 29], "slope": "scientific"}), "whose free slope"),
        (selectivity(*[{"ages": 17, "value": 0.5}] * 2), r"\(item 2\): an earlier item"),
        ({"model__oldest_tuned_age": 30}, "model.oldest_tuned_age: 30 is not among"),
        ({"model__max_age": 26}, "model.max_age: 26 is not among"),
        ({"model__max_age": 80}, "Give max_age = 53 or less"),
        ({"model__tied_periods": 9}, "the last period cannot be tied"),
        (
            {"model__oldest_tuned_age": 53, "model__max_age": 53, "model__tied_periods": 2},
            "none was caught at age 53",
        ),
        ({"model__tie": "mean-ratio", "model__tied_periods": 6}, "both tied and untied"),
        ({"mortality": {"rate": 0.05, "form": "linear"}}, "Keep one"),
        ({"mortality": {"form": "quadratic"}}, "lowest_at_age"),
        ({"mortality": {"rate": {1990: 0.05}}}, "its keys are ages"),
        ({"mortality": {"multipliers": {"early": 2}}}, '"early" is not a year'),
        ({"mortality": {"bounds": [0.2, 0.1]}}, "bounds must rise"),
        (
            {"data__IWC": pd.DataFrame({"year": [1999], "estimate": 5e4, "cv": 0.2})},
            "1999 is outside",
        ),
        ({"data__IWC__where": {"area": "IV"}}, "would count double"),
        ({"data__IWC__power": 0.5}, "relative index"),
        ({"data": {}}, "data: .*at least 1"),
        ({"report__recruit_trends": [[1940, 1968]]}, "1940 is not among the years of recruitment"),
        ({"report__abundance_trends": [[1995, 1980]]}, "earlier first"),
        ({"uncertainty__retrospective": 5}, "every age up to max_age. Drop at most 3"),
        ({"uncertainty__profile": "m_mean", "mortality__rate": 0.05}, 'no quantity "m_mean"'),
        (terminal(1980, 8, 9000), "no terminal cell"),
        (terminal(1971, 29, 9000), "this period is tied"),
        (terminal(1995, 2, 90), "no more than was caught"),
        (
            terminal(1995, 2, 9000) | {"uncertainty__retrospective": 1},
            "cannot use terminal_numbers",
        ),
    ],
)
def test_settings_that_cannot_be_used_are_refused_with_their_key(changes, message):
    with pytest.raises(InputError, match=message):
        rorqual.vpa(adapt_settings(**changes))


@pytest.mark.parametrize(
    "flags",
    [
        {"bootstrap": -1},
        {"bootstrap": 10**9},
        {"starts": 0},
        {"retrospective": 1.5},
        {"profile": 3},
    ],
)
def test_flags_are_checked(flags):
    with pytest.raises(InputError, match=f"^{next(iter(flags))}"):
        rorqual.vpa(ADAPT, **flags)


@pytest.mark.long
def test_the_report_shows_each_part_and_keeps_names_as_text(check_report, tmp_path):
    name = "<b>$x$</b>"
    settings = AgedStock().settings(np.random.default_rng(1)) | {"assumed": f"Simulated {name}"}
    settings["blocks"][name] = settings["blocks"].pop("coastal") | {"fleet": "coastal"}
    settings["data"][name] = settings["data"].pop("index")
    result = rorqual.vpa(settings, bootstrap=30, profile="m_mean", retrospective=2)
    page = check_report(result.save(tmp_path))
    text = page.inner_text("body")
    for words in (
        *("Recruitment", "Numbers at age", "Selectivity and mortality", "Fit to the surveys"),
        *("Residuals by age and year", "Retrospective runs", f"Simulated {name}", "30 bootstrap"),
    ):
        assert words in text
    assert page.locator("b", has_text="$x$").count() == 0
