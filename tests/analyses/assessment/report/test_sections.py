import pytest

import rorqual
from made_up_stock import SURVEYS, NormalEstimate, bowhead, logistic
from rorqual.analyses.assessment.report.labels import in_figures, in_words

MARKUP = "<img src=x onerror=alert(1)> $a_b$ & _c"


def test_the_bowhead_report_says_what_a_committee_needs(tmp_path, check_report):
    result = rorqual.assess(bowhead(), scenario="eq9", retrospective=1)
    page = check_report(result.save(tmp_path))
    assert page.locator("h2").all_inner_texts()[:6] == [
        "Acceptance",
        "The stock through time",
        "Status and yield",
        "Priors and posteriors",
        "Fit to the data",
        "Retrospective analysis",
    ]
    text = page.inner_text("body")
    for words in (
        f"{round(result.summary['posterior']['K']['median'], -2):,.0f}",
        "At the start of 1998",
        "150 rows, 1848 to 1997, total 22,387",
        "from whales aged 1+, and 50% were female",
        "Punt, A.E. 1999",
    ):
        assert words in text
    assert page.locator(".panel", has_text="Bias: surveys").count() == 1
    page.set_viewport_size({"width": 375, "height": 740})
    hidden = page.locator(".scroll").evaluate_all(
        "all => all.map(e => e.scrollWidth - e.clientWidth)"
    )
    assert max(hidden[:2]) <= 0, "the tables of acceptance and status do not fit a phone"


@pytest.mark.long
def test_users_names_stay_text_in_an_average_and_its_scenarios(tmp_path, check_report):
    data = {
        MARKUP: {"type": "abundance", "file": SURVEYS, "bias": "free"},
        "mine": NormalEstimate(2010, 4800, 500),
        "genetics": {"type": "minimum", "haplotypes": 20},
        "rate": {
            "type": "growth-rate",
            "first_year": 1995,
            "last_year": 1998,
            "estimate": 0.05,
            "se": 0.03,
        },
    }
    scenarios = {"steep": {"drop": "parameters.z", "parameters": {"msyl": 0.7}}}
    stock = logistic({"name": MARKUP, "data": data, "scenarios": scenarios})
    rorqual.assess(stock, average=True, ess=1000).save(tmp_path)
    for folder in (tmp_path / "steep", tmp_path):
        page = check_report(folder)
        assert page.inner_text("h1") == MARKUP
        assert page.locator("img").count() == 0
    assert page.locator("h2").first.inner_text() == "Model average"
    assert "parameters.msyl = 0.7; no parameters.z" in page.inner_text("body")


@pytest.mark.long
@pytest.mark.parametrize(
    ("changes", "options"),
    [
        ({}, {"draws": 1}),
        ({"data": None}, {}),
        ({"parameters": {"max_growth_rate": 0.06, "z": 2.39, "K": 8000}}, {}),
    ],
    ids=["one draw", "no data", "no priors"],
)
def test_a_degenerate_assessment_still_has_a_sound_report(tmp_path, check_report, changes, options):
    page = check_report(rorqual.assess(logistic(changes), **options).save(tmp_path))
    assert "nan" not in page.inner_text("body").lower().split()


@pytest.mark.parametrize(
    ("quantity", "value", "words", "figures"),
    [
        ("K", 12_627.3, "12,600", "12,627"),
        ("replacement_yield", 63.4, "63", "63.4"),
        ("replacement_yield", 1.84, "1.8", "1.8"),
        ("replacement_yield", -0.0006, "0", "0.0"),
        ("depletion_2030", 0.9999999, ">99.9%", "100.0%"),
        ("trend", 0.0319, "3.2%", "3.19%"),
    ],
)
def test_numbers_are_written_to_a_sensible_precision(quantity, value, words, figures):
    assert (in_words(quantity, value), in_figures(quantity, value)) == (words, figures)


@pytest.mark.parametrize(
    ("quantity", "value", "error", "figures"),
    [
        ("K", 12_627.3, 19, "12,630"),
        ("K", 12_627.3, 190, "12,600"),
        ("K", 12_627.3, 9000, "13,000"),
        ("q0", 135.25, 2, "135"),
        ("depletion", 0.7123, 0.005, "71%"),
    ],
)
def test_a_table_gives_no_digit_beyond_the_monte_carlo_error(quantity, value, error, figures):
    assert in_figures(quantity, value, error) == figures
