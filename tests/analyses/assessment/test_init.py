"""From a user's own tables to a stock file, and on to a report."""

import json
import re
import shlex
import shutil
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import made_up_stock
import rorqual
from rorqual.cli.table_flags import with_settings

SHAPES = Path(__file__).parents[2] / "tables" / "data" / "shapes"
K, GROWTH = 12_000, 0.05
CATCHES = pd.DataFrame({"year": range(1900, 1960), "catch": [520] * 25 + [60] * 35})
SURVEY_YEARS = [1970, 1980, 1990, 2000, 2010]
TABLES = ("--catches", "catches.csv", "--surveys", "surveys.csv")


def true_sizes():
    sizes, caught = {1900: K}, dict(CATCHES.to_numpy())
    for year in range(1900, 2010):
        size = sizes[year]
        sizes[year + 1] = size + GROWTH * size * (1 - (size / K) ** 2.39) - caught.get(year, 0)
    return [round(sizes[year]) for year in SURVEY_YEARS]


SURVEYS = pd.DataFrame({"year": SURVEY_YEARS, "estimate": true_sizes(), "cv": 0.1})


@pytest.fixture(autouse=True)
def tables(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    CATCHES.to_csv("catches.csv", index=False)
    SURVEYS.to_csv("surveys.csv", index=False)


def written(path="stock.toml"):
    return tomllib.loads(Path(path).read_text(encoding="utf-8"))


def following_advice(cli, *arguments):
    """Run `init`, adding the flags that each refusal shows first, and return how many it took."""
    for refusals in range(4):
        outcome = cli("init", *arguments)
        if outcome.status == 0:
            return refusals
        assert outcome.status == 2 and not Path("stock.toml").exists()
        advice = re.search(r"(?: --\w+-set \S+?(?=[.,;]?\s))+", outcome.stderr)
        arguments += tuple(shlex.split(advice[0]))
    raise AssertionError(outcome.stderr)


def test_the_file_runs_as_it_stands_and_finds_the_truth(cli):
    outcome = cli("init", *TABLES)
    assert "60 rows, 1900 to 1959, total 15,100" in outcome.stdout
    assert "rorqual assess stock.toml" in outcome.stdout
    summary = cli("assess", "stock.toml", "--json", "--no-report", "--ess", 1000).json
    assert summary["diagnostics"]["warnings"] == []
    for name, truth in {"K": K, "max_growth_rate": GROWTH}.items():
        assert summary["posterior"][name]["q5"] < truth < summary["posterior"][name]["q95"]


def test_the_priors_are_broad_and_the_assumptions_are_listed(cli):
    review = cli("init", *TABLES, "--json").json["review"]
    parameters = written()["parameters"]
    assert parameters["max_growth_rate"] == {"uniform": [0, 0.118]}
    low, high = parameters["abundance"]["loguniform"]
    assert low <= SURVEYS.estimate[0] / 5 and high >= SURVEYS.estimate[0] * 5
    assert "No whales were killed in 1960 to 2009, for which the table has no row." in review
    comments = " ".join(Path("stock.toml").read_text().replace("#", " ").split())
    assert all(sentence in comments for sentence in review)


def test_every_scenario_and_commented_setting_is_valid():
    path = rorqual.init(catches="catches.csv", surveys="surveys.csv")
    rorqual.check(path)
    text, count = re.subn(r"(?m)^# (\w+ = |\[)", r"\1", path.read_text())
    path.write_text(text.replace("estimate = ...", "estimate = 900").replace("= ...", "= 0.2"))
    assert count == 8
    assert set(rorqual.check(path).summary["data"]) == {"surveys", "census"}


def test_the_flags_shown_in_refusals_lead_to_a_stock_file(cli):
    file = SHAPES / "no-header-low-high-index.csv"
    assert following_advice(cli, "--catches", file, "--surveys", file) == 2
    stock = written()
    assert stock["catches"]["between"] == ["low", "high"]
    assert (stock["data"]["surveys"]["bias"], stock["data"]["surveys"]["cv"]) == ("free", 0.2)
    assert cli("check", "stock.toml", "--json").json["data"]["surveys"]["total"] == 865


def test_low_and_high_beside_a_best_series_are_not_guessed(cli):
    Path("catches.csv").write_text("year,low,best,high\n1900,1,2,3\n")
    assert "between=low,high" in cli("init", *TABLES).stderr


@pytest.mark.parametrize(
    ("heading", "flags", "bias"),
    [
        ("estimate", (), None),
        ("estimate", ("--surveys-are", "index"), "free"),
        ("Relative abundance", (), "free"),
        ("count", ("--surveys-are", "absolute"), None),
    ],
)
def test_the_heading_or_a_flag_marks_an_index(heading, flags, bias, cli):
    SURVEYS.rename(columns={"estimate": heading}).to_csv("surveys.csv", index=False)
    assert cli("init", *TABLES, *flags).status == 0
    assert written()["data"]["surveys"].get("bias") == bias


@pytest.mark.parametrize(
    ("catches", "start_year", "expected"),
    [
        (CATCHES, 1950, 1950),
        (CATCHES.assign(year=CATCHES.year + 75, catch=10), None, 1970),
        (CATCHES.assign(catch=0), None, 1970),
    ],
    ids=["asked for", "surveys before catches", "no catches"],
)
def test_a_recent_start_comes_with_a_prior_on_K(catches, start_year, expected):
    stock = written(rorqual.init(catches=catches, surveys=SURVEYS, start_year=start_year))
    assert stock["model"]["start_year"] == expected
    assert stock["parameters"]["K"]["loguniform"][1] > 2 * K


def test_data_frames_are_saved_beside_the_file_as_they_were_understood():
    catches = pd.DataFrame({"Year": [1900, 1902], "Min": [1.204, 2], "Max": [3, 4]})
    surveys = {"file": SURVEYS.drop(columns="cv"), "cv": 0.3}
    inputs = rorqual.check(rorqual.init("new/fin.toml", catches=catches, surveys=surveys)).inputs
    assert inputs["catches"].to_numpy().tolist() == [[1900, 1.204, 3], [1901, 0, 0], [1902, 2, 4]]
    assert inputs["data.surveys"].cv.tolist() == [0.3] * 5


def test_odd_names_and_other_folders_survive(cli):
    shutil.move("catches.csv", "prises #1 d'été.csv")
    name = 'Rorqual "bleu"\\\n[model]'
    flags = ("--catches", "prises #1 d'été.csv", "--surveys", "surveys.csv", "--name", name)
    assert 'assess "my stocks/stock.toml"' in cli("init", "--out", "my stocks", *flags).stdout
    assert written("my stocks/stock.toml")["catches"]["file"] == "../prises #1 d'été.csv"
    assert cli("check", "my stocks/stock.toml", "--json").json["name"] == name


def test_an_edited_file_is_replaced_only_by_force(cli):
    assert cli("init", *TABLES).status == cli("init", *TABLES).status == 0
    Path("stock.toml").write_text("# mine")
    assert "--force" in cli("init", *TABLES).stderr
    assert Path("stock.toml").read_text() == "# mine"
    assert cli("init", *TABLES, "--force").status == 0
    assert written()["format"] == 1


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (("--out", "catches.csv", "--force"), "End it with .toml"),
        (("catches.csv/a.toml",), "is a file, not a folder"),
        (("--start-year", 1985), "--surveys-set first_year=1985"),
        (("--start-year", 85), "Give a year from"),
        (("--surveys-are", "index", "--surveys-set", "last_year=1970"), "one value of an index"),
        (("--surveys-set", "colums.cv=3"), "this is not a table setting"),
        (("--surveys-set", "sheets=2"), "Did you mean sheet?"),
        (("--surveys-set", "cv=20"), "a number of 3 or less"),
        (("--catches-set", "table=1", "--catches-set", "table=2"), "given twice"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_written(flags, cause, cli):
    outcome = cli("init", *TABLES, *flags)
    assert outcome.status == 2
    assert cause in outcome.stderr
    assert sorted(path.name for path in Path().iterdir()) == ["catches.csv", "surveys.csv"]


@pytest.mark.parametrize(
    ("setting", "values"),
    [
        ("names=year, catch", {"names": ["year", "catch"]}),
        ("add=North", {"add": ["North"]}),
        ("between=[['a', 'b'], 'c']", {"between": [["a", "b"], "c"]}),
        ("where.area=IV,V", {"where": {"area": ["IV", "V"]}}),
        ("columns.cv=CV.obs", {"columns": {"cv": "CV.obs"}}),
        ("first-year=1980", {"first_year": 1980}),
        ("cv=.2", {"cv": 0.2}),
        ("decimal=,", {"decimal": ","}),
        ("missing_as_zero=true", {"missing_as_zero": True}),
    ],
)
def test_a_flag_means_what_the_key_does(setting, values):
    assert with_settings("catches", Path("a.csv"), [setting]) == {"file": Path("a.csv"), **values}


def misfits(summary):
    return [each for each in summary["diagnostics"]["warnings"] if "does not fit" in each]


@pytest.mark.long
def test_the_gray_whale_misfit_is_shown_and_the_advice_cures_it(cli, outside):
    folder = outside / "user-files"
    catches, surveys = "gray-whale-catches-by-sex.dat", "gray-whale-abundance-seasons.csv"
    assert following_advice(cli, "--catches", folder / catches, "--surveys", folder / surveys) == 2
    assert cli("assess", "stock.toml", "--out", "first", "--ess", 1000).status == 0
    first = json.loads(Path("first/summary.json").read_text())
    (warning,) = misfits(first)
    assert 'Try the scenario "recent-start" (model.start_year = 1968' in warning
    assert "recent-start" in Path("first/report.html").read_text(encoding="utf-8")

    run = ("assess", "stock.toml", "--json", "--no-report", "--ess", 1000, "--scenario")
    recent = cli(*run, "recent-start").json
    assert recent["diagnostics"]["ess"] >= 1000
    assert recent["diagnostics"]["log_evidence"] > first["diagnostics"]["log_evidence"] + 10
    assert recent["posterior"]["trend"]["q5"] > first["posterior"]["trend"]["q95"]

    # The stock fell by a quarter around 1999, which no smooth trajectory follows.
    (warning,) = misfits(recent)
    assert '"extra-scatter"' in warning and "recent-start" not in warning
    (warning,) = misfits(cli(*run, "recent-start-extra-scatter").json)
    assert '"process-error"' in warning
    assert misfits(cli(*run, "process-error").json) == []


@pytest.mark.long
def test_the_right_whale_goes_from_a_file_with_no_header_to_a_report(cli, outside, check_report):
    file = outside / "user-files" / "right-whale-sw-atlantic-no-header.csv"
    assert following_advice(cli, "--catches", file, "--surveys", file) == 2
    summary = cli("assess", "stock.toml", "--json", "--out", "out", "--ess", 1000).json
    table = pd.read_csv(file, sep=";", header=None, index_col=0)[3]
    counts = table[table > 0]
    slope = np.polyfit(counts.index, np.log(counts), 1)[0]
    assert summary["posterior"]["trend"]["q5"] < slope < summary["posterior"]["trend"]["q95"]
    assert misfits(summary) == []
    assert "The only data are indices" in check_report("out").inner_text("body")


def test_a_bundled_life_history_serves_init_and_every_command_after_it(tmp_path):
    tables = {"catches": made_up_stock.CATCHES, "surveys": made_up_stock.SURVEYS}
    stock = rorqual.init(tmp_path, life_history="humpback", **tables)
    assessed = rorqual.assess(stock, ess=300)
    assert assessed.summary["posterior"]["adult_survival"]["median"] == 0.95
    assert 'life history "humpback" supplies' in repr(rorqual.check(stock)).replace("\n", " ")
    assert rorqual.project(assessed, years=5).summary["options"]
    assert rorqual.yield_curve(stock).tables["curves"]["yield_over_K"].max() > 0
    assert rorqual.limit(stock, rule="pbr").summary["limit"] > 0
