"""The quantities that an assessment reports, for each draw."""

import numpy as np

from rorqual.analyses.assessment.method.biology import AgeStructuredBiology
from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.method.solution import Solution
from rorqual.analyses.assessment.method.trajectories import Need, Trajectories
from rorqual.estimation.sampling.batches import Evaluation
from rorqual.kernels.arrays import Floats, PerDraw
from rorqual.population.age_structured import AgeStructured
from rorqual.population.components import Component, Output
from rorqual.population.logistic import Logistic

Q0_SHARE_OF_MSY = 0.9  # Wade & Givens (1997), as given by Punt & Butterworth (1999)

_CONVERSIONS: dict[str, Component] = {"1plus": "1+", "recruited": "recruited", "mature": "mature"}


def evaluate(
    model: StockModel,
    solution: Solution,
    *,
    with_quantities: bool = True,
    rng: np.random.Generator | None = None,
) -> Evaluation:
    """Project the draws from `model.solve` and weigh them against the data.

    `rng` draws each survey bias that the likelihood integrates out; without it they take their
    best values.
    """
    return evaluate_paths(model, solution, with_quantities, rng)[0]


def evaluate_paths(
    model: StockModel, solution: Solution, with_quantities: bool, rng: np.random.Generator | None
) -> tuple[Evaluation, Trajectories]:
    """Like `evaluate`, with the trajectories of the feasible draws."""
    solution, trajectories = solution.project(
        [*model.data_needs, *(_needs(model) if with_quantities else [])]
    )
    total = sum(model.log_likelihoods(trajectories).values(), np.zeros(len(solution)))
    quantities = _quantities(model, solution, trajectories, rng) if with_quantities else {}
    return Evaluation(solution.faults, solution.draws, total, quantities), trajectories


def converted_msy(solution: Solution) -> dict[str, Floats]:
    """MSYR and MSYL of age-structured stocks for harvest of each component, on that component.

    They are NaN for a draw whose yield rises all the way to a rate of one.
    """
    converted: dict[str, Floats] = {}
    if isinstance(solution.stocks, AgeStructured):
        for name, component in _CONVERSIONS.items():
            converted[f"msyr_{name}"], converted[f"msyl_{name}"] = solution.stocks.msy_on(
                component, component
            )
    return converted


def _needs(model: StockModel) -> list[Need]:
    outputs: list[Output] = ["1+", "replacement_yield", model.biology.msyl_component]
    outputs += ["mature_females"] if isinstance(model.biology, AgeStructuredBiology) else []
    years = [model.first_year, *model.report_years]
    if model.trend_years:
        years += range(model.trend_years[0], model.trend_years[1] + 1)
    needs: list[Need] = [(output, model.year) for output in outputs]
    dated = [model.year, *model.report_years]
    needs += [(output, year) for output in model.report_components.values() for year in dated]
    return needs + [("1+", year) for year in years]


def _quantities(
    model: StockModel,
    solution: Solution,
    trajectories: Trajectories,
    rng: np.random.Generator | None,
) -> dict[str, PerDraw]:
    stocks, biology, K = solution.stocks, model.biology, solution.K

    def unexploited(output: Output, year: int) -> Floats:
        share = trajectories.projection.share_of_K(output)
        return K * share * model.history.relative_capacity(solution.values, year)

    def depletion(output: Output, year: int) -> Floats:
        return trajectories.size(output, year) / unexploited(output, year)

    msy = stocks.msy_over_K * unexploited("1+", model.year)
    over_msyl = depletion(biology.msyl_component, model.year) / stocks.msyl
    replacement_yield = trajectories.size("replacement_yield", model.year)
    # A stock that is losing whales to an event has no MSY to spare, however near K it is.
    spares_msy = (over_msyl > 1) & (model.history.surviving(solution.values, model.year) == 1)
    within_surplus = np.clip(replacement_yield - 1, 0, Q0_SHARE_OF_MSY * msy)
    found: dict[str, PerDraw] = {
        "K": K,
        "abundance": trajectories.size("1+", model.year),
        "depletion": depletion("1+", model.year),
        "abundance_over_msyl": over_msyl,
        "msy": msy,
        "msyr": stocks.msyr,
        "msyl": stocks.msyl,
        "z": stocks.z,
        "replacement_yield": replacement_yield,
        "q0": np.where(spares_msy, Q0_SHARE_OF_MSY * msy, within_surplus),
        "min_abundance": trajectories.min_abundance,
        "min_depletion": trajectories.projection.lowest_depletion,
    }
    if isinstance(stocks, Logistic):
        found["max_growth_rate"] = stocks.growth_rate
    elif isinstance(stocks, AgeStructured) and isinstance(biology, AgeStructuredBiology):
        found["mature_female_depletion"] = depletion("mature_females", model.year)
        found["juvenile_survival"] = stocks.life.calf_survival
        found["max_pregnancy_rate"] = stocks.max_pregnancy
        found["max_realised_pregnancy_rate"] = trajectories.projection.highest_pregnancy
        found["resilience"] = stocks.resilience
        if "max_growth_rate" not in solution.values:
            found["max_growth_rate"] = stocks.max_growth_rate(biology.growth_rate_formula)
    if model.trend_years:
        found["trend"] = trajectories.trend("1+", *model.trend_years)
    if not model.starts_at_K:
        found["initial_depletion"] = depletion("1+", model.first_year)
    for year in model.report_years:
        found[f"abundance_{year}"] = trajectories.size("1+", year)
        found[f"depletion_{year}"] = depletion("1+", year)
    for name, output in model.report_components.items():
        for year in sorted({model.year, *model.report_years}):
            found[f"{name}_{year}"] = trajectories.size(output, year)
    for name, series in model.surveys.items():
        if series.integrates_bias:
            with np.errstate(divide="ignore", invalid="ignore"):
                mean, sd = series.log_bias(trajectories)
            mean = np.where(np.isfinite(mean), mean, 0)  # an empty component has no weight
            found[f"bias_{name}"] = np.exp(
                mean + (0 if rng is None else sd * rng.standard_normal(mean.size))
            )
            found[f"best_bias_{name}"] = np.exp(mean)
    return found | dict(solution.values)
