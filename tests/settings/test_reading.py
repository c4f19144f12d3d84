from typing import Annotated, Literal

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import Field, field_validator

from rorqual.errors import InputError
from rorqual.settings.reading import read_settings
from rorqual.settings.schema import File, FileSettings, StrictModel


class Census(StrictModel):
    type: Literal["census"]
    year: int


class Trend(StrictModel):
    type: Literal["trend"]
    slope: float


class Range(StrictModel):
    uniform: list[float] = Field(min_length=2, max_length=2)

    @field_validator("uniform")
    @classmethod
    def _rising(cls, ends):
        if ends[0] >= ends[1]:
            raise ValueError("the ends are reversed. Swap them.")
        return ends


class Stock(FileSettings):
    file: File | None = None
    component: Literal["1+", "mature"] = "1+"
    msyr: Annotated[float, Field(gt=0)] | Range = 0.01
    data: dict[str, Annotated[Census | Trend, Field(discriminator="type")]] = Field(default={})


@pytest.fixture
def written(tmp_path):
    def write(contents):
        path = tmp_path / "stock.toml"
        path.write_bytes(contents if isinstance(contents, bytes) else contents.encode())
        return path

    return write


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_file_reads_the_same_however_it_was_saved(written, encoding, newline):
    text = f'# Notes{newline}name = "Baleine boréale"{newline}msyr\u00a0= 0.02{newline}'
    values = read_settings(written(text.encode(encoding))).scenario().values
    assert values == {"name": "Baleine boréale", "msyr": 0.02}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\nname = “Minke”", "line 2: .* curly"),
        ("msyr = 0,04", "point for decimals"),
        ("msyr = { uniform = [0,01, 0,07] }", "point for decimals"),
        ("msyr = { uniform = [0,1, 0,7] }", "at most 2 .* points for decimals"),
        ("msyr = .04", "digit on each side"),
        ("msyr = 4%", "fraction"),
        ("msyr = −1", "minus sign"),
        ("name = Minke", "double quotes"),
        ("plus_group = True", "lower case"),
        ("msyr = 1\nmsyr = 2", "line 2: .* already given"),
        (r'file = "C:\Users\me\catches.csv"', "forward slashes"),
        (r'file = "data\trend.csv"', "forward slashes"),
        ("# nothing", "no settings"),
        ("format = 2", "Upgrade"),
        ('format = "1"', "Write format = 1"),
        ("name = 3", "name: found 3"),
        ("msry = 1", r"msry: unknown key. Did you mean msyr\?"),
        ("msyr = nan", "msyr: found nan. Give a finite number"),
        ("msyr = -1", "msyr: found -1. Give a number above 0"),
        ("msyr = true", "msyr: found true. Give a number or a table"),
        ('msyr = "0.1"', "without quotes"),
        ("msyr = { uniform = [2, 1] }", "msyr.uniform: the ends are reversed"),
        ('msyr = { uniform = [1, "x"] }', r'msyr.uniform \(item 2\): found "x"'),
        ("msyr = { unifrom = [1, 2] }", "msyr.unifrom: unknown key. Did you mean uniform"),
        ('component = "adult"', 'found "adult". Give "1\\+" or "mature"'),
        ('[data.trend]\ntype = "trend"', "data.trend.slope: this setting is missing"),
        ('[data."a b"]\ntype = "census"\nyear = 1.5', 'data."a b".year: found 1.5. Give a whole'),
        ('[data.a]\ntype = "count"', 'data.a.type: found "count". Give one of "census", "trend"'),
        ("[data.a]\nyear = 1", "data.a.type: this setting is missing"),
        ("file = 3", "file: 3 is not a file"),
    ],
)
def test_a_slip_is_explained_with_its_place(written, text, message):
    with pytest.raises(InputError, match=rf"stock\.toml: .*{message}"):
        read_settings(written(text)).scenario().parse(Stock)


def test_an_error_names_its_scenario_and_the_key_of_a_part(written):
    scenario = read_settings(written("[scenarios.low]\nmsyr = 0")).scenario("low")
    with pytest.raises(InputError, match=r'stock\.toml, scenario "low": msyr: found 0'):
        scenario.parse(Stock)
    with pytest.raises(InputError, match=r"parameters\.K\.uniform: this setting is missing"):
        scenario.parse(Range, {}, key="parameters.K")


def test_what_is_not_a_settings_file_is_refused(written, tmp_path):
    (tmp_path / "catches.csv").write_text("year,catch\n")
    written(b"#" * 2_000_001)
    cases = {"": "a folder", "stock": "Did you mean", "catches.csv": "table", "stock.toml": "most"}
    for name, message in cases.items():
        with pytest.raises(InputError, match=message):
            read_settings(tmp_path / name)


@pytest.mark.parametrize("name", ["data/catches.csv", r"data\catches.csv"])
def test_paths_are_relative_to_the_file_and_recorded(written, tmp_path, name):
    scenario = read_settings(written(f"file = '{name}'")).scenario()
    assert scenario.parse(Stock).file == tmp_path / "data" / "catches.csv"
    assert list(scenario.files) == [name]


def test_a_dict_may_hold_frames_and_numpy_values_and_is_left_unchanged():
    frame = pd.DataFrame({"year": [1990]})
    given = {
        "file": frame,
        "msyr": {"uniform": (np.float32(0.5), np.int64(1))},
        "scenarios": {"fixed": {"drop": ["file"], "msyr": 0.1}},
    }
    stock = read_settings(given).scenario().parse(Stock)
    assert stock.file is frame is given["file"]
    assert stock.msyr.uniform == [0.5, 1.0]


KEYS = st.sampled_from(["scenarios", "extends", "drop", "a", "data", "type", "msyr", "uniform"])
VALUES = st.recursive(
    KEYS | st.floats() | st.integers() | st.booleans(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=3),
    max_leaves=8,
)


@given(st.dictionaries(KEYS, VALUES, max_size=3))
def test_any_settings_give_a_model_or_a_clear_error(values):
    try:
        for scenario in read_settings(values).scenarios.values():
            assert isinstance(scenario.parse(Stock), Stock)
    except InputError as error:
        assert str(error).startswith("settings")
