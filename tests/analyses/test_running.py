import pandas as pd
import pytest

from rorqual import InputError, Result, load
from rorqual.analyses.running import record_arguments, run_scenarios
from rorqual.results.provenance import changed_inputs
from rorqual.settings.schema import File, FileSettings


class Settings(FileSettings):
    file: File
    multiplier: float = 1


def total_of(file, multiplier=1):
    table = file if isinstance(file, pd.DataFrame) else pd.read_csv(file)
    return Result("total", {"estimates": {"total": {"estimate": table.catch.sum() * multiplier}}})


def total(settings, *, seed=1, analyse=lambda given: total_of(given.file, given.multiplier), **how):
    options = {"seed": seed, "threads": 2}
    return run_scenarios(settings, lambda s: s.parse(Settings), analyse, options=options, **how)


def value(result):
    return result.summary["estimates"]["total"]["estimate"]


@pytest.fixture
def stock(tmp_path):
    (tmp_path / "catches.csv").write_text("catch\n3\n4\n")
    (tmp_path / "stock.toml").write_text('file = "catches.csv"\n[scenarios.twice]\nmultiplier = 2')
    return tmp_path / "stock.toml"


def test_one_scenario_or_all_of_them(stock):
    one, every = total(stock, scenario="twice"), total(stock, all_scenarios=True)
    assert (one.summary["name"], one.summary["scenario"], value(one)) == ("stock", "twice", 14)
    assert {name: value(r) for name, r in every.scenarios.items()} == {"reference": 7, "twice": 14}
    assert one.provenance["settings"] == {"file": "catches.csv", "multiplier": 2}
    assert one.provenance["options"] == {"seed": 1}
    with pytest.raises(InputError, match="conflict"):
        total(stock, scenario="twice", all_scenarios=True)


def test_a_slip_in_the_last_scenario_is_found_before_any_is_run(stock):
    stock.write_text(stock.read_text() + "\n[scenarios.last]\nmultiplyer = 2")
    with pytest.raises(InputError, match='scenario "last": multiplyer'):
        total(stock, all_scenarios=True, analyse=pytest.fail)


def test_an_error_of_the_analysis_names_the_scenario(stock):
    def refuse(_):
        raise InputError("No K can hit this.")

    with pytest.raises(InputError, match=r'No K .* scenario "twice"'):
        total(stock, scenario="twice", analyse=refuse)


@pytest.mark.parametrize("as_frame", [False, True])
def test_a_saved_result_runs_again_without_its_files(stock, tmp_path, as_frame):
    settings = {"file": pd.read_csv(tmp_path / "catches.csv")} if as_frame else stock
    total(settings, seed=5).save(tmp_path / "out", report=False)
    stock.unlink()
    (tmp_path / "catches.csv").unlink()
    saved = load(tmp_path / "out")
    again = total(saved.restore_inputs(tmp_path / "copy"), **saved.provenance["options"])
    assert (value(again), again.summary["seed"]) == (7, 5)


def test_a_command_driven_by_flags_runs_again_too(stock, tmp_path):
    path = tmp_path / "catches.csv"
    result = record_arguments(total_of(path, 3), {"file": path, "multiplier": 3}, files=["file"])
    path.write_text("catch\n0\n")
    assert result.summary["name"] == "catches"
    assert value(total_of(**result.restore_inputs(tmp_path / "copy"))) == 21
    with pytest.raises(InputError, match="different file is already there"):
        result.restore_inputs(tmp_path)


def test_changed_inputs_are_noticed(stock, tmp_path):
    provenance = total(stock).provenance
    assert changed_inputs(provenance) == []
    (tmp_path / "catches.csv").write_text("catch\n3\n5\n")
    assert changed_inputs(provenance) == [str(tmp_path / "catches.csv")]
