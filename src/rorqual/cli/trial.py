"""`rorqual trial`"""

import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from rorqual.cli import flags
from rorqual.cli.output import Output, finish


def run(
    file: Annotated[
        Path, Parameter(help="The TOML file of settings, or the Commission's COPY.dat.")
    ],
    /,
    *,
    scenario: flags.Scenario = None,
    all_scenarios: flags.AllScenarios = False,
    replicates: Annotated[int | None, Parameter(metavar="N")] = None,
    parameters: Annotated[Path | None, Parameter(metavar="FILE")] = None,
    seed: flags.Seed = 1,
    threads: flags.Threads = None,
    scheduler: flags.Scheduler = None,
    output: Output = Output(),
) -> None:
    """Test catch rules on simulated stocks.

    An interrupted run resumes when the same command is given again.

    Parameters
    ----------
    replicates
        How many futures to simulate, in place of the number in the file.
    parameters
        For COPY.dat, the algorithm's parameter file, such as CLC-N.PAR.
    """
    from rorqual.commands.trial import trial

    with redirect_stdout(sys.stderr):  # what a user's rule prints must not spoil the JSON
        result = trial(
            file,
            scenario=scenario,
            all_scenarios=all_scenarios,
            replicates=replicates,
            parameters=parameters,
            seed=seed,
            threads=threads,
            scheduler=scheduler,
            checkpoint=output.checkpoint(file),
        )
    finish(result, output, source=file)
