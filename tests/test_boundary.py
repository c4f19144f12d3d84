"""What callers in Python and R meet at every public function."""

import re
import shlex
import warnings
from pathlib import Path

import pytest

import rorqual
from made_up_stock import CATCHES, SURVEYS, logistic
from rorqual.analyses.running import run_scenarios
from rorqual.results.animals import reworded


def as_r_gives(value):
    if isinstance(value, dict):
        return {key: as_r_gives(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(as_r_gives, value))
    return float(value) if type(value) is int else value


def test_whole_floats_serve_as_whole_numbers():
    stock, options = logistic() | {"year": 2020}, {"ess": 300, "seed": 2, "threads": 1}
    whole = rorqual.assess(stock, **options)
    floats = rorqual.assess(as_r_gives(stock), **as_r_gives(options))
    assert floats.summary["posterior"] == whole.summary["posterior"]
    surveys = {"file": SURVEYS, "first_year": 1900.0}
    assert rorqual.limit(catches=CATCHES, surveys=surveys, year=2030.0).summary["year"] == 2030
    with pytest.raises(rorqual.InputError, match=r"^ess: 300\.5"):
        rorqual.assess(stock, ess=300.5)


def test_a_file_may_end_a_whole_number_in_point_zero_but_not_in_three_zeros(tmp_path):
    path = tmp_path / "future.toml"
    stock = 'life_history = "porpoise"\nparameters = { K = 900, initial_depletion = 0.5 }\n'
    path.write_text(stock + "years = 3.0")
    assert rorqual.project(path, catch=1).tables["trajectories"]["year"].max() == 3
    path.write_text(stock + "years = 1.000")
    with pytest.raises(rorqual.InputError, match="whole number"):
        rorqual.project(path, catch=1)


def test_each_warning_is_issued_once_at_the_callers_line(tmp_path):
    with warnings.catch_warnings(record=True) as issued:
        warnings.simplefilter("always")
        result = rorqual.assess(logistic(), draws=50)
        rorqual.load(result.save(tmp_path, report=False))
    ours = [each for each in issued if each.category is rorqual.ResultWarning]
    assert result.warnings
    assert [str(each.message) for each in ours] == 2 * result.warnings
    assert {each.filename for each in ours} == {__file__}


def test_the_noun_changes_everywhere_and_carries_into_advice(tmp_path):
    stock = logistic() | {"name": "Whale Cove", "animals": "seals"}
    assessed = rorqual.assess(stock, ess=300)
    folder = assessed.save(tmp_path / "assessed")
    projected = rorqual.project(folder, catch=5, years=5)
    assert "seals" in repr(assessed)
    for result in (rorqual.load(folder), projected):
        page = (result.save(tmp_path / "out") / "report.html").read_text(encoding="utf-8")
        page = re.sub(r'<ul class="references">.*?</ul>|<small>.*?</small>', "", page, flags=re.S)
        assert "Whale Cove" in page
        assert result.summary["animals"] == "seals"
        assert re.findall(r".{20}\b[Ww]hal(?:es?|ing)\b(?! Cove| Commission)", page) == []


@pytest.mark.parametrize(
    ("animals", "text"),
    [
        ("walruses", "Walruses: one walrus before hunting, as for bowhead whales in whales.csv"),
        ("narwhal", "Narwhal: one narwhal before hunting, as for bowhead whales in whales.csv"),
    ],
)
def test_other_peoples_whales_keep_their_name(animals, text):
    ours = "Whales: one whale before whaling, as for bowhead whales in whales.csv"
    assert reworded(ours, animals) == text


@pytest.mark.parametrize(
    "typed",
    [
        "limit catch-limit.toml --all-scenarios",
        "limit --rule pbr --surveys catch-limit-invented-surveys.csv --surveys-set last_year=2010",
    ],
)
def test_the_command_in_a_report_repeats_the_run(cli, typed):
    cli("example", "catch-limit")
    first = cli(*typed.split(), "--json", "--no-report").json
    command = first["provenance"]["command"]
    again = cli(*shlex.split(command)[1:], "--json", "--no-report").json
    assert again.get("limit") == first.get("limit")
    assert again.get("scenarios") == first.get("scenarios")


def test_a_key_of_endless_depth_is_refused_unread(cli):
    Path("deep.toml").write_text("a." * 20_000 + "a = 1")
    outcome = cli("assess", "deep.toml")
    assert outcome.status == 2
    assert "deep.toml: line 1: this key has more than" in outcome.stderr


def test_errors_use_the_noun_too():
    def read(scenario):
        raise scenario.error("K", "give a number of whales.")

    with pytest.raises(rorqual.InputError, match="K: give a number of seals"):
        run_scenarios({"animals": "seals"}, read, pytest.fail)
