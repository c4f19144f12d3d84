"""Files as version 1.1 wrote them, with the keys that it added. They are never rewritten."""

import shutil
from pathlib import Path

import pytest

import rorqual


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(Path(__file__).parent / "1.1", tmp_path / "1.1")


def test_the_assessment_opens_whole(folder):
    saved = rorqual.load(folder / "assessment")
    assert (saved.summary["format"], saved.summary["animals"]) == (1, "seals")
    assert {"deviation", "event_mortality_nets", "mature_females_1961"} <= set(saved.posterior)
    assert {"trajectory", "fit", "acceptance"} <= set(saved.tables)
    assert rorqual.load(saved.save(folder / "copy", report=False)).summary == saved.summary


@pytest.mark.parametrize(("name", "figure"), [("assessment", "deviations"), ("future", "futures")])
def test_a_saved_result_draws_its_figures(folder, name, figure):
    saved = rorqual.load(folder / name)
    assert figure in saved.figures
    assert all(saved.plot(each).axes[0].has_data() for each in saved.figures)


def test_the_stock_file_means_what_it_meant(folder):
    now = rorqual.assess(folder / "stock.toml", ess=2000, seed=2).summary["posterior"]
    for name, old in rorqual.load(folder / "assessment").summary["posterior"].items():
        error = (old["mcse"] ** 2 + now[name]["mcse"] ** 2) ** 0.5
        assert now[name]["mean"] == pytest.approx(old["mean"], abs=4 * error, rel=1e-9), name


def test_the_saved_posterior_gives_the_future_that_it_gave(folder):
    then = rorqual.load(folder / "future").summary["largest_removal"]
    now = rorqual.project(folder / "future.toml").summary["largest_removal"]
    assert now == pytest.approx(then, rel=1e-3)
