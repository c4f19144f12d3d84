"""The power of sighting surveys to detect a trend."""

from functools import partial

from rorqual.analyses.running import run_scenarios
from rorqual.analyses.surveys.inputs.sightings import PowerInputs, read_power
from rorqual.analyses.surveys.method.ancova import fit_ancova
from rorqual.analyses.surveys.method.power import (
    assumed_model,
    detrended_model,
    fitted_model,
    study_power,
)
from rorqual.analyses.surveys.report.power import power_result
from rorqual.errors import located
from rorqual.results.result import Result
from rorqual.runtime.parallel import check_count
from rorqual.settings.reading import SettingsSource
from rorqual.size_limits import MAX_REPLICATES


def power(
    settings: SettingsSource,
    *,
    scenario: str | None = None,
    all_scenarios: bool = False,
    replicates: int = 4000,
    seed: int = 1,
    threads: int | None = None,
) -> Result:
    """Simulate the chance that surveys detect a trend, and the years of surveys that it takes.

    Parameters
    ----------
    settings
        The TOML file of settings; that of `rorqual trend` serves as it is. In Python, also a dict
        of the same shape.
    scenario
        Run this scenario of the file, not the reference.
    all_scenarios
        Run every scenario, and compare them.
    replicates
        How many series of surveys to simulate for each trend and length of series.
    seed
        The same seed gives the same numbers, on any threads or workers.
    threads
        How many threads to use. By default, one a core.

    Returns
    -------
    Result
        `tables["power"]` has a row for each true change and level of the test, with the power
        and the surveys needed.
    """
    replicates = check_count("replicates", replicates, most=MAX_REPLICATES)
    return run_scenarios(
        settings,
        read_power,
        partial(_analyse, replicates=replicates, seed=seed, threads=threads),
        scenario=scenario,
        all_scenarios=all_scenarios,
        options={"replicates": replicates, "seed": seed, "threads": threads},
    )


def _analyse(inputs: PowerInputs, *, replicates: int, seed: int, threads: int | None) -> Result:
    strata, added_rate, threshold = inputs.strata, inputs.model.added_rate, inputs.model.threshold
    ancova = None
    if inputs.assumptions is None:
        with located(inputs.reading.origin):
            ancova = fit_ancova(strata, added_rate, threshold)
            if inputs.removes_trend:
                model = detrended_model(strata, added_rate, ancova)
            else:
                model = fitted_model(strata, added_rate, threshold)
    else:
        model = assumed_model(strata, added_rate, inputs.assumptions)
    study = study_power(model, inputs.plan, replicates=replicates, seed=seed, threads=threads)
    return power_result(study, inputs.reading, ancova, inputs.model.level, inputs.removes_trend)
