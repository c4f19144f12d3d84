"""Operating models, surveys and scores, against answers that can be worked out."""

from collections import defaultdict

import numpy as np
import pytest

import rorqual
from rorqual.analyses.trials.method.chance import Chance, Stream
from rorqual.analyses.trials.method.schedule import Schedule
from rorqual.analyses.trials.method.statistics import summarise
from rorqual.analyses.trials.method.survey_models import CommissionErrors, LognormalErrors

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

LOGISTIC = {"type": "logistic", "max_growth_rate": 0.04, "z": 1, "depletion": 0.5, "catch_years": 0}
ALL_RECRUITED = {"depletion": 0.5, "msyr": 0.01, "age_at_recruitment": 1, "recruitment_width": 0}
MATURE = dict.fromkeys(["msyr_component", "msyl_component", "density_dependence"], "mature")


def constant(catch):
    return {"rules": {"rule": {"type": "constant", "catch": catch}}}


def path(result, quantity, **chosen):
    rows = result.tables["trajectories"].query("quantity == @quantity")
    for column, name in chosen.items():
        rows = rows[rows[column] == name]
    return rows["median"].to_numpy()


def seen_by_a_rule(settings, catch=0.0, replicates=2, **options):
    """The data given to a rule in the last year, by replicate."""
    seen = {}

    def rule(data):
        seen[data.replicate] = data
        return catch

    rorqual.trial(settings | {"rules": {"rule": rule}}, replicates=replicates, **options)
    return seen


def test_a_logistic_stock_follows_its_equation_through_changes_and_hidden_catches():
    settings = {
        "years": 30,
        "stock": LOGISTIC,
        "removals": {"multiplier": [[0, 1], [20, 2]]},
        "changes": {"K_multiplier": [[0, 1], [20, 0.5]], "msyr_multiplier": [[10, 1], [20, 0.5]]},
    }
    sizes = [np.array([5000.0, 10_000.0])]  # hunted, and never hunted
    for year in range(30):
        K, rate = np.interp(year, [0, 20], [1e4, 5e3]), np.interp(year, [10, 20], [0.04, 0.02])
        size, deaths = sizes[-1], [np.interp(year, [0, 20], [60, 120]), 0]
        sizes.append(size + rate * size * (1 - size / K) - deaths)
    found = rorqual.trial(settings | constant(60), replicates=1)
    assert path(found, "depletion") == pytest.approx([hunted / twin for hunted, twin in sizes])
    assert "continuing_catch" not in found.summary["estimates"]


def test_a_stock_at_msyl_yields_msy_for_ever():
    found = rorqual.trial({"stock": LOGISTIC} | constant(100), replicates=1).summary["estimates"]
    medians = {name: statistics.get("median") for name, statistics in found.items()}
    assert medians["final_depletion"] == medians["lowest_depletion"] == pytest.approx(0.5)
    assert medians["total_catch"] == pytest.approx(1)
    assert medians["continuing_catch"] == pytest.approx(0.01)
    assert found["aav"]["pooled"] == 0


@pytest.mark.parametrize(("components", "rate"), [({}, 0.08), (MATURE, 0.06)])
def test_the_continuing_catch_is_the_catch_that_holds_an_age_structured_stock(components, rate):
    """Each rate holds its stock below MSYL, where the statistic is the catch itself."""
    stock = {"depletion": 0.3, "msyr": 0.04} | components
    rules = {"rules": {"rule": {"type": "pbr", "max_growth_rate": rate, "recovery_factor": 1}}}
    surveys = {"type": "lognormal", "cv": 0.001, "interval": 1}
    settings = {"years": 600, "stock": stock, "surveys": surveys} | rules
    found = rorqual.trial(settings, replicates=1)
    scores, catch = found.tables["replicates"].iloc[0], path(found, "catch")
    assert 0.05 < scores["final_depletion"] < 0.5
    pristine = scores["mean_catch"] * 600 / scores["total_catch"]
    assert scores["continuing_catch"] == pytest.approx(catch[-10:].mean() / pristine, rel=5e-3)


@pytest.mark.parametrize(
    ("stock", "mature_K"),
    [
        ({"depletion": 0.99, "msyr": 0.01} | MATURE, 1631.19),
        ({"depletion": 0.3, "msyr": 0.01} | MATURE, 26.5724),
        ({"depletion": 0.3, "msyr": 0.04} | MATURE, 20.1723),
        ({"depletion": 0.6, "msyr": 0.01}, 42.6245),
        ({"depletion": 0.99, "msyr": 0.04}, 900.91),
    ],
)
def test_past_catches_are_those_of_the_commissions_program(stock, mature_K):
    """That program takes one whale a year and solves for K; 1631.19 / 2365.40 of it is mature."""
    catches = seen_by_a_rule({"years": 2, "stock": stock})[1].catches[:30]
    assert 10_000 * 1631.19 / 2365.40 / catches == pytest.approx(mature_K, rel=1e-4)


