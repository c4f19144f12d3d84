"""Where the stock starts, what is taken from it, and the goal."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
import pandas as pd
from pydantic import BeforeValidator, Field

from rorqual.analyses.assessment.inputs.biology import SCALE_PARAMETERS
from rorqual.analyses.assessment.inputs.components import ReportComponents
from rorqual.analyses.assessment.inputs.future import DieOffSettings, HuntSettings, read_hunt
from rorqual.analyses.assessment.inputs.life_history import (
    LifeHistoryInputs,
    LifeHistorySettings,
    read_life_history,
)
from rorqual.analyses.projection.method.decision import Choice
from rorqual.analyses.projection.method.future import Outset
from rorqual.analyses.projection.method.goal import Goal
from rorqual.analyses.projection.method.removals import Kind, Regime, Removal
from rorqual.kernels.arrays import Floats
from rorqual.settings.reading import Scenario
from rorqual.settings.schema import StrictModel
from rorqual.tables.catches import CatchSource, read_catches
from rorqual.tables.source import Year

MOST_YEARS = 1_000
MOST_OPTIONS = 20
MOST_DRAWS = 100_000
FORMS = {"number", "rate", "schedule"}
_DEFAULT_YEARS = 100

_AS_LIST = BeforeValidator(lambda value: [value] if type(value) in {int, float} else value)
_OPTIONS = Field(min_length=1, max_length=MOST_OPTIONS)
_Numbers = Annotated[list[Annotated[float, Field(ge=0, le=1e9)]], _OPTIONS, _AS_LIST]
_Rates = Annotated[list[Annotated[float, Field(ge=0, le=1)]], _OPTIONS, _AS_LIST]
_Years = Annotated[int, Field(ge=1, le=MOST_YEARS)]


class _Bycatch(StrictModel):
    number: _Numbers | None = None
    rate: _Rates | None = None
    schedule: CatchSource | None = None
    cv: Annotated[float, Field(ge=0, le=3)] = 0.0


class _Catch(_Bycatch, HuntSettings):
    pass


class _Goal(StrictModel):
    level: Annotated[float, Field(gt=0, lt=1)] | Literal["msyl"] = "msyl"
    years: _Years | None = None
    probability: Annotated[float, Field(gt=0, lt=1)] = 0.95


class ProjectionSettings(LifeHistorySettings):
    assessment: Any = None
    year: Year | None = None
    years: _Years | None = None
    replicates: Annotated[int, Field(ge=1, le=MOST_DRAWS)] | None = None
    catch: _Catch | None = None
    bycatch: _Bycatch | None = None
    report_components: ReportComponents | None = None
    goal: _Goal = _Goal()
    changes: DieOffSettings = DieOffSettings()
    planned_catches: Literal["follow", "replace"] = "follow"
    ended_events: list[str] = Field(default_factory=list)

    @property
    def has_chance(self) -> bool:
        """Whether the removals or die-offs differ from one future to the next."""
        cvs = [table.cv for table in (self.catch, self.bycatch) if table]
        return any([*cvs, self.changes.die_off_probability])


@dataclass(frozen=True, eq=False)
class Removals:
    choice: Choice
    tables: dict[str, pd.DataFrame]
    warnings: list[str]


def read_projection(scenario: Scenario) -> ProjectionSettings:
    if {"catches", "data"} & scenario.values.keys():
        raise scenario.error(
            "",
            "this is a stock file. Run `rorqual assess` on it, and project the folder of its "
            "results. Future catches go under [catch].",
        )
    settings = scenario.parse(ProjectionSettings)
    own = sorted(settings.model_fields_set & {"life_history", "model", "parameters", "year"})
    if settings.assessment is not None and (own or settings.replicates):
        raise scenario.error(
            own[0] if own else "replicates",
            "this conflicts with assessment, which supplies the stock, the year and the draws. "
            "Delete one.",
        )
    if settings.assessment is None:
        for key in sorted(settings.model_fields_set & {"planned_catches", "ended_events"}):
            raise scenario.error(key, "only an assessment has these. Delete it.")
    return settings


def read_start(scenario: Scenario, settings: ProjectionSettings) -> LifeHistoryInputs:
    """A life history and its size, for a projection without an assessment."""
    if not (settings.life_history or settings.model):
        raise scenario.error(
            "",
            'there is no stock to project. Add assessment = "FOLDER", a preset such as '
            'life_history = "minke", or [model] and [parameters].',
        )
    for name in sorted(settings.model.keys() & {"start_year", "capacity"}):
        raise scenario.error(f"model.{name}", "only an assessment takes this. Delete it.")
    sizes = {k: value for k, value in settings.parameters.items() if k in SCALE_PARAMETERS}
    if len(sizes) != 2:
        raise scenario.error(
            "parameters",
            f"give two of K, abundance and initial_depletion; found {', '.join(sizes) or 'none'}. "
            "For example, abundance = 5000 and initial_depletion = 0.4.",
        )
    return read_life_history(scenario, settings, sizes)


def read_removals(scenario: Scenario, settings: ProjectionSettings, outset: Outset) -> Removals:
    """The options are those of the one list. With none, they are of the catch, if there is one."""
    catch, tables, first_year = settings.catch or _Catch(), {}, outset.first_year
    warnings: list[str] = []
    hunt, unlike_the_record = read_hunt(
        scenario, "catch", catch, [part.stocks for part in outset.parts]
    )
    years = settings.years or settings.goal.years or _DEFAULT_YEARS
    given: dict[Kind, _Bycatch] = {"catch": catch, "bycatch": settings.bycatch or _Bycatch()}
    amounts: dict[Kind, list[float | Floats]] = {}
    for kind, table in given.items():
        forms = sorted(table.model_fields_set & FORMS)
        if len(forms) > 1:
            raise scenario.error(kind, f"{' and '.join(forms)} conflict. Give one of them.")
        amounts[kind] = list(dict.fromkeys(table.number or table.rate or []))
        if table.schedule is not None:
            read = read_catches(table.schedule)
            tables[f"{kind}.schedule"] = read.reading.table
            warnings += read.reading.warnings
            wanted = np.arange(first_year, first_year + years)
            if read.high is not None or read.female is not None:
                raise scenario.error(
                    f"{kind}.schedule",
                    "a schedule is one number a year. Pick its column with add; the sexes are "
                    "set by female_share.",
                )
            if not np.isin(wanted, read.years).all():
                raise scenario.error(
                    f"{kind}.schedule",
                    f"this covers {read.years[0]} to {read.years[-1]}, and the projection takes "
                    f"whales from {wanted[0]} to {wanted[-1]}. Add the rows, or change years.",
                )
            amounts[kind] = [read.total[np.isin(read.years, wanted)]]
    if min(map(len, amounts.values())) > 1:
        raise scenario.error(
            "bycatch", "the catch is a list too. Keep one list, and vary the other in scenarios."
        )
    only_bycatch = settings.catch is None and settings.bycatch is not None
    varied: Kind = "bycatch" if only_bycatch or len(amounts["bycatch"]) > 1 else "catch"
    removals = [
        Removal(next(iter(amounts[kind]), 0.0), table.rate is not None, table.cv)
        for kind, table in given.items()
    ]
    regime = Regime(removals[0], removals[1], hunt)
    if varied == "catch" or np.any(regime.catch.amount):
        warnings += unlike_the_record
    choice = Choice(regime, varied, amounts[varied], years, _goal(scenario, settings.goal, years))
    return Removals(choice, tables, warnings)


def _goal(scenario: Scenario, goal: _Goal, years: int) -> Goal:
    if goal.years and goal.years > years:
        raise scenario.error(
            "goal.years", f"the projection ends after {years} years. Raise years, or lower this."
        )
    level = None if goal.level == "msyl" else goal.level
    return Goal(level, goal.years or years, goal.probability)
