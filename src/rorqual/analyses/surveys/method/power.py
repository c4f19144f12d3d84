"""The chance of detecting a trend, and the years of surveys that it takes (Forney 1999)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from math import ceil

import numpy as np

from rorqual.analyses.surveys.method.ancova import Ancova, RateModels, without_year
from rorqual.analyses.surveys.method.simulated_surveys import Experiment, SurveyModel
from rorqual.analyses.surveys.method.strata import FEWEST_YEARS, Strata
from rorqual.kernels.arrays import Floats, Integers
from rorqual.runtime.parallel import run_batches
from rorqual.runtime.progress import progress

_SEARCH_GROWTH = 1.3
# With no counts there is no largest rate seen. This multiple of the largest one expected stands in.
_UNSEEN_RATE = 1000


@dataclass(frozen=True)
class Plan:
    """What to simulate. Changes are fractions a year, and levels are two-sided."""

    years: Integers
    changes: Sequence[float]
    levels: Sequence[float]
    target_power: float
    interval: int  # years between surveys in the search for the years needed
    max_years: int  # the longest span searched, from the first survey to the last
    max_rate: float | None  # None: the largest rate seen, raised by the trend


@dataclass(frozen=True)
class Assumptions:
    """`effects` add to the log of `rate`, by factor and class; a class not named adds nothing."""

    rate: float
    effects: Mapping[str, Mapping[str, float]]
    residual_sd: float


@dataclass(frozen=True)
class Detection:
    """Shares of the replicates. With no true change, `power` is the false-alarm rate."""

    power: dict[float, float]  # by level: significant, and of the right sign
    wrong_sign_probability: float  # whether significant or not
    median_change: float
    slope_sd: float
    redrawn: float
    max_rate: float


@dataclass(frozen=True)
class Search:
    """Regular surveys of growing number, for one change."""

    tried: dict[int, Detection]  # by number of surveys
    surveys_needed: dict[float, int | None]  # by level; None if `max_years` is not enough


@dataclass(frozen=True)
class PowerStudy:
    model: SurveyModel
    plan: Plan
    replicates: int
    no_change: Detection
    detections: dict[float, Detection]
    searches: dict[float, Search]

    def years_needed(self, change: float, level: float) -> int | None:
        """From the first survey to the last."""
        surveys = self.searches[change].surveys_needed[level]
        return None if surveys is None else (surveys - 1) * self.plan.interval

    def mcse(self, share: float) -> float:
        """The Monte Carlo error of a share of the replicates."""
        return float(np.sqrt(share * (1 - share) / self.replicates))


def fitted_model(strata: Strata, added_rate: float, threshold: float | None) -> SurveyModel:
    """The chosen factors, fitted without year."""
    models = RateModels(strata, added_rate)
    terms = without_year(models.choose(threshold)[0])
    fit = models.fit(terms)
    return SurveyModel.of(strata, terms, fit.fittedvalues, float(np.sqrt(fit.scale)), added_rate)


def detrended_model(strata: Strata, added_rate: float, ancova: Ancova) -> SurveyModel:
    """The rates of the middle of the surveys, and the scatter about their trend."""
    time = strata.year - np.average(strata.year, weights=strata.effort)
    level = ancova.fitted - ancova.slope.estimate * time
    return SurveyModel.of(strata, without_year(ancova.terms), level, ancova.residual_sd, added_rate)


def assumed_model(strata: Strata, added_rate: float, assumed: Assumptions) -> SurveyModel:
    """Every factor, with effects that are given rather than fitted."""
    fitted = np.full(strata.year.size, np.log(assumed.rate))
    for name, by_level in assumed.effects.items():
        factor = strata.factors[name]
        fitted += np.array([by_level.get(level, 0.0) for level in factor.categories])[factor.codes]
    model = SurveyModel.of(strata, strata.factor_terms, fitted, assumed.residual_sd, added_rate)
    return replace(model, largest_rate=_UNSEEN_RATE * float(np.exp(fitted.max())))


def study_power(
    model: SurveyModel, plan: Plan, *, replicates: int, seed: int, threads: int | None = None
) -> PowerStudy:
    """Simulate the planned years under each change and under none, then search for the years."""

    def simulate(years: Integers, change: float) -> Detection:
        experiment = Experiment(model, years, change, _max_rate(model, plan, years, change), seed)
        return detect(experiment, plan.levels, replicates, threads)

    def search(change: float) -> Search:
        tried: dict[int, Detection] = {}

        @cache
        def power(surveys: int) -> dict[float, float]:
            tried[surveys] = simulate(plan.interval * np.arange(surveys), change)
            return tried[surveys].power

        def needed(level: float) -> int | None:
            most = plan.max_years // plan.interval + 1
            too_few, enough = FEWEST_YEARS - 1, FEWEST_YEARS
            while power(enough)[level] < plan.target_power:
                if enough >= most:
                    return None
                too_few, enough = enough, min(ceil(enough * _SEARCH_GROWTH), most)
            while enough - too_few > 1:
                middle = (too_few + enough) // 2
                if power(middle)[level] < plan.target_power:
                    too_few = middle
                else:
                    enough = middle
            return enough

        surveys_needed = {level: needed(level) for level in plan.levels}
        return Search(dict(sorted(tried.items())), surveys_needed)

    detections, searches = {}, {}
    with progress("Simulating surveys", total=len(plan.changes)) as task:
        no_change = simulate(plan.years, 0.0)
        for change in plan.changes:
            detections[change], searches[change] = simulate(plan.years, change), search(change)
            task.advance()
    return PowerStudy(model, plan, replicates, no_change, detections, searches)


def detect(
    experiment: Experiment, levels: Sequence[float], replicates: int, threads: int | None = None
) -> Detection:
    """Run the experiment and count what the analysis of covariance finds."""
    numbers = range(ceil(replicates / experiment.batch_size))
    batches = list(run_batches(experiment, numbers, threads=threads))

    def gathered(name: str) -> Floats:
        return np.concatenate([batch[name] for batch in batches])[:replicates]

    slope, p = gathered("slope"), gathered("p")
    wrong = slope * experiment.change < 0
    return Detection(
        power={level: float(np.mean((p < level) & ~wrong)) for level in levels},
        wrong_sign_probability=float(wrong.mean()),
        median_change=float(np.expm1(np.median(slope))),
        slope_sd=float(slope.std()),
        redrawn=float(gathered("redrawn").mean()),
        max_rate=experiment.max_rate,
    )


def _max_rate(model: SurveyModel, plan: Plan, years: Integers, change: float) -> float:
    """By the trend simulated, so that listing another change leaves this one's power alone."""
    if plan.max_rate is not None:
        return plan.max_rate
    return model.largest_rate * float(((1 + change) ** (years - years.mean())).max())
