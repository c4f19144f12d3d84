"""The table [areas], which a limit and a rule under trial share."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Annotated, Any

from pydantic import Field

from rorqual.analyses.catch_limits.inputs.areas.tables import comparable
from rorqual.analyses.catch_limits.method.areas.layout import Area, Kind, Layout, MissingParts
from rorqual.analyses.catch_limits.method.areas.unions import Surveys, gaps
from rorqual.errors import InputError
from rorqual.settings.reading import Scenario
from rorqual.settings.schema import StrictModel, dotted, shown, suggestion
from rorqual.spelling import Key
from rorqual.tables.source import Year

MOST_AREAS = 100
_LONGEST_NAME = 40

_Names = Annotated[list[str | int], Field(min_length=1, max_length=MOST_AREAS)]
_Areas = Annotated[dict[str, _Names], Field(max_length=MOST_AREAS)]
_Period = Annotated[list[Year], Field(min_length=2, max_length=2)]
_MEMBERS: dict[Kind, tuple[Kind, ...]] = {
    "combination": ("small",),
    "medium": ("small", "residual"),
    "large": ("small", "residual", "medium"),
}


class _AreaSettings(StrictModel):
    small: Annotated[_Areas, Field(min_length=1)]
    combination: _Areas = Field(default_factory=dict)
    residual: list[str | int] = Field(default_factory=list, max_length=MOST_AREAS)
    medium: _Areas = Field(default_factory=dict)
    large: _Areas = Field(default_factory=dict)
    survey_periods: list[_Period] = Field(default_factory=list, max_length=1000)
    missing_parts: MissingParts = "refuse"


def read_layout(scenario: Scenario, key: str, values: Any) -> Layout:
    settings = scenario.parse(_AreaSettings, values, key=key)
    areas = [Area(name, "small", tuple(map(str, each))) for name, each in settings.small.items()]
    areas += [Area(str(name), "residual", (str(name),)) for name in settings.residual]
    _refuse_overlaps(scenario, key, areas)
    for kind in _MEMBERS:
        listed = getattr(settings, kind).items()
        unions = [_union(scenario, key, kind, name, members, areas) for name, members in listed]
        _refuse_overlaps(scenario, key, unions)
        areas += unions
    _check_names(scenario, key, areas)
    periods = _periods(scenario, f"{key}.survey_periods", settings.survey_periods)
    return Layout({area.name: area for area in areas}, periods, settings.missing_parts)


def refuse_unknown_sub_areas(
    scenario: Scenario, key: str, layout: Layout, known: Collection[str], fault: str
) -> None:
    for area in layout.of_kind("small", "residual"):
        for name in area.sub_areas:
            if name not in known:
                advice = suggestion(name, known, "sub-areas")
                problem = f"the sub-area {shown(name)} {fault}. {advice}"
                raise scenario.error(_key_of(key, area), problem, choices=known)


def refuse_gaps(scenario: Scenario, key: str, layout: Layout, surveys: Surveys) -> None:
    """Unless `missing_parts` says what to do with a part that has no estimate in a period."""
    for area in layout.areas.values() if layout.missing_parts == "refuse" else ():
        for part, first, last in sorted(gaps(layout, area, surveys), key=lambda gap: gap[1:]):
            skip, zero = (Key(f"{key}.missing_parts", choice) for choice in ("skip", "zero"))
            raise scenario.error(
                _key_of(key, area),
                f"{part} has no estimate for {first if first == last else f'{first} to {last}'}, "
                f"when another part of {area.title} has. If one survey was spread over several "
                f"years, list its first and last in {key}.survey_periods, as in "
                f"[[{first}, {last + 1}]]. Otherwise leave that period out with {skip}, or count "
                f"the part as empty with {zero}.",
                remedies=[skip, zero],
            )


def _key_of(key: str, area: Area) -> str:
    return (
        f"{key}.residual" if area.kind == "residual" else f"{key}.{dotted((area.kind, area.name))}"
    )


def _union(
    scenario: Scenario,
    key: str,
    kind: Kind,
    name: str,
    members: Iterable[str | int],
    areas: Sequence[Area],
) -> Area:
    possible = {area.name: area for area in areas if area.kind in _MEMBERS[kind]}
    kinds = " or ".join(each.capitalize() for each in _MEMBERS[kind])
    inside = []
    for member in map(str, members):
        if member not in possible:
            raise scenario.error(
                f"{key}.{dotted((kind, name))}",
                f"{shown(member)} is no {kinds} Area. {suggestion(member, possible, 'choices')}",
                choices=possible,
            )
        inside.append(possible[member])
    small = [n for a in inside for n in ((a.name,) if a.kind == "small" else a.small_areas)]
    return Area(name, kind, tuple(n for area in inside for n in area.sub_areas), tuple(small))


def _refuse_overlaps(scenario: Scenario, key: str, areas: Iterable[Area]) -> None:
    owners: dict[str, Area] = {}
    for area in areas:
        for name in area.sub_areas:
            if other := owners.get(comparable(name)):
                fault = "comes twice in it" if other is area else f"is also in {other.title}"
                raise scenario.error(
                    _key_of(key, area),
                    f"the sub-area {name} {fault}, and would count double. Keep one of the two.",
                )
            owners[comparable(name)] = area


def _check_names(scenario: Scenario, key: str, areas: Sequence[Area]) -> None:
    """Rows of a table and keys of the results go by name, so a name can have one meaning only."""

    def refusal(area: Area, problem: str) -> InputError:
        return scenario.error(_key_of(key, area), problem)

    sub_areas: Mapping[str, str] = {comparable(n): n for area in areas for n in area.sub_areas}
    named: dict[str, Area] = {}
    for area in areas:
        for name in (area.name, *area.sub_areas):
            if not comparable(name) or len(name) > _LONGEST_NAME or not name.isprintable():
                raise refusal(area, f"{shown(name)} cannot be a name. Use 1 to 40 characters.")
        if (other := named.setdefault(comparable(area.name), area)) is not area:
            raise refusal(area, f"this name is also that of {other.title}. Choose another.")
        sub_area = sub_areas.get(comparable(area.name))
        if sub_area is not None and area.sub_areas != (sub_area,):
            raise refusal(
                area, f"this name is also that of the sub-area {sub_area}. Choose another."
            )


def _periods(scenario: Scenario, key: str, given: list[list[int]]) -> tuple[tuple[int, int], ...]:
    periods = sorted((first, last) for first, last in given)
    for first, last in periods:
        if last < first:
            raise scenario.error(key, f"[{first}, {last}] ends before it starts. Swap the years.")
    for earlier, later in pairwise(periods):
        if later[0] <= earlier[1]:
            raise scenario.error(
                key, f"{list(earlier)} and {list(later)} overlap. A year has one period at most."
            )
    return tuple(periods)
