"""The posterior and the need behind a subsistence strike limit."""

import math

from rorqual.inputs.assessed import YieldReader, read_yield
from rorqual.inputs.limit.settings import LimitSettings, Read
from rorqual.inputs.settings import Scenario
from rorqual.management.strike_limit import DEFAULT_QUANTILE, StrikeRequest


def read_strike(
    scenario: Scenario, settings: LimitSettings, reader: YieldReader
) -> Read[StrikeRequest]:
    if settings.assessment is None:
        raise scenario.error(
            "assessment", "this is missing. Give the folder that `rorqual assess` wrote."
        )
    posterior = read_yield(scenario, "assessment", settings.assessment, settings.quantity, reader)
    need = math.inf if settings.need is None else settings.need
    request = StrikeRequest(
        posterior, settings.quantity, settings.quantile or DEFAULT_QUANTILE, need
    )
    return Read(request, name=posterior.assessment)
