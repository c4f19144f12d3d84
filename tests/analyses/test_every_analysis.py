"""What every analysis promises, tried on an example of each."""

import csv
import errno
import os
import tomllib

import pytest

import rorqual

SCRIPT, FORMULA = "<script>alert(1)</script>$x_$", "=1+1"
ANALYSES = {
    "assess": ("bowhead", {"ess": 500}),
    "fit": ("bowhead", {"profile": [], "starts": 2}),
    "hit": ("bowhead", {}),
    "simulate": ("bowhead", {"replicates": 4, "ess": 100}),
    "yield_curve": ("fin-yield", {}),
    "project": ("porpoise-bycatch", {"years": 20}),
    "limit": ("catch-limit", {}),
    "allocate": ("subsistence-need", {}),
    "trial": ("compare-rules", {"replicates": 8}),
    "vpa": ("minke-adapt", {}),
    "msyr": ("minke-msyr", {"starts": 2}),
    "prewhaling": ("bowhead-prewhaling", {}),
    "selectivity": ("harvest-selectivity", {}),
    "audit": ("sperm-whale-audit", {}),
    "trend": ("porpoise-trend", {}),
    "power": ("porpoise-power", {"replicates": 200}),
    "index": ("bowhead-index", {}),
}


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_no_analysis_is_left_out():
    others = {"InputError", "Result", "__version__", "check", "demo", "example", "init", "load"}
    others |= {"ResultWarning", "report", "serve"}
    assert set(ANALYSES) == set(rorqual.__all__) - others


@pytest.mark.long
@pytest.mark.parametrize("analysis", ANALYSES)
def test_names_stay_text_and_a_full_disk_loses_nothing(
    analysis, tmp_path, monkeypatch, check_report
):
    monkeypatch.chdir(tmp_path)
    example, options = ANALYSES[analysis]
    settings = tomllib.loads(rorqual.example(example).read_text(encoding="utf-8"))
    settings |= {"name": SCRIPT, "scenarios": {FORMULA: {"name": FORMULA}}}
    result = getattr(rorqual, analysis)(settings, all_scenarios=True, **options)
    folder = result.save(tmp_path / "out")

    reports = sorted(folder.rglob("report.html"))
    shown = [check_report(report).inner_text("h1") for report in reports]
    assert sorted(shown) == [SCRIPT, SCRIPT, FORMULA]
    for table in folder.rglob("*.csv"):
        rows = csv.reader(table.read_text(encoding="utf-8-sig").splitlines())
        assert not [cell for row in rows for cell in row if cell.startswith("=")], table
    assert set(rorqual.load(folder).scenarios) == {"reference", FORMULA}

    def full(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    before = contents(folder)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="space"):
        result.save(folder, report=False)
    assert contents(folder) == before
