"""CLC.DAT, however it was typed or saved. The sample is invented."""

from dataclasses import asdict
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_equal

import rorqual
from rorqual.analyses.catch_limits.inputs.commission.data import read_data_file
from rorqual.errors import InputError

SAMPLE = Path(__file__).parent / "samples" / "CLC.DAT"
TEXT = SAMPLE.read_text(encoding="utf-8")


@pytest.fixture
def edited(tmp_path):
    def write(*changes, encoding="utf-8"):
        text = TEXT
        for old, new in zip(changes[::2], changes[1::2], strict=True):
            assert old in text
            text = text.replace(old, new)
        (tmp_path / "CLC.DAT").write_bytes(text.encode(encoding))
        return tmp_path / "CLC.DAT"

    return write


def test_the_sample_is_read_whole_and_gives_its_known_limit():
    file = read_data_file(SAMPLE)
    assert (file.name, file.year, file.applies_phase_out) == ("An invented stock", 2010, True)
    assert_equal((file.catch_years, file.catches), (np.arange(1990, 2010), np.full(20, 50)))
    assert_equal((file.survey_years, file.estimates), ([1999, 2009], [5000, 4000]))
    assert_equal((file.zero_years, file.zero_multipliers), ([2004], [500]))
    assert_equal(file.information, 16 * np.eye(2))
    assert rorqual.limit(SAMPLE).summary["limit"] == pytest.approx(18.96, abs=0.05)


@pytest.mark.parametrize(
    "changes",
    [
        ("\n", "\r\n", "500.\r\n", "500.\r\n\x1a"),
        ("(I4,F8.0)", "(i4, f8.0)  year, number"),
        ("     50.", "\t50"),
        ("     50.", " 50"),
        ("     50.", ",50"),
        ("     50.", "     50.   revised"),
        ("     50.", "00000050"),
        ("(I4,F8.0)\n1990", "(I4,2X,F6.0)\n1990"),
        ("   16.0000", "  1.60D+01"),
        ("    0.0000", ""),  # the diagonal alone
        ("    0.0000", " " * 10),  # Fortran reads a blank as zero
        ("10F10.4)", "F10.4/(8F10.4))", "0.0000   16", "0.0000\n   16"),
        ("Year that the limit is for   2010", "Limit for: 2010"),
    ],
)
def test_other_ways_to_write_it_read_the_same(edited, changes):
    assert_equal(asdict(read_data_file(edited(*changes))), asdict(read_data_file(SAMPLE)))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_any_usual_encoding_will_do(edited, encoding):
    file = read_data_file(edited("An invented", "Færøerne", encoding=encoding))
    assert (file.name.endswith(" stock"), file.catches.sum()) == (True, 1000)


def test_the_lower_triangle_is_the_information_matrix_of_correlated_tables(edited, tmp_path):
    # CVs of 0.25 with a correlation of 0.6 invert to 25 on the diagonal and -15 off it.
    path = edited("   16.0000", "   25.0000", "    0.0000", "  -15.0000")
    tables = {
        "catches": "year,catch\n" + "".join(f"{year},50\n" for year in range(1990, 2010)),
        "surveys": "year,estimate,cv,multiplier\n1999,5000,.25,\n2004,0,,500\n2009,4000,.25,\n",
        "correlation": "year,1999,2009\n1999,1,\n2009,0.6,1\n",
    }
    for name, text in tables.items():
        (tmp_path / name).write_text(text)
    expected = rorqual.limit(**{name: tmp_path / name for name in tables}, year=2010)
    assert rorqual.limit(path).summary["limit"] == pytest.approx(expected.summary["limit"])


def test_phase_out_can_be_turned_off_but_not_silently(edited):
    on = rorqual.limit(edited("   2010", "   2019")).summary
    off = rorqual.limit(edited("   2010", "   2019", "0               1", "0               0"))
    assert on["limit"] == pytest.approx(0.6 * off.summary["limit"])
    assert any("turns phase-out off" in warning for warning in off.warnings)


def test_variances_in_place_of_information_are_noticed(edited):
    assert "inverse of the covariance" in rorqual.limit(edited("16.0000", " 0.0625")).warnings[0]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (("  -1      0.\n", ""), "line 30: expected a year and a catch"),
        (("1995     50.", "1994     50."), "line 14: 1994 is given twice"),
        (("1995     50.", "1995    -50."), "line 14: the catch is -50"),
        (("1995     50.", "1995     5O."), "line 14: '5O.' is not a number"),
        (("1995     50.", "1995      150"), "line 14: the format's columns read 1995 15,"),
        (("1995     50.", "1995   1,050"), "line 14: "),
        (("1995     50.", "  -1      0."), "line 15: this row of numbers is outside any table"),
        (("   1990\n", "   1991\n"), "line 9: 1990 is before the first year"),
        (("   2010", "   2009"), "the survey of 2009 is not before 2009"),
        (("   2010", "   20l0"), "line 4: expected the year of the limit"),
        (("0               1", "0               2"), "line 5: the phase-out switch is 2"),
        (("    2\n", "    1\n"), "line 35: this row of numbers is outside any table"),
        (("    2\n", "    3\n"), "line 37: estimate 3 of 3 needs a year"),
        (("    1\n(I4", "    0\n(I4"), "line 39: this row of numbers is outside any table"),
        (("5000.   16.0000", "5000.        16"), "line 34: 16 has no decimal point"),
        (("    0.0000", "   17.0000"), "not positive definite"),
        (("    0.0000   16.0000", "    5.0000\n   16.0000"), "line 36: this row of numbers"),
        (("2009   4000.", "2009      0."), "line 35: the estimate is 0"),
        (("2004    500.", "2009    500."), "more than one estimate for 2009"),
        (("2004    500.\n", ""), "ends before zero estimate 1 of 1"),
        (("10F10.4", "9999(9999F9.4)"), "line 33: cannot follow the format"),
        (("2004    500.\n", "2004    500.\n" + TEXT), "a further table follows"),
    ],
)
def test_a_slip_is_refused_with_its_line(edited, changes, message):
    with pytest.raises(InputError, match=f"CLC.DAT: .*{message}"):
        rorqual.limit(edited(*changes))
