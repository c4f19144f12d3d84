"""`simulate`: how well estimators recover a known truth."""

import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, get_args

from rorqual import size_limits
from rorqual.analyses.assessment.inputs.reading import Stock, read_stock
from rorqual.analyses.assessment.inputs.upsets import refuse_process_error
from rorqual.analyses.assessment.method.simulated_data import check_simulable
from rorqual.analyses.assessment.report.result import AsRead
from rorqual.analyses.catch_at_age.further_sampling import further_sampling
from rorqual.analyses.catch_at_age.inputs.future import read_future
from rorqual.analyses.catch_at_age.inputs.shared import Asked
from rorqual.analyses.catch_at_age.inputs.vpa import read_vpa
from rorqual.analyses.hitter_fitter.method.maximum import check_fittable
from rorqual.analyses.hitter_fitter.method.space import usually_estimated
from rorqual.analyses.running import in_scenario, run_scenarios
from rorqual.analyses.simulation.method.refits import (
    Design,
    Method,
    check_estimator,
    run_simulation,
)
from rorqual.analyses.simulation.method.truths import Source
from rorqual.analyses.simulation.report.result import simulation_result
from rorqual.errors import InputError
from rorqual.estimation.replicates import Workers
from rorqual.results.provenance import describe_run
from rorqual.results.result import Result
from rorqual.runtime.parallel import Scheduler, check_count
from rorqual.settings.reading import Scenario, Settings, SettingsSource, read_settings
from rorqual.settings.scenarios import REFERENCE
from rorqual.settings.schema import names_in, shown
from rorqual.spelling import Option

_USUAL_ESS, _LEAST_ESS = 1000, 100