@pytest.mark.parametrize("stock", [LOGISTIC, ALL_RECRUITED])
def test_a_stock_can_be_wiped_out_and_no_more_are_killed_than_there_are(stock):
    found = rorqual.trial({"stock": stock} | constant(1e6), replicates=1)
    assert path(found, "depletion")[-1] == pytest.approx(0, abs=1e-12)
    assert path(found, "catch").sum() < 7000


@pytest.mark.parametrize("errors", ["commission", "lognormal"])
def test_the_algorithm_goes_on_after_a_stock_has_died_out(errors):
    settings = {
        "years": 30,
        "stock": LOGISTIC | {"depletion": 1},
        "surveys": {"type": errors, "bias": 10},
        "removals": {"multiplier": 100},
    }
    assert rorqual.trial(settings, replicates=3).summary["estimates"]["recovery"]["q95"] == 0


def test_a_rule_is_told_only_of_reported_catches():
    settings = {"years": 3, "stock": {"depletion": 0.6, "msyr": 0.01}}
    honest = seen_by_a_rule(settings, 40)[1].catches
    hidden = {"removals": {"multiplier": 3, "past_multiplier": 2}}
    reported = seen_by_a_rule(settings | hidden, 40)[1].catches
    assert reported == pytest.approx([*honest[:30] / 2, 40, 40])


def test_die_offs_strike_as_often_and_as_hard_as_asked():
    settings = {
        "years": 2,
        "stock": LOGISTIC | {"depletion": 1},
        "surveys": {"type": "lognormal", "cv": 0.001, "years": [1], "delay": 0},
        "changes": {"die_off_probability": 0.2, "die_off_mortality": 0.3},
    }
    seen = seen_by_a_rule(settings, replicates=2000).values()
    sizes = np.array([data.estimates[0] for data in seen]).round(-3)
    assert set(sizes) == {7000, 10_000}
    assert (sizes == 7000).mean() == pytest.approx(0.2, abs=4 * np.sqrt(0.16 / 2000))


def test_the_unhunted_twin_meets_the_same_die_offs():
    settings = {"stock": {"depletion": 1, "msyr": 0.01, "catch_years": 0}}
    settings |= {"changes": {"die_off_probability": 0.1}} | constant(0)
    scores = rorqual.trial(settings, replicates=20).tables["replicates"]
    lives = scores["final_depletion"] > 0  # a run of die-offs can leave less than one whale
    assert lives.sum() >= 18
    assert scores["lowest_depletion"][lives].to_numpy() == pytest.approx(1)
    assert scores["above_msyl"].tolist() == lives.tolist()


def test_the_commissions_surveys_are_twice_as_uncertain_as_they_say():
    count = 20_000
    chance, sizes = Chance(1, "", range(count), -1, 1), np.full(count, 0.6)
    survey = CommissionErrors(Schedule.constant(0.2)).observe(sizes, sizes / 0.6, chance, 0)
    assert survey.estimate.mean() == pytest.approx(0.6 * np.sqrt(1.12), rel=0.012)
    true_cv = np.sqrt(1.12 * (1 + 0.025 / 0.6) - 1)
    assert survey.estimate.std() / survey.estimate.mean() == pytest.approx(true_cv, rel=0.03)
    assert np.sqrt(np.mean(survey.cv**2)) == pytest.approx(0.2, rel=0.02)


def test_lognormal_surveys_have_the_true_mean_and_may_misstate_their_cv():
    count = 20_000
    errors = LognormalErrors(Schedule.constant(0.2), Schedule.constant(0.5))
    ones = np.ones(count)
    survey = errors.observe(ones, ones, Chance(1, "", range(count), -1, 1), 0)
    assert survey.estimate.mean() == pytest.approx(1, abs=0.015)
    assert survey.estimate.std() == pytest.approx(0.5, rel=0.04)
    assert (survey.cv == 0.2).all()


def test_surveys_reach_the_rule_after_their_delay_and_with_their_bias():
    surveys = {"type": "lognormal", "cv": 0.001, "years": [-3, 2, 6, 7], "delay": 3}
    surveys["bias"] = [[2, 1], [6, 2]]
    data = seen_by_a_rule({"years": 10, "stock": LOGISTIC, "surveys": surveys}, 100)[1]
    assert data.survey_years.tolist() == [-3, 2, 6]
    assert data.estimates == pytest.approx([5000, 5000, 10_000], rel=5e-3)


