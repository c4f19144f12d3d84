"""`rorqual simulate`"""

from pathlib import Path
from typing import Annotated, Literal

from cyclopts import Parameter

from rorqual.cli import flags
from rorqual.cli.output import Output, finish


def run(
    file: Annotated[Path, Parameter(help="The stock file.")],
    /,
    *,
    scenario: flags.Scenario = None,
    all_scenarios: flags.AllScenarios = False,
    truth: Literal["prior", "posterior", "fit"] = "prior",
    estimators: Annotated[
        list[str] | None, Parameter(metavar="NAME ...", consume_multiple=True)
    ] = None,
    method: Literal["assess", "fit"] = "assess",
    replicates: Annotated[int, Parameter(metavar="N")] = 100,
    ess: Annotated[int | None, Parameter(metavar="N")] = None,
    seed: flags.Seed = 1,
    threads: flags.Threads = None,
    scheduler: flags.Scheduler = None,
    output: Output = Output(),
) -> None:
    """Make data from a known truth, refit them, and measure bias, error and interval coverage.

    --scenario makes the truth and its data. An interrupted run resumes when the same command is
    given again.

    Parameters
    ----------
    truth
        Draw each true stock from the prior or the posterior, or fix it at the best fit.
    estimators
        The scenarios that refit the data. By default, the one that made them.
    method
        The command whose estimates and intervals are tested.
    replicates
        How many data sets to make.
    ess
        The effective sample size of each assessment. By default, 1,000.
    """
    from rorqual.commands.simulate import simulate

    result = simulate(
        file,
        scenario=scenario,
        all_scenarios=all_scenarios,
        truth=truth,
        estimators=estimators,
        method=method,
        replicates=replicates,
        ess=ess,
        seed=seed,
        threads=threads,
        scheduler=scheduler,
        checkpoint=output.checkpoint(file),
    )
    finish(result, output, source=file)
