import errno
import json
import os
import signal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from rorqual import InputError, Result, load
from rorqual.results.arrays import draws_group
from rorqual.results.comparison import compare_scenarios
from rorqual.settings.reading import read_settings

NUMBERS = {"summary.json", "summary.csv", "posterior.nc", "trajectory.csv", "draws.csv"}


def contents(folder):
    paths = folder.rglob("*")
    return {p.relative_to(folder).as_posix(): p.is_file() and p.read_bytes() for p in paths}


def test_an_assessment_writes_its_files_and_reopens_whole(make_result, tmp_path):
    result = make_result(warnings=["Too few draws."])
    saved = contents(result.save(tmp_path / "a"))
    assert set(saved) == {*NUMBERS, "report.html"}
    assert json.loads(saved["summary.json"])["posterior"]["K"]["mcse"] is None
    reopened = load(tmp_path / "a")
    assert (reopened.summary, reopened.warnings) == (result.summary, ["Too few draws."])
    assert reopened.posterior.identical(result.posterior)
    assert reopened.inputs["Made-up whales"].equals(result.inputs["Made-up whales"])
    assert repr(reopened) == repr(result)
    assert contents(reopened.save(tmp_path / "b"))["report.html"] == saved["report.html"]


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_arviz_opens_the_posterior(tmp_path):
    import arviz

    scalars = {"K": [1.0, 3.0], "bias_N4/P4": [1, 2], "extinct": [True, False]}
    group = draws_group(scalars, {"size": ("sex", np.ones((2, 2)))}, {"sex": ["♀", "♂"]})
    result = Result("assess", {}, arrays={"posterior": group})
    posterior = arviz.from_netcdf(result.save(tmp_path, report=False) / "posterior.nc").posterior
    assert dict(posterior.sizes) == {"chain": 1, "draw": 2, "sex": 2}
    assert posterior["K"].mean() == 2
    assert posterior["extinct"].dtype == load(tmp_path).posterior["extinct"].dtype == bool
    assert load(tmp_path).posterior["sex"].values.tolist() == ["♀", "♂"]


@pytest.mark.parametrize(
    "table",
    [
        pd.DataFrame({"a": [0.1 + 0.2, np.inf, np.nan], 3: ["=1", None, "inf"], "c": [True] * 3}),
        pd.DataFrame({"n": pd.array([1, None], "Int64")}, pd.Index([1990, 1991], name="year")),
        pd.DataFrame({"a": [1], "b": ["x"], "c": [2.0]}).set_index(["a", "b"]),
        pd.DataFrame({"day": pd.to_datetime(["1990-02-01"])}),
        pd.DataFrame({"empty": pd.Series(dtype=float)}),
    ],
)
def test_tables_reopen_exactly(table, tmp_path):
    Result("fit", {}, tables={"a/b": table}).save(tmp_path, report=False)
    pd.testing.assert_frame_equal(load(tmp_path).tables["a/b"], table)
    assert (tmp_path / "a-b.csv").is_file()


def test_csv_keeps_formulas_as_text_and_numbers_as_numbers(tmp_path):
    table = pd.DataFrame({"=h": ["=1+1", " @a", "-b", "-1.5", "é"], "n": -2})
    Result("fit", {}, tables={"t": table}).save(tmp_path, report=False)
    lines = (tmp_path / "t.csv").read_text("utf-8-sig").splitlines()
    assert lines == ["'=h,n", "'=1+1,-2", "' @a,-2", "'-b,-2", "-1.5,-2", "é,-2"]


def test_a_new_run_removes_the_old_one_s_files_and_nobody_else_s(make_result, tmp_path):
    make_result(bayesian=False).save(tmp_path)
    (tmp_path / "notes.csv").write_text("mine")
    make_result().save(tmp_path, report=False)
    assert set(contents(tmp_path)) == {*NUMBERS, "notes.csv"}


@pytest.mark.parametrize("after_a_run", [False, True])
def test_a_user_s_file_with_a_table_s_name_is_not_replaced(make_result, tmp_path, after_a_run):
    if after_a_run:
        Result("fit", {}).save(tmp_path, report=False)
    (tmp_path / "trajectory.csv").write_text("mine")
    before = contents(tmp_path)
    with pytest.raises(InputError, match=r"trajectory\.csv: .* file of your own"):
        make_result(bayesian=False).save(tmp_path, report=False)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("fault", [OSError(errno.ENOSPC, "No space"), KeyboardInterrupt()])