def test_survey_schedules_meet_the_same_errors_in_the_years_that_they_share():
    def estimates(interval, **options):
        settings = {"years": 40, "stock": LOGISTIC, "surveys": {"interval": interval}}
        return seen_by_a_rule(settings, 100, **options)[2].estimates.tolist()

    assert estimates(5)[::2] == estimates(10)
    assert not set(estimates(10, seed=2)) & set(estimates(10))


def test_rules_meet_the_same_errors_whatever_they_catch():
    errors = defaultdict(list)

    def rule(data, catch):
        if data.replicate == 1:
            errors[catch].append(data.estimates[-1])
        return catch

    rules = {str(c): {"function": rule, "arguments": {"catch": c}} for c in (0, 150)}
    surveys = {"type": "lognormal", "first_year": 0, "interval": 1, "delay": 0}
    settings = {"years": 20, "stock": LOGISTIC, "surveys": surveys, "rules": rules}
    found = rorqual.trial(settings, replicates=1)
    light, heavy = (errors[c] / path(found, "depletion", rule=str(c))[:-1] for c in (0, 150))
    assert light.std() > 1000
    assert heavy == pytest.approx(light)


def test_a_replicate_does_not_depend_on_the_other_replicates_or_rules():
    stock = {"years": 20, "stock": {"depletion": 0.9, "msyr": 0.01}, "removals": {"cv": 0.3}}
    pbr = {"pbr": {"type": "pbr"}}
    alone = rorqual.trial(stock | {"rules": pbr}, replicates=70).tables["replicates"]
    among = rorqual.trial(stock | {"rules": {"cla": {"type": "cla"}} | pbr}, replicates=90)
    same = among.tables["replicates"].query("rule == 'pbr' and replicate <= 70")
    assert same.reset_index(drop=True).equals(alone)


def test_random_numbers_differ_by_stock_purpose_year_and_replicate_and_extend():
    def numbers(stock, replicates, years):
        chance = Chance(1, stock, replicates, -years, years)
        return np.array([[chance.uniform(s, year) for year in range(-3, 4)] for s in Stream])

    whole = numbers("fin", range(200), 50)
    assert np.unique([whole, numbers("sei", range(200), 50)]).size == 2 * whole.size
    assert (numbers("fin", range(60, 130), 3) == whole[..., 60:130]).all()


def test_percentiles_are_the_commissions_order_statistics_and_aav_is_pooled():
    ranks = np.random.default_rng(1).permutation(400) + 1.0
    found = summarise({"x": ranks, "catch_changes": np.ones(400), "catch_before_changes": ranks})
    expected = {"q5": 20, "q10": 40, "q25": 100, "median": 200.5, "q95": 381}
    assert {name: found["x"][name] for name in expected} == expected
    assert found["aav"] == {"pooled": 1 / 200.5}


def two_species(need, **settings):
    """Each stays near MSYL, with a cap of 100 or 50 whales and a replacement yield of 100 or 20."""

    def species(K, meat, cap):
        return {
            "meat_tonnes_per_whale": meat,
            "stock": LOGISTIC | {"K": K},
            "surveys": {"type": "lognormal", "cv": 0.001},
            "rule": {"type": "constant", "catch": cap},
        }

    both = {"small": species(10_000, 2, 100), "large": species(2000, 10, 50)}
    settings |= {"years": 2, "need_tonnes": need, "ranking": ["large", "small"], "species": both}
    return rorqual.trial(settings, replicates=2)


def test_each_law_shares_the_need_as_it_should():
    found = two_species(360)
    expected = {
        "ranking": (0, 36),
        "even_catch": (30, 30),
        "even_exploitation": (360 / 7, 180 / 7),
        "even_recovery": (90, 18),
    }
    for law, catches in expected.items():
        first_year = [path(found, f"catch_{name}", law=law)[0] for name in ("small", "large")]
        assert first_year == pytest.approx(catches, rel=3e-3)
        assert found.summary["laws"][law]["lowest_need_satisfied"]["q5"] == 1


def test_need_beyond_the_caps_is_a_shortfall():
    found = two_species([[0, 700], [1, 1400]], laws=["even_catch"]).summary["estimates"]
    assert found["need_satisfied"]["median"] == pytest.approx(1400 / 2100)
    assert found["lowest_need_satisfied"]["median"] == 0.5
    assert found["mean_catch_large"]["median"] == 50
    assert found["recovery_large"]["median"] < found["recovery_small"]["median"] < 1
