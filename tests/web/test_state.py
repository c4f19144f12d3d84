"""The stock file is the page's only state."""

import threading
import tomllib

import pytest

import rorqual
from local_page import STOCK, Forms, Tab, serving, write_stock
from rorqual.runtime.progress import progress

ASSUMPTIONS = "/assumptions?stock=stock.toml"


@pytest.fixture
def stock(folder, tab):
    path = write_stock(folder)
    tab.open(ASSUMPTIONS)
    return path


def growth_in(path):
    return tomllib.loads(path.read_text())["parameters"]["max_growth_rate"]["uniform"]


def test_an_edit_changes_one_value_and_keeps_every_comment(tab, stock):
    tab.post("growth", rate_high="8")
    assert stock.read_text() == STOCK.replace("0.118", "0.08")
    assert "report_years = [2000]" in tab.text
    tab.post("undo")
    assert stock.read_text() == STOCK


def test_the_answer_is_that_of_the_library(tab, stock):
    assert rorqual.assess(stock)._report.headline.split(" (")[0] in tab.wait()


@pytest.mark.parametrize(
    ("typed", "told"),
    [("fast", "is not a number"), ("-1", "Give the smaller first"), ("", "box is empty")],
)
def test_a_mistyped_number_is_explained_and_not_saved(tab, stock, typed, told):
    assert tab.post("growth", rate_high=typed).status_code == 422
    assert told in tab.text
    assert stock.read_text() == STOCK


def test_two_tabs_never_overwrite_each_other_in_silence(door, tab, stock):
    other = Tab(door)
    other.post("growth", rate_high="8")
    assert tab.post("growth", rate_high="6").status_code == 409
    assert "changed in another tab or by hand" in tab.text
    assert growth_in(stock) == [0, 0.08]
    tab.post("repeated")
    assert growth_in(stock) == [0, 0.06]


def test_an_edit_by_hand_is_neither_overwritten_nor_undone(tab, stock):
    tab.post("growth", rate_high="8")
    stock.write_text(by_hand := STOCK.replace("0.118", "0.05"))
    assert tab.post("growth", rate_high="6").status_code == 409
    tab.post("undo")
    assert stock.read_text() == by_hand


def test_a_restart_comes_back_to_the_same_screen(folder):
    write_stock(folder)
    with serving(folder) as door:
        Tab(door).open("/future?stock=stock.toml")
    with serving(folder) as door:
        assert str(Tab(door).last.url).endswith("/future?stock=stock.toml")


def test_a_kept_scenario_holds_its_settings_and_is_in_the_report(tab, stock):
    tab.post("keep", scenario="as first thought")
    tab.post("growth", rate_high="3")
    kept = tomllib.loads(stock.read_text())["scenarios"]["as first thought"]
    assert "0.118" in str(kept)
    assert "as first thought" in tab.open("/take-away?stock=stock.toml&download=report").text


@pytest.mark.parametrize("screen", ["data", "assumptions", "checks", "future", "take-away"])
def test_a_broken_stock_file_is_explained_on_every_screen(tab, stock, screen):
    stock.write_text(broken := STOCK.replace("msyl = 0.6", "msyl = "))
    tab.open(f"/{screen}?stock=stock.toml")
    assert "line 15" in tab.wait()
    assert "Traceback" not in tab.text
    assert stock.read_text() == broken


def test_an_unforeseen_fault_shows_no_traceback(tab, stock, monkeypatch):
    monkeypatch.setattr(rorqual, "assess", lambda *given, **options: 1 / 0)
    tab.post("growth", rate_high="8")
    assert "a fault of its own" in tab.wait()
    assert "ZeroDivisionError" not in tab.text
    assert growth_in(stock) == [0, 0.08]


def test_long_work_shows_progress_and_can_be_cancelled(tab, stock, monkeypatch):
    started, stopped = threading.Event(), threading.Event()

    def endless(*given, **options):
        try:
            with progress("Counting for ever", total=10**9) as task:
                started.set()
                while not stopped.wait(0.01):
                    task.advance()
        finally:
            stopped.set()

    tab.wait()
    monkeypatch.setattr(rorqual, "assess", endless)
    tab.post("growth", rate_high="8")
    assert started.wait(60)
    assert "Counting for ever" in tab.open(ASSUMPTIONS).text
    tab.post("cancel")
    assert stopped.wait(60)
    assert "answer-again" in Forms(tab.text).forms
