"""A misfit is named by its pattern, and its remedies can be applied as they stand."""

import tomllib

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import rorqual
from made_up_stock import SURVEYS, NormalEstimate, bowhead, changed, logistic

WIDE_CV = {"uniform": [0, 1]}
SMALL_CATCHES = pd.DataFrame({"year": range(1950, 1990), "catch": 20})


def surveyed(years, estimates, cv, **settings):
    table = pd.DataFrame({"year": years, "estimate": estimates, "cv": cv})
    return logistic(
        {
            "catches.file": SMALL_CATCHES,
            "parameters.abundance": {"loguniform": [100, 100_000], "year": int(years[0])},
            "data.surveys": {"type": "abundance", "file": table, **settings},
        }
    )


FALLING = range(1995, 2016, 5), [8000, 6200, 4800, 3700, 2900], 0.25
RISING = range(1989, 2020, 6), [9000, 11_500, 15_000, 19_000, 24_500, 31_000], 0.05
TURNING = (
    range(1990, 2021),
    np.interp(range(1990, 2021), [1990, 2010, 2020], [603, 1092, 767]),
    0.02,
)
HALVED = range(1990, 2019, 4), [8100, 7700, 8300, 7900, 8200, 4100, 4400, 4600], 0.08
WAVING = range(1990, 2020), 5000 * np.exp(0.3 * np.sin(np.arange(30) * np.pi / 4 + 0.3)), 0.05
SCATTERED = range(1990, 2019, 4), [5000, 8000, 3500, 7000, 3900, 7500, 4000, 6500], 0.05


def misfits(result):
    return [warning for warning in result.warnings if "does not fit" in warning]


def applied(stock, remedy):
    return changed(stock, dict.fromkeys(remedy.drop) | {s.name: s.value for s in remedy.settings})


def labels(doubt):
    return [remedy.label for remedy in doubt.remedies]


@pytest.mark.parametrize("settings", [{}, {"additional_cv": WIDE_CV}], ids=["plain", "extra CV"])
@pytest.mark.parametrize(
    ("data", "kind", "words", "first_remedy"),
    [
        (FALLING, "drift", "the estimates fall by 5.0% a year", "unrecorded-deaths"),
        (RISING, "drift", "the estimates rise by 4.2% a year", "recent-start"),
        (TURNING, "bend", "From 2010 the estimates fall", "unrecorded-deaths"),
        (HALVED, "step", "Between 2006 and 2010 the estimates fall by 46%", "die-off"),
        (WAVING, "runs", "in long runs", "process-error"),
    ],
    ids=["falling", "rising", "turning", "halved", "waving"],
)
def test_a_pattern_is_named_whatever_the_additional_cv(data, kind, words, first_remedy, settings):
    result = rorqual.assess(surveyed(*data, **settings), ess=500)
    (doubt,) = misfits(result)
    assert result.summary["diagnostics"]["misfits"] == {"surveys": kind}
    assert words in doubt
    assert labels(doubt)[0] == first_remedy
    assert "additional_cv" not in doubt
    assert "extra-scatter" not in labels(doubt)
    assert ("recent-start" in labels(doubt)) == (data is RISING)
    outcomes = result.tables["acceptance"].set_index("check")["outcome"]
    assert outcomes[{"drift": "Drift", "runs": "Runs"}.get(kind, "Steps and turns")] == "failed"


@pytest.mark.parametrize("settings", [{}, {"distribution": "normal"}], ids=["lognormal", "normal"])
def test_extra_scatter_is_advised_for_scatter_and_answers_it(settings):
    stock = surveyed(*SCATTERED, **settings)
    (doubt,) = misfits(rorqual.assess(stock, ess=500))
    assert labels(doubt) == ["extra-scatter"]
    assert rorqual.assess(applied(stock, doubt.remedies[0]), ess=500).warnings == []


def test_a_fit_is_tested_in_the_same_way_but_is_not_offered_process_error():
    (doubt,) = misfits(rorqual.fit(surveyed(*FALLING, additional_cv=WIDE_CV), profile=[]))
    assert labels(doubt) == ["unrecorded-deaths", "falling-capacity"]


