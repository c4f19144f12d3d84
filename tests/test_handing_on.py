"""From invented tables to a figure, a spreadsheet and a limit: in Python, and in R."""

import os
import shutil
import struct
import subprocess
import sys

import pandas as pd
import pytest

import rorqual
from manual import BLOCK, ROOT

CATCHES = pd.DataFrame({"year": range(1950, 1980), "catch": 300})
SURVEYS = pd.DataFrame({"year": [1995, 2005, 2015], "estimate": [3100, 4400, 5200], "cv": 0.2})


def in_python(folder):
    stock = rorqual.init(folder / "stock.toml", catches=CATCHES, surveys=SURVEYS)
    rorqual.assess(stock, ess=2000).save(folder / "assessment", figures="png")
    rorqual.limit(catches=CATCHES, surveys=SURVEYS, year=2016).save(folder / "limit")


def in_r(folder):
    """The code of the manual's page, as it stands."""
    if not (program := shutil.which("Rscript")):
        (pytest.fail if os.environ.get("RORQUAL_REQUIRE_R") else pytest.skip)("R is not installed")
    blocks = BLOCK.findall((ROOT / "docs" / "r.md").read_text(encoding="utf-8"))
    (folder / "manual.R").write_text("".join(code for kind, code in blocks if kind == "r"))
    environment = os.environ | {"RETICULATE_PYTHON": sys.executable}
    subprocess.run([program, "manual.R"], cwd=folder, env=environment, check=True)
    assert (folder / "own-plot.pdf").stat().st_size > 1000
    assert "K" in pd.read_csv(folder / "estimates.csv")["quantity"].tolist()


@pytest.mark.long
@pytest.mark.parametrize("script", [in_python, in_r])
def test_a_script_ends_with_a_figure_a_spreadsheet_and_a_limit(script, tmp_path):
    script(tmp_path)
    figure = (tmp_path / "assessment" / "figures" / "trajectory.png").read_bytes()
    assert struct.unpack(">I", figure[16:20]) == (6.5 * 300,)
    path = pd.read_csv(tmp_path / "assessment" / "trajectory.csv").set_index("year")
    assert path.loc[2015, "q5"] < 5200 < path.loc[2015, "q95"]
    direct = rorqual.limit(catches=CATCHES, surveys=SURVEYS, year=2016).summary["limit"]
    assert rorqual.load(tmp_path / "limit").summary["limit"] == direct > 0
