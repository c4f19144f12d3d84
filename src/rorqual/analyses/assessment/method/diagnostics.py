"""Reasons not to trust an assessment, as checks whose warnings say what to do."""

from collections.abc import Iterator
from math import log

import numpy as np

from rorqual.analyses.assessment.method.acceptance import Check, data_checks
from rorqual.analyses.assessment.method.biology import Range
from rorqual.analyses.assessment.method.learning import moments
from rorqual.analyses.assessment.method.misfit import Fitted
from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.method.model_doubts import model_checks
from rorqual.analyses.assessment.method.posterior import Posterior
from rorqual.analyses.assessment.method.priors import Integers, Mixture, Prior, Uniform, support
from rorqual.analyses.assessment.method.single_estimates import ParameterEstimate
from rorqual.doubts import Doubt, Remedy
from rorqual.estimation.sampling.sample import Sample
from rorqual.estimation.sampling.weights import quantiles
from rorqual.population.faults import Fault
from rorqual.spelling import Key, Option

FEW_EFFECTIVE_DRAWS = 400
HEAVY_WEIGHT = 0.01
MANY_ROOTLESS = 0.05  # share of the prior

# A bound cuts the posterior off when this much of it lies within a quarter of a standard deviation
# (as for a normal cut 1.4 sd from its mode), and that is this many times the prior's share.
_PILED_SHARE, _PILED_RATIO = 0.03, 2.5
_PRIOR_TAIL = 0.005
# A prior repeats an estimate if it is centred this near, and is less than this many times as wide.
_SAME_CENTRE, _SAME_WIDTH = 0.15, 2.0  # in the estimate's standard errors
_ONE_SD = np.array([0.158655, 0.5, 0.841345])


def warnings_for(posterior: Posterior) -> list[str]:
    model = posterior.model
    _, trajectories = posterior.solution.every_year({"1+", *(one for one, _ in model.data_needs)})
    checks = checks_for(posterior, Fitted(model, trajectories))
    return [warning for check in checks for warning in check.warnings]


def checks_for(posterior: Posterior, fitted: Fitted, taught: str = "") -> list[Check]:
    """The checks of every assessment, the gravest first. `taught` says what the data moved."""
    sample = posterior.sample
    drawn = f"{sample.ess():,.0f} effective draws"
    checks = [
        *data_checks(fitted),
        *model_checks(posterior, fitted.trajectories),
        *_prior_checks(posterior, taught),
        Check.of("Sample size", _weak_sample(posterior), f"{drawn}.", f"Too rough: {drawn}."),
    ]
    if posterior.model.target:
        passed, failed = "Each draw has one starting size.", "Some draws have several, or none."
        checks.append(Check.of("Starting size", _root_trouble(posterior), passed, failed))
    return checks


def _prior_checks(posterior: Posterior, taught: str) -> Iterator[Check]:
    model, sample = posterior.model, posterior.sample
    smooth = {n: one for n, one in model.priors.items() if not isinstance(one, Integers | Mixture)}
    repeated = list(_repeated_estimates(model))
    if not model.priors or sample.ess() < FEW_EFFECTIVE_DRAWS / 4:
        why = "Too few effective draws." if model.priors else "Every parameter is fixed."
        yield Check("Bounds of the priors", "not testable", why)
        yield Check("Prior against posterior", "not testable", why, warnings=repeated)
        return
    cut = {
        name: doubt
        for name, prior in smooth.items()
        if (doubt := _cut_off(model, name, prior, model.ranges[name], sample))
    }
    far = {
        name: warning
        for name, prior in smooth.items()
        if name not in cut and (warning := _in_the_tail(name, prior, sample))
    }
    yield Check.of(
        "Bounds of the priors",
        cut.values(),
        "No bound cuts a posterior off.",
        f"A bound cuts off {', '.join(cut)}.",
        "priors",
    )
    yield Check.of(
        "Prior against posterior",
        [*repeated, *far.values()],
        f"No prior is at odds with the data. {taught}".strip(),
        f"The data contradict the prior on {', '.join(far)}."
        if far
        else "A prior repeats a datum.",
        "priors",
    )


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


