"""Several stocks: where each is, how they disperse, and the real catches and surveys."""

from dataclasses import replace
from functools import partial
from math import floor
from typing import Annotated

import numpy as np
from pydantic import Field

from rorqual.analyses.catch_limits.inputs import records
from rorqual.analyses.catch_limits.inputs.areas.layout import MOST_AREAS
from rorqual.analyses.catch_limits.inputs.areas.tables import comparable, read_by_area
from rorqual.analyses.catch_limits.method.series import Series
from rorqual.analyses.trials.inputs.grounds import EVERYWHERE
from rorqual.analyses.trials.inputs.species import OperatingModelSettings, read_species
from rorqual.analyses.trials.inputs.stock import (
    BiologySettings,
    Size,
    StockSettings,
    read_dynamics,
    with_biology,
)
from rorqual.analyses.trials.inputs.values import (
    LONGEST_TRIAL,
    MOST_STOCKS,
    check_names,
    refuse_unknown,
)
from rorqual.analyses.trials.method.design import Species
from rorqual.analyses.trials.method.ocean import Ocean, dispersal_matrix
from rorqual.analyses.trials.method.stocks import mixed_stocks
from rorqual.analyses.trials.method.survey_models import ErrorsLikeThePast
from rorqual.errors import InputError
from rorqual.kernels.arrays import Floats
from rorqual.settings.reading import Scenario
from rorqual.settings.schema import StrictModel, dotted, shown
from rorqual.tables.catches import CatchSource
from rorqual.tables.reading import Reading
from rorqual.tables.source import Year
from rorqual.tables.surveys import SurveySource
from rorqual.tables.wording import figure, listed, runs

_ROUNDING = 1e-6


class _StockSettings(StrictModel):
    K: Size
    areas: Annotated[dict[str, Annotated[float, Field(ge=0, le=1)]], Field(min_length=1)]


class _DispersalSettings(StrictModel):
    between: Annotated[list[str], Field(min_length=2, max_length=2)]
    rate: Annotated[float, Field(ge=0, lt=1)]


class OceanSettings(OperatingModelSettings):
    stocks: Annotated[dict[str, _StockSettings], Field(min_length=1, max_length=MOST_STOCKS)]
    dispersal: list[_DispersalSettings] = Field(default_factory=list)
    first_year: Year | None = None
    catches: CatchSource | None = None
    past_surveys: SurveySource | None = None


def refuse_own_start(scenario: Scenario) -> None:
    """Say why a key that suits a lone stock has no place beside [stocks]."""
    shared = scenario.values.get("stock")
    for key in shared if isinstance(shared, dict) else ():
        if key in StockSettings.model_fields.keys() - BiologySettings.model_fields.keys():
            raise scenario.error(
                f"stock.{key}",
                "beside [stocks], this table holds only the biology that they share. Each has its "
                "own K, and the table of catches sets its depletion. Delete this.",
            )


def read_ocean(
    scenario: Scenario, settings: OceanSettings, years: int
) -> tuple[Species, list[str], dict[str, Reading]]:
    """The operating model, any warnings about it, and how its tables were read."""
    sub_areas, mixing = _mixing(scenario, settings)
    surveyed = map(str, settings.surveys.areas or ())
    refuse_unknown(scenario, "surveys.areas", surveyed, sub_areas, "sub-area")
    refuse_unknown(scenario, "removals.fixed", settings.removals.fixed, sub_areas, "sub-area")
    K, past = (
        np.array([stock.K for stock in settings.stocks.values()]),
        _Past(scenario, settings, sub_areas),
    )
    ocean = Ocean(
        tuple(settings.stocks),
        sub_areas,
        mixing,
        past.catches() * settings.removals.past_multiplier,
        past.surveys(),
        _dispersal(scenario, settings, K),
        settings.first_year,
    )
    stocks, killed = mixed_stocks(read_dynamics(scenario, "stock", settings.stock), K, ocean)
    _refuse_catches_beyond_reach(scenario, ocean, killed)
    stocks = with_biology(stocks, "stock", settings.stock)
    species, warnings = read_species(scenario, "", settings, years, stocks, ocean)
    if settings.surveys.type == "commission":
        species = _with_errors_like_the_past(species)
        errors = species.surveys.errors.values()
        unused = settings.surveys.model_fields_set & {
            "cv",
            "process_error",
            "min_degrees_of_freedom",
        }
        if unused and all(isinstance(each, ErrorsLikeThePast) for each in errors):
            warnings.append(
                f"The setting surveys.{min(unused)} is not used, since every surveyed sub-area has "
                'real surveys whose CVs set its errors. Delete it, or give type = "lognormal".'
            )
    return species, [*past.warnings, *warnings], past.readings


