"""`fit`: maximum-likelihood estimates for a stock."""

from collections.abc import Sequence

from rorqual import size_limits
from rorqual.analyses.assessment.inputs.reading import Stock, read_stock
from rorqual.analyses.assessment.inputs.upsets import refuse_process_error
from rorqual.analyses.assessment.method.simulated_data import check_simulable
from rorqual.analyses.assessment.report.result import AsRead
from rorqual.analyses.hitter_fitter.method.analysis import USUAL_STARTS, USUALLY_PROFILED, fit_stock
from rorqual.analyses.hitter_fitter.method.maximum import check_fittable
from rorqual.analyses.hitter_fitter.method.space import check_estimated, usually_estimated
from rorqual.analyses.hitter_fitter.report.fit import fit_result
from rorqual.analyses.running import run_scenarios
from rorqual.estimation.replicates import Workers
from rorqual.estimation.uncertainty import Effort
from rorqual.results.result import Result
from rorqual.runtime.parallel import Scheduler, check_count
from rorqual.settings.reading import Scenario, SettingsSource
from rorqual.settings.schema import names_in


def fit(
    stock: SettingsSource,
    *,
    scenario: str | None = None,
    all_scenarios: bool = False,
    estimate: str | Sequence[str] | None = None,
    profile: str | Sequence[str] | None = None,
    bootstrap: int | None = None,
    starts: int | None = None,
    seed: int = 1,
    threads: int | None = None,
    scheduler: Scheduler = None,
) -> Result:
    """Fit a stock by maximum likelihood, with profile intervals and a parametric bootstrap.

    A prior gives only the bounds of a parameter that is estimated. The other parameters that have
    priors are held at the medians of their feasible priors.

    Parameters
    ----------
    stock
        The stock file. In Python, also a dict of the same shape, as for `assess`.
    scenario
        Run this scenario of the file, not the reference.
    all_scenarios
        Run every scenario, and compare them.
    estimate
        All the parameters to estimate. By default, those of scale and productivity, and any that
        belong to particular data, such as an additional CV.
    profile
        The quantities to profile, or none if none is named. By default, K, abundance, depletion,
        msyr and replacement_yield.
    bootstrap
        Refit to this many data sets simulated from the fit, such as 1000.
    starts
        Search from this many starts. By default, 20.
    seed
        The same seed gives the same numbers, on any threads or workers.
    threads
        How many threads to use. By default, one a core.
    scheduler
        Run on the Dask scheduler at this address, not on threads. In Python, also a Dask client.

    Returns
    -------
    Result
        `summary["estimates"]` has each quantity's estimate and intervals. The tables are
        "trajectory", "fit", "expected", "residual_tests", "starts" and, when worked out,
        "profiles", "profiles_by_data" and "bootstrap".
    """
    estimated = None if estimate is None else names_in("estimate", estimate)
    profiled = None if profile is None else names_in("profile", profile)
    effort = Effort(
        check_count(
            "starts", USUAL_STARTS if starts is None else starts, most=size_limits.MAX_STARTS
        ),
        check_count(
            "bootstrap", 0 if bootstrap is None else bootstrap, least=0, most=size_limits.MAX_REFITS
        ),
        USUALLY_PROFILED if profiled is None else tuple(profiled),
        seed,
    )

    def read(each: Scenario) -> tuple[Stock, list[str]]:
        found = read_stock(each)
        refuse_process_error(each, found.model)
        with each.blamed():
            model = found.model
            names = (
                usually_estimated(model) if estimated is None else check_estimated(model, estimated)
            )
            check_fittable(model, names)
            if effort.bootstrap:
                check_simulable(model.data)
        return found, names

    def analyse(inputs: tuple[Stock, list[str]]) -> Result:
        found, names = inputs
        with found.scenario.blamed():
            fitted = fit_stock(found.model, names, effort, Workers(threads, scheduler))
        as_read = AsRead(found.inputs, found.overviews, found.notes, found.warnings)
        return fit_result(found.model, fitted, as_read)

    options = {"estimate": estimated, "profile": profiled, "bootstrap": bootstrap, "starts": starts}
    return run_scenarios(
        stock,
        read,
        analyse,
        scenario=scenario,
        all_scenarios=all_scenarios,
        options={**options, "seed": seed, "threads": threads},
    )
