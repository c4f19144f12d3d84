"""MSYR from a series of recruitments."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from rorqual.analyses.catch_at_age.inputs.msyr import MsyrInputs, read_msyr
from rorqual.analyses.catch_at_age.inputs.recruitment import Adapted
from rorqual.analyses.catch_at_age.inputs.shared import Asked
from rorqual.analyses.catch_at_age.method.msyr.analysis import Job, analyse
from rorqual.analyses.catch_at_age.method.msyr.model import Recruitment
from rorqual.analyses.catch_at_age.report.msyr import msyr_result
from rorqual.analyses.catch_at_age.vpa import vpa
from rorqual.analyses.running import run_scenarios
from rorqual.errors import InputError
from rorqual.estimation.least_squares import NoFit
from rorqual.estimation.replicates import Workers
from rorqual.results.loading import load
from rorqual.results.provenance import changed_inputs
from rorqual.results.result import Result
from rorqual.runtime.parallel import Scheduler
from rorqual.settings.reading import SettingsSource
from rorqual.settings.scenarios import REFERENCE
from rorqual.settings.schema import shown, suggestion


def msyr(
    settings: SettingsSource,
    *,
    scenario: str | None = None,
    all_scenarios: bool = False,
    bootstrap: int | None = None,
    profile: str | Sequence[str] | None = None,
    starts: int | None = None,
    seed: int = 1,
    threads: int | None = None,
    scheduler: Scheduler = None,
) -> Result:
    """Estimate MSYR from a series of recruitments, or from the results of `rorqual vpa`.

    The population model is fitted with a changing carrying capacity. `rorqual example minke-msyr`
    gives a file to start from.

    Parameters
    ----------
    settings
        The TOML file of settings. In Python, also a dict of the same shape, in which a data frame
        may stand for a file, and `recruitment.vpa` may be the result or the settings of `vpa`.
    scenario
        Run this scenario of the file, not the reference.
    all_scenarios
        Run every scenario, and compare them.
    bootstrap
        Refit to this many resampled data sets, such as 1000, in place of the number in the file.
    profile
        Profile the likelihood of this quantity, in place of those in the file. May be repeated.
    starts
        Search from this many starts, in place of the number in the file.
    seed
        The same seed gives the same numbers, on any threads or workers.
    threads
        How many threads to use. By default, one a core.
    scheduler
        Run on the Dask scheduler at this address, not on threads. In Python, also a Dask client.

    Returns
    -------
    Result
        `summary["estimates"]` has `msyr_mature`, `msyr_1plus` and the rest. The tables are
        "recruitment", "trajectory" and "minima" and, if asked for, "bootstrap" and "profiles".
    """
    asked, workers = Asked(starts, bootstrap, profile, seed), Workers(threads, scheduler)
    return run_scenarios(
        settings,
        lambda each: read_msyr(each, asked, partial(_adapted, seed, workers)),
        partial(_run, workers),
        scenario=scenario,
        all_scenarios=all_scenarios,
        options={**vars(asked), "threads": threads},
    )


def _run(workers: Workers, inputs: MsyrInputs) -> Result:
    try:
        analysis = analyse(_with_replicates(inputs), workers)
    except NoFit:
        raise inputs.scenario.error(
            "",
            "no stock with this biology can have such an MSYR and survive the catches. Check "
            "natural mortality and the age at first parturition, or widen parameters.msyr.",
        ) from None
    said, series = inputs.remarks, inputs.series.whole
    return msyr_result(analysis, series, said.tables, said.assumed, said.notes, said.warnings)


def _with_replicates(inputs: MsyrInputs) -> Job:
    job, adapted = inputs.job, inputs.series.adapted
    if adapted is None or not inputs.resamples_adapt:
        return job
    table = adapted.replicates(job.effort.bootstrap)
    if table.empty:
        raise inputs.scenario.error(
            "recruitment.vpa",
            'none of its bootstrap replicates could be fitted. Give resample = "residuals", or see '
            "the warnings of `rorqual vpa`.",
        )
    recruits = table[[f"recruits_{year}" for year in job.model.fitted.years]].to_numpy().T
    held = np.full(len(table), job.mortality)
    mortality = held if inputs.holds_mortality else table["m_mean"].to_numpy()
    return replace(job, from_adapt=(recruits, mortality))


def _adapted(seed: int, workers: Workers, source: object, scenario: str | None) -> Adapted:
    """Run the settings of an ADAPT analysis, or open its results."""
    if isinstance(source, Mapping) or (
        isinstance(source, Path) and source.suffix.lower() == ".toml"
    ):
        run = partial(vpa, source, scenario=scenario, profile=(), retrospective=0, seed=seed)
        result, most = run(bootstrap=0), None
        files = [Path(file["path"]) for file in result.provenance["input_files"].values()]

        def replicates(count: int) -> pd.DataFrame:
            return run(bootstrap=count, **workers._asdict()).tables["bootstrap"]

    else:
        result, files = _saved(source, scenario), []
        most = result.summary["diagnostics"].get("bootstrap", {}).get("replicates", 0)

        def replicates(count: int) -> pd.DataFrame:
            table = result.tables["bootstrap"]
            return table[table["replicate"] <= count]

    summary, table = result.summary, result.tables["recruitment"]
    name = summary["name"] + (
        "" if summary["scenario"] == REFERENCE else f", {summary['scenario']}"
    )
    warnings = [f"The ADAPT analysis warns: {warning}" for warning in result.warnings]
    warnings += [
        f"{Path(path).name} has changed since the ADAPT analysis was run. Run it again."
        for path in changed_inputs(result.provenance)
    ]
    age, width = summary["groups"]["recruit_age"], summary["groups"]["width"]
    series = Recruitment(table["year"].to_numpy(), table["recruits"].to_numpy(), age, width)
    is_constant = summary["diagnostics"]["mortality_is_constant"]
    mortality = summary["estimates"]["m_mean"]["estimate"] if is_constant else None
    caught = result.inputs["catches"].groupby("year")["catch"].sum()
    catches = {year: caught.get(year, 0.0) for year in result.tables["abundance"]["year"]}
    stock = (series, mortality, catches, result.tables["numbers_at_age"])
    return Adapted(name, *stock, summary["assumed"], warnings, files, most, replicates)


def _saved(source: object, scenario: str | None) -> Result:
    result = load(source) if isinstance(source, Path) else source
    if not isinstance(result, Result) or result.summary["analysis"] != "vpa":
        raise InputError(
            "this is no ADAPT analysis. Give the results or settings of `rorqual vpa`."
        )
    held = result.scenarios or {result.summary["scenario"]: result}
    if scenario is None and len(held) == 1:
        return next(iter(held.values()))
    if (scenario or REFERENCE) not in held:
        advice = suggestion(scenario, held, "scenarios")
        raise InputError(
            f"these results have no scenario {shown(scenario)}. {advice}", choices=held
        )
    return held[scenario or REFERENCE]