def _mixing(scenario: Scenario, settings: OceanSettings) -> tuple[tuple[str, ...], Floats]:
    check_names(scenario, "stocks", settings.stocks)
    names: dict[str, str] = {}
    for stock, own in settings.stocks.items():
        key = dotted(("stocks", stock, "areas"))
        if stock == "1plus" or stock.startswith("1plus_"):
            raise scenario.error("stocks", f"{stock} is taken by the results. Choose another name.")
        check_names(scenario, key, own.areas)
        for name in own.areas:
            if name == EVERYWHERE:
                raise scenario.error(key, f"{shown(name)} stands for every sub-area. Rename it.")
            if (other := names.setdefault(comparable(name), name)) != name:
                raise scenario.error(
                    key, f"{shown(name)} is elsewhere {shown(other)}. Use one spelling."
                )
        if abs((total := sum(own.areas.values())) - 1) > _ROUNDING:
            raise scenario.error(
                key,
                f"the shares sum to {total:.7g}. Make them sum to 1: they place the whole stock.",
            )
    if len(names) > MOST_AREAS:
        raise scenario.error(
            "stocks", f"there are {len(names):,} sub-areas. Give {MOST_AREAS} or fewer."
        )
    sub_areas = tuple(names.values())
    mixing = np.array(
        [[own.areas.get(n, 0.0) for n in sub_areas] for own in settings.stocks.values()]
    )
    for column in np.flatnonzero(mixing.sum(axis=0) == 0):
        raise scenario.error("stocks", f"no stock has a share in {sub_areas[column]}. Delete it.")
    return sub_areas, mixing / mixing.sum(axis=1, keepdims=True)


def _dispersal(scenario: Scenario, settings: OceanSettings, K: Floats) -> Floats | None:
    names, pairs = list(settings.stocks), dict[frozenset[str], tuple[int, int, float]]()
    for number, link in enumerate(settings.dispersal):
        key, pair = dotted(("dispersal", number, "between")), frozenset(link.between)
        refuse_unknown(scenario, key, link.between, names, "stock")
        if len(pair) < 2 or pair in pairs:
            raise scenario.error(key, "name two different stocks, and each pair only once.")
        pairs[pair] = names.index(link.between[0]), names.index(link.between[1]), link.rate
    if not any(link.rate for link in settings.dispersal):
        return None
    moves = dispersal_matrix(K, list(pairs.values()))
    for row in np.flatnonzero(moves.diagonal() < 0):
        leaving = 1 - moves[row, row]
        raise scenario.error(
            "dispersal",
            f"{leaving:.0%} of {names[row]} would leave each year, since as many whales move each "
            "way between stocks at K, however unequal they are. Multiply its rates by "
            f"{floor(1000 / leaving) / 1000:g} or less.",
        )
    return moves


