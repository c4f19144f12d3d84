"""A whole ADAPT analysis: the fit, its precision, and the checks on it."""

from dataclasses import dataclass

import numpy as np

from rorqual.analyses.catch_at_age.method.adapt import diagnostics
from rorqual.analyses.catch_at_age.method.adapt.bootstrap import bootstrap
from rorqual.analyses.catch_at_age.method.adapt.fitting import Fit, fit
from rorqual.analyses.catch_at_age.method.adapt.model import Model
from rorqual.analyses.catch_at_age.method.adapt.quantities import Comparisons
from rorqual.analyses.catch_at_age.method.adapt.retrospective import Peel, mohns_rho, retrospective
from rorqual.estimation.least_squares import NoFit
from rorqual.estimation.replicates import Workers
from rorqual.estimation.uncertainty import Effort, Precision, check_profiled, listed
from rorqual.runtime.progress import progress
from rorqual.spelling import Option

_WHY_IMPOSSIBLE = (
    "had no answer, as when a sample holds no animal of an age that the tie needs (tied_periods = "
    "0 avoids that)"
)


@dataclass(frozen=True, eq=False)
class Job:
    model: Model
    comparisons: Comparisons
    effort: Effort
    ageing_error: float = 0.0
    retrospective: int = 0
    hold_mortality: bool = False


@dataclass(frozen=True, eq=False)
class Analysis:
    job: Job
    fit: Fit
    statistics: dict[str, dict[str, float]]
    precision: Precision
    peels: list[Peel]
    warnings: list[str]


def analyse(job: Job, workers: Workers, base: Model | None = None) -> Analysis:
    """The likelihood is compared with that of `base`, if their data are the same."""
    effort, comparisons = job.effort, job.comparisons
    with progress("Fitting"):
        best = fit(job.model, effort.starts, effort.seed)
        estimates, errors = best.estimates(comparisons), best.standard_errors(comparisons)
        warnings = diagnostics.warnings_for(best, effort.starts)
        excess = {} if base is None else _excess_over(base, best, effort)
    check_profiled(effort.profile, {name: se for name, se in errors.items() if se > 0})
    profiles = {}
    for name in effort.profile:
        with progress(f"Profile of {name}"):
            profiles[name] = best.profile(comparisons, name)
    replicates = None
    if effort.bootstrap:
        replicates = bootstrap(
            best, comparisons, effort.bootstrap, job.ageing_error, effort.seed, workers
        )
    elif job.ageing_error:
        warnings.append(
            f"Ageing error acts only in the bootstrap. Add {Option('bootstrap', 1000)} to see it."
        )
    peels = retrospective(best, job.retrospective, job.hold_mortality, effort)
    if peels:
        estimates |= {
            f"mohns_rho_{s}": mohns_rho(estimates, peels, s) for s in ("recruits", "total")
        }
    estimates |= {f"lambda_{name}": weight for name, weight in best.weights.items()}
    estimates |= {"chi_square": best.chi_square, "neg_log_lik": best.neg_log_lik} | excess
    precision = Precision(errors, profiles, replicates)
    warnings += precision.warnings(_WHY_IMPOSSIBLE) + _peel_warnings(peels)
    return Analysis(job, best, precision.statistics(estimates), precision, peels, warnings)


def _excess_over(base: Model, best: Fit, effort: Effort) -> dict[str, float]:
    if not base.data.has_observations_of(best.model.data):
        return {}
    try:
        other = fit(base, effort.starts, effort.seed)
    except NoFit:
        return {}
    if not (other.converged and np.allclose([*other.weights.values()], [*best.weights.values()])):
        return {}
    return {"neg_log_lik_minus_base": best.neg_log_lik - other.neg_log_lik}


def _peel_warnings(peels: list[Peel]) -> list[str]:
    found = []
    if failed := [str(peel.last_year) for peel in peels if not peel.converged]:
        found.append(
            f"The retrospective run to {listed(failed)} did not converge, and is left out of "
            "Mohn's rho. Drop fewer periods, or set hold_mortality = true."
        )
    found += [
        f"The retrospective run to {peel.last_year} ends on a bound for {listed(peel.on_bound)}. "
        "Read its difference from the full fit with that in mind."
        for peel in peels
        if peel.converged and peel.on_bound
    ]
    return found
