"""Sharing a subsistence need among species."""

from rorqual.analyses.allocation.inputs import Need, check_law, read_need
from rorqual.analyses.allocation.method.hunt_uncertainty import carry_through
from rorqual.analyses.allocation.report.result import allocation_result
from rorqual.analyses.running import run_scenarios
from rorqual.results.result import Result
from rorqual.settings.reading import SettingsSource


def allocate(
    settings: SettingsSource,
    *,
    law: str | None = None,
    scenario: str | None = None,
    all_scenarios: bool = False,
    seed: int = 1,
) -> Result:
    """Share a subsistence need for meat among species, within each one's cap.

    Parameters
    ----------
    settings
        The TOML file of the need and the species. In Python, also a dict of the same shape, in
        which an `assessment` may be a `Result`.
    law
        ranking, even_catch, even_exploitation, even_recovery, even_recovery_unbounded or
        diminishing_returns, in place of the file's. The report compares them all.
    scenario
        Run this scenario of the file, not the reference.
    all_scenarios
        Run every scenario, and compare them.
    seed
        Pairs the posterior draws of assessed species. The catches do not depend on it.

    Returns
    -------
    Result
        `summary["catch_whales"]` has each species' catch, and `summary["laws"]` every law's.
    """
    chosen = check_law(law)

    def analyse(need: Need) -> Result:
        uncertainty = carry_through(need.hunt, need.law, need.draws, seed) if need.draws else None
        return allocation_result(need.hunt, need.law, uncertainty, need.notes, need.warnings)

    return run_scenarios(
        settings,
        lambda each: read_need(each, chosen),
        analyse,
        scenario=scenario,
        all_scenarios=all_scenarios,
        options={"law": chosen, "seed": seed},
    )
