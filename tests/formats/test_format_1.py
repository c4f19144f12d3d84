"""Files as the first release wrote them. They are never rewritten."""

import shutil
from pathlib import Path

import pytest

import rorqual


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(Path(__file__).parent / "1", tmp_path / "1")


def test_the_assessment_opens_whole(folder):
    saved = rorqual.load(folder / "assessment")
    assert (saved.summary["format"], saved.summary["name"]) == (1, "Invented whales")
    assert dict(saved.posterior.sizes) == {"chain": 1, "draw": 256, "year": 12}
    assert set(saved.posterior) == {*saved.summary["posterior"], "trajectory"}
    assert set(saved.tables) == {"trajectory", "fit"}
    assert saved.inputs["data.surveys"]["estimate"].tolist() == [1020, 1150, 1130]
    saved.restore_inputs(folder / "restored")
    assert (folder / "restored/catches.csv").read_bytes() == (folder / "catches.csv").read_bytes()
    assert rorqual.load(saved.save(folder / "copy", report=False)).summary == saved.summary


def test_the_stock_file_means_what_it_meant(folder):
    then = rorqual.load(folder / "assessment").summary["posterior"]
    now = rorqual.assess(folder / "stock.toml", all_scenarios=True).scenarios["reference"]
    for name, old in then.items():
        new = now.summary["posterior"][name]
        error = (old["mcse"] ** 2 + new["mcse"] ** 2) ** 0.5
        assert new["mean"] == pytest.approx(old["mean"], abs=4 * error, rel=1e-9), name


def test_the_saved_posterior_can_still_be_projected(folder):
    assert rorqual.project(folder / "assessment", catch=5, years=10).tables


def test_a_result_without_draws_opens_and_repeats(folder):
    saved = rorqual.load(folder / "hit")
    again = rorqual.hit(saved.restore_inputs(folder / "restored"), **saved.provenance["options"])
    assert len(saved.tables["hits"]) == 2
    assert again.tables["hits"]["K"].to_numpy() == pytest.approx(saved.tables["hits"]["K"])
