import pandas as pd
import pytest

import rorqual
from made_up_stock import logistic

SPAN = ("first_year", "last_year", "total")


def test_the_json_gives_rows_years_and_totals_and_nothing_is_written(cli, tmp_path):
    cli("example", "bowhead")
    catches, surveys = (pd.read_csv(tmp_path / f"{name}.csv") for name in ("catches", "surveys"))
    before = set(tmp_path.iterdir())
    found = cli("check", "bowhead.toml", "--scenario", "eq9", "--json").json
    assert [found["catches"][key] for key in SPAN] == [1848, 1997, catches["catch"].sum()]
    assert [found["data"]["surveys"][key] for key in SPAN] == [
        1978,
        1993,
        surveys["estimate"].sum(),
    ]
    assert (found["data"]["surveys"]["rows"], found["data"]["calves"]["rows"]) == (10, 1)
    assert set(tmp_path.iterdir()) == before


def test_gaps_and_unused_rows_and_columns_are_shown():
    catches = pd.DataFrame({"year": [1950, 1953], "low": [5, 7], "high": [6, 9], "boats": [1, 2]})
    changes = {"catches": {"file": catches, "between": ["low", "high"]}}
    result = rorqual.check(logistic(changes | {"data.surveys.first_year": 2000}))
    shown = " ".join(repr(result).split())
    for words in ("between 12 and 15", "zero: 1951", "not used: boats", "Not used ("):
        assert words in shown
    assert result.summary["data"]["surveys"]["rows"] == 4


def test_every_scenario_is_checked_unless_one_is_named():
    stock = logistic({"scenarios": {"slip": {"parameters": {"msyl": 0.6}}}})
    with pytest.raises(rorqual.InputError, match='"slip".*conflict'):
        rorqual.check(stock)
    assert not rorqual.check(stock, scenario="reference").warnings
    doubtful = logistic({"scenarios": {"loss": {"catches": {"multiplier": 0.1}}}})
    assert rorqual.check(doubtful).warnings[0].startswith("loss: ")
