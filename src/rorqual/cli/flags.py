"""The arguments that several commands share, so that each means the same everywhere."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

SettingsFile = Annotated[Path, Parameter(help="The TOML file of settings.")]
Scenario = Annotated[
    str | None,
    Parameter(metavar="NAME", help="Run this scenario of the file, not the reference."),
]
AllScenarios = Annotated[bool, Parameter(help="Run every scenario, and compare them.")]
Seed = Annotated[
    int,
    Parameter(metavar="N", help="The same seed gives the same numbers, on any threads or workers."),
]
Threads = Annotated[
    int | None, Parameter(metavar="N", help="How many threads to use. By default, one a core.")
]
Scheduler = Annotated[
    str | None,
    Parameter(metavar="ADDRESS", help="Run on the Dask scheduler at this address, not on threads."),
]
Json = Annotated[bool, Parameter(help="Print the summary alone, as JSON.")]
Bootstrap = Annotated[
    int | None, Parameter(metavar="N", help="Refit to this many resampled data sets, such as 1000.")
]
Profile = Annotated[
    list[str] | None,
    Parameter(metavar="QUANTITY", help="Profile the likelihood of this quantity. May be repeated."),
]
Starts = Annotated[int | None, Parameter(metavar="N", help="Search from this many starts.")]
