"""`rorqual check`."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from rorqual.cli import flags
from rorqual.cli.output import print_json, show, warn


def run(
    file: Annotated[Path, Parameter(help="The stock file.")],
    /,
    *,
    scenario: Annotated[str | None, Parameter(metavar="NAME")] = None,
    json: flags.Json = False,
) -> None:
    """Validate a stock file and show its tables as understood. Nothing is written.

    Parameters
    ----------
    scenario
        Check and show this scenario alone. By default all are checked, and the reference is shown.
    """
    from rorqual.commands.check import check

    result = check(file, scenario=scenario)
    if json:
        print_json(result.summary)
        warn(result.warnings)
    else:
        show(result)
