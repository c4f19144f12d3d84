"""Catch-at-age analysis by ADAPT."""

from collections.abc import Sequence
from functools import cache

from rorqual.analyses.catch_at_age.inputs.shared import Asked
from rorqual.analyses.catch_at_age.inputs.vpa import VpaInputs, read_vpa
from rorqual.analyses.catch_at_age.method.adapt.analysis import analyse
from rorqual.analyses.catch_at_age.method.adapt.model import Model
from rorqual.analyses.catch_at_age.report.vpa import vpa_result
from rorqual.analyses.running import run_scenarios
from rorqual.errors import InputError
from rorqual.estimation.least_squares import NoFit
from rorqual.estimation.replicates import Workers
from rorqual.results.result import Result
from rorqual.runtime.parallel import Scheduler
from rorqual.settings.reading import Scenario, SettingsSource, read_settings
from rorqual.settings.scenarios import REFERENCE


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
    """Estimate numbers at age, recruitment and mortality from catch at age and surveys, by ADAPT.

    `rorqual example minke-adapt` gives a file to start from.

    Parameters
    ----------
    settings
        The TOML file of settings. In Python, also a dict of the same shape, in which a data frame
        may stand for a file.
    scenario
        Run this scenario of the file, not the reference.
    all_scenarios
        Run every scenario, and compare them.
    bootstrap
        Refit to this many resampled data sets, such as 1000, in place of the number in the file.
    profile
        Profile the likelihood of this quantity, in place of those in the file. May be repeated.
    retrospective
        Also fit with the last period dropped, then the last two, and so on up to this many, in
        place of the number in the file.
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
        `summary["estimates"]` has each quantity's statistics. The tables are "recruitment",
        "abundance", "numbers_at_age", "selectivity", "survey_fit" and "age_fit" and, if asked for,
        "bootstrap", "profiles" and "retrospective". Records of single whales add "catch_at_age".
    """
    asked = Asked(starts, bootstrap, profile, seed)

    @cache
    def reference() -> Model | None:
        try:
            return read_vpa(read_settings(settings).scenario(), asked, 0).job.model
        except InputError:  # a file may leave it to its scenarios to complete the settings
            return None

    def run(inputs: VpaInputs) -> Result:
        base = None if inputs.scenario.name == REFERENCE else reference()
        try:
            analysis = analyse(inputs.job, Workers(threads, scheduler), base)
        except NoFit:
            raise no_stock(inputs.scenario) from None
        said = inputs.remarks
        return vpa_result(
            analysis, said.tables, said.assumed, said.notes, said.warnings, inputs.aged
        )

    return run_scenarios(
        settings,
        lambda each: read_vpa(each, asked, retrospective),
        run,
        scenario=scenario,
        all_scenarios=all_scenarios,
        options={**vars(asked), "retrospective": retrospective, "threads": threads},
    )


def no_stock(scenario: Scenario) -> InputError:
    return scenario.error(
        "",
        "no stock could have given these catches under these settings. Check that catches and "
        "surveys both count animals; then try model.tied_periods = 0, or a lower model.max_age.",
    )
