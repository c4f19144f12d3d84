import pytest

from rorqual.results.blocks import Figure, Report, Section
from rorqual.results.comparison import compare_scenarios
from rorqual.results.page import render_page
from rorqual.results.result import Result

AWKWARD = "<script>alert(1)</script> $\\x$ [/b] {{7}} &lt;"


def test_a_report_is_sound_and_a_user_s_text_stays_text(make_result, check_report, tmp_path):
    result = make_result(AWKWARD, warnings=[AWKWARD, "x" * 300])
    page = check_report(result.save(tmp_path))
    assert page.inner_text("h1") == page.inner_text(".warnings li") == AWKWARD
    assert AWKWARD in page.locator("svg text").all_text_contents()
    warning, figure = (page.locator(part).first.bounding_box() for part in (".warnings", "figure"))
    assert warning["y"] < figure["y"]
    assert "1,067.25" in page.inner_text("details")
    assert AWKWARD in repr(result)


def test_print_shows_folded_tables_and_each_figure_once(make_result, browser):
    page = browser.new_page()
    page.set_content(render_page(make_result()))
    shown = "element => element.checkVisibility()"
    assert not page.locator("details table").evaluate(shown)
    page.emulate_media(media="print")
    assert page.locator("details table").evaluate(shown)
    assert page.locator(".figure svg:visible").count() == 1


@pytest.mark.parametrize(
    ("body", "complaint"),
    [
        ('<p style="width: 900px">wide</p>', "sideways"),
        ("<script>undefined_name</script>", "not defined"),
        ('<img src="other.svg">', "not one file"),
        ('<svg viewBox="0 0 2000 99"><text y="50" font-size="9">a</text></svg>', "too small"),
    ],
)
def test_the_check_of_reports_can_fail(check_report, tmp_path, body, complaint):
    (tmp_path / "other.svg").write_text('<svg xmlns="http://www.w3.org/2000/svg"/>')
    (tmp_path / "report.html").write_text(f"<!DOCTYPE html>{body}")
    with pytest.raises(AssertionError, match=complaint):
        check_report(tmp_path)


def test_figures_are_drawn_only_for_a_report(tmp_path):
    drawn = []
    result = Result("fit", {}, report=Report("", [Section("Fit", [Figure(drawn.append)])]))
    result.save(tmp_path, report=False)
    assert not drawn
    result.save(tmp_path)
    assert drawn


def test_ticks_are_plain_numbers_on_linear_and_log_axes():
    def draw(axes):
        axes.plot([1990, 1993], [1e3, 1e6])
        axes.set(yscale="log", xlabel="Year")

    page = render_page(Result("fit", {}, report=Report("", [Section("Fit", [Figure(draw)])])))
    assert ">1991</text>" in page
    assert ">100,000</text>" in page
    assert "mathdefault" not in page


def test_any_results_can_be_compared(make_result):
    results = {
        "reference": make_result(warnings=["Look."]),
        "low": make_result("Other", 9000, warnings=["Look.", "Look again."]),
        "bare": Result("assess", {"posterior": {"K": {"median": None}}}),
    }
    comparison = compare_scenarios(results)
    assert comparison.warnings == ["reference, low: Look.", "low: Look again."]
    table = comparison.tables["comparison"].set_index(["scenario", "quantity"])
    assert table.loc[("low", "K"), "q5"] == 8100
    page = render_page(comparison)
    assert "from 9,000 (low) to 14,000 (reference)" in page
    assert "(8,100 to 10,800)" in page
