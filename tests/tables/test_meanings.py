"""Tables that are easy to misread are read rightly or raise a question, whose answers are safe."""

import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from rorqual import InputError
from rorqual.errors import as_doubt
from rorqual.tables.catches import CatchSource, read_catches
from rorqual.tables.preview import preview
from rorqual.tables.surveys import SurveySource, read_surveys

DATA = Path(__file__).parent / "data"
# These say that nothing is wrong, which only the table's owner can know.
DISMISSALS = ({"unit": 1}, {"period": 1}, {"level": 95})


def applied(remedy, table):
    """The settings of one table, once this remedy of its reader is taken."""
    values = {key: value for key, value in table.items() if key not in remedy.drop}
    for setting in remedy.settings:
        outer, _, inner = setting.name.partition(".")
        if inner:  # a setting of a second table, which may so far be a bare file
            own = values[outer] if isinstance(values[outer], dict) else {"file": values[outer]}
            values[outer] = {**own, inner: setting.value}
        else:
            values[outer] = setting.value
    return values


def cases(*files):
    listed = [
        pytest.param(kind, case, id=f"{file}-{kind}-{case.get('file', number)}")
        for file in files
        for kind, each in tomllib.loads((DATA / f"{file}.toml").read_text("utf-8")).items()
        if kind != "correlations"
        for number, case in enumerate(each, start=1)
    ]
    assert listed
    return pytest.mark.parametrize(("kind", "case"), listed)


def settings_of(case, folder):
    path = DATA / "meanings" / case.get("file", "")
    if "text" in case:
        path = folder / "table.csv"
        path.write_text(case["text"].replace("|", "\n"), encoding="utf-8")
    return {"file": path, **case.get("settings", {})}


def questions(kind, settings):
    """The reading, if there is one, and what the reader asks."""
    try:
        if kind == "catches":
            reading = read_catches(CatchSource(**settings)).reading
        else:
            reading = read_surveys(SurveySource(**settings)).reading
    except InputError as error:
        return None, [as_doubt(error)]
    return reading, reading.warnings


def endings(kind, settings, path=()):
    """Every reading with no question left that some chain of remedies leads to."""
    assert settings not in path, "the advice goes round in a circle"
    assert len(path) < 6
    reading, asked = questions(kind, settings)
    if not asked:
        yield reading
    for remedy in (remedy for question in asked for remedy in question.remedies):
        given = remedy.record()["settings"]
        if "checked" not in given and given not in DISMISSALS:
            yield from endings(kind, applied(remedy, settings), (*path, settings))


@cases("meanings", "strangers")
def test_a_table_is_read_rightly_or_raises_the_right_question(kind, case, tmp_path):
    reading, asked = questions(kind, settings_of(case, tmp_path))
    if "says" in case:
        assert case["says"] in " ".join(asked)
        return
    assert asked == []
    assert reading.total == pytest.approx(case["total"])
    assert case.get("note", "") in " ".join(reading.notes())
    if "years" in case:
        assert reading.table["year"].tolist() == case["years"]


@cases("meanings", "strangers")
def test_every_remedy_ends_at_a_true_total_or_another_question(kind, case, tmp_path):
    readings = list(endings(kind, settings_of(case, tmp_path)))
    totals = {round(reading.total, 6) for reading in readings}
    if case.get("by_hand"):
        assert totals == set()
    else:
        assert case["total"] in totals <= {case["total"], *case.get("also", [])}
    for reading in readings if "cv" in case else ():
        assert reading.table["cv"][0] == pytest.approx(case["cv"], abs=5e-4)


@cases("refusals")
def test_no_refusal_leads_round_in_a_circle(kind, case, tmp_path):
    for reading in endings(kind, settings_of(case, tmp_path)):
        assert np.isfinite(reading.total)


@cases("meanings", "strangers")
def test_a_doubt_that_can_be_dismissed_goes_when_it_is(kind, case, tmp_path):
    settings = settings_of(case, tmp_path)
    for doubt in questions(kind, settings)[1]:
        for remedy in doubt.remedies:
            given = remedy.record()["settings"]
            if "checked" in given or given in DISMISSALS:
                left = questions(kind, applied(remedy, settings))[1]
                assert not [each for each in left if each[:150] == doubt[:150]]


