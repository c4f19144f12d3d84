import tomllib

import pytest

import rorqual
from published import selectivity_comparison
from published.selectivity_comparison import EXAMPLE
from published.targets import assert_all_met, read_published


def patterns(**changes):
    life_history = tomllib.loads(EXAMPLE.read_text(encoding="utf-8"))["life_history"] | changes
    return (
        rorqual.selectivity({"life_history": life_history}).tables["patterns"].set_index("pattern")
    )


def test_every_published_figure_is_met():
    assert_all_met(selectivity_comparison.compare())


def test_the_first_year_overstates_the_lasting_share_of_every_female_only_pattern():
    found = patterns().loc[["7", "8", "9", "10", "11"]]
    excess = found["harvest_fraction"] / found["lasting_harvest_fraction"] - 1
    assert excess.min() == pytest.approx(0.26, abs=0.005)
    # Pattern 8's 2.87% and 2.01% would give 43%; unrounded, they give 42.5%.
    assert excess.max() == pytest.approx(0.425, abs=0.0005)


def test_untuned_birth_rates_miss_only_the_harvest_of_calves():
    published = read_published("harvest-selectivity.csv").query("quantity == 'impact'")
    printed = published.set_index(published["case"].str.removeprefix("pattern-"))["value"]
    missed = (patterns(birth_rate=None)["impact"] - printed).dropna().abs()
    assert missed.pop("5") == pytest.approx(0.016, abs=0.0005)
    assert len(missed) == 10
    assert missed.max() <= 0.0015
