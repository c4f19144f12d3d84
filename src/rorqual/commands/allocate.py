"""Sharing a subsistence need among species."""

from rorqual.commands.running import run_scenarios
from rorqual.commands.saved_yields import posterior_yield
from rorqual.inputs.need import Need, check_law, read_need
from rorqual.inputs.settings import SettingsSource
from rorqual.management.hunt_uncertainty import carry_through
from rorqual.results.allocation.result import allocation_result
from rorqual.results.result import Result


def allocate(
    settings: SettingsSource,
    *,
    law: str | None = None,
    scenario: str | None = None,
    all_scenarios: bool = False,
    seed: int = 1,
) -> Result:
    """Share a need for meat among species, within each one's cap.

    Parameters
    ----------
    settings
        A need file, or a dict of the same shape in which an `assessment` may be a `Result`.
    law
        "ranking", "even_catch", "even_exploitation", "even_recovery", "even_recovery_unbounded"
        or "diminishing_returns", in place of the file's.
    scenario, all_scenarios
        One scenario of the file, or all of them side by side.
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
        lambda each: read_need(each, chosen, posterior_yield),
        analyse,
        scenario=scenario,
        all_scenarios=all_scenarios,
        options={"law": chosen, "seed": seed},
    )
