"""A whole fit of MSYR to recruitment: the fit, its precision, and the checks on it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from rorqual.analyses.catch_at_age.method.msyr.bootstrap import bootstrap, residual_replicates
from rorqual.analyses.catch_at_age.method.msyr.fitting import Fit, fit
from rorqual.analyses.catch_at_age.method.msyr.model import Model
from rorqual.analyses.catch_at_age.method.msyr.quantities import Wanted
from rorqual.estimation.profiles import RISES
from rorqual.estimation.replicates import Workers
from rorqual.estimation.uncertainty import Effort, Precision, check_profiled, listed
from rorqual.kernels.arrays import Floats
from rorqual.runtime.progress import progress
from rorqual.spelling import Option

_WHY_IMPOSSIBLE = "had no ADAPT fit, or gave a stock that is impossible or dies out"
_UNDETERMINED = 3.0  # a standard error, as a multiple of the estimate


@dataclass(frozen=True, eq=False)
class Job:
    """With `from_adapt` (recruits by year and replicate, and mortalities), those are refitted."""

    model: Model
    mortality: float
    wanted: Wanted
    effort: Effort
    from_adapt: tuple[Floats, Floats] | None = None


@dataclass(frozen=True, eq=False)
class Analysis:
    job: Job
    fit: Fit
    statistics: dict[str, dict[str, float]]
    precision: Precision
    warnings: list[str]


def analyse(job: Job, workers: Workers) -> Analysis:
    effort, wanted = job.effort, job.wanted
    with progress("Fitting"):
        best = fit(job.model, job.mortality, effort.starts, effort.seed)
        estimates, errors = best.estimates(wanted), best.standard_errors(wanted)
    check_profiled(effort.profile, {name: se for name, se in errors.items() if se > 0})
    profiles = {}
    for name in effort.profile:
        with progress(f"Profile of {name}"):
            profiles[name] = best.profile(wanted, name)
    replicates = None
    if effort.bootstrap:
        series = job.from_adapt or residual_replicates(best, effort.bootstrap, effort.seed)
        replicates = bootstrap(best, wanted, *series, effort.seed, workers)
        lost = effort.bootstrap - replicates.requested
        replicates = replace(
            replicates, requested=effort.bootstrap, impossible=replicates.impossible + lost
        )
    precision = Precision(errors, profiles, replicates)
    warnings = [
        *_search_warnings(best, wanted, effort.starts),
        *_stock_warnings(best, estimates, errors),
        *precision.warnings(_WHY_IMPOSSIBLE),
    ]
    lowest = float(best.neg_log_liks[0])
    estimates |= {"sigma": best.sigma, "neg_log_lik": lowest, "twice_neg_log_lik": 2 * lowest}
    return Analysis(job, best, precision.statistics(estimates), precision, warnings)


def _search_warnings(best: Fit, wanted: Wanted, starts: int) -> Iterator[str]:
    if not best.converged:
        yield (
            "The fit did not converge, so no estimate here can be trusted. Run again with more "
            f"{Option('starts')} or fewer years of changing capacity, and check that the catches "
            "are in the units of the recruits."
        )
    elif best.reached[0] == 1:
        yield (
            f"Only one start (of {starts}) reached the best fit, so there may be a better one. Run "
            f"again with more {Option('starts')}."
        )
    if best.on_bound:
        yield (
            f"The fit ends on a bound for {listed(best.on_bound)}: the bound sets that value, not "
            "the data, and standard errors are only a rough guide. Widen the bound, or quote the "
            "result as conditional on it."
        )
    near = np.flatnonzero(best.neg_log_liks - best.neg_log_liks[0] < RISES[95]).tolist()
    rates = [best.estimates(wanted, minimum)["msyr_mature"] for minimum in near]
    if np.ptp(rates) > 0.02 * rates[0]:
        yield (
            "Other local minima fit almost as well, with MSYR on the mature component from "
            f"{min(rates):.2%} to {max(rates):.2%}. Quote a profile interval: "
            f"{Option('profile', 'msyr_mature')}."
        )


def _stock_warnings(
    best: Fit, estimates: dict[str, float], errors: dict[str, float]
) -> Iterator[str]:
    if np.isnan(best.trajectory()["n_1plus"]).any():
        yield (
            "The fitted stock dies out under the catches that follow the fitted years, so its "
            "later sizes are not given. Check those catches, or fit the later recruitments too."
        )
    if estimates["max_pregnancy"] > 1:
        yield (
            f"This MSYR needs {estimates['max_pregnancy']:.2f} calves a year from each mature "
            "female of a depleted stock, which no whale can bear. Check mortality and the age at "
            "first parturition, or lower the upper bound of MSYR."
        )
    searched = [name for name in errors if name.startswith(("msyr_", "k"))]
    if loose := [name for name in searched if errors[name] > _UNDETERMINED * estimates[name]]:
        yield (
            f"The recruitments say almost nothing about {listed(loose)}. Do not quote these; fit a "
            "longer series, or fewer changes in capacity."
        )
