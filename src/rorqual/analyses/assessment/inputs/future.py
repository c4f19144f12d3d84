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
from rorqual.settings.schema import StrictModel, shown, suggestion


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


def check_ended_events(
    scenario: Scenario, key: str, names: Sequence[str], stocks: Sequence[Timeline]
) -> tuple[str, ...]:
    """Each name must be that of deaths that would otherwise go on."""
    ahead = list(dict.fromkeys(event.name for each in stocks for event in each.events_ahead))
    for name in names:
        if name in ahead:
            continue
        if any(event.name == name for each in stocks for event in each.history.events):
            problem = f"the event {shown(name)} is over, and does not recur. Delete it."
        elif ahead:
            problem = (
                f"there is no event {shown(name)}. {suggestion(name, ahead, 'events that go on')}"
            )
        else:
            problem = "this stock has no lasting deaths to end. Delete this."
        raise scenario.error(key, problem, choices=ahead)
    return tuple(dict.fromkeys(names))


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
