"""The [catches] table: one series, or several by name that are added together."""

from dataclasses import replace
from math import inf
from typing import Annotated, Any, Literal, NamedTuple

import numpy as np
import pandas as pd
from pydantic import Field

from rorqual.analyses.assessment.inputs.draft import Draft
from rorqual.analyses.assessment.inputs.priors import typical_value
from rorqual.analyses.assessment.method.biology import Biology, LogisticBiology
from rorqual.analyses.assessment.method.history import CatchSeries
from rorqual.doubts import Doubt, Remedy
from rorqual.kernels.arrays import Floats
from rorqual.population.projection import catch_series
from rorqual.settings.schema import shown
from rorqual.spelling import Key
from rorqual.tables.catches import Catches, CatchSource, read_catches
from rorqual.tables.checks.overlap import shared_cells, shared_numbers

_LIKELY_A_LOSS_RATE = 0.5
_PERHAPS_A_PERCENTAGE, _SURELY_A_PERCENTAGE = 10, 50


class _SeriesSettings(CatchSource):
    multiplier: Any = None
    fraction: Any = None
    taken_from: Literal["recruited", "mature"] = "recruited"
    female_share: Annotated[float, Field(ge=0, le=1)] | None = None


class _Read(NamedTuple):
    key: str
    settings: _SeriesSettings
    series: CatchSeries
    catches: Catches


def read_catch_series(
    draft: Draft, tables: dict[str, Any], biology: Biology
) -> dict[str, CatchSeries]:
    """Each series by its name. That of a series written straight under [catches] is empty."""
    if not isinstance(tables.get("none", {}), dict):
        return {"": _no_catches(draft, tables, biology)}
    named = {name: table for name, table in tables.items() if _is_series(name, table, tables)}
    own = {key: value for key, value in tables.items() if key not in named}
    if own or not named:
        named = {"": own, **named}
    read = {name: _read_series(draft, name, table, biology) for name, table in named.items()}
    _check_shared_fractions(draft, read)
    _check_double_counts(draft, list(read.values()))
    return {name: one.series for name, one in read.items()}


def _is_series(name: str, table: Any, siblings: dict[str, Any]) -> bool:
    if not isinstance(table, dict):
        return False
    return "file" in table or not ("file" in siblings or name in _SeriesSettings.model_fields)


def _read_series(draft: Draft, name: str, table: dict[str, Any], biology: Biology) -> _Read:
    key = draft.key_of("catches", name) if name else "catches"
    settings = draft.scenario.parse(_SeriesSettings, table, key=key)
    with draft.table_at(key):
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
    return _Read(key, settings, series, catches)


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


def _no_catches(draft: Draft, tables: dict[str, Any], biology: Biology) -> CatchSeries:
    """One year of nothing, so that the model needs no case of its own."""
    start_year = draft.scenario.values.get("model", {}).get("start_year")
    if tables != {"none": True} or start_year is None:
        raise draft.scenario.error(
            "catches.none",
            "a stock with no catches has none = true alone under [catches], and a "
            "model.start_year. Give both, or a file of catches in place of this.",
        )
    nothing = {"file": pd.DataFrame({"year": [start_year], "catch": [0]})}
    series = _read_series(draft, "", nothing, biology).series
    draft.readings["catches"] = replace(draft.readings["catches"], origin="No catches", rows=0)
    return series


def _check_double_counts(draft: Draft, read: list[_Read]) -> None:
    """Series must not hold the same whales, unless multipliers share the catch out."""
    whole = {
        one.key: one.catches
        for one in read
        if typical_value(draft.parameters.get(one.series.multiplier or "", 1.0)) >= 1
    }
    if len(whole) < 2:
        return
    if shared := shared_cells(whole):
        raise draft.scenario.error(
            shared.name,
            f"the catch of {shared.year} is also in {shared.others[0]}, and would be counted "
            "twice. Drop one series, or keep them apart with where, add, first_year or last_year.",
        )
    checked = {one.key: one.settings.checked for one in read}
    if (shared := shared_numbers(whole)) and "sums" not in checked[shared.name]:
        dismissal = Key(f"{shared.name}.checked", [*checked[shared.name], "sums"])
        remedies = [Remedy("They are different whales", (dismissal,))]
        if shared.name != "catches":
            remedies.insert(0, Remedy(f"Leave out {shared.name}", drop=(shared.name,)))
        draft.warnings.append(
            Doubt(
                f"The series {shared.name} has the same catches as {' plus '.join(shared.others)} "
                f"from {shared.year}, so those whales may be counted twice. Leave it out or, if "
                f"they are different whales, give {dismissal}.",
                remedies,
            )
        )
