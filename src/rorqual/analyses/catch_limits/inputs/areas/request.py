"""A limit by area: the layout and both tables, checked against each other."""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np

from rorqual.analyses.catch_limits.inputs import records
from rorqual.analyses.catch_limits.inputs.areas.layout import (
    read_layout,
    refuse_gaps,
    refuse_unknown_sub_areas,
)
from rorqual.analyses.catch_limits.inputs.areas.tables import ByArea, comparable, read_by_area
from rorqual.analyses.catch_limits.inputs.cla import SEX_RATIO_YEARS
from rorqual.analyses.catch_limits.inputs.settings import (
    LimitSettings,
    Read,
    refuse_together,
    require,
    table_source,
)
from rorqual.analyses.catch_limits.inputs.tuning import read_tuning
from rorqual.analyses.catch_limits.method.areas.advice import AreaRequest
from rorqual.analyses.catch_limits.method.areas.layout import Layout
from rorqual.analyses.catch_limits.method.areas.unions import parts_of
from rorqual.analyses.catch_limits.method.cla.adjustments import Sexes, recent_sexes
from rorqual.analyses.catch_limits.method.series import Series
from rorqual.errors import InputError
from rorqual.kernels.arrays import Floats, Integers
from rorqual.settings.reading import Scenario
from rorqual.settings.schema import dotted, suggestion
from rorqual.spelling import Key
from rorqual.tables.catches import Catches, CatchSource
from rorqual.tables.surveys import Surveys, SurveySource
from rorqual.tables.wording import listed


def read_areas(scenario: Scenario, settings: LimitSettings) -> Read[AreaRequest]:
    refuse_together(scenario, "areas", ("data_file",), "which needs tables by sub-area")
    refuse_together(scenario, "areas", ("correlation",), "whose estimates must be independent")
    require(scenario, ("catches", "surveys", "year"), "A limit by area")
    year, tuning = settings.year, read_tuning(scenario, settings)
    assert year is not None
    layout = read_layout(scenario, "areas", settings.areas)
    source, names = (
        table_source(scenario, "surveys", SurveySource),
        [*layout.sub_areas, *layout.areas],
    )
    surveys = read_by_area(source, "surveys", names, records.read_estimates)
    catches = read_by_area(
        table_source(scenario, "catches", CatchSource),
        "catches",
        names,
        partial(records.read_one_series, year=year),
    )
    unused = list({comparable(n): n for n in (*catches.others, *surveys.others)}.values())
    in_tables = dict.fromkeys([*catches.parts, *surveys.parts, *unused])
    refuse_unknown_sub_areas(
        scenario, "areas", layout, _known(layout, in_tables), "is in neither table"
    )
    _refuse_catches_of_unions(layout, catches)
    series = _series(layout, surveys, source, year)
    refuse_gaps(scenario, "areas", layout, series)

    years = np.arange(min(catches.reading.first_year or year, year - 1), year)
    by_year = partial(_by_year, layout, catches.parts, years)
    request = AreaRequest(
        layout,
        year,
        tuning,
        years,
        by_year("total"),
        series,
        _sexes(scenario, settings, layout, years, by_year("female"), by_year("male")),
        _other_deaths(scenario, settings, layout, unused),
    )
    for area in layout.assessed:
        origin = f"{surveys.reading.origin}, {area.title}"
        records.refuse_repeated_years(origin, request.series[area.name].years)
        records.check_sizes(catches.reading.origin, origin, request.data_of(area))
    read = Read(request)
    read.add("Catches", catches.reading)
    read.add("Surveys", surveys.reading)
    read.warnings.extend(_catch_warnings(catches, year))
    if unused:
        read.notes.append(f"Sub-areas in the tables that no area uses: {listed(unused, most=100)}.")
    read.notes.append(records.UNCONVERTED)
    return read


def _known(layout: Layout, in_tables: Mapping[str, None]) -> list[str]:
    """The tables' sub-areas. A union's name on a row is not one."""
    return [name for name in in_tables if name in layout.sub_areas or name not in layout.areas]


def _refuse_catches_of_unions(layout: Layout, catches: ByArea[Catches]) -> None:
    for name in catches.parts:
        if name not in layout.sub_areas:
            area = layout.areas[name]
            raise InputError(
                f"there are rows for {area.title}, but catches are added from sub-areas. Give "
                f"them by sub-area ({listed(area.sub_areas)}), or leave out rows that are totals.",
                place=catches.reading.origin,
            )


def _series(
    layout: Layout, surveys: ByArea[Surveys], source: SurveySource, year: int
) -> dict[str, Series]:
    """Every sub-area's estimates, and any agreed totals."""
    read = surveys.parts
    years = [years for each in read.values() for years in (each.years, each.zeros.years)]
    every_year = np.concatenate([np.zeros(0, np.int64), *years])
    records.check_survey_years(surveys.reading.origin, every_year, year, source)
    series = dict.fromkeys(layout.sub_areas, Series.none())
    positive = series | {
        name: Series.none()._replace(years=each.years) for name, each in read.items()
    }
    for area in layout.areas.values():
        parts = parts_of(layout, area, positive)
        for part in (part for part in parts if len(parts) > 1 and part in read):
            records.refuse_zeros(
                read[part], f"the parts of {area.title} must be positive to be added"
            )
    return series | {name: records.as_series(each) for name, each in read.items()}


def _by_year(
    layout: Layout, catches: Mapping[str, Catches], years: Integers, column: str
) -> dict[str, Floats]:
    found = {name: np.zeros(years.size) for name in layout.sub_areas}
    for name, own in catches.items():
        if (values := getattr(own, column)) is not None:
            past = own.years <= years[-1]
            found[name][own.years[past] - years[0]] = values[past]
    return found


def _catch_warnings(catches: ByArea[Catches], year: int) -> Iterator[str]:
    """Of the table as a whole: one sub-area's catches may well end before the others'."""
    if catches.parts:
        years = np.concatenate(
            [[catches.last_year], *(own.years for own in catches.parts.values())]
        )
        totals = np.concatenate([[0.0], *(own.total for own in catches.parts.values())])
        yield from records.catch_warnings(years, totals, year)


def _sexes(
    scenario: Scenario,
    settings: LimitSettings,
    layout: Layout,
    years: Integers,
    *by_sex: Mapping[str, Floats],
) -> dict[str, Sexes | None]:
    window = SEX_RATIO_YEARS if settings.sex_ratio_years is None else settings.sex_ratio_years
    sexes = {}
    for area in layout.of_kind("small"):
        female, male = (np.sum([sex[name] for name in area.sub_areas], axis=0) for sex in by_sex)
        sexes[area.name] = recent_sexes(years, female, male, window)
    if settings.sex_ratio_years and not any(sexes.values()):
        raise scenario.error(
            "sex_ratio_years",
            "no Small Area has catches by sex. Give the table columns male and female, or remove "
            "this setting.",
        )
    return sexes


def _other_deaths(
    scenario: Scenario, settings: LimitSettings, layout: Layout, unused: list[str]
) -> dict[str, float]:
    deaths = {} if settings.other_deaths is None else settings.other_deaths
    if not isinstance(deaths, dict):
        example = Key("other_deaths", {layout.sub_areas[0]: deaths})
        raise scenario.error(
            "other_deaths", f"with [areas], give them by sub-area, as in {example}."
        )
    for name in deaths:
        if name not in (*layout.sub_areas, *unused):
            raise scenario.error(
                dotted(("other_deaths", name)),
                f"this is no sub-area. {suggestion(name, layout.sub_areas, 'sub-areas')}",
            )
    return deaths
