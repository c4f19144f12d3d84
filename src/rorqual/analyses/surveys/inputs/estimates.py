"""A table of year, estimate and CV, as the inputs of `trend`."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from rorqual.analyses.surveys.inputs.settings import Level
from rorqual.analyses.surveys.inputs.strata import is_of_sightings
from rorqual.analyses.surveys.method.strata import FEWEST_YEARS
from rorqual.errors import InputError
from rorqual.settings.reading import Scenario
from rorqual.settings.schema import FileSettings, StrictModel
from rorqual.tables.source import TableSource
from rorqual.tables.surveys import Surveys, SurveySource, read_surveys
from rorqual.tables.wording import counted


class _ModelSettings(StrictModel):
    level: Level = 0.1


class _EstimatesSettings(FileSettings):
    survey: SurveySource
    model: _ModelSettings = _ModelSettings()


@dataclass(frozen=True)
class Estimates:
    surveys: Surveys
    level: float = _ModelSettings().level


def names_estimates(scenario: Scenario) -> bool:
    """Whether the settings' table holds estimates, and not sightings with their effort."""
    given = scenario.values.get("survey")
    if isinstance(given, Mapping):
        if not given.keys() <= SurveySource.model_fields.keys():
            return False
        given = {key: value for key, value in given.items() if key in TableSource.model_fields}
    if given is None:
        return False
    return not is_of_sightings(scenario.parse(TableSource, values=given, key="survey"))


def read_estimates(scenario: Scenario) -> Estimates:
    settings = scenario.parse(_EstimatesSettings)
    return Estimates(read_series(settings.survey), settings.model.level)


def read_series(source: SurveySource) -> Surveys:
    surveys = read_surveys(source, "survey", of_whole_stock=False)
    if (years := np.unique(surveys.years).size) < FEWEST_YEARS:
        raise InputError(
            f"there are estimates for {counted(years, 'year')}, and a trend needs {FEWEST_YEARS}. "
            "Add more.",
            place=surveys.reading.origin,
        )
    return surveys
