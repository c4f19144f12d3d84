"""Settings for the years ahead, which projections and trials share."""

from collections.abc import Sequence
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from rorqual.analyses.assessment.method.future_doubts import unlike_the_recent_hunt
from rorqual.analyses.assessment.method.luck import DieOffs
from rorqual.analyses.assessment.method.timeline import Timeline
from rorqual.population.herd import Hunt
from rorqual.population.logistic import Logistic
from rorqual.settings.reading import Scenario
from rorqual.settings.schema import StrictModel


class HuntSettings(StrictModel):
    taken_from: Literal["recruited", "mature"] = "recruited"
    female_share: Annotated[float, Field(ge=0, le=1)] | None = None


class DieOffSettings(StrictModel):
    die_off_probability: Annotated[float, Field(ge=0, le=0.5)] = 0.0
    die_off_mortality: Annotated[float, Field(gt=0, le=0.95)] = 0.5

    @model_validator(mode="after")
    def _check_die_offs(self) -> Self:
        if self.model_fields_set & set(DieOffSettings.model_fields) == {"die_off_mortality"}:
            raise ValueError("die_off_mortality has no use without die_off_probability. Delete it.")
        return self

    @property
    def die_offs(self) -> DieOffs:
        return DieOffs(self.die_off_probability, self.die_off_mortality)


def read_hunt(
    scenario: Scenario, key: str, settings: HuntSettings, stocks: Sequence[Timeline]
) -> tuple[Hunt, list[str]]:
    """The hunt of the table `key`, and warnings where its defaults depart from the record."""
    given = settings.model_fields_set & set(HuntSettings.model_fields)
    if given and all(isinstance(each.dynamics, Logistic) for each in stocks):
        raise scenario.error(
            f"{key}.{min(given)}", "the logistic model has no ages or sexes. Delete this."
        )
    hunt = Hunt(settings.taken_from, settings.female_share)
    doubts = (list(unlike_the_recent_hunt(each, hunt, given, key)) for each in stocks)
    return hunt, next(filter(None, doubts), [])
