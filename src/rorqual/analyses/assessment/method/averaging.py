"""Bayes factors among scenarios, and their average."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from rorqual.analyses.assessment.method.biology import AgeStructuredBiology
from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.method.single_estimates import Minimum, SingleEstimate
from rorqual.analyses.assessment.method.survey_series import SurveySeries
from rorqual.analyses.assessment.method.trajectories import Term
from rorqual.estimation.levels import LEVELS
from rorqual.estimation.sampling.weights import normalised, quantiles, resample
from rorqual.kernels.arrays import Floats, Integers

# The published rule scores a scenario by its mean likelihood over the posterior, not the prior.
Rule: TypeAlias = Literal["evidence", "zerbini-2019"]

DIFFERENT_DATA = "different data"
DIFFERENT_FREE_BIAS = "a free bias on different series"


class Member(NamedTuple):
    """One scenario's posterior, as its summary and equally weighted draws."""

    log_score: float
    log_score_mcse: float
    statistics: Mapping[str, Mapping[str, float]]
    draws: Mapping[str, Floats]


def why_incomparable(first: StockModel, second: StockModel) -> str | None:
    """None if the ratio of the two evidences is a Bayes factor.

    The observations must be the same, though their errors may be modelled differently. A free bias
    leaves an arbitrary constant in the evidence, which cancels only if both models have it.
    """

    def observed(model: StockModel) -> Counter[Hashable]:
        return Counter(one for term in model.data.values() for one in _observations(term))

    def free(model: StockModel) -> Counter[Hashable]:
        indices = (series for series in model.surveys.values() if series.bias == "free")
        return Counter(frozenset(_observations(series)) for series in indices)

    if observed(first) != observed(second):
        return DIFFERENT_DATA
    return DIFFERENT_FREE_BIAS if free(first) != free(second) else None


def _observations(term: Term) -> list[Hashable]:
    if isinstance(term, SurveySeries):
        return list(zip(term.years.tolist(), term.estimates.tolist(), strict=True))
    if isinstance(term, SingleEstimate):
        return [(type(term), frozenset(year for _, year in term.needs()), term.estimate)]
    if isinstance(term, Minimum):
        return [term] if term.animals else []
    return [id(term)]


def differently_defined(models: Sequence[StockModel]) -> set[str]:
    """The quantities whose name means one thing in some of the models and another in the rest."""

    def formula(model: StockModel) -> str:
        biology = model.biology
        return biology.growth_rate_formula if isinstance(biology, AgeStructuredBiology) else "true"

    status = {"abundance", "depletion", "mature_female_depletion", "abundance_over_msyl"}
    definitions: list[tuple[set[Hashable], set[str]]] = [
        ({model.year for model in models}, status | {"replacement_yield", "q0"}),
        ({model.biology.msyr_component for model in models}, {"msyr"}),
        ({model.biology.msyl_component for model in models}, {"msyl", "abundance_over_msyl"}),
        ({model.trend_years for model in models if model.trend_years}, {"trend"}),
        ({formula(model) for model in models}, {"max_growth_rate"}),
        ({model.first_year for model in models}, {"initial_depletion"}),
    ]
    return {name for meanings, names in definitions if len(meanings) > 1 for name in names}


def model_weights(members: Sequence[Member]) -> Floats:
    """The posterior probability of each scenario, all being equally likely beforehand."""
    return normalised(np.array([member.log_score for member in members]))


def averaged_statistics(members: Sequence[Member], name: str) -> dict[str, float]:
    """Those of the mixture of the posteriors. The error includes that of the weights."""
    weights = model_weights(members)
    means, errors = (
        np.array([member.statistics[name][statistic] for member in members])
        for statistic in ("mean", "mcse")
    )
    mean = float((weights * means).sum())
    from_weights = (means - mean) * [member.log_score_mcse for member in members]
    pool = np.concatenate([member.draws[name] for member in members])
    levels = quantiles(pool, _pool_weights(members, name), list(LEVELS.values())).tolist()
    return {
        "mean": mean,
        **dict(zip(LEVELS, levels, strict=True)),
        "mcse": float(np.sqrt((weights**2 * (errors**2 + from_weights**2)).sum())),
    }


def averaged_draws(members: Sequence[Member], count: int, rng: np.random.Generator) -> Integers:
    """Equally weighted places in the members' draws laid end to end, in random order."""
    return rng.permutation(resample(_pool_weights(members, "K"), count, rng))


def _pool_weights(members: Sequence[Member], name: str) -> Floats:
    sizes = [len(member.draws[name]) for member in members]
    return np.repeat(model_weights(members) / sizes, sizes)