def test_a_period_is_spread_evenly_and_animals_are_counted_by_year_and_sex():
    periods = read_catches(CatchSource(file=DATA / "meanings" / "period-totals.csv"))
    assert periods.total.tolist() == [50] * 10 + [320] * 10 + [180] * 10
    decades = pd.DataFrame({"year": [1900, 1910, 1920], "catch": [500, 3200, 1800]})
    assert read_catches(CatchSource(file=decades, period=10)).total.tolist() == [*periods.total]
    later = read_catches(CatchSource(file=decades, period=10, first_year=1905, last_year=1914))
    assert later.total.tolist() == [50] * 5 + [320] * 5
    whales = read_catches(CatchSource(file=DATA / "meanings/one-row-a-whale.csv", count_rows=True))
    assert (whales.total.tolist(), whales.female.tolist()) == ([2, 1, 2], [1, 1, 1])


def test_errors_in_a_second_file_are_matched_by_year_and_area(tmp_path):
    estimates = pd.read_csv(DATA / "meanings" / "areas-to-add.csv")
    errors = estimates.assign(variance=(estimates.cv * estimates.estimate) ** 2)[::-1]
    errors = errors[["year", "area", "variance"]]
    settings = {"file": estimates.drop(columns="cv"), "sum_over": ["area"]}
    surveys = read_surveys(SurveySource(**settings, errors=errors))
    assert surveys.estimates.tolist() == [7300, 8900]
    assert surveys.se == pytest.approx([np.hypot(1050, 775), np.hypot(1250, 975)])
    with pytest.raises(InputError, match="row 4: the estimate has no CV"):
        read_surveys(SurveySource(**settings, errors=errors[1:]))
    with pytest.raises(InputError, match="cannot be matched"):
        read_surveys(SurveySource(**settings, errors=errors.drop(columns="area")))
    with pytest.raises(InputError, match=r'errors\.columns = { cv = "NAME" }'):
        read_surveys(SurveySource(**settings, errors=errors.rename(columns={"variance": "V"})))


def test_sound_tables_of_random_numbers_seldom_raise_a_doubt():
    doubted = 0
    for seed in range(100):
        rng = np.random.default_rng(seed)
        count = rng.integers(4, 12)
        years = np.sort(rng.choice(np.arange(1980, 2020), count, replace=False))
        sizes = 5000 * np.exp(rng.uniform(-0.03, 0.08) * (years - 2000) + rng.normal(0, 0.3, count))
        vessels = rng.choice(["Ada", "Bo", "Cy"], count)
        surveys = pd.DataFrame({"year": years, "N": sizes.round(), "cv": 0.25, "vessel": vessels})
        doubted += bool(questions("surveys", {"file": surveys})[1])
        areas = rng.integers(3, 8)
        catches = pd.DataFrame(
            {
                "year": np.repeat(1950 + np.arange(count), areas),
                "area": np.tile(list("ABCDEFG")[:areas], count),
                "catch": rng.poisson(np.tile(rng.choice([1, 3, 30], areas), count)),
            }
        )
        doubted += bool(questions("catches", {"file": catches, "sum_over": ["area"]})[1])
    assert doubted <= 2


def test_a_preview_shows_the_rows_the_roles_and_the_questions():
    settings = {"file": DATA / "meanings" / "title-thousands.csv", "multiplier": 1.2}
    shown = preview("catches", settings, most_rows=4)
    assert [(each.heading, each.role) for each in shown.columns] == [
        ("Year", "year"),
        ("Catch", "catch"),
    ]
    assert [row.unused for row in shown.rows] == ["titles and notes", "header", "", ""]
    assert (shown.rows[2].cells, shown.more_rows) == (["1970", "5.2"], 1)
    (question,) = shown.questions
    assert question.remedies[0].label == "Multiply by 1,000"
    answered = preview("catches", applied(question.remedies[0], settings))
    assert (answered.questions, answered.reading.total) == ([], 18300)


def test_a_preview_of_a_refused_file_still_shows_its_rows():
    shown = preview("catches", {"file": DATA / "shapes" / "stacked-tables.dat"})
    assert shown.reading is None and shown.rows
    assert [each.label for each in shown.refusal.remedies] == [f"Use table {n}" for n in (1, 2, 3)]