class _Past:
    """The tables by sub-area, in years that count from `first_year`."""

    def __init__(
        self, scenario: Scenario, settings: OceanSettings, sub_areas: tuple[str, ...]
    ) -> None:
        has_tables = settings.catches is not None or settings.past_surveys is not None
        if has_tables and settings.first_year is None:
            raise scenario.error(
                "first_year", "this setting is missing. Give the calendar year of year 0."
            )
        self._settings, self._sub_areas, self._start = settings, sub_areas, settings.first_year or 0
        self.readings: dict[str, Reading] = {}
        self.warnings: list[str] = []

    def catches(self) -> Floats:
        """By sub-area and year, up to year -1."""
        if (source := self._settings.catches) is None:
            return np.zeros((len(self._sub_areas), 1))
        reader = partial(records.read_one_series, year=self._start)
        table = read_by_area(source, "catches", self._sub_areas, reader)
        self._record("Catches", table.reading, table.others)
        first = min(table.reading.first_year or self._start, self._start - 1)
        catches = np.zeros((len(self._sub_areas), max(table.last_year + 1, self._start) - first))
        for name, own in table.parts.items():
            catches[self._sub_areas.index(name), own.years - first] = own.total
        if (later := np.flatnonzero(catches[:, self._start - first :].any(axis=0))).size:
            self.warnings.append(
                f"The catches of {runs((later + self._start).tolist())} are not used: from "
                f"{self._start} the rules' replace them. To count them, give a later first_year."
            )
        if unstated := range(table.last_year + 1, self._start):
            self.warnings.append(
                f"The catches end in {table.last_year}, so none is counted for {runs(unstated)}. "
                f"Add them, or a 0 for {self._start - 1} if there were none."
            )
        return catches[:, : self._start - first]

    def surveys(self) -> dict[str, Series]:
        if (source := self._settings.past_surveys) is None:
            return {}
        table = read_by_area(source, "past_surveys", self._sub_areas, records.read_estimates)
        self._record("Past surveys", table.reading, table.others)
        found = {name: records.as_series(own) for name, own in table.parts.items()}
        for name, series in found.items():
            origin = f"{table.reading.origin}, {name}"
            if series.years[-1] >= self._start:
                raise InputError(
                    f"the survey of {series.years[-1]} is not before first_year, {self._start}. "
                    f"Leave it out, as with {source.setting('last_year', self._start - 1)}.",
                    place=origin,
                )
            records.refuse_repeated_years(origin, series.years)
        return {
            name: Series(each.years - self._start, *np.nan_to_num(each[1:]))
            for name, each in found.items()
        }

    def _record(self, label: str, reading: Reading, others: list[str]) -> None:
        if self._start - (reading.first_year or self._start) > LONGEST_TRIAL:
            raise InputError(
                f"{reading.first_year} is more than {LONGEST_TRIAL:,} years before first_year. "
                "Check both.",
                place=reading.origin,
            )
        self.readings[label] = reading
        self.warnings += reading.warnings
        if others:
            self.warnings.append(
                f"{reading.origin}: the rows for {listed(others)} are not used, since no stock is "
                "there. Add a share to [stocks], or choose rows with the setting where."
            )


def _refuse_catches_beyond_reach(scenario: Scenario, ocean: Ocean, killed: Floats) -> None:
    for year, column in np.argwhere(killed.T < ocean.past_deaths.T * (1 - _ROUNDING)):
        when = (ocean.first_year or 0) + year - killed.shape[1]
        raise scenario.error(
            "stocks",
            f"{figure(ocean.past_deaths[column, year])} whales were killed in "
            f"{ocean.sub_areas[column]} in {when}, but the model has only "
            f"{killed[column, year]:,.0f} there to catch. Raise the K of its stocks, or their "
            "shares there.",
        )


def _with_errors_like_the_past(species: Species) -> Species:
    ocean, stocks, errors = species.ocean, species.stocks, dict(species.surveys.errors)
    for name in errors.keys() & ocean.past_surveys.keys():
        real = ocean.past_surveys[name].kept(ocean.past_surveys[name].estimates > 0)
        shares = ocean.mixing[:, ocean.sub_areas.index(name)]
        sizes = np.array([stocks.size_in(year) @ shares for year in real.years])
        if sizes.any():
            errors[name] = ErrorsLikeThePast.of(real.cvs, sizes, float(stocks.K @ shares))
    return replace(species, surveys=replace(species.surveys, errors=errors))
