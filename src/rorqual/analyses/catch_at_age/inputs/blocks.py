"""Selectivity blocks: which catches each covers, how many were aged, and the curve by age."""

from collections.abc import Mapping
from itertools import combinations

import numpy as np

from rorqual.analyses.catch_at_age.inputs.catch_table import CatchTable
from rorqual.analyses.catch_at_age.inputs.shared import Axis, Remarks, by_number
from rorqual.analyses.catch_at_age.inputs.vpa_settings import BlockSettings, SegmentSettings
from rorqual.analyses.catch_at_age.method.adapt.data import AgeSamples
from rorqual.analyses.catch_at_age.method.adapt.selectivity import Level, Line, Segment
from rorqual.kernels.arrays import Floats, Integers
from rorqual.settings.reading import Scenario
from rorqual.settings.schema import dotted, shown, suggestion
from rorqual.tables.names import folded
from rorqual.tables.wording import figure, runs

Blocks = Mapping[str, BlockSettings]


def read_samples(
    blocks: Blocks, table: CatchTable, tuned: Axis, remarks: Remarks
) -> tuple[AgeSamples, ...]:
    samples = tuple(_samples(name, block, table, tuned, remarks) for name, block in blocks.items())
    for one, other in combinations(samples, 2):
        shared = np.intersect1d(one.periods, other.periods)
        if one.fleet == other.fleet and shared.size:
            raise tuned.scenario.error(
                dotted(("blocks", other.name)),
                f"block {shown(one.name)} covers the same catches in "
                f"{runs(table.years[shared].tolist())}, so their ages would count twice. Give each "
                "block its own fleet, or its own first_year and last_year.",
            )
    return samples


def _samples(
    name: str, block: BlockSettings, table: CatchTable, tuned: Axis, remarks: Remarks
) -> AgeSamples:
    scenario, key = tuned.scenario, dotted(("blocks", name))
    fleet = _fleet(scenario, key, name, block, table.fleets)
    first, last = (
        default if age is None else tuned.index(f"{key}.{setting}", age)
        for setting, age, default in (
            ("first_age", block.first_age, 0),
            ("last_age", block.last_age, len(tuned.labels) - 1),
        )
    )
    if first >= last:
        raise scenario.error(key, "at least two ages must be fitted. Lower first_age.")
    years = table.years
    within = (years >= (block.first_year or years[0])) & (years <= (block.last_year or years[-1]))
    periods = np.flatnonzero(within & table.catches[fleet].any(axis=0))
    fractions = _fractions(scenario, key, block, table, fleet, periods)
    if not (table.catches[fleet, first : last + 1][:, periods] * fractions).any():
        raise scenario.error(
            key, "no animal was aged in these years and ages. Widen them, or remove the block."
        )
    if table.aged is not None and (block.fraction_aged, block.number_aged) != (None, None):
        remarks.notes.append(f"{key}: its own sample sizes replace those of the catch table.")
    return AgeSamples(name, fleet, periods, range(first, last + 1), fractions)


def _fleet(
    scenario: Scenario, key: str, name: str, block: BlockSettings, fleets: tuple[str, ...]
) -> int:
    known, wanted = [folded(fleet) for fleet in fleets], block.fleet or name
    if folded(wanted) in known:
        return known.index(folded(wanted))
    if block.fleet is None and len(fleets) == 1:
        return 0
    raise scenario.error(
        key,
        f"the catches have no fleet {shown(wanted)}. Name the block after its fleet, or give it "
        f'fleet = "NAME". {suggestion(wanted, fleets, "fleets")}',
        choices=fleets,
    )


