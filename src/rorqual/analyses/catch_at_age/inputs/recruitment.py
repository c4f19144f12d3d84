"""A series of recruitments, from a table or from an ADAPT analysis."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from rorqual.analyses.catch_at_age.inputs.msyr_settings import RecruitmentFile, RecruitmentFromVpa
from rorqual.analyses.catch_at_age.inputs.shared import Remarks
from rorqual.analyses.catch_at_age.method.msyr.model import Recruitment
from rorqual.settings.reading import Scenario
from rorqual.tables import usual_names as usual
from rorqual.tables.reader import read_table
from rorqual.tables.selection import mixed_columns, refuse_mixture

_RECRUIT_NAMES = ("recruitment", "recruit", "recruitments", "rec", "r", "number", "n", "estimate")


@dataclass(frozen=True, eq=False)
class Adapted:
    """What an ADAPT analysis hands on."""

    name: str
    recruitment: Recruitment
    mortality: float | None  # unless it changes with age or time
    catches: dict[int, float]  # by period
    numbers_at_age: pd.DataFrame  # year, age, number and catch
    assumed: list[str]
    warnings: list[str]
    files: list[Path]
    most_replicates: int | None  # of a saved result; settings can be run for any number
    replicates: Callable[[int], pd.DataFrame]  # the table "bootstrap" for that many


AdaptReader: TypeAlias = Callable[[object, str | None], Adapted]
"""Takes a path, settings or a result, and a scenario. Inputs know nothing of results themselves."""


@dataclass(frozen=True, eq=False)
class Series:
    whole: Recruitment
    fitted: Recruitment
    adapted: Adapted | None


def read_recruitment(
    scenario: Scenario, values: dict[str, Any], reader: AdaptReader, remarks: Remarks
) -> Series:
    if ("vpa" in values) == ("file" in values):
        raise scenario.error(
            "recruitment",
            "give either file, a table of recruits by year, or vpa, the results or the settings of "
            "`rorqual vpa`.",
        )
    given: RecruitmentFile | RecruitmentFromVpa
    if "file" in values:
        given, adapted = scenario.parse(RecruitmentFile, values, key="recruitment"), None
        whole = _from_file(scenario, given, remarks)
    else:
        given = scenario.parse(RecruitmentFromVpa, values, key="recruitment")
        adapted = _from_adapt(scenario, given, reader, remarks)
        whole = adapted.recruitment
    years = whole.years
    chosen = (years >= (given.first_year or years[0])) & (years <= (given.last_year or years[-1]))
    fitted = Recruitment(years[chosen], whole.recruits[chosen], whole.age, whole.width)
    return Series(whole, fitted, adapted)


def _from_file(scenario: Scenario, source: RecruitmentFile, remarks: Remarks) -> Recruitment:
    every_year = source.model_copy(update={"first_year": None, "last_year": None})
    table = read_table(every_year, "recruitment")
    table.year_column()
    for column, values in mixed_columns(table, usual.SERIES).items():
        refuse_mixture(table, column, values)
    recruits = table.numbers("recruits", *_RECRUIT_NAMES, missing=True, minimum=0, maximum=1e12)
    table = table.keep(~np.isnan(recruits), "no recruitment")
    if len(table) < 2:
        raise table.error("there are fewer than two recruitments. Give a longer series.")
    table.refuse_repeats("year")
    table = table.subset(np.argsort(table.years()))
    years, recruits = table.years(), table.numbers("recruits")
    step = int(np.diff(years).min())
    if source.width is None and step > 1:
        raise scenario.error(
            "recruitment.width",
            f"the years are {step} apart. Write width = {step} if each value sums that many years' "
            "recruits, as those of a grouped analysis do, or width = 1 if it is one year's.",
        )
    if (width := source.width or 1) > step:
        raise scenario.error(
            "recruitment.width", f"groups of {width} years would overlap. Give {step} or less."
        )
    remarks.add("recruitment", table.reading(pd.DataFrame({"year": years, "recruits": recruits})))
    return Recruitment(years, recruits, source.age, width)


def _from_adapt(
    scenario: Scenario, given: RecruitmentFromVpa, reader: AdaptReader, remarks: Remarks
) -> Adapted:
    source = scenario.path(given.vpa) if isinstance(given.vpa, str | os.PathLike) else given.vpa
    with scenario.blamed("recruitment.vpa"):
        adapted = reader(source, given.scenario)
    scenario.files.update({str(path): path for path in adapted.files})
    series = adapted.recruitment
    remarks.tables["recruitment"] = pd.DataFrame(
        {"year": series.years, "recruits": series.recruits}
    )
    remarks.notes.append(f"recruitment: from the ADAPT analysis “{adapted.name}”.")
    remarks.assumed = list(dict.fromkeys([*remarks.assumed, *adapted.assumed]))
    remarks.warnings += adapted.warnings
    return adapted
