import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rorqual.results.blocks import Table
from rorqual.results.numbers import number, percent


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (14956.4, "14,956"),
        (89.09, "89.1"),
        (0.03194, "0.0319"),
        (9.996, "10.0"),
        (0.9996, "0.9996"),
        (-0.0, "0"),
        (np.int64(7), "7"),
        (2.5e-9, "2.5e-09"),
        (None, "–"),
        (np.nan, "–"),
        (-np.inf, "-∞"),
    ],
)
def test_numbers_are_written_for_people(value, text):
    assert number(value) == text


@given(st.floats(-1e300, 1e300))
def test_a_written_number_is_right_to_three_figures(value):
    assert float(number(value).replace(",", "")) == pytest.approx(value, rel=0.0051, abs=1e-320)


@pytest.mark.parametrize(
    ("fraction", "text"),
    [(0.641, "64%"), (0.0319, "3.2%"), (0.07, "7%"), (0.998, "99.8%"), (0.99999, ">99.9%")],
)
def test_percentages_never_round_to_certainty(fraction, text):
    assert percent(fraction) == text


def test_a_table_shows_its_named_index_and_years_without_commas():
    frame = pd.DataFrame({"whales": [1990], "used": True}, pd.Index([1990], name="year"))
    assert Table(frame).text() == (
        ["year", "whales", "used"],
        [True, True, False],
        [["1990", "1,990", "yes"]],
    )
