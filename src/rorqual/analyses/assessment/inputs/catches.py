"""The [catches] table: one series, or several by name that are added together."""

from itertools import combinations
from math import inf
from typing import Annotated, Any, Literal, NamedTuple

import numpy as np
from pydantic import Field

from rorqual.analyses.assessment.inputs.draft import Draft
from rorqual.analyses.assessment.inputs.priors import typical_value
from rorqual.analyses.assessment.method.biology import Biology, LogisticBiology
from rorqual.analyses.assessment.method.history import CatchSeries
from rorqual.kernels.arrays import Flags, Floats
from rorqual.population.projection import catch_series
from rorqual.settings.schema import shown
from rorqual.tables.catches import CatchSource, read_catches

_LIKELY_A_LOSS_RATE = 0.5
_PERHAPS_A_PERCENTAGE, _SURELY_A_PERCENTAGE = 10, 50
_COUNTS = {"catch", "low", "high", "male", "female", "unknown", "total"}  # roles of columns


class _SeriesSettings(CatchSource):
    multiplier: Any = None
    fraction: Any = None
    taken_from: Literal["recruited", "mature"] = "recruited"
    female_share: Annotated[float, Field(ge=0, le=1)] | None = None


class _Read(NamedTuple):
    key: str
    settings: _SeriesSettings
    series: CatchSeries


def read_catch_series(
    draft: Draft, tables: dict[str, Any], biology: Biology
) -> dict[str, CatchSeries]:
    """Each series by its name. That of a series written straight under [catches] is empty."""
    named = {name: table for name, table in tables.items() if _is_series(name, table, tables)}
    own = {key: value for key, value in tables.items() if key not in named}
    if own or not named:
        named = {"": own, **named}
    read = {name: _read_series(draft, name, table, biology) for name, table in named.items()}
    _check_shared_fractions(draft, read)
    for first, second in combinations(read.values(), 2):
        _refuse_double_count(draft, first, second)
    return {name: one.series for name, one in read.items()}


def _is_series(name: str, table: Any, siblings: dict[str, Any]) -> bool:
    if not isinstance(table, dict):
        return False
    return "file" in table or not ("file" in siblings or name in _SeriesSettings.model_fields)


def _read_series(draft: Draft, name: str, table: dict[str, Any], biology: Biology) -> _Read:
    key = draft.key_of("catches", name) if name else "catches"
    settings = draft.scenario.parse(_SeriesSettings, table, key=key)
    catches = read_catches(settings)
    draft.add_reading(key, catches.reading)
    error, suffix = draft.scenario.error, f"_{name}" if name else ""
    for setting in ("taken_from", "female_share"):
        if isinstance(biology, LogisticBiology) and setting in table:
            raise error(f"{key}.{setting}", "the logistic model has no ages or sexes. Delete this.")
    if settings.female_share is not None and catches.female is not None:
        raise error(f"{key}.female_share", "the table already gives the sexes. Delete this.")
    if settings.fraction is not None and catches.high is None:
        raise error(f"{key}.fraction", 'this needs between = ["Low", "High"]. Add that.')

    multiplier = fraction = None
    if settings.multiplier is not None:
        multiplier = draft.add_parameter(
            f"catch_multiplier{suffix}", f"{key}.multiplier", settings.multiplier, (0, inf)
        )
        _check_multiplier(draft, f"{key}.multiplier", typical_value(draft.parameters[multiplier]))
    if isinstance(settings.fraction, str):
        fraction = f"catch_fraction_{settings.fraction}"
    elif catches.high is not None:
        given = {"uniform": [0, 1]} if settings.fraction is None else settings.fraction
        fraction = draft.add_parameter(f"catch_fraction{suffix}", f"{key}.fraction", given, (0, 1))

    def laid_out(total: Floats) -> Floats:
        share = catches.female_share if settings.female_share is None else settings.female_share
        if settings.taken_from == "mature":
            return catch_series(np.zeros_like(total), total, share)
        return catch_series(total, 0.0, share)

    high = None if catches.high is None else laid_out(catches.high)
    series = CatchSeries(catches.years, laid_out(catches.total), multiplier, high, fraction)
    return _Read(key, settings, series)


def _check_multiplier(draft: Draft, key: str, typical: float) -> None:
    meaning = "It counts whales killed for each one landed"
    if typical >= _SURELY_A_PERCENTAGE:
        raise draft.scenario.error(
            key,
            f"this is about {typical:.3g}, which must be a percentage. {meaning}: write "
            f"{typical / 100:.3g} for {typical:.3g}%.",
        )
    if typical > _PERHAPS_A_PERCENTAGE:
        draft.warnings.append(
            f"The setting {key} is about {typical:.2g}, so that catch counts {typical:.2g} times "
            f"over. {meaning}: for {typical:.2g}% more, give {1 + typical / 100:.3g}."
        )
    elif typical < _LIKELY_A_LOSS_RATE:
        draft.warnings.append(
            f"The setting {key} is about {typical:.2g}, so most of that catch is left out. "
            f"{meaning}: for a loss rate s, give 1 / (1 - s)."
        )


def _check_shared_fractions(draft: Draft, read: dict[str, _Read]) -> None:
    owners = [name for name in read if name and f"catch_fraction_{name}" in draft.parameters]
    for one in read.values():
        if isinstance(other := one.settings.fraction, str) and other not in owners:
            advice = f"Name one of {', '.join(owners)}, or give" if owners else "Give"
            raise draft.scenario.error(
                f"{one.key}.fraction",
                f"{shown(other)} is not another series with low and high catches and a fraction "
                f"of its own. {advice} a number or a prior, without quotes.",
                choices=owners,
            )


def _refuse_double_count(draft: Draft, first: _Read, second: _Read) -> None:
    """Two periods of one column must not overlap, unless multipliers share the catch out."""

    def rows(read: _Read) -> tuple[Any, ...]:
        source = read.settings
        return draft.readings[read.key].checksum, source.sheet, source.table, source.where

    def columns(read: _Read) -> set[str]:
        used = draft.readings[read.key].columns
        return {name for role in used.keys() & _COUNTS for name in used[role]}

    def shares_out(read: _Read) -> bool:
        return typical_value(draft.parameters.get(read.series.multiplier or "", 1.0)) < 1

    same_cells = rows(first) == rows(second) and columns(first) & columns(second)
    if not same_cells or shares_out(first) or shares_out(second):
        return
    years, in_first, in_second = np.intersect1d(
        first.series.years, second.series.years, return_indices=True
    )
    twice = years[_has_catch(first.series)[in_first] & _has_catch(second.series)[in_second]]
    if twice.size:
        raise draft.scenario.error(
            second.key,
            f"the catch of {twice[0]} is also in {first.key}, and would be counted twice. Keep the "
            "periods apart with first_year and last_year, or pick other columns with add.",
        )


def _has_catch(series: CatchSeries) -> Flags:
    return np.asarray((series.landed if series.high is None else series.high).any(axis=(1, 2)))
