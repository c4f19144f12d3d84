"""The three layouts of the parameter file. The samples' values are invented."""

from dataclasses import replace
from pathlib import Path

import pytest

from rorqual.analyses.catch_limits.inputs.commission.parameters import read_parameters
from rorqual.analyses.catch_limits.method.cla.tuning import Tuning
from rorqual.errors import InputError

SAMPLES = Path(__file__).parent / "samples"
NINE = Tuning(
    probability=0.45,
    max_productivity=0.06,
    min_bias=0.1,
    max_bias=1.5,
    scale=3.5,
    grace_years=9,
    phase_out_rate=0.25,
    cycle_years=6,
    protection_level=0.5,
)
FULL = replace(NINE, slope=2.5, min_productivity=0.01, min_depletion=0.05, max_depletion=0.99)
TEXT = (SAMPLES / "layout-2006.PAR").read_text(encoding="utf-8")


def read(folder, text):
    (folder / "CLC.PAR").write_bytes(text.encode())
    return read_parameters(folder / "CLC.PAR")


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("layout-2006.PAR", FULL),
        ("layout-1994.PAR", replace(NINE, slope=2.5)),
        ("layout-nine-lines.60", NINE),
    ],
)
def test_each_line_sets_its_own_parameter(name, expected):
    assert read_parameters(SAMPLES / name) == expected


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("CLC-N.PAR", Tuning()),
        ("CLC-N.60", Tuning(0.5222)),
        ("CLC-C.PAR", Tuning(0.4102, grace_years=10, cycle_years=6)),
    ],
)
def test_the_commissions_own_files(outside, name, expected):
    assert read_parameters(outside / "iwc" / name) == expected


@pytest.mark.parametrize(
    "text",
    [
        TEXT.replace("\n", "\r\n") + "\x1a",
        TEXT.lower(),
        "\n".join(reversed(TEXT.splitlines())),
        TEXT.replace("  ", "\t"),
        TEXT.replace("0.45", "4.5E-1  as agreed"),
        TEXT + "Assessment cycle raised from 5\nRETUNED JUNE 2001\n",
    ],
    ids=["dos", "lower case", "reordered", "tabs", "remark", "closing remarks"],
)
def test_other_ways_to_write_it_read_the_same(tmp_path, text):
    assert read(tmp_path, text) == FULL


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.45", "0,45", "line 1: '0,45' is not a number"),
        ("0.45", "", "line 1: .*has no value"),
        ("0.45", "0. 45", "line 1: .*Give one number"),
        ("0.06", "6", r"line 3: MAX MSY % \(PYMAX\): 6 is out of range"),
        ("6.0", "5.5", "line 11: .*whole"),
        ("CATCH CONTROL SLOPE (PSLOPE)  2.5\n", "", "SLOPE.*the line is missing"),
        ("DEPLETION MIN (DTMIN)", "DEPLETON MINIMUM     ", "line 4: .*is not a setting"),
        ("NOFRULE  ", "PPROB    ", "line 15: .*is also on line 1"),
    ],
)
def test_a_slip_is_refused_with_its_line(tmp_path, old, new, message):
    with pytest.raises(InputError, match=f"CLC.PAR: .*{message}"):
        read(tmp_path, TEXT.replace(old, new))
