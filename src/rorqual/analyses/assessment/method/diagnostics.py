"""Reasons not to trust an assessment, as sentences that say what to do."""

from collections.abc import Iterator
from typing import Protocol, runtime_checkable

import numpy as np

from rorqual.analyses.assessment.method.biology import Range
from rorqual.analyses.assessment.method.posterior import Posterior
from rorqual.analyses.assessment.method.priors import Integers, Mixture, Prior, Uniform, support
from rorqual.analyses.assessment.method.trajectories import Trajectories
from rorqual.estimation.sampling.sample import Sample
from rorqual.estimation.sampling.weights import quantiles
from rorqual.kernels.arrays import Floats
from rorqual.population.faults import Fault
from rorqual.spelling import Option

FEW_EFFECTIVE_DRAWS = 400
HEAVY_WEIGHT = 0.01
POOR_FIT = 0.01  # posterior predictive p-value
MANY_ROOTLESS = 0.05  # share of the prior

# A bound cuts the posterior off when this much of it lies within a quarter of a standard deviation
# (as for a normal cut 1.4 sd from its mode), and that is this many times the prior's share.
_PILED_SHARE, _PILED_RATIO = 0.03, 2.5
_PRIOR_TAIL = 0.005


@runtime_checkable
class _Testable(Protocol):
    def p_value(self, model: Trajectories) -> Floats: ...


def fit_p_values(posterior: Posterior) -> dict[str, float]:
    """For each datum, the chance that the fitted model gives data that fit as badly."""
    model = posterior.model
    _, trajectories = posterior.solution.project(model.data_needs)
    testable = {name: term for name, term in model.data.items() if isinstance(term, _Testable)}
    return {name: float(term.p_value(trajectories).mean()) for name, term in testable.items()}


def warnings_for(posterior: Posterior) -> list[str]:
    model = posterior.model
    found = [*_misfits(posterior), *_weak_sample(posterior), *_root_trouble(posterior)]
    if not model.data:
        found.append(
            "There are no data, so the result only restates the priors. Add a survey estimate."
        )
    elif all(getattr(term, "bias", None) == "free" for term in model.data.values()):
        found.append(
            "The only data are indices, which give no number of whales, so the size of the stock "
            "may rest on its prior. Compare the two in the report, or add an absolute estimate."
        )
    if posterior.sample.ess() >= FEW_EFFECTIVE_DRAWS / 4:
        for name, prior in model.priors.items():
            found += _prior_trouble(name, prior, model.ranges[name], posterior.sample)
    return found


def _weak_sample(posterior: Posterior) -> Iterator[str]:
    sample, wanted = posterior.sample, posterior.wanted_ess
    remedy = (
        f"Raise {Option('ess')}."
        if wanted
        else f"Use {Option('ess')} in place of {Option('draws')}, or take more draws."
    )
    if wanted and sample.ess() < wanted * (1 - 1e-9):
        yield (
            f"Sampling stopped after {sample.draws:,} draws with an effective sample size of "
            f"{sample.ess():,.0f}, short of {wanted:,.0f}. The data single out a very thin part "
            "of the priors: narrow them, or put a prior on a recent abundance in place of K."
        )
    elif sample.ess() < FEW_EFFECTIVE_DRAWS:
        yield (
            f"The effective sample size is only {sample.ess():,.0f}; intervals need at least "
            f"{FEW_EFFECTIVE_DRAWS}. {remedy}"
        )
    elif sample.max_weight > HEAVY_WEIGHT:
        share = f"{sample.max_weight:.1%}"
        yield f"One draw carries {share} of the posterior, so its tails are rough. {remedy}"


def _root_trouble(posterior: Posterior) -> Iterator[str]:
    if posterior.several_roots:
        yield (
            f"In {posterior.several_roots:.1%} of the posterior draws checked, several starting "
            "sizes hit the abundance; the smallest was taken. Compare with a prior on K, or lower "
            "the growth rate."
        )
    rootless = posterior.sample.fault_shares.get(Fault.NO_ROOT, 0)
    if rootless > MANY_ROOTLESS:
        yield (
            f"For {rootless:.0%} of the prior no starting size hits the abundance, and those draws "
            "were dropped. Check that the priors on abundance, K and growth agree with each other."
        )


def _misfits(posterior: Posterior) -> Iterator[str]:
    model = posterior.model
    for name, p_value in fit_p_values(posterior).items():
        if p_value >= POOR_FIT:
            continue
        advice = "Check the data and the priors."
        if name in model.surveys and model.surveys[name].years.size > 2:
            advice = (
                "If the estimates scatter more than their CVs allow, give them an additional_cv."
            )
        if model.starts_at_K and model.surveys:
            advice = f"{_recent_start(posterior)} {advice}"
        chance = "p < 0.0001" if p_value < 1e-4 else f"p = {p_value:.2g}"
        yield (
            f'The model does not fit the data "{name}" ({chance}), so do not rely on this result. '
            + advice
        )


def _recent_start(posterior: Posterior) -> str:
    """The settings for a start at the first survey, scaled to the stock that was fitted."""
    model = posterior.model
    start = min(int(term.years.min()) for term in model.surveys.values())
    _, fitted = posterior.solution.project([("1+", start)])
    size = float(f"{np.median(fitted.sizes('1+', np.array([start]))):.1g}")
    prior = f"loguniform = [{max(size / 10, 1):.0f}, {size * 10:.0f}]"
    wanted = [] if "K" in model.parameters else [f"K = {{ {prior} }}"]
    # The late size of a stock that has levelled off says almost nothing about its starting size.
    if model.target is None or model.target.year != start:
        wanted.append(f"abundance = {{ {prior}, year = {start} }}")
    return (
        f"A stock at K in {model.first_year} may be unable to follow them under these catches: "
        f"try a recent start, such as model.start_year = {start}, with {' and '.join(wanted)} "
        "among the parameters."
    )


def _prior_trouble(name: str, prior: Prior, possible: Range, sample: Sample) -> Iterator[str]:
    if isinstance(prior, Integers | Mixture):
        return
    values, after, before = sample.values(name), sample.weights(), sample.weights("prior")
    spread = np.sqrt((after * (values - (after * values).sum()) ** 2).sum())
    for side, bound, limit in zip(("lower", "upper"), support(prior), possible, strict=True):
        near = np.abs(values - bound) < spread / 4
        is_chosen = abs(bound - limit) > 1e-9 if np.isfinite(bound) else False
        if is_chosen and after[near].sum() > max(_PILED_SHARE, _PILED_RATIO * before[near].sum()):
            yield (
                f"The {side} bound of the prior on {name} ({bound:g}) cuts off its posterior, so "
                "the result depends on that bound. Widen it unless it is well founded."
            )
            return
    (median,) = quantiles(values, after, [0.5])
    low, high = prior.ppf(np.array([_PRIOR_TAIL, 1 - _PRIOR_TAIL]))
    if not isinstance(prior, Uniform) and not low <= median <= high:
        yield (
            f"The posterior median of {name} ({median:.4g}) lies far out in the tail of its prior. "
            "The prior and the data disagree: check both."
        )
