import pytest

import rorqual

LIFE = {
    "survival": [0.898, 0.917, 0.96],
    "first_calving_age": 5,
    "last_age": 34,
    "one_year_interval": 0.043,
    "growth_rate": 0.065,
}


def run(harvest=None, **life):
    return rorqual.selectivity({"life_history": LIFE | life, "harvest": harvest})


def estimates(result):
    return {name: each["estimate"] for name, each in result.summary["estimates"].items()}


def test_the_example_names_the_first_year_and_the_lasting_share_apart(cli, check_report):
    cli("example", "harvest-selectivity")
    arguments = ["harvest-selectivity.toml", "--scenario", "pattern-7", "--out", "out", "--json"]
    found = cli("selectivity", *arguments).json["estimates"]
    assert found["harvest_fraction"]["estimate"] == pytest.approx(0.022, abs=0.0005)
    assert found["lasting_harvest_fraction"]["estimate"] == pytest.approx(0.0173, abs=0.00005)
    text = check_report("out").inner_text("body")
    assert "2.18% of it in the first year, and 1.73% a year" in text
    assert "The birth rates are assumed" in text
    saved = rorqual.load("out")
    assert saved.tables["years"]["relative_size"].iloc[-1] == pytest.approx(1.30, abs=0.005)
    assert saved.tables["ages"].filter(like="lasting").to_numpy().sum() == pytest.approx(1)
    assert rorqual.selectivity(saved.restore_inputs("again")).summary["estimates"] == found


@pytest.mark.parametrize(
    ("own", "number"),
    [
        (None, 1),
        ({"cows": 0.3}, 7),
        ({"cows": 1, "linked": True}, 6),
        ({"females": 1, "cows": 1, "calves": 1, "last_age": 99}, 10),
    ],
)
def test_a_pattern_of_one_s_own_matches_the_numbered_one_that_it_spells_out(own, number):
    assert estimates(run(own)) == pytest.approx(estimates(run({"pattern": number})))


def test_a_pattern_of_one_s_own_joins_the_eleven():
    result = run({"males": 1, "females": 0.5, "first_age": 2, "last_age": 10})
    patterns = result.tables["patterns"].set_index("pattern")
    assert list(patterns.index) == [*map(str, range(1, 12)), "own"]
    assert patterns.loc["own", "impact"] == estimates(result)["impact"]
    assert result.summary["pattern"]["number"] is None


def test_a_standard_pattern_that_cannot_stop_growth_gives_its_reason_beside_the_rest(tmp_path):
    # Females that calve every year from age 1 are hardly ever without a calf.
    life = {"first_calving_age": 1, "one_year_interval": 0.88, "birth_rate": 0.9}
    result = run({"pattern": 2}, growth_rate=None, **life)
    patterns = result.tables["patterns"].set_index("pattern")
    assert list(patterns.index[patterns["reason"].str.contains("cannot stop")]) == ["1", "8"]
    assert "females without calves (cannot stop growth)" in " ".join(
        (result.save(tmp_path) / "report.html").read_text(encoding="utf-8").split()
    )
    assert "nan" not in repr(result)


def test_an_unselective_harvest_has_exactly_no_impact_and_no_cut():
    found = estimates(run({"pattern": 2}))
    assert (found["impact"], found["sex_ratio_multiplier"]) == (0, 1)


@pytest.mark.parametrize(
    ("life", "warning"),
    [
        ({"birth_rate": 0.3}, "needs about 1.29 times those births"),
        ({"first_calving_age": 1, "growth_rate": 0.16}, "more than whales can sustain"),
    ],
)
def test_a_doubtful_life_history_is_warned_of(life, warning):
    assert not run().warnings
    assert warning in run(**life).warnings[0]


@pytest.mark.parametrize(
    ("harvest", "life", "message"),
    [
        ({"males": 1}, {}, "harvest: this pattern cannot stop growth: it takes no females"),
        ({"cows": 1, "last_age": 3}, {}, "harvest: this pattern cannot stop growth"),
        ({"pattern": 12}, {}, "harvest.pattern: found 12"),
        ({"pattern": 1, "cows": 1}, {}, "pattern conflicts with cows"),
        ({"first_age": 3}, {}, "nothing is hunted"),
        ({"calves": 1, "linked": True}, {}, "taken with their mothers"),
        ({"cows": 1, "calves": 0, "linked": True}, {}, "taken with their mothers"),
        ({"cows": 1, "first_age": 9, "last_age": 8}, {}, "Swap them"),
        ({"cows": 1, "first_age": 35}, {}, "no whale lives past 34"),
        (None, {"growth_rate": 1.065}, "life_history.growth_rate: .* 0.065 for"),
        (None, {"growth_rate": 0}, "no surplus"),
        (None, {"growth_rate": None}, "growth_rate, birth_rate or both"),
        (None, {"growth_rate": 0.3}, "life_history.growth_rate: the stock cannot grow"),
        (None, {"survival": 96}, "life_history.survival"),
        (None, {"survival": [0.96] * 36}, "run to age 35"),
        (None, {"birth_rate": [0.4] * 31}, "run to age 35"),
        (None, {"last_age": 5}, "above first_calving_age"),
        (None, {"last_age": 10**6}, "500 or less"),
    ],
)
def test_bad_settings_are_refused_by_key(harvest, life, message):
    with pytest.raises(rorqual.InputError, match=message):
        run(harvest, **life)
