"""A setting that names a saved assessment, whose yields set a limit or a cap."""

import os
from collections.abc import Callable
from typing import TypeAlias

from rorqual.errors import InputError
from rorqual.inputs.settings import Scenario
from rorqual.management.strike_limit import PosteriorYield, Yield

YieldReader: TypeAlias = Callable[[object, Yield], PosteriorYield]
"""Opens a folder or a result. The command supplies it, as inputs know nothing of results."""


def read_yield(
    scenario: Scenario, key: str, assessment: object, quantity: Yield, reader: YieldReader
) -> PosteriorYield:
    source = scenario.path(assessment) if isinstance(assessment, str | os.PathLike) else assessment
    try:
        return reader(source, quantity)
    except InputError as error:
        raise scenario.error(key, str(error)) from None
