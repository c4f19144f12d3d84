"""The estimate behind a Potential Biological Removal: typed in, or the latest of a table."""

from rorqual.analyses.catch_limits.inputs.settings import LimitSettings, Read, refuse_together
from rorqual.analyses.catch_limits.method.pbr import (
    CETACEAN_GROWTH_RATE,
    DEFAULT_RECOVERY_FACTOR,
    RemovalRequest,
)
from rorqual.errors import InputError
from rorqual.settings.reading import Scenario
from rorqual.tables.surveys import Surveys, read_surveys


def read_pbr(scenario: Scenario, settings: LimitSettings) -> Read[RemovalRequest]:
    refuse_together(scenario, "surveys", ("abundance", "cv"), "whose latest estimate is used")
    rate = settings.max_growth_rate or CETACEAN_GROWTH_RATE
    factor = settings.recovery_factor or DEFAULT_RECOVERY_FACTOR
    if settings.surveys is None:
        if settings.abundance is None or settings.cv is None:
            raise scenario.error(
                "abundance" if settings.abundance is None else "cv",
                "this is missing. PBR needs {} and {}, or {}.".format(
                    *(scenario.setting(key) for key in ("abundance", "cv", "surveys"))
                ),
            )
        return Read(
            RemovalRequest(settings.abundance, settings.cv, rate, factor, None, settings.year)
        )
    surveys = read_surveys(settings.surveys, zeros_are_data=True)
    latest = _latest_year(surveys)
    if settings.year is not None and latest > settings.year:
        setting = settings.surveys.setting("last_year", settings.year)
        raise InputError(
            f"the survey of {latest} is after {settings.year}, the year "
            f"of the limit. Leave it out, as with {setting}.",
            place=surveys.reading.origin,
        )
    estimate, cv = float(surveys.estimates[-1]), float(surveys.cv[-1])
    read = Read(RemovalRequest(estimate, cv, rate, factor, latest, settings.year))
    read.add("Surveys", surveys.reading)
    read.notes.append(f"Only the latest estimate, that of {latest}, is used.")
    return read


def _latest_year(surveys: Surveys) -> int:
    years = [*surveys.years.tolist(), *surveys.zeros.years.tolist()]
    latest: int = max(years)
    if latest in surveys.zeros.years:
        raise InputError(
            f"the latest estimate, for {latest}, is zero. If there was "
            "no survey, remove the row. If a survey saw nothing, PBR allows no removals on it.",
            place=surveys.reading.origin,
        )
    if years.count(latest) > 1:
        raise InputError(
            f"there is more than one estimate for {latest}, and PBR "
            "takes one. Keep one, or combine them.",
            place=surveys.reading.origin,
        )
    return latest
