"""A whole fit: the maximum, its precision, and reasons not to trust them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rorqual.analyses.assessment.method.acceptance import Check, data_checks
from rorqual.analyses.assessment.method.misfit import Fitted
from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.method.model_doubts import unruly_dynamics
from rorqual.analyses.hitter_fitter.method.bootstrap import bootstrap
from rorqual.analyses.hitter_fitter.method.maximum import SAME_FIT, Maximum, maximise, refined
from rorqual.analyses.hitter_fitter.method.profiles import StockProfile, profiles
from rorqual.estimation.profiles import RISES, Profile
from rorqual.estimation.replicates import Workers
from rorqual.estimation.uncertainty import Effort, Precision, check_profiled, listed
from rorqual.runtime.progress import progress
from rorqual.spelling import Option

USUAL_STARTS = 20
USUALLY_PROFILED = ("K", "abundance", "depletion", "msyr", "replacement_yield")

_MOST_REFITS = 3
_APART = 0.05  # of the range of a parameter, for equally good fits


@dataclass(frozen=True, eq=False)
class Fit:
    maximum: Maximum
    precision: Precision
    effort: Effort
    profiles: Mapping[str, StockProfile]

    @cached_property
    def fitted(self) -> Fitted:
        model = self.maximum.model
        outputs = dict.fromkeys(["1+", *(output for output, _ in model.data_needs)])
        return Fitted(model, self.maximum.solution.every_year(outputs)[1])

    @cached_property
    def checks(self) -> list[Check]:
        return data_checks(self.fitted, with_process_error=False)

    @property
    def warnings(self) -> list[str]:
        replicates = self.precision.replicates
        return [
            *(warning for check in self.checks for warning in check.warnings),
            *unruly_dynamics(self.maximum.model, self.maximum.solution),
            *_search_trouble(self.maximum),
            *_bound_trouble(self.maximum),
            *_profile_trouble(self.precision.profiles),
            *([] if replicates is None else replicates.warnings("had no possible stock")),
        ]


def fit_stock(model: StockModel, estimated: Sequence[str], effort: Effort, workers: Workers) -> Fit:
    """An `InputError` explains a model that cannot be fitted, without naming its file."""
    with progress("Searching"):
        maximum = maximise(model, estimated, effort.starts, effort.seed)
    if effort.profile != USUALLY_PROFILED:
        check_profiled(effort.profile, maximum.estimates)
    maximum, profiled = profile_and_improve(maximum, effort.profile)
    replicates = None
    if effort.bootstrap:
        replicates = bootstrap(maximum, effort.bootstrap, effort.seed, workers)
    return Fit(maximum, Precision({}, dict(profiled), replicates), effort, profiled)


def profile_and_improve(
    maximum: Maximum, names: Sequence[str]
) -> tuple[Maximum, dict[str, StockProfile]]:
    """Profile those names that the fit can change, and fit again from any better point met."""
    names = [name for name in dict.fromkeys(names) if name in maximum.estimates]
    found, better = profiles(maximum, names) if names else ({}, None)
    for _ in range(_MOST_REFITS):
        if better is not None:
            maximum = refined(maximum, better)
            found, better = profiles(maximum, names)
    return maximum, found


def _profile_trouble(found: Mapping[str, Profile]) -> Iterator[str]:
    open_ends = []
    for name, profile in found.items():
        for side, narrow, wide in zip(
            ("lower", "upper"), profile.intervals[90], profile.intervals[95], strict=True
        ):
            if wide.is_open:
                open_ends.append(
                    f"the {side} end for {name}" + " (95% only)" * (not narrow.is_open)
                )
    if open_ends:
        yield (
            "Some profile intervals stop at a bound, on a parameter or on what the biology allows, "
            f"so the data do not set them: {'; '.join(open_ends)}. Quote those ends as open."
        )
    if rough := [name for name, x in found.items() if not x.converged or x.rises.min() < -0.01]:
        yield (
            f"The profile of {listed(rough)} did not converge, so its intervals may be too narrow. "
            f"Estimate fewer parameters, or compare with {Option('bootstrap', 1000)}."
        )


def _search_trouble(fit: Maximum) -> Iterator[str]:
    searched, space = fit.starts.values.size, fit.surface.space
    if not fit.converged:
        yield (
            "The search did not converge, so these may not be the maximum-likelihood estimates. "
            f"Estimate fewer parameters, narrow their bounds, or use more {Option('starts')}."
        )
    elif fit.agreeing == 1:
        tried = f"Only 1 of {searched} searches reached" if searched > 1 else "One search gave"
        yield f"{tried} this fit, so a better one may exist. Use more {Option('starts')}."
    spans = np.ptp(fit.starts.points[: fit.agreeing], axis=0)
    if undetermined := [
        name for name, span in zip(space.names, spans, strict=True) if span > _APART
    ]:
        yield (
            f"The data do not determine {listed(undetermined)}: quite different values fit equally "
            f"well (within {SAME_FIT:g} in −ln L), and one set is shown. Estimate fewer "
            "parameters, or use `rorqual assess`."
        )
    elif len(rivals := fit.other_optima(RISES[95], 1)):
        values = [f"{name} = {value[0]:,.5g}" for name, value in space.values(rivals).items()]
        yield (
            f"A second optimum, at {listed(values)}, fits nearly as well. Intervals span both, and "
            "may include values between them that fit badly: see the profiles."
        )
    if len(fit.roots) > 1:
        yield (
            f"At the estimate, {len(fit.roots)} starting sizes hit the abundance; the smallest was "
            "taken. `rorqual hit` shows them all, and a fit with a prior on K searches them all."
        )


def _bound_trouble(fit: Maximum) -> Iterator[str]:
    for name, side, reason in fit.bounds:
        where = f"The estimate of {name} ({round(fit.estimates[name], 8):,.6g})"
        if reason is None:
            yield (
                f"{where} is on the {side} bound of its search, so the data did not set it, and "
                "intervals are only rough. Widen its prior unless that bound is well founded."
            )
        else:
            yield (
                f"{where} is as {'low' if side == 'lower' else 'high'} as the other parameters "
                f"allow: beyond it, {reason}. So the data did not set it, and intervals are only "
                f"rough. Check the parameters held, or free some with {Option('estimate')}."
            )