def _cut_off(
    model: StockModel, name: str, prior: Prior, possible: Range, sample: Sample
) -> Doubt | None:
    values, after, before = sample.values(name), sample.weights(), sample.weights("prior")
    _, spread = moments(values, after)
    for side, bound, limit in zip(("lower", "upper"), support(prior), possible, strict=True):
        near = np.abs(values - bound) < spread / 4
        is_chosen = abs(bound - limit) > 1e-9 if np.isfinite(bound) else False
        if is_chosen and after[near].sum() > max(_PILED_SHARE, _PILED_RATIO * before[near].sum()):
            return Doubt(
                f"The {side} bound of the prior on {name} ({bound:g}) cuts off its posterior, so "
                "the result depends on that bound. Widen it unless it is well founded.",
                _widened(model, name, prior, side),
            )
    return None


def _widened(model: StockModel, name: str, prior: Prior, side: str) -> list[Remedy]:
    """Only a prior on the size of the stock can be widened without knowing the animal."""
    target = model.target if model.target and model.target.parameter == name else None
    if not isinstance(prior, Uniform) or not (target or name == "K"):
        return []
    bounds = [prior.low / 5, prior.high] if side == "lower" else [prior.low, prior.high * 5]
    wider = {type(prior).__name__.lower(): bounds}
    return [
        Remedy("wider-prior", (_scale_key(model, wider) if target else Key("parameters.K", wider),))
    ]


def _scale_key(model: StockModel, prior: dict[str, list[float]]) -> Key:
    assert model.target is not None
    year, component = model.target
    counted = {} if component == "1+" else {"component": component}
    return Key("parameters.abundance", {**prior, "year": year, **counted})


def _in_the_tail(name: str, prior: Prior, sample: Sample) -> str | None:
    if isinstance(prior, Uniform):
        return None
    (median,) = quantiles(sample.values(name), sample.weights(), [0.5])
    low, high = prior.ppf(np.array([_PRIOR_TAIL, 1 - _PRIOR_TAIL]))
    if low <= median <= high:
        return None
    return (
        f"The posterior median of {name} ({median:.4g}) lies far out in the tail of its prior. "
        "The prior and the data disagree: check both."
    )


def _repeated_estimates(model: StockModel) -> Iterator[Doubt]:
    """Data that were also made into a prior, and so count twice."""

    def repeats(parameter: str, estimate: float, error: float) -> bool:
        prior = model.priors.get(parameter)
        if prior is None or isinstance(prior, Uniform | Integers):
            return False
        low, median, high = prior.ppf(_ONE_SD)
        if min(low, estimate) <= 0:
            return False
        off, width = log(estimate / median), log(high / low) / 2
        # The estimate may have been taken for the median of a lognormal prior, or for its mean.
        centred = min(abs(off), abs(off - width**2 / 2)) < _SAME_CENTRE * error
        return centred and width < _SAME_WIDTH * error

    twice = "so it counts twice and the intervals are too narrow."
    for name, term in model.data.items():
        if isinstance(term, ParameterEstimate) and repeats(
            term.parameter, term.estimate, term.scale / max(term.estimate, 1e-9)
        ):
            yield Doubt(
                f'The prior on {term.parameter} repeats the estimate "{name}", {twice} Unless it '
                "comes from other data, widen the prior or drop the estimate.",
                [Remedy("counted-once", drop=(f"data.{name}",))],
                place=f"parameters.{term.parameter}",
            )
    target = model.target
    for name, series in model.surveys.items() if target else ():
        assert target is not None
        errors = series.sd / (series.estimates if series.distribution == "normal" else 1)
        for year, estimate, error in zip(series.years, series.estimates, errors, strict=True):
            if abs(year - target.year) <= 1 and repeats(target.parameter, estimate, error):
                size = float(f"{estimate:.1g}")
                wide = _scale_key(
                    model, {"loguniform": [round(max(size / 10, 1)), round(size * 10)]}
                )
                yield Doubt(
                    f"The prior on the abundance in {target.year} repeats the estimate of "
                    f'{estimate:,.0f} in "{name}", {twice} Unless it comes from other data, make '
                    f"it wide: {wide}.",
                    [Remedy("counted-once", (wide,))],
                    place="parameters.abundance",
                )