def test_a_comparison_of_fits_keeps_a_rejected_one_out_of_its_ranges():
    deaths = {"first_year": 1995, "mortality": 0.05}
    scenarios = {
        name: {"events": {"nets": deaths}, "parameters": {"max_growth_rate": rate}}
        for name, rate in (("slow", 0.001), ("faster", 0.01))
    }
    result = rorqual.fit(
        surveyed(*FALLING) | {"scenarios": scenarios}, all_scenarios=True, profile=[]
    )
    ranges = result._report.headline.partition("The data reject reference. ")[2]
    assert "(slow)" in ranges
    assert "reference" not in ranges


AGES = {
    "adult_survival": 0.97,
    "age_at_maturity": 8,
    "msyr": {"uniform": [0.01, 0.06]},
    "msyl": 0.6,
}
LATE = {"loguniform": [1000, 100_000], "year": 2010}
MODELS = {
    "backwards": {"parameters.abundance": LATE},
    "forwards": {"parameters.abundance": None, "parameters.K": {"loguniform": [2000, 100_000]}},
    "recent": {"model.start_year": 1985, "parameters.abundance": LATE, "parameters.K": 12_000},
    "ages": {
        "model": {"type": "age-structured", "max_age": 30},
        "parameters": AGES | {"abundance": LATE},
    },
}


@pytest.mark.long
@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("data", [HALVED, RISING], ids=["halved", "rising"])
def test_every_remedy_runs_as_it_stands_and_one_removes_the_misfit(data, model):
    stock = changed(surveyed(*data), MODELS[model])
    (doubt,) = misfits(rorqual.assess(stock, ess=300))
    after = [rorqual.assess(applied(stock, remedy), ess=300) for remedy in doubt.remedies]
    assert len(after) > 1
    assert not all(map(misfits, after))


def test_a_remedy_is_valid_toml_for_a_series_of_any_name():
    stock = surveyed(*SCATTERED)
    stock["data"] = {"ship.based “counts”": stock["data"]["surveys"]}
    (doubt,) = misfits(rorqual.assess(stock, ess=500))
    scenario = tomllib.loads("\n".join(map(str, doubt.remedies[0].settings)))
    assert (
        rorqual.assess(stock | {"scenarios": {"s": scenario}}, scenario="s", ess=500).warnings == []
    )


def test_surveys_given_one_by_one_drift_too():
    data = {
        f"in {year}": {"type": "abundance", "year": year, "estimate": estimate, "cv": 0.25}
        for year, estimate in zip(*FALLING[:2], strict=True)
    }
    (doubt,) = misfits(rorqual.assess(changed(surveyed(*FALLING), {"data": data}), ess=500))
    assert "fall by 5.0% a year" in doubt


@pytest.mark.parametrize(("errors", "is_poor"), [(2.3, False), (3.0, True)])
def test_one_estimate_misfits_below_a_p_value_of_one_in_a_hundred(errors, is_poor):
    datum = {
        "type": "abundance",
        "year": 2010,
        "estimate": 5000 * np.exp(0.1 * errors),
        "log_se": 0.1,
    }
    stock = logistic(
        {"parameters.abundance": {"fixed": 5000, "year": 2010}, "data": {"census": datum}}
    )
    result = rorqual.assess(stock, ess=500)
    p_value = result.summary["diagnostics"]["fit_p_values"]["census"]
    assert p_value == pytest.approx(2 * stats.norm.sf(errors), rel=1e-3)
    assert bool(misfits(result)) == is_poor
    assert not any("additional_cv" in warning for warning in result.warnings)


def test_series_at_different_levels_are_in_conflict_and_not_scattered():
    doubled = SURVEYS.assign(
        estimate=2 * SURVEYS["estimate"], year=SURVEYS["year"] - [-1, 1, 1, 1, 1]
    )
    other = {"type": "abundance", "file": doubled, "additional_cv": WIDE_CV}
    (doubt,) = misfits(rorqual.assess(logistic({"data.other": other}), ess=500))
    assert "above the model, in conflict" in doubt
    assert doubt.remedies == ()


def test_smooth_estimates_close_to_the_model_draw_no_warning():
    years = range(1990, 2020)
    result = rorqual.assess(surveyed(years, np.linspace(5100, 4900, 30), 0.2), ess=500)
    (tests,) = result.tables["residual_tests"].to_dict("records")
    assert max(tests["runs_p"], tests["drift_t_p"]) < 1e-4
    assert result.warnings == []
    assert set(result.tables["acceptance"]["outcome"]) == {"passed"}


