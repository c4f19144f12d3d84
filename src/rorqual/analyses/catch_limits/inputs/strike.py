"""The posterior and the need behind a subsistence strike limit."""

import math

from rorqual.analyses.assessment.saved_yields import read_yields
from rorqual.analyses.catch_limits.inputs.settings import LimitSettings, Read
from rorqual.analyses.catch_limits.method.strike_limit import DEFAULT_QUANTILE, StrikeRequest
from rorqual.settings.reading import Scenario


def read_strike(scenario: Scenario, settings: LimitSettings) -> Read[StrikeRequest]:
    if settings.assessment is None:
        raise scenario.error(
            "assessment", "this is missing. Give the folder that `rorqual assess` wrote."
        )
    (posterior,) = read_yields(scenario, "assessment", settings.assessment, settings.quantity)
    need = math.inf if settings.need is None else settings.need
    request = StrikeRequest(
        posterior, settings.quantity, settings.quantile or DEFAULT_QUANTILE, need
    )
    return Read(request, name=posterior.assessment)