@pytest.mark.parametrize(("owner", "step"), [(os, "fsync"), (Path, "replace")])
def test_a_failure_at_any_step_leaves_earlier_results_whole(
    make_result, tmp_path, monkeypatch, owner, step, fault
):
    def scenarios(size, names):
        return compare_scenarios({name: make_result(size=size, bayesian=False) for name in names})

    before = contents(scenarios(100, "a").save(tmp_path, report=False))
    newer, original = scenarios(200, "ab"), getattr(owner, step)
    for failing_call in range(100):
        calls = iter(range(1000))

        def failing(*arguments, calls=calls, failing_call=failing_call):
            if next(calls) == failing_call:
                raise fault
            return original(*arguments)

        monkeypatch.setattr(owner, step, failing)
        try:
            newer.save(tmp_path, report=False)
            break
        except type(fault):
            assert contents(tmp_path) == before
    assert failing_call > 10
    assert load(tmp_path).summary == newer.summary


def test_ctrl_c_while_files_move_waits_until_all_have(make_result, tmp_path, monkeypatch):
    make_result(size=100).save(tmp_path, report=False)
    original = Path.replace
    monkeypatch.setattr(
        Path, "replace", lambda *paths: (signal.raise_signal(signal.SIGINT), original(*paths))
    )
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            make_result(size=200).save(tmp_path, report=False)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert load(tmp_path).summary["posterior"]["K"]["median"] == 200
    assert set(contents(tmp_path)) == NUMBERS


@pytest.mark.parametrize(
    ("name", "damage", "message"),
    [
        ("summary.json", None, "no results here"),
        ("summary.json", lambda data: data[:50], "damaged"),
        ("summary.json", lambda data: b"[]", "did not write"),
        ("summary.json", lambda data: b'{"format": 1}', "damaged"),
        ("summary.json", lambda data: data.replace(b'"format": 1', b'"format": 2'), "Upgrade"),
        ("posterior.nc", None, "missing"),
        ("posterior.nc", lambda data: data[:-9], "damaged, or is from another run"),
    ],
)
def test_damaged_results_are_explained(make_result, tmp_path, name, damage, message):
    path = make_result().save(tmp_path, report=False) / name
    path.write_bytes(damage(path.read_bytes())) if damage else path.unlink()
    with pytest.raises(InputError, match=message):
        load(tmp_path)


def test_a_comparison_is_refused_once_a_scenario_has_been_run_again(make_result, tmp_path):
    compare_scenarios({"a": make_result(), "b": make_result()}).save(tmp_path, report=False)
    assert list(load(tmp_path).scenarios) == ["a", "b"]
    make_result(size=1).save(tmp_path / "b", report=False)
    with pytest.raises(InputError, match='"b" has been run again'):
        load(tmp_path)


def test_what_a_killed_save_left_is_removed_but_not_a_living_ones(
    make_result, tmp_path, monkeypatch
):
    killed = tmp_path / ".rorqual-saving-killed"
    killed.mkdir()
    (killed / "old-summary.json").write_text("{}")
    sync = os.fsync

    def save_meanwhile(descriptor):
        monkeypatch.setattr(os, "fsync", sync)
        make_result(size=100).save(tmp_path, report=False)

    monkeypatch.setattr(os, "fsync", save_meanwhile)
    make_result(size=200).save(tmp_path, report=False)
    assert set(contents(tmp_path)) == NUMBERS
    assert load(tmp_path).summary["posterior"]["K"]["median"] == 200


def test_files_are_staged_in_a_folder_with_ordinary_rights(make_result, tmp_path, monkeypatch):
    """On Windows, a file keeps the rights of the folder in which it was made."""
    (tmp_path / "ordinary").mkdir()
    modes = set()
    monkeypatch.setattr(
        os, "fsync", lambda _: modes.update(p.stat().st_mode for p in tmp_path.glob(".rorqual-*"))
    )
    make_result().save(tmp_path, report=False)
    assert modes == {(tmp_path / "ordinary").stat().st_mode}


def test_a_file_that_is_held_for_a_moment_is_waited_for(make_result, tmp_path, monkeypatch):
    move, refusals = Path.replace, [PermissionError()]

    def held(source, target):
        if refusals:
            raise refusals.pop()
        return move(source, target)

    monkeypatch.setattr(Path, "replace", held)
    assert set(contents(make_result().save(tmp_path, report=False))) == NUMBERS


def test_a_long_name_in_any_script_makes_a_file_name_that_fits(tmp_path):
    name = "鯨" * 90
    Result("audit", {}, tables={name: pd.DataFrame({"a": [1]})}).save(tmp_path, report=False)
    assert list(load(tmp_path).tables) == [name]
    with pytest.raises(InputError, match="folder"):
        read_settings({"scenarios": {name: {}}})
