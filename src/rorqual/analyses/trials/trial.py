"""Closed-loop trials of catch rules."""

import os
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from rorqual.analyses.running import run_scenarios
from rorqual.analyses.trials.inputs.commission_file import read_trial_file
from rorqual.analyses.trials.inputs.reading import TrialInputs, read_trial
from rorqual.analyses.trials.method.running import Workers, run_trial
from rorqual.analyses.trials.method.tuning import tune
from rorqual.analyses.trials.method.verdicts import judge
from rorqual.analyses.trials.report.comparison import compare_trials
from rorqual.analyses.trials.report.result import trial_result
from rorqual.errors import InputError
from rorqual.results.result import Result
from rorqual.runtime.parallel import Scheduler, check_count
from rorqual.settings.reading import Scenario, SettingsSource
from rorqual.size_limits import MAX_REPLICATES
from rorqual.spelling import Option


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

    An interrupted run resumes when the same command is given again. In Python, that needs
    `checkpoint`.

    Parameters
    ----------
    settings
        The TOML file of settings, or the Commission's COPY.dat. In Python, also a dict of the same
        shape, in which a rule may be a function, and `stock.posterior` the result of `assess`.
    scenario
        Run this scenario of the file, not the reference.
    all_scenarios
        Run every scenario, and compare them.
    replicates
        How many futures to simulate, in place of the number in the file.
    parameters
        For COPY.dat, the algorithm's parameter file, such as CLC-N.PAR. By default, the 0.72
        tuning.
    seed
        The same seed gives the same numbers, on any threads or workers, and every rule and scenario
        the same random errors.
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
        `summary["rules"]` or `summary["laws"]` has the statistics of each, and
        `summary["estimates"]` those of the first. With several stocks, `summary["verdicts"]`
        judges each rule. The tables are "performance", "replicates" and "trajectories".
    """
    if replicates is not None:
        replicates = check_count("replicates", replicates, most=MAX_REPLICATES)
    commission_file, warnings = _commission_file(settings), list[str]()
    if commission_file is not None:
        settings, warnings = read_trial_file(commission_file)
        if parameters is not None:
            settings["rules"] = {"cla": {"type": "cla", "parameters": parameters}}
    elif parameters is not None:
        raise InputError(
            f"{Option('parameters')} goes with the Commission's COPY.dat. In a TOML file, give "
            'the rule the key parameters = "FILE".',
            setting="parameters",
        )

    def read(each: Scenario) -> TrialInputs:
        if commission_file is not None:  # errors and the provenance name it; paths stay as typed
            each.path(commission_file)
            each = _Translated(each.name, each.values, None, each.files, str(commission_file))
        inputs = read_trial(each, replicates, seed)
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


def _analyse(workers: Workers, inputs: TrialInputs) -> Result:
    design, tuned = inputs.trial, None
    if inputs.goal is not None:
        tuned = tune(design, inputs.goal, workers)
        by_name = {strategy.name: strategy for strategy in (*design.strategies, tuned.strategy)}
        design = replace(design, strategies=tuple(by_name.values()))
    outcomes = run_trial(design, workers)
    judgement = judge(design, outcomes, workers) if inputs.wants_verdicts else None
    notes = [f"{label}: {note}" for label, read in inputs.readings.items() for note in read.notes()]
    tables = {label: read.table for label, read in inputs.readings.items()}
    return trial_result(design, outcomes, tuned, judgement, notes, inputs.warnings, tables)