def _fractions(
    scenario: Scenario,
    key: str,
    block: BlockSettings,
    table: CatchTable,
    fleet: int,
    periods: Integers,
) -> Floats:
    """The share of each period's catch that was aged. The catch is never taken for the sample."""
    years, caught = table.years[periods], table.totals[fleet, periods]
    given = block.number_aged if block.fraction_aged is None else block.fraction_aged
    origin = "the catch table"
    if given is not None:
        origin = "number_aged" if block.fraction_aged is None else "fraction_aged"
        if isinstance(given, dict):
            by_year = by_number(scenario, f"{key}.{origin}", given, "a year")
            _refuse_years_between(scenario, f"{key}.{origin}", by_year, table)
            values = np.array([by_year.get(year, np.nan) for year in years.tolist()])
        else:
            values = np.full(len(periods), given)
    elif table.aged is not None:
        values = table.aged[fleet, periods]
    else:
        raise scenario.error(
            key,
            "the number aged is missing, and it sets the weight of the ages against the surveys. "
            "Give number_aged or fraction_aged, or add a column number_aged to the catch table. "
            "If every animal was aged, write fraction_aged = 1.",
        )
    if np.isnan(values).any():
        raise scenario.error(
            key,
            f"the number aged is missing from {origin} for "
            f"{runs(years[np.isnan(values)].tolist())}. Add it, or 0 if none was aged.",
        )
    if origin == "fraction_aged":
        return values
    if origin == "number_aged" and (over := np.flatnonzero(values > caught + 0.5)).size:
        raise scenario.error(
            f"{key}.number_aged",
            f"{figure(values[over[0]])} is more than the {figure(caught[over[0]])} caught in "
            f"{years[over[0]]}. Correct it, or scale the ages up to the whole catch.",
        )
    return np.asarray(np.minimum(values / caught, 1.0))


def _refuse_years_between(
    scenario: Scenario, key: str, by_year: Mapping[int, float], table: CatchTable
) -> None:
    """A value for a single year within a group would otherwise be passed over."""
    for year in by_year:
        if (year - table.years[0]) % table.width:
            raise scenario.error(
                key,
                f"{year} does not name a period. Give one value for each group of {table.width} "
                f"years, named as in {table.years[0]}.",
            )


def read_selectivity(
    blocks: Blocks, samples: tuple[AgeSamples, ...], tuned: Axis
) -> dict[str, tuple[Segment, ...]]:
    curves = {}
    for sample in samples:
        segments: list[Segment] = []
        for number, given in enumerate(blocks[sample.name].selectivity):
            key = dotted(("blocks", sample.name, "selectivity", number))
            segment = _segment(key, given, sample, blocks, tuned)
            if any(set(segment.ages) & set(other.ages) for other in segments):
                raise tuned.scenario.error(
                    key, "an earlier item has some of these ages. Give each once."
                )
            segments.append(segment)
        curves[sample.name] = tuple(segments)
    return curves


def _segment(
    key: str, given: SegmentSettings, sample: AgeSamples, blocks: Blocks, tuned: Axis
) -> Segment:
    error, oldest = tuned.scenario.error, tuned.labels[-1]
    ends = given.ages if isinstance(given.ages, list) else [given.ages] * 2
    first, last = (tuned.index(f"{key}.ages", age) for age in ends)
    if first > last:
        raise error(f"{key}.ages", f"found {shown(ends)}. Give the younger first.")
    ages = range(first, last + 1)
    if not set(ages) & set(sample.fitted_ages):
        raise error(key, "the block fits none of these ages. Remove the item, or fit more ages.")
    if given.value is not None:
        if ends[1] == oldest and given.value != 1:
            raise error(
                key, f"selectivity is 1 at the oldest tuned age, {oldest}. Leave that age out."
            )
        return Level(ages, given.value, given.capped)
    slope = given.slope or 0.0
    if not isinstance(slope, str):
        if slope * (oldest - ends[0]) >= 1:
            raise error(
                f"{key}.slope",
                f"{slope:g} a year leaves no selectivity at age {ends[0]}. Give less than "
                f"{1 / (oldest - ends[0]):.4g}.",
            )
        return Line(ages, slope)
    free = [name for name in blocks if any(s.slope == "free" for s in blocks[name].selectivity)]
    if slope != "free" and slope not in free:
        raise error(
            f"{key}.slope",
            f'found {shown(slope)}. Give a number, "free", or the name of a block whose free slope '
            "this one shares.",
        )
    return Line(ages, sample.name if slope == "free" else slope)
