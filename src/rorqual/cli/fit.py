"""`rorqual fit`"""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from rorqual.cli import flags
from rorqual.cli.output import Output, finish


def run(
    file: Annotated[Path, Parameter(help="The stock file.")],
    /,
    *,
    scenario: flags.Scenario = None,
    all_scenarios: flags.AllScenarios = False,
    estimate: Annotated[
        list[str] | None, Parameter(metavar="NAME ...", consume_multiple=True)
    ] = None,
    profile: Annotated[
        list[str] | None, Parameter(metavar="[QUANTITY ...]", consume_multiple=True)
    ] = None,
    bootstrap: flags.Bootstrap = None,
    starts: flags.Starts = None,
    seed: flags.Seed = 1,
    threads: flags.Threads = None,
    scheduler: flags.Scheduler = None,
    output: Output = Output(),
) -> None:
    """Fit a stock by maximum likelihood, with profile intervals and a parametric bootstrap.

    A prior gives only the bounds of a parameter that is estimated. The other parameters that have
    priors are held at the medians of their feasible priors.

    Parameters
    ----------
    estimate
        All the parameters to estimate. By default, those of scale and productivity, and any that
        belong to particular data.
    profile
        The quantities to profile, or none if none is named. By default, K, abundance, depletion,
        msyr and replacement_yield.
    """
    from rorqual.commands.fit import fit

    result = fit(
        file,
        scenario=scenario,
        all_scenarios=all_scenarios,
        estimate=estimate,
        profile=profile,
        bootstrap=bootstrap,
        starts=starts,
        seed=seed,
        threads=threads,
        scheduler=scheduler,
    )
    finish(result, output, source=file)
