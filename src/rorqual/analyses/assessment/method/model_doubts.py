"""Doubts about what the model does: dying out, swinging, overshooting, outgrowing whales."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from rorqual.analyses.assessment.method.acceptance import Check
from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.method.posterior import Posterior
from rorqual.analyses.assessment.method.remedies import datum_key
from rorqual.analyses.assessment.method.solution import Solution
from rorqual.analyses.assessment.method.trajectories import Trajectories
from rorqual.doubts import Doubt, Remedy
from rorqual.population.faults import Fault
from rorqual.population.herd_kernel import CRASH
from rorqual.population.logistic import Logistic
from rorqual.population.noise import Noise
from rorqual.population.projection import Record
from rorqual.population.stability import never_settles
from rorqual.spelling import Key

_WORTH_TELLING, _MANY = 0.01, 0.05  # shares of the draws
_DRAWS_TRIED = 400
_FASTEST_GROWTH, _MARGIN = 0.15, 0.05  # a year, beyond which only survey error explains a rise
_ADDITIONAL_CV = {"uniform": [0, 0.35]}


def chances_of_dying_out(posterior: Posterior) -> dict[int, float]:
    """By the start of each year reported that follows the last known one."""
    model, sample = posterior.model, posterior.sample
    return {
        year: min(float(sample.weights()[sample.values(f"abundance_{year}") == 0].sum()), 1.0)
        for year in model.report_years
        if year > model.last_known_year
    }


def model_checks(posterior: Posterior, paths: Trajectories) -> Iterator[Check]:
    """`paths` are those of the posterior's equally weighted draws, in every year."""
    model, solution = posterior.model, posterior.solution
    solution = solution.take(np.arange(min(len(solution), _DRAWS_TRIED)))
    dropped = posterior.sample.fault_shares.get(Fault.OVERSHOT, 0.0)
    yield Check.of(
        "Behaviour near K",
        unruly_dynamics(model, solution, dropped),
        "Left alone, the stock settles at K.",
        "The model swings about K, or overshoots it.",
    )
    if model.noisy[0]:
        yield Check.of(
            "Process error",
            _outgrowing(posterior, paths),
            "It does not stand in for survey error."
            if _series_without_extra_cv(model)
            else "Survey error is allowed for beside it.",
            "It grows the stock faster than whales can breed.",
            "deviations",
        )
    if chances := chances_of_dying_out(posterior):
        year, chance = max(chances.items())
        told = f"{chance:.0%}" if chance < 0.995 else "over 99%"
        warning = (
            f"The stock has died out by {year} with a probability of {told}, under what the file "
            f"assumes from {model.last_known_year} on. Those draws count as zero in the later "
            "years, and change no estimate of today's stock."
        )
        yield Check.of(
            "Later years",
            [warning] * (chance >= _WORTH_TELLING),
            f"The probability of dying out by {year} is under 1%.",
            f"The probability of dying out by {year} is {told}.",
            "trajectory",
        )


def unruly_dynamics(model: StockModel, solution: Solution, dropped: float = 0.0) -> Iterator[Doubt]:
    """`dropped` is the share of the prior that was lost to overshoot before the last known year."""
    shape = "z" if "z" in model.parameters else "msyl"
    drop = ("parameters.z",) * (shape == "z")
    remedies = [Remedy("lower-msyl", (Key("parameters.msyl", 0.6),), drop)]
    remedies *= bool(np.max(solution.stocks.msyl) > 0.601)
    place = f"parameters.{shape}"
    if (swinging := float(never_settles(solution.stocks).mean())) >= _MANY:
        yield Doubt(
            f"{_in_share(swinging)} dependence is so strong that the stock would never "
            "settle at K: it swings for ever without a catch, and its yields mean little. Lower "
            f"{shape} or the growth rate.",
            remedies,
            place,
        )
    can_overshoot = model.capacity or model.noisy[0]
    if not (can_overshoot and isinstance(solution.stocks, Logistic)):
        return
    crashing = _share_that_crashes(model, solution)
    # Under noise the prior is no guide, since the data may rule out its wildest part anyway.
    if max(crashing, 0 if model.noisy[0] else dropped) < _MANY:
        return
    cause = "Process error lifts the stock" if model.noisy[0] else "The fall in K leaves the stock"
    effects = [f"in {crashing:.0%} of the draws one step throws it below {CRASH:.0%} of K"]
    effects *= len(solution) > 1 and crashing >= _WORTH_TELLING
    if dropped >= _WORTH_TELLING:
        effects.append(f"{dropped:.0%} of the prior was lost that way, which favours slow growth")
    fix = "narrow the prior on the process error" if model.noisy[0] else "let K fall more slowly"
    yield Doubt(
        f"{cause} so far above K that the logistic equation overshoots, even with no catch: "
        f"{', and '.join(effects) or f'one step throws it below {CRASH:.0%} of K'}. Lower "
        f"{shape}, {fix}, or use the age-structured model.",
        remedies,
        place,
    )


def _in_share(share: float) -> str:
    return "Density" if share == 1 else f"In {share:.0%} of the cases, density"


def _share_that_crashes(model: StockModel, solution: Solution) -> float:
    """With new deviations, since those that were fitted are the ones that did not crash."""
    if model.noisy[0]:
        keys = np.arange(len(solution), dtype=np.float64)
        fresh = Noise.drawn(keys, len(model.years), solution.values["process_sd"], None)
        solution = replace(solution, noise=fresh)
    found = solution.stocks.project(
        solution.K, solution.forcing(), Record([], len(model.years) - 1), start=solution.start
    )
    return float((found.lowest_landing < CRASH).mean())


def _series_without_extra_cv(model: StockModel) -> list[str]:
    return [
        name
        for name, series in model.surveys.items()
        if series.years.size > 1 and not series.additional_cv and series.component != "calves"
    ]


def _outgrowing(posterior: Posterior, paths: Trajectories) -> Iterator[Doubt]:
    model = posterior.model
    if not (names := _series_without_extra_cv(model)):
        return
    years = range(
        min(int(model.surveys[name].years.min()) for name in names),
        max(int(model.surveys[name].years.max()) for name in names) + 1,
    )
    sizes = paths.sizes("1+", years)
    rises = np.median(sizes[1:] / sizes[:-1], axis=1) - 1
    fastest = np.median(posterior.resample["max_growth_rate"]) + _MARGIN
    if rises.max(initial=0) <= max(_FASTEST_GROWTH, fastest):
        return
    keys = tuple(
        Key(datum_key(name, "additional_cv"), _ADDITIONAL_CV)
        for name in names
        if model.surveys[name].distribution == "lognormal"
    )
    advice = " and ".join(map(str, keys)) or "the surveys lognormal errors and an additional_cv"
    yield Doubt(
        f"The fitted stock grows by {rises.max():.0%} in {years[int(rises.argmax())]}, faster than "
        "whales can breed, so process error is standing in for error in the surveys. Keep it, and "
        f"also give {advice}.",
        [Remedy("process-error-and-extra-cv", keys)] * bool(keys),
        place="parameters.process_sd",
    )
