"""`rorqual limit` with [areas]."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rorqual
from rorqual.errors import InputError

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

CATCHES = pd.DataFrame(
    [
        (year, area, catch)
        for area, catch in {"A": 50, "B": 20, "C": 5}.items()
        for year in range(1990, 2010)
    ],
    columns=["year", "area", "catch"],
)
SURVEYS = pd.DataFrame(
    {
        "year": [1999, 2009] * 3,
        "area": list("AABBCC"),
        "estimate": [5000, 4000, 7000, 7500, 1500, 1800],
        "cv": 0.25,
    }
)
SMALL = {name: [name] for name in "ABC"}
CASCADE = {"small": SMALL, "combination": {"all": list("ABC")}}


def limit(areas=CASCADE, **changes):
    given = {"catches": CATCHES, "surveys": SURVEYS, "year": 2010, "areas": areas}
    return rorqual.limit(given | changes)


def with_rows(table, *rows):
    return pd.concat([table, pd.DataFrame(rows, columns=table.columns)], ignore_index=True)


def test_one_area_gives_the_limit_of_one_stock():
    surveys = with_rows(SURVEYS.assign(multiplier=np.nan), (2004, "A", 0, np.nan, 500))
    catches = CATCHES.assign(female=0.7 * CATCHES["catch"], male=0.3 * CATCHES["catch"])
    shared = {"year": 2017, "tuning": 0.6}
    found = limit(
        {"small": {"A": ["A"]}}, catches=catches, surveys=surveys, other_deaths={"A": 2}, **shared
    )
    alone = rorqual.limit(
        catches=catches.query("area == 'A'"),
        surveys=surveys.query("area == 'A'"),
        other_deaths=2,
        **shared,
    )
    assert found.summary["limits_by_year"] == alone.summary["limits_by_year"]
    assert alone.summary["limit"] > 0
    assert "no area uses: B and C" in " ".join(found.summary["input_notes"])


@st.composite
def oceans(draw):
    """Tables and a layout with every kind of area."""
    rng = np.random.default_rng(draw(st.integers(0, 10_000)))
    sizes = dict(zip("ABCDR", rng.uniform(1000, 20_000, 5), strict=True))
    catches = [
        (year, name, size * rate)
        for (name, size), rate in zip(sizes.items(), [*rng.uniform(0, 0.01, 4), 0.08], strict=True)
        for year in range(1980, 2010 if name != "R" else 2000)
    ]
    surveys = [
        (year + rng.integers(3), name, size * rng.lognormal(0, 0.2), rng.uniform(0.1, 0.3))
        for name, size in sizes.items()
        for year in (1990, 2001)
    ]
    return {
        "catches": pd.DataFrame(catches, columns=CATCHES.columns),
        "surveys": pd.DataFrame(surveys, columns=SURVEYS.columns),
        "other_deaths": dict(zip(sizes, rng.uniform(0, 8, 5), strict=True)),
        "areas": {
            "small": {name: [name] for name in "ABCD"},
            "residual": ["R"],
            "combination": {"BC": ["B", "C"]},
            "medium": {"west": ["A", "B"]},
            "large": {"ocean": ["west", "C", "D", "R"]},
            "survey_periods": [[1990, 1992], [2001, 2003]],
        },
    }


@pytest.mark.long
@settings(max_examples=12)
@given(oceans())
def test_shares_add_up_and_limits_reach_but_never_pass_a_cap(ocean):
    result = limit(**ocean)
    areas, table = result.summary["areas"], result.tables["limits"]
    cascaded = sum(areas[name]["limit_before_phase_out"] for name in "BC")
    assert cascaded == pytest.approx(areas["BC"]["limit_before_phase_out"])
    limits = table.pivot(index="year", columns="area", values="limit")
    west, whole = limits[["A", "B"]].sum(axis=1), limits.sum(axis=1)
    assert (west <= areas["west"]["limit"] + 1e-9).all()
    assert (whole <= areas["ocean"]["limit"] + 1e-9).all()
    cut = table.query("area == 'D' and cap_factor < 1")["year"]
    assert whole[cut].tolist() == pytest.approx([areas["ocean"]["limit"]] * len(cut))
    assert list(result.summary["limits_by_year"].values()) == pytest.approx(whole.tolist())


def test_labels_match_however_they_were_typed_and_the_column_may_be_named():
    typed = SURVEYS.assign(area=["a", "A", " B", "b.", "C", "c"]).rename(columns={"area": "ground"})
    found = limit(surveys={"file": typed, "columns": {"area": "ground"}})
    assert found.summary["areas"] == limit().summary["areas"]
    assert found.warnings == []


def test_a_small_areas_agreed_totals_stand_in_for_parts_never_surveyed():
    areas = {"small": {"AB": ["A", "B"], "C": ["C"]}, "combination": {"all": ["AB", "C"]}}
    surveys = SURVEYS.query("area != 'A'").replace({"B": "AB"})
    found = limit(areas, surveys=surveys).summary["areas"]["all"]["surveys"]
    assert [survey["estimate"] for survey in found] == pytest.approx([8500, 9300])


@pytest.mark.parametrize(
    ("changes", "area", "reason"),
    [
        ({"other_deaths": {"C": 500}}, "C", "Other human-caused deaths"),
        ({"year": 2022}, "A", "phase-out has removed all"),
        ({"surveys": SURVEYS[:4], "areas": {"small": SMALL}}, "C", "no estimate of its abundance"),
        ({"surveys": SURVEYS[:4], "areas": CASCADE | {"missing_parts": "zero"}}, "C", "no share"),
        ({"catches": CATCHES.assign(catch=3000)}, "B", "Combination Area all has no limit"),
        (
            {"areas": {"small": SMALL, "medium": {"M": ["A", "B"]}}, "other_deaths": {"B": 900}},
            "A",
            "Medium Area M caps it at zero",
        ),
    ],
)
def test_a_limit_of_zero_says_why(changes, area, reason):
    found = limit(**changes).summary["areas"][area]
    assert found["limit"] == 0
    assert reason in found["why_zero"]


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"catches": CATCHES.query("area != 'C' or year < 1995")}, None),
        ({"catches": CATCHES.query("year < 2008")}, "none is counted for 2008 to 2009"),
        (
            {
                "catches": CATCHES.assign(
                    male=0,
                    female=CATCHES["catch"] * (CATCHES["area"] == "B"),
                    unknown=CATCHES["catch"] * (CATCHES["area"] != "B"),
                )
            },
            "Small Area B: .*not been verified",
        ),
        (
            {
                "surveys": SURVEYS.assign(year=[1990, 2003, 1990, 2009, 1990, 2006]),
                "areas": CASCADE | {"survey_periods": [[2003, 2009]]},
            },
            "limits of A differ .* not been verified",
        ),
        (
            {"areas": {"small": {"A": ["A"]}, "residual": ["B"]}},
            "Residual Area B has recent catches",
        ),
    ],
)
def test_unverified_rules_and_doubtful_catches_bring_one_warning(changes, warning):
    warnings = pd.Series(limit(**changes).warnings, dtype=str)
    assert warnings.str.contains(warning or "").tolist() == [True] * bool(warning)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"areas": {"small": {"X": ["A", "B"], "Y": ["B"]}}},
            "small.Y: .*B is also in Small Area X",
        ),
        ({"areas": {"small": SMALL, "residual": ["A"]}}, "also in Small Area A"),
        ({"areas": {"small": SMALL, "medium": {"M": ["A", "B"], "N": ["B"]}}}, "in Medium Area M"),
        ({"areas": {"small": SMALL, "medium": {"M": ["A"]}, "large": {"L": ["M", "A"]}}}, "twice"),
        ({"areas": {"small": SMALL, "combination": {"X": ["A", "Z"]}}}, '"Z" is no Small Area'),
        ({"areas": CASCADE | {"medium": {"all": ["A"]}}}, "also that of Combination Area all"),
        ({"areas": {"small": {"A": ["A", "B"]}}}, "also that of the sub-area A"),
        ({"areas": {"small": {"X": ["A", "BB"]}}}, '"BB" is in neither table. Did you mean B'),
        ({"areas": CASCADE | {"survey_periods": [[1990, 1999], [1999, 2003]]}}, "overlap"),
        ({"areas": CASCADE | {"survey_periods": [[1999, 1990]]}}, "ends before it starts"),
        ({"surveys": SURVEYS[:5]}, "C has no estimate for 2009, when .* Combination Area all"),
        ({"year": 2009}, "survey of 2009 is not before 2009"),
        (
            {"surveys": SURVEYS.assign(estimate=[0, 1, 2, 3, 4, 5], multiplier=9)},
            "must be positive",
        ),
        (
            {"surveys": with_rows(SURVEYS, (2009, "A", 90, 0.2)), "areas": {"small": SMALL}},
            "more than one",
        ),
        ({"catches": with_rows(CATCHES, (2009, "all", 75))}, "rows for Combination Area all"),
        ({"catches": with_rows(CATCHES, (2009, "", 75))}, "the cell is empty"),
        ({"catches": CATCHES.drop(columns="area")}, "no column is known to hold the area"),
        ({"other_deaths": 3}, "by sub-area, as in other_deaths = { A = 3"),
        ({"other_deaths": {"all": 3}}, "this is no sub-area"),
        ({"other_deaths": {"A": 3}, "areas": None}, r"go with \[areas\]"),
        ({"correlation": "correlation.csv"}, "must be independent"),
        ({"rule": "interim", "catches": None}, "areas: the rule interim does not use it"),
    ],
)
def test_bad_input_is_refused_with_its_fix(changes, message):
    with pytest.raises(InputError, match=message):
        limit(**changes)


@pytest.mark.long
def test_the_report_follows_each_limit_through_every_step(cli, check_report):
    cli("example", "limit-by-area")
    assert cli("limit", "limit-by-area.toml", "--out", "out").status == 0
    text = check_report("out").inner_text("body")
    for step in ("of that area's whales", "phase-out lowers", "subtracted", "cut in proportion"):
        assert step in text
    assert "leaves out the variance" in text
    assert rorqual.load("out").figures == ["limits", "trajectory"]
