"""What must hold of any stock: random ones of both models, with unlike sexes, changing K,
recent starts, planned catches, events and process error."""

import numpy as np
import pandas as pd
import pytest

from made_up_stock import changed
from rorqual.analyses.assessment.inputs.reading import read_stock
from rorqual.analyses.assessment.method.posterior import sample_posterior
from rorqual.analyses.assessment.method.quantities import evaluate
from rorqual.settings.reading import read_settings

YEAR = 2020
WHALES = {"K", "abundance", "msy", "replacement_yield", "min_abundance", "abundance_2010"}


def random_stock(seed, scale=1.0, noisy=True):
    """Each bit of the seed turns one feature on, so that few seeds meet many mixtures."""
    rng = np.random.default_rng(seed)
    aged, recent, changing, upset, forwards = (seed * 13 >> bit & 1 for bit in range(5))
    years = np.arange(1960, 2040)
    caught = rng.uniform(10, 40, years.size) * np.where(years < YEAR, 1, 10) * scale
    estimates = scale * rng.uniform(3500, 5000, 3)
    stock = {
        "year": YEAR,
        "catches": {"file": pd.DataFrame({"year": years, "catch": caught})},
        "model": {"type": "logistic"},
        "parameters": {"msyr": {"uniform": [0.01, 0.04]}, "msyl": rng.uniform(0.5, 0.7)},
        "data": {
            "surveys": {
                "type": "abundance",
                "file": pd.DataFrame(
                    {"year": [1995, 2005, 2015], "estimate": estimates, "cv": 0.2}
                ),
            }
        },
    }
    size = {"loguniform": [2000 * scale, 20_000 * scale]}
    changes = (
        {"parameters.K": size} if forwards else {"parameters.abundance": size | {"year": 2010}}
    )
    if aged:
        changes |= {
            "model.type": "age-structured",
            "model.max_age": 25,
            "model.msyl_component": str(rng.choice(["1+", "mature"])),
            "catches.female_share": rng.uniform(0.3, 0.7),
            "parameters.adult_survival": 0.95,
            "parameters.male_adult_survival": rng.uniform(0.92, 0.97),
            "parameters.age_at_maturity": 6,
            "parameters.age_at_recruitment": int(rng.integers(1, 6)),
        }
    if recent:
        changes |= {"model.start_year": 1985, "parameters.initial_depletion": {"uniform": [0.3, 1]}}
    if changing:
        changes["model.capacity"] = {"2000": 1, "2030": {"uniform": [0.6, 1.5]}}
    if upset:
        changes["events.nets"] = {"first_year": 2000, "mortality": {"uniform": [0, 0.02]}}
        changes["parameters.process_sd"] = 0.03 * noisy
    return changed(stock, changes)


def model_of(stock):
    return read_stock(read_settings(stock).scenario()).model


def prior_draws(stock, seed):
    model, rng = model_of(stock), np.random.default_rng(seed)
    values = model.values_at(rng.random((len(model.priors), 40)))
    return model, model.solve(values, 40, rng)


@pytest.mark.parametrize("seed", range(10))
def test_what_is_reported_moves_no_estimate(seed):
    now, ahead = (
        sample_posterior(model_of(random_stock(seed) | {"report_years": years}), draws=1500).sample
        for years in ([], [1990, 2150])
    )
    assert ahead.log_evidence == pytest.approx(now.log_evidence, abs=1e-9)
    assert ahead.fault_shares == now.fault_shares
    for of in ("posterior", "prior"):
        later = ahead.statistics(of)
        for name, statistics in now.statistics(of).items():
            assert later[name] == pytest.approx(statistics, rel=1e-7, abs=1e-9), name


@pytest.mark.parametrize("seed", range(16))
def test_scaling_all_whales_scales_the_answer(seed):
    small, large = (
        evaluate(*prior_draws(random_stock(seed, scale), seed)) for scale in (10.0, 170.0)
    )
    assert np.array_equal(small.draws, large.draws)
    assert small.draws.size > 10
    assert large.log_likelihood == pytest.approx(small.log_likelihood - 3 * np.log(17), abs=1e-3)
    for name, values in small.quantities.items():
        if name != "q0":  # which keeps one whale back
            expected = values * (17 if name in WHALES else 1)
            near = 1e-5 * np.abs(expected).max()
            assert large.quantities[name] == pytest.approx(expected, abs=near), name


@pytest.mark.parametrize("seed", range(16))
def test_the_replacement_yield_holds_the_recruited_steady(seed):
    stock = random_stock(seed, noisy=False)
    model, solution = prior_draws(stock, seed)
    solution, found = solution.project(
        (output, YEAR) for output in ("replacement_yield", "recruited", "recruited_females")
    )
    draw = int(found.size("replacement_yield", YEAR).argmax())
    steady, recruited, females = (
        found.size(output, YEAR)[draw]
        for output in ("replacement_yield", "recruited", "recruited_females")
    )
    assert steady > 0
    taken = {"file": pd.DataFrame({"year": [YEAR], "catch": [steady]})}
    taken |= {} if np.isnan(females) else {"female_share": float(females / recruited)}
    past = stock["catches"] | {"last_year": YEAR - 1}
    again = model_of(stock | {"catches": {"past": past, "now": taken}, "report_years": [YEAR + 1]})
    values = {name: solution.take(np.array([draw])).values[name] for name in model.parameters}
    _, following = again.solve(values, 1).project([("recruited", YEAR + 1)])
    assert following.size("recruited", YEAR + 1)[0] == pytest.approx(recruited, rel=1e-5)


@pytest.mark.parametrize("seed", range(16))
def test_the_lowest_share_of_K_is_the_least_of_each_years_own(seed):
    stock = random_stock(seed)
    years = range(stock["model"].get("start_year", 1960), YEAR + 1)
    model, solution = prior_draws(stock | {"report_years": [2050]}, seed)
    found = evaluate(model, solution).quantities
    living, paths = solution.every_year(["1+"])
    shares = [
        paths.size("1+", year) / living.K / model.history.relative_capacity(living.values, year)
        for year in years
    ]
    assert found["min_depletion"] == pytest.approx(np.min(shares, axis=0))
    assert found["depletion"] == pytest.approx(shares[-1])