def test_too_few_estimates_are_not_said_to_have_passed():
    outcomes = (
        rorqual.assess(logistic(), ess=500).tables["acceptance"].set_index("check")["outcome"]
    )
    assert (outcomes["Drift"], outcomes["Runs"]) == ("passed", "not testable")


class Ratio(NormalEstimate):
    def needs(self):
        return [("1+", 2000), ("1+", 2010)]

    def log_likelihood(self, model):
        return -50 * (model.size("1+", 2010) / model.size("1+", 2000) - 1.2) ** 2


INDEX = {"type": "abundance", "file": SURVEYS, "bias": "free"}
BOUND = {"type": "minimum", "haplotypes": 5}
TREND = {"type": "trend", "first_year": 2000, "last_year": 2010, "estimate": 0.03, "se": 0.02}


@pytest.mark.parametrize(
    ("data", "warns"),
    [
        ([INDEX], True),
        ([INDEX, BOUND], True),
        ([BOUND], True),
        ([TREND], True),
        ([INDEX, TREND | {"type": "growth-rate"}], True),
        ([Ratio(0, 0, 0)], True),
        ([INDEX, NormalEstimate(2010, 4800, 500)], False),
        ([INDEX | {"bias": {"lognormal": [1, 0.2]}}], False),
    ],
)
def test_an_assessment_warns_whenever_no_datum_counts_the_whales(data, warns):
    result = rorqual.assess(logistic({"data": dict(zip("ab", data, strict=False))}), ess=500)
    assert any("no number of whales" in warning for warning in result.warnings) == warns


def test_a_fit_warns_too_when_no_datum_counts_the_whales():
    result = rorqual.fit(logistic({"data": {"index": INDEX, "genes": BOUND}}), profile=[])
    assert any("no number of whales" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("prior", "warns"),
    [
        ({"lognormal": [5200, 0.2], "year": 2015}, True),
        ({"normal": [5200, 1040], "year": 2015}, True),
        ({"lognormal": [5100, 0.198], "year": 2016}, True),
        ({"lognormal": [5200, 1], "year": 2015}, False),
        ({"lognormal": [4500, 0.2], "year": 2015}, False),
        ({"lognormal": [5200, 0.2], "year": 2000}, False),
    ],
)
def test_an_estimate_that_is_repeated_as_a_prior_is_warned_of(prior, warns):
    census = {"type": "abundance", "year": 2015, "estimate": 5200, "cv": 0.2}
    stock = logistic({"parameters.abundance": prior, "data": {"census": census}})
    found = [each for each in rorqual.assess(stock, ess=500).warnings if "counts twice" in each]
    assert len(found) == warns
    if warns and prior["year"] == 2015:
        once = rorqual.assess(applied(stock, found[0].remedies[0]))
        size = once.summary["posterior"]["abundance_2015"]
        assert (size["q5"], size["q95"]) == pytest.approx((3765, 7241), rel=0.02)
        assert once.warnings == []


def test_a_survival_estimate_that_is_repeated_as_a_prior_is_warned_of():
    datum = {"type": "survival", "estimate": 0.98, "se": 0.005}
    stock = bowhead({"parameters.adult_survival": {"normal": [0.98, 0.005]}, "data.photos": datum})
    assert any("counts twice" in each for each in rorqual.assess(stock, ess=500).warnings)


def test_a_bound_on_the_size_that_cuts_the_posterior_off_can_be_widened():
    stock = logistic({"parameters.abundance": {"uniform": [500, 4800], "year": 2010}})
    (doubt,) = rorqual.assess(stock, ess=500).warnings
    assert "upper bound" in doubt
    assert rorqual.assess(applied(stock, doubt.remedies[0]), ess=500).warnings == []


def test_the_seed_does_not_decide_a_step_that_the_fit_has_mostly_taken_up(tmp_path):
    file = rorqual.example("falling-stock", tmp_path)
    runs = [rorqual.assess(file, scenario="falling-capacity", seed=seed) for seed in range(1, 7)]
    assert [run.warnings for run in runs] == [[]] * 6
