"""Closed-loop trials of catch rules."""

import os
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from rorqual.commands.running import run_scenarios
from rorqual.errors import InputError
from rorqual.inputs.commission.trial_file import read_trial_file
from rorqual.inputs.settings import Scenario, SettingsSource
from rorqual.inputs.trial.reading import TrialInputs, read_trial
from rorqual.limits import MAX_REPLICATES
from rorqual.management.trials.running import Workers, run_trial
from rorqual.management.trials.tuning import tune
from rorqual.parallel import Scheduler, check_count
from rorqual.results.result import Result
from rorqual.results.trial.comparison import compare_trials
from rorqual.results.trial.result import trial_result


def trial(
    settings: SettingsSource,
    *,
    scenario: str | None = None,
    all_scenarios: bool = False,
    replicates: int | None = None,
    parameters: str | os.PathLike[str] | None = None,
    seed: int = 1,
    threads: int | None = None,
    scheduler: Scheduler = None,
    checkpoint: str | os.PathLike[str] | None = None,
) -> Result:
    """Test catch rules on simulated stocks, which they know only through simulated surveys.

    Parameters
    ----------
    settings
        A TOML file, a dict of the same shape, or the Commission's COPY.dat. In a dict a rule may
        be a function, and `stock.posterior` the result of `assess`.
    scenario, all_scenarios
        One scenario of the settings, or all of them and their comparison.
    replicates
        Replaces the number in the settings.
    parameters
        For COPY.dat, the algorithm's parameter file. By default, the 0.72 tuning.
    seed
        Rules and scenarios run under one seed meet the same random errors.
    threads, scheduler
        How many threads to use, or a Dask client or scheduler's address. Neither changes a number.
    checkpoint
        A folder that keeps finished batches, so that the same call resumes after an interruption.
        Nothing else is written.

    Returns
    -------
    Result
        `summary["rules"]` or `summary["laws"]` has the statistics of each, and
        `summary["estimates"]` those of the first. The tables are "performance", "replicates" and
        "trajectories".
    """
    if replicates is not None:
        replicates = check_count("--replicates", replicates, most=MAX_REPLICATES)
    commission_file, warnings = _commission_file(settings), list[str]()
    if commission_file is not None:
        settings, warnings = read_trial_file(commission_file)
        if parameters is not None:
            settings["rules"] = {"cla": {"type": "cla", "parameters": parameters}}
    elif parameters is not None:
        raise InputError(
            "--parameters goes with the Commission's COPY.dat. In a TOML file, give the rule "
            'the key parameters = "FILE".'
        )

    def read(each: Scenario) -> TrialInputs:
        if commission_file is not None:  # errors and the provenance name it; paths stay as typed
            each.path(commission_file)
            each = _Translated(each.name, each.values, None, each.files, str(commission_file))
        inputs = read_trial(each, replicates, seed, _reopen)
        return replace(inputs, warnings=[*warnings, *inputs.warnings])

    return run_scenarios(
        settings,
        read,
        partial(_analyse, Workers(threads, scheduler, checkpoint)),
        scenario=scenario,
        all_scenarios=all_scenarios,
        options={"replicates": replicates, "seed": seed, "threads": threads},
        compare=compare_trials,
    )


@dataclass(frozen=True)
class _Translated(Scenario):
    """Settings that were translated from another kind of file."""

    origin: str = ""

    @property
    def where(self) -> str:
        return self.origin


def _commission_file(settings: SettingsSource) -> Path | None:
    if isinstance(settings, str | os.PathLike) and Path(settings).suffix.lower() == ".dat":
        return Path(settings)
    return None


def _reopen(saved: Any) -> Any:
    from rorqual.commands.saved import reopen  # loads the assessment, which few trials need

    return reopen(saved)


def _analyse(workers: Workers, inputs: TrialInputs) -> Result:
    design, tuned = inputs.trial, None
    if inputs.goal is not None:
        tuned = tune(design, inputs.goal, workers)
        by_name = {strategy.name: strategy for strategy in (*design.strategies, tuned.strategy)}
        design = replace(design, strategies=tuple(by_name.values()))
    return trial_result(design, run_trial(design, workers), tuned, inputs.warnings)
