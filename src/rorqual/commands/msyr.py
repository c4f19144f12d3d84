"""MSYR from a series of recruitments."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from rorqual.catch_at_age.msyr.analysis import Job, analyse
from rorqual.catch_at_age.msyr.model import Recruitment
from rorqual.commands.running import run_scenarios
from rorqual.commands.vpa import vpa
from rorqual.errors import InputError
from rorqual.estimation.least_squares import NoFit
from rorqual.estimation.replicates import Workers
from rorqual.inputs.catch_at_age.msyr import MsyrInputs, read_msyr
from rorqual.inputs.catch_at_age.recruitment import Adapted
from rorqual.inputs.catch_at_age.shared import Flags
from rorqual.inputs.scenarios import REFERENCE
from rorqual.inputs.schema import shown, suggestion
from rorqual.inputs.settings import SettingsSource
from rorqual.parallel import Scheduler
from rorqual.results.catch_at_age.msyr import msyr_result
from rorqual.results.loading import load
from rorqual.results.provenance import changed_inputs
from rorqual.results.result import Result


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
    """Fit the population model, with a changing carrying capacity, to a series of recruitments.

    Parameters
    ----------
    settings
        A TOML file, or a dict of the same shape in which any `file` may be a data frame, and
        `recruitment.vpa` the result or the settings of `vpa`.
    scenario, all_scenarios
        One scenario of the settings, or all of them and their comparison.
    bootstrap, profile, starts
        The number of replicates, the quantities to profile, and the number of starts. Each
        replaces the setting of that name in `uncertainty`.
    seed
        For the starts and the bootstrap.
    threads, scheduler
        How many threads to use, or a Dask client or scheduler's address. Neither changes a number.

    Returns
    -------
    Result
        `summary["estimates"]` has `msyr_mature`, `msyr_1plus` and the rest. The tables are
        "recruitment", "trajectory" and "minima" and, if asked for, "bootstrap" and "profiles".
    """
    flags, workers = Flags(starts, bootstrap, profile, seed), Workers(threads, scheduler)
    return run_scenarios(
        settings,
        lambda each: read_msyr(each, flags, partial(_adapted, seed, workers)),
        partial(_run, workers),
        scenario=scenario,
        all_scenarios=all_scenarios,
        options={**vars(flags), "threads": threads},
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
    return Adapted(name, series, mortality, summary["assumed"], warnings, files, most, replicates)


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
        raise InputError(f"these results have no scenario {shown(scenario)}. {advice}")
    return held[scenario or REFERENCE]
