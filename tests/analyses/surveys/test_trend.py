import shutil
from importlib.resources import files

import numpy as np
import pandas as pd
import pytest

import rorqual

ROWS = pd.read_csv(files("rorqual") / "examples/porpoise-trend/porpoise-simulated-strata.csv")
SURVEY = {"conditions": ["sea_class", "cloudy"], "area_sizes": {1: 0.336, 2: 0.664}}


def trend(rows=ROWS, model=None, **survey):
    model = {"stepwise": False} | (model or {})
    return rorqual.trend({"survey": {"file": rows, **SURVEY, **survey}, "model": model})


def planted(log_effect, rate=0.5):
    """Poisson counts, each sighting being of one animal."""
    counts = np.random.default_rng(1).poisson(rate * ROWS.km * np.exp(log_effect))
    return ROWS.assign(porpoises=counts, sightings=counts)


def test_the_example_gives_the_reference_fit_and_a_sound_report(cli, check_report):
    cli("example", "porpoise-trend")
    outcome = cli("trend", "porpoise-trend.toml", "--scenario", "all-factors", "--out", "out")
    assert "fell by 5.8% a year" in outcome.stdout
    assert "sst_anomaly has one value a year, so it has 8 replicates" in outcome.stderr
    saved = rorqual.load("out")
    slope = {"estimate": -0.059409, "se": 0.027285, "p": 0.03207}
    assert saved.summary["estimates"]["slope"] == pytest.approx(slope, abs=5e-6)
    deviances = saved.tables["additive"].groupby("model").residual_deviance.first()
    assert deviances["factors + covariate"] == pytest.approx(88.60, abs=0.005)
    again = rorqual.trend(saved.restore_inputs("inputs"))
    assert again.summary["estimates"] == saved.summary["estimates"]
    text = check_report("out").inner_text("body")
    assert text.count("null hypothesis") == 4
    assert "simulated" in text


@pytest.mark.long
def test_assess_recovers_a_planted_growth_rate_from_the_index(cli, tmp_path):
    result = trend(planted(0.05 * (ROWS.year - 1990) - ROWS.cloudy, rate=2))
    result.save("out", report=False)
    for name in ("index.csv", "index_correlation.csv"):
        shutil.copy(tmp_path / "out" / name, tmp_path)
    (tmp_path / "catches.csv").write_text("year,catch\n1984,4500\n1985,4500\n", encoding="utf-8")
    stock = """
        year = 1995
        catches.file = "catches.csv"
        model.type = "logistic"
        parameters.max_growth_rate = { uniform = [0, 0.12] }
        parameters.z = 2.39
        parameters.abundance = { uniform = [500, 600], year = 1990 }
    """
    fragment = (tmp_path / "out" / "stock-fragment.toml").read_text(encoding="utf-8")
    (tmp_path / "stock.toml").write_text(stock + fragment, encoding="utf-8")
    rate = rorqual.assess("stock.toml", draws=20_000).summary["posterior"]["max_growth_rate"]
    assert rate["median"] == pytest.approx(np.expm1(0.05), abs=0.005)
    assert rate["q95"] - rate["q5"] < 0.01


def test_a_planted_decline_is_found_by_every_method_without_warnings():
    result = trend(planted(np.log(0.9) * (ROWS.year - 1990)), model={"level": 0.01})
    for name in ("annual_change", "annual_change_between_years", "annual_change_in_counts"):
        assert result.summary["estimates"][name]["estimate"] == pytest.approx(-0.1, abs=0.01)
    assert result.summary["significant"]
    assert result.warnings == []


def test_a_trend_that_may_be_only_good_and_bad_years_is_said_to_be_so():
    good_years = ROWS.year.isin([1986, 1988, 1991])
    result = trend(planted(0.5 * good_years))
    headline, cards = result._report.headline, result._report.highlights
    assert "with years as the replicates" in headline and "not significant" in headline
    between = result.summary["estimates"]["annual_change_between_years"]
    assert float(cards["p, against no trend"]) == pytest.approx(between["p"], abs=0.001)
    assert "analysis of covariance claims too much" in " ".join(result.warnings)


