"""The estimate behind a Potential Biological Removal: typed in, or the latest of a table."""

from typing import TYPE_CHECKING

from rorqual.analyses.catch_limits.inputs.settings import (
    LimitSettings,
    Read,
    refuse_together,
    require,
    table_source,
    whole_stock_deaths,
)
from rorqual.analyses.catch_limits.method.pbr import (
    CETACEAN_GROWTH_RATE,
    DEFAULT_RECOVERY_FACTOR,
    RemovalRequest,
    minimum_abundance,
)
from rorqual.errors import InputError
from rorqual.settings.reading import Scenario

if TYPE_CHECKING:
    from rorqual.tables.surveys import Surveys


def read_pbr(scenario: Scenario, settings: LimitSettings) -> Read[RemovalRequest]:
    estimate_keys = ("abundance", "cv")
    refuse_together(scenario, "surveys", estimate_keys, "whose latest estimate is used")
    refuse_together(scenario, "minimum_abundance", (*estimate_keys, "surveys"), "which is Nmin")

    def request(estimate: float | None, cv: float | None, surveyed: int | None) -> RemovalRequest:
        return RemovalRequest(
            settings.minimum_abundance or float(minimum_abundance(estimate or 0.0, cv or 0.0)),
            estimate,
            cv,
            settings.max_growth_rate or CETACEAN_GROWTH_RATE,
            settings.recovery_factor or DEFAULT_RECOVERY_FACTOR,
            surveyed,
            settings.year,
            whole_stock_deaths(scenario, settings),
        )

    if settings.surveys is None:
        if settings.minimum_abundance is None:
            others = (
                f", or {scenario.setting('minimum_abundance')}, or {scenario.setting('surveys')}"
            )
            require(scenario, estimate_keys, "PBR", others)
        return Read(request(settings.abundance, settings.cv, None))

    from rorqual.tables.surveys import SurveySource, read_surveys  # typed figures need no reader

    source = table_source(scenario, "surveys", SurveySource)
    surveys = read_surveys(source, zeros_are_data=True)
    latest = _latest_year(surveys)
    if settings.year is not None and latest > settings.year:
        raise InputError(
            f"the survey of {latest} is after {settings.year}, the year "
            f"of the limit. Leave it out, as with {source.setting('last_year', settings.year)}.",
            place=surveys.reading.origin,
        )
    read = Read(request(float(surveys.estimates[-1]), float(surveys.cv[-1]), latest))
    read.add("Surveys", surveys.reading)
    read.notes.append(f"Only the latest estimate, that of {latest}, is used.")
    return read


def _latest_year(surveys: "Surveys") -> int:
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
