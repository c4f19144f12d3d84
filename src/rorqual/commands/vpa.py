"""Catch-at-age analysis by ADAPT."""

from collections.abc import Sequence
from functools import cache

from rorqual.catch_at_age.adapt.analysis import analyse
from rorqual.catch_at_age.adapt.model import Model
from rorqual.commands.running import run_scenarios
from rorqual.errors import InputError
from rorqual.estimation.least_squares import NoFit
from rorqual.estimation.replicates import Workers
from rorqual.inputs.catch_at_age.shared import Flags
from rorqual.inputs.catch_at_age.vpa import VpaInputs, read_vpa
from rorqual.inputs.scenarios import REFERENCE
from rorqual.inputs.settings import SettingsSource, read_settings
from rorqual.parallel import Scheduler
from rorqual.results.catch_at_age.vpa import vpa_result
from rorqual.results.result import Result


def vpa(
    settings: SettingsSource,
    *,
    scenario: str | None = None,
    all_scenarios: bool = False,
    bootstrap: int | None = None,
    profile: str | Sequence[str] | None = None,
    retrospective: int | None = None,
    starts: int | None = None,
    seed: int = 1,
    threads: int | None = None,
    scheduler: Scheduler = None,
) -> Result:
    """Estimate numbers at age, recruitment and mortality from catch at age and surveys.

    Parameters
    ----------
    settings
        A TOML file, or a dict of the same shape in which any `file` may be a data frame.
    scenario, all_scenarios
        One scenario of the settings, or all of them and their comparison.
    bootstrap, profile, retrospective, starts
        The number of replicates, the quantities to profile, the number of periods to drop in turn,
        and the number of starts. Each replaces the setting of that name in `uncertainty`.
    seed
        For the starts and the bootstrap.
    threads, scheduler
        How many threads to use, or a Dask client or scheduler's address. Neither changes a number.

    Returns
    -------
    Result
        `summary["estimates"]` has each quantity's statistics. The tables are "recruitment",
        "abundance", "numbers_at_age", "selectivity", "survey_fit" and "age_fit" and, if asked for,
        "bootstrap", "profiles" and "retrospective".
    """
    flags = Flags(starts, bootstrap, profile, seed)

    @cache
    def reference() -> Model | None:
        try:
            return read_vpa(read_settings(settings).scenario(), flags, 0).job.model
        except InputError:  # a file may leave it to its scenarios to complete the settings
            return None

    def run(inputs: VpaInputs) -> Result:
        base = None if inputs.scenario.name == REFERENCE else reference()
        try:
            analysis = analyse(inputs.job, Workers(threads, scheduler), base)
        except NoFit:
            raise inputs.scenario.error(
                "",
                "no stock could have given these catches under these settings. Check that catches "
                "and surveys both count animals; then try model.tied_periods = 0, or a lower "
                "model.max_age.",
            ) from None
        said = inputs.remarks
        return vpa_result(analysis, said.tables, said.assumed, said.notes, said.warnings)

    return run_scenarios(
        settings,
        lambda each: read_vpa(each, flags, retrospective),
        run,
        scenario=scenario,
        all_scenarios=all_scenarios,
        options={**vars(flags), "retrospective": retrospective, "threads": threads},
    )