def test_no_significant_trend_is_not_called_stability():
    result = trend(model={"level": 0.01})
    assert not result.summary["significant"]
    assert "nor does it show that the stock is stable" in " ".join(repr(result).split())


def test_the_correlations_are_of_the_index_with_the_covariate_of_its_years():
    result = trend(ROWS.query("not (area == 1 and year == 1988)"), covariate="sst_anomaly")
    index = result.tables["index"].set_index("year").estimate
    pairs = pd.concat([index, ROWS.groupby("year").sst_anomaly.first()], axis=1).dropna()
    for name, frame in {"levels": pairs, "changes": pairs.diff()}.items():
        found = result.summary["estimates"][f"correlation_{name}"]["estimate"]
        assert found == pytest.approx(frame.corr().iloc[0, 1])


def test_one_row_a_year_needs_no_other_setting():
    rows = pd.DataFrame({"year": [2000, 2001, 2002], "km": 100, "whales": [50, 42, 41]})
    result = rorqual.trend({"survey": rows})
    assert result.tables["index"].estimate.tolist() == pytest.approx([0.5, 0.42, 0.41])
    assert result.summary["estimates"]["slope"]["estimate"] == pytest.approx(np.log(411 / 501) / 2)


def unseen(rows):
    return ROWS.assign(porpoises=ROWS.porpoises * ~rows, sightings=ROWS.sightings * ~rows)


@pytest.mark.parametrize(
    ("rows", "settings", "warning"),
    [
        (ROWS.assign(km=1000 * ROWS.km), {}, "try added_rate = 8e-07"),
        (unseen(ROWS.area == 1), {}, "of the effort is in rows with no animals"),
        (unseen(ROWS.year == 1991), {}, "leaves out 1991, when nothing was seen"),
        (ROWS.query("area == 2 or year > 1986"), {}, "leaves out 1986, when not every area"),
        (ROWS, {"area_sizes": None}, "areas count equally"),
        (planted(0, rate=0.0005), {}, "rests on so few animals"),
        (ROWS.assign(porpoises=ROWS.porpoises * (ROWS.year % 2 + 1)), {}, "Group size differs"),
        (ROWS.assign(depth=ROWS.area * 10), {"covariate": "depth"}, "depth is not estimated"),
        (
            ROWS.assign(age=ROWS.year - 1900),
            {"covariate": "age"},
            "cannot be told from that of year",
        ),
        (
            planted((ROWS.area - 1.5) * 0.2 * (ROWS.year - 1990)),
            {"model": {"stepwise": True}},
            "The trend differs with area",
        ),
    ],
)
def test_a_doubtful_result_says_why_and_holds_no_nan(rows, settings, warning):
    result = trend(rows, **settings)
    assert warning in " ".join(result.warnings)
    assert not any(None in each.values() for each in result.summary["estimates"].values())
    assert not any(table.isna().any(axis=None) for table in result.tables.values())


def test_areas_never_searched_together_give_a_trend_and_no_index(tmp_path):
    result = trend(ROWS[ROWS.year % 2 == ROWS.area % 2])
    assert "index" not in result.tables
    assert not (result.save(tmp_path) / "stock-fragment.toml").exists()


def test_too_few_years_end_with_status_2_and_nothing_written(cli, tmp_path):
    ROWS.query("year < 1988").to_csv("rows.csv", index=False)
    text = '[survey]\nfile = "rows.csv"\nconditions = ["sea_class", "cloudy"]\n'
    (tmp_path / "survey.toml").write_text(text, encoding="utf-8")
    outcome = cli("trend", "survey.toml")
    assert outcome.status == 2
    assert "rows.csv: too few years for a trend" in outcome.stderr
    assert not (tmp_path / "results").exists()


@pytest.mark.long
def test_users_labels_stay_text(tmp_path, check_report):
    label = "=<script>alert(1)</script>$x^$"
    rows = ROWS.assign(area=ROWS.area.map({1: label, 2: "b"}), **{label: ROWS.sst_anomaly})
    trend(rows, area_sizes=None, covariate=label).save(tmp_path)
    assert f"Area {label}" in check_report(tmp_path).inner_text("body")
    assert f"'{label}" in (tmp_path / "areas.csv").read_text(encoding="utf-8")
