"""What holds for any stock, whichever command carries it on."""

from functools import cache

import numpy as np
import pytest

import rorqual
from made_up_stock import changed
from random_stocks import FIRST, KNOWN, LAST, random_stock
from rorqual.analyses.assessment.saved import reopen
from rorqual.population.herd import Conditions, Herd, Hunt, Takings

SEEDS = pytest.mark.parametrize("seed", range(8))
AHEAD = range(KNOWN, LAST + 1)


@cache
def assessed(seed, scale=1.0):
    return rorqual.assess(random_stock(seed, scale).settings, draws=100)


def projected(seed, scale=1.0, **settings):
    _, catch, hunt = random_stock(seed, scale)
    given = {"assessment": assessed(seed, scale), "catch": {"number": catch, **hunt}}
    return rorqual.project(given | {"years": LAST - KNOWN} | settings, threads=1)


def rows_of(result, option=1):
    rows = result.tables["trajectories"]
    return rows[rows["option"] == list(result.summary["options"])[option]].set_index("year")


def sizes_in_assessment(seed):
    return assessed(seed).posterior["trajectory"][0, 0].to_series()


@SEEDS
def test_a_projection_of_the_planned_catch_is_the_assessments_own_trajectory(seed):
    result = projected(seed, planned_catches="replace")
    rows, posterior = rows_of(result), assessed(seed).summary["posterior"]
    assert rows.index.tolist() == list(AHEAD)
    np.testing.assert_allclose(rows["abundance_median"], sizes_in_assessment(seed)[AHEAD], 1e-6)
    assert rows["depletion_median"][LAST] == pytest.approx(posterior[f"depletion_{LAST}"]["median"])
    is_above = posterior["abundance_over_msyl"]["median"] >= 1
    assert rows["above_msyl_probability"][KNOWN] == is_above
    assert not any("recent" in warning for warning in result.warnings)


@SEEDS
def test_a_projection_starts_where_the_plan_leaves_the_stock(seed):
    result = projected(seed)
    assert result.summary["first_year"] == LAST
    assert rows_of(result)["abundance_median"][LAST] == pytest.approx(
        sizes_in_assessment(seed)[LAST]
    )
    past = result.tables["history"].set_index("year")["depletion_median"]
    assert past[KNOWN] == pytest.approx(assessed(seed).summary["posterior"]["depletion"]["median"])
    assert past.index.tolist() == sizes_in_assessment(seed).index.tolist()


@SEEDS
def test_a_trial_of_the_planned_catch_is_the_assessments_own_trajectory(seed):
    stock, told = random_stock(seed), []

    def rule(data):
        told.append(data.catches)
        return stock.catch

    settings = {"stock": {"posterior": assessed(seed)}, "removals": stock.hunt}
    result = rorqual.trial(
        settings | {"years": LAST - KNOWN, "rules": {"plan": rule}}, replicates=1
    )
    solution, counted = reopen(assessed(seed)).solution, "mature" if stock.hunt else "1+"
    _, path = solution.take(np.arange(1)).every_year([counted])
    capacity = [np.ravel(solution.history.relative_capacity(solution.values, y))[0] for y in AHEAD]
    at_K = solution.K[0] * path.projection.share_of_K(counted) * np.array(capacity)
    rows = result.tables["trajectories"].query("quantity == 'depletion'")
    np.testing.assert_allclose(rows["median"], path.sizes(counted, AHEAD)[:, 0] / at_K, 1e-9)
    record = stock.settings["catches"]["file"]["catch"]
    np.testing.assert_allclose(told[-1], record[: LAST - 1 - FIRST])
    assert any(f"for {KNOWN} to {LAST - 1}: the rule's" in each for each in result.warnings)


@SEEDS
@pytest.mark.parametrize("size", [0.02, 0.2, 0.6])
def test_the_whales_removed_are_those_reported(seed, size):
    """With one survival for all, what the next year lacks is what was killed, times that."""
    stock, survival = random_stock(seed), 0.95
    same = {f"parameters.{sex}adult_survival": survival for sex in ("", "male_")}
    result = rorqual.assess(changed(stock.settings, same if stock.hunt else {}), draws=100)
    herd = reopen(result).timeline.take(np.arange(1)).herd()
    hunt, wanted = Hunt(**stock.hunt), size * herd.size()[0]
    for _ in range(6):
        spared = herd.copy()
        spared.advance(Takings(), Conditions())
        _, catch, bycatch = herd.advance(Takings(wanted, hunt, wanted / 5), Conditions())
        if not herd.size():
            assert catch + bycatch <= spared.size() / (survival if stock.hunt else 1) + 1e-6
            break
        missing = (spared.size() - herd.size()) / (survival if stock.hunt else 1)
        assert missing == pytest.approx(catch[0] + bycatch[0])
        assert np.isfinite(herd.first_year("short_of_catch")) or catch[0] == pytest.approx(wanted)


@SEEDS
def test_msy_can_be_taken_for_ever_and_no_more(seed):
    settings = random_stock(seed, steady_K=True).settings
    harvested = settings["model"].get("msyr_component", "1+")
    result = rorqual.assess(settings, draws=100)
    msy = result.summary["posterior"]["msy"]["median"]
    curves = rorqual.yield_curve(result).summary["estimates"]
    assert curves[f"msy_{harvested.replace('+', 'plus')}"]["estimate"] == pytest.approx(msy)
    timeline = reopen(result).timeline.take(np.arange(2))
    herd, wanted = Herd.stable(timeline.dynamics, timeline.K), msy * np.array([0.999, 1.02])
    takings = {"1+": Takings(bycatch=wanted), "mature": Takings(wanted, Hunt("mature"))}
    herd.advance(takings.get(harvested, Takings(wanted)), Conditions(4000))
    short = np.minimum(herd.first_year("short_of_catch"), herd.first_year("short_of_bycatch"))
    assert np.isfinite(short).tolist() == [False, True]


@pytest.mark.parametrize("seed", range(4))
def test_scaling_every_number_of_whales_scales_the_advice(seed):
    goal = {"goal": {"level": 0.4}}
    one, ten = (projected(seed, scale, **goal) for scale in (1.0, 10.0))
    assert ten.summary["largest_removal"] == pytest.approx(10 * one.summary["largest_removal"])
    np.testing.assert_allclose(rows_of(ten)["depletion_median"], rows_of(one)["depletion_median"])
    limits = (
        rorqual.limit(rule="strike", assessment=assessed(seed, scale), quantity="replacement_yield")
        for scale in (1.0, 10.0)
    )
    small, large = (each.summary["yield_quantile"] for each in limits)
    assert large == pytest.approx(10 * small)
