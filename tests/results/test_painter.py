import pytest

import rorqual
from rorqual.results import page, painter
from rorqual.results.page import render_page


@pytest.fixture(scope="module")
def scenarios():
    stock = {"life_history": "porpoise", "parameters": {"K": 900, "initial_depletion": 0.5}}
    return [rorqual.project(stock, catch=catch, years=3) for catch in (1, 2)]


def test_the_second_process_draws_the_same_page(scenarios, monkeypatch):
    expected = render_page(scenarios[0]).encode()
    monkeypatch.setattr(page, "render_page", lambda result: "drawn here")
    with painter.painter_for("project"):
        pages = painter.start_pages(scenarios[:1])
        assert pages(0) == expected


def test_a_painter_that_dies_loses_no_page(scenarios):
    with painter.painter_for("project"):
        painter._painter.get().kill()
        pages = painter.start_pages(scenarios)
        assert [pages(0), pages(1)] == [render_page(each).encode() for each in scenarios]