def simulate(
    stock: SettingsSource,
    *,
    scenario: str | None = None,
    all_scenarios: bool = False,
    truth: Literal["prior", "posterior", "fit"] = "prior",
    estimators: str | Sequence[str] | None = None,
    method: Literal["assess", "fit"] = "assess",
    replicates: int = 100,
    ess: int | None = None,
    seed: int = 1,
    threads: int | None = None,
    scheduler: Scheduler = None,
    checkpoint: str | os.PathLike[str] | None = None,
) -> Result:
    """Make data from a known truth, refit them, and measure bias, error and interval coverage.

    Given a file for `vpa` with a [future] table, measure what those further years of sampling
    would gain.

    An interrupted run resumes when the same command is given again. In Python, that needs
    `checkpoint`.

    Parameters
    ----------
    stock
        The stock file, or a file for `vpa`. In Python, also a dict of the same shape.
    scenario
        The scenario that makes the truth and its data, in place of the reference. In a file for
        `vpa` it is the estimator, and its `future.truth` may name another as the truth.
    all_scenarios
        Let each scenario in turn make the truth, and compare them.
    truth
        Draw each true stock from the prior or the posterior, or fix it at the best fit. Parameters
        that the scenario fixes are fixed in any case.
    estimators
        The scenarios that refit the data. By default, the one that made them.
    method
        The command whose estimates and intervals are tested.
    replicates
        How many data sets to make.
    ess
        The effective sample size of each assessment. By default, 1,000.
    seed
        The same seed gives the same numbers, on any threads or workers.
    threads
        How many threads to use. By default, one a core.
    scheduler
        Run on the Dask scheduler at this address, not on threads. In Python, also a Dask client.
    checkpoint
        A folder that keeps finished batches, so that the same call resumes after an interruption.
        Nothing else is written.

    Returns
    -------
    Result
        `summary["estimators"]` has the statistics of each, and `summary["estimates"]` those of
        the first. The tables are "performance" and "replicates".
    """
    _check_choice("truth", truth, get_args(Source))
    _check_choice("method", method, get_args(Method))
    if ess is not None and method == "fit":
        raise InputError(
            f"{Option('ess')} has no effect with {Option('method', 'fit')}. Leave it out.",
            setting="ess",
        )
    count = check_count("replicates", replicates, least=2, most=size_limits.MAX_REFITS)
    size = check_count(
        "ess", _USUAL_ESS if ess is None else ess, least=_LEAST_ESS, most=size_limits.MAX_ESS
    )
    names = None if estimators is None else names_in("estimators", estimators) or None
    file = read_settings(stock)
    if "blocks" in file.scenario(scenario).values:
        given = {
            "truth": truth != "prior",
            "estimators": names,
            "method": method != "assess",
            "ess": ess,
        }
        for option in filter(given.get, given):
            raise InputError(
                f"{Option(option)} has no effect on a file for `vpa`, whose scenario is the "
                "estimator, and whose future.truth names the truth. Leave it out.",
                setting=option,
            )
        workers = Workers(threads, scheduler)
        result = run_scenarios(
            stock,
            lambda each: read_future(file, each, seed),
            lambda inputs: further_sampling(inputs, count, workers, checkpoint),
            scenario=scenario,
            all_scenarios=all_scenarios,
            options={"replicates": count, "seed": seed, "threads": threads},
        )
        for each in result.scenarios.values() or [result]:
            if name := each.summary["future"]["truth"]:
                _record_scenarios(each, file, [name], lambda one: read_vpa(one, Asked(), 0))
        return result
    others = {name: in_scenario(name, read_stock, file.scenario(name)) for name in names or ()}

    def read(each: Scenario) -> tuple[Stock, Design]:
        found = read_stock(each)
        for one in [found] * (truth == "fit") + [*(others.values() or [found])] * (method == "fit"):
            refuse_process_error(one.scenario, one.model)
        with each.blamed():
            check_simulable(found.model.data)
            if truth == "fit":
                check_fittable(found.model, usually_estimated(found.model))
        for estimator in others.values() or [found]:
            with estimator.scenario.blamed():
                check_estimator(found.model, estimator.model, method)
        models = {name: one.model for name, one in (others or {each.name: found}).items()}
        return found, Design(found.model, truth, models, method, count, size, seed)

    def analyse(inputs: tuple[Stock, Design]) -> Result:
        found, design = inputs
        with found.scenario.blamed():
            simulation = run_simulation(design, Workers(threads, scheduler), checkpoint)
        warnings = [words for one in (found, *others.values()) for words in one.warnings]
        as_read = AsRead(found.inputs, found.overviews, found.notes, warnings)
        return simulation_result(simulation, found.scenario.name, as_read)

    options = {
        "truth": truth,
        "estimators": names,
        "method": method,
        "replicates": count,
        "ess": ess,
    }
    result = run_scenarios(
        stock,
        read,
        analyse,
        scenario=scenario,
        all_scenarios=all_scenarios,
        options={**options, "seed": seed, "threads": threads},
    )
    if names:
        for each in (result, *result.scenarios.values()):
            _record_scenarios(each, file, names, read_stock)
    return result


def _check_choice(option: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(
            f"found {shown(value)}. Give one of {', '.join(choices)}.",
            key=Option(option),
            choices=choices,
        )


def _record_scenarios(
    result: Result, file: Settings, others: Sequence[str], read: Callable[[Scenario], object]
) -> None:
    """Keep the other scenarios' settings too, by name, so that the run can be repeated."""
    own = result.summary["scenario"] or REFERENCE
    used = [file.scenario(name) for name in dict.fromkeys([own, *others])]
    for each in used:
        read(each)  # notes its files
    root: Mapping[str, Any] = file.scenario().values
    dropped = [key for key in root if key != "format"]
    scenarios = {
        each.name: {"drop": dropped, **{k: v for k, v in each.values.items() if k != "format"}}
        for each in used
        if each.name != REFERENCE
    }
    result.summary["provenance"], result._sources = describe_run(
        {**root, "scenarios": scenarios},
        {name: path for each in used for name, path in each.files.items()},
        {**result.provenance["options"], "scenario": own},
        file.source,
    )
