"""Stocks for `prewhaling`, from a settings file or from arguments."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from pydantic import ValidationError

from rorqual import size_limits
from rorqual.analyses.prewhaling.inputs.settings import (
    CatchEffortSettings,
    PrewhalingSettings,
    StockSettings,
)
from rorqual.analyses.prewhaling.method.bounds import QUOTED
from rorqual.analyses.prewhaling.method.methods import PLANS, NotGiven, count_cases
from rorqual.analyses.prewhaling.method.stock import (
    Annual,
    CatchEffort,
    Equilibrium,
    LaggedRanges,
    PeakDecade,
    Quoted,
    Stock,
)
from rorqual.errors import InputError
from rorqual.settings.reading import Scenario
from rorqual.settings.schema import dotted, explain
from rorqual.spelling import Option
from rorqual.tables.catches import CatchSource, read_catches
from rorqual.tables.reader import read_table
from rorqual.tables.reading import Reading

# The error for one of a stock's keys, named as the user wrote it: in a file, or as an argument.
Fault = Callable[[str, str], InputError]

# Woodby & Botkin (1993) take 0.05 as a plausible maximum, and 0.068 is the highest they cite.
_IMPLAUSIBLE_RECRUITMENT = 0.15
# Earlier kills below this share of the total, like the 18 bowheads of 1848, hardly matter.
_NEGLIGIBLE = 0.01
_METHOD_OF_TABLE = {"peak_decade": "mitchell", "equilibrium": "rice"}


@dataclass
class Study:
    stocks: list[Stock] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    inputs: dict[str, pd.DataFrame] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    where: str = ""

    def record(self, label: str, reading: Reading) -> None:
        self.inputs[label] = reading.table
        self.warnings += reading.warnings
        self.notes.append(" ".join([f"{label}: {reading.overview()}.", *reading.notes()]))


def read_study(scenario: Scenario) -> Study:
    study = Study(where=scenario.where)
    for name, settings in scenario.parse(PrewhalingSettings).stocks.items():

        def fault(key: str, message: str, name: str = name) -> InputError:
            return scenario.error(dotted(("stocks", name, *filter(None, key.split(".")))), message)

        _add_stock(study, name, settings, fault)
    return study


def study_from_arguments(arguments: Mapping[str, Any]) -> Study:
    def fault(key: str, message: str) -> InputError:
        return InputError(message, key=key and Option(key))

    for key in ("catches", "recruitment", "residual"):
        if key not in arguments:
            raise fault(
                key,
                f"this is missing. Give {Option('catches')}, {Option('recruitment')} and "
                f"{Option('residual')}, or a file.",
            )
    values = {
        key: np.asarray(value).tolist() for key, value in arguments.items() if key != "catches"
    }
    try:
        settings = StockSettings.model_validate(values)
    except ValidationError as error:
        key_path, message, _ = explain(error, values)
        raise fault(str(key_path[0]), message) from None
    catches = CatchSource.from_argument(arguments["catches"], "catches")
    study = Study(where=str(Option("catches")))
    # The arguments ask for the back-calculation, so no other method may stand in for it.
    stock = settings.model_copy(update={"catches": catches, "bounds_from": "back_calculation"})
    _add_stock(study, "Stock", stock, fault)
    return study


def _add_stock(study: Study, name: str, given: StockSettings, fault: Fault) -> None:
    record = catches = lagged = None
    if given.catches is not None:
        series = read_catches(given.catches)
        rows = [series.total] if series.high is None else [series.total, series.high]
        record = Annual(int(series.years[0]), np.array(rows, dtype=float))
        study.record(f"{name}: catches", series.reading)
        catches = _period(record, given, fault)
        study.warnings += [f"{name}: {doubt}" for doubt in _doubts(record, catches, given)]
    for key in ("first_year", "last_year", "lagged_logistic"):
        if record is None and getattr(given, key):
            raise fault(key, "this needs annual catches. Add catches, or remove it.")
    if (model := given.lagged_logistic) and record and catches:
        _check_span(catches.first_year, model.year - 1, "lagged_logistic.year", fault)
        history = record.between(catches.first_year, model.year - 1)
        lagged = LaggedRanges(history, **model.model_dump(exclude={"year"}))
    peak, effort = given.peak_decade, given.catch_effort
    stock = Stock(
        name,
        catches,
        given.loss_rate,
        given.recruitment or (),
        given.residual or (),
        PeakDecade(peak.residual or (), peak.catch) if peak else PeakDecade(),
        _equilibrium(given, catches, fault),
        None if effort is None else _read_catch_effort(effort, study, name, catches),
        lagged,
        Quoted(**given.quoted.model_dump()) if given.quoted else None,
        given.bounds_from,
    )
    _check_methods(stock, given, fault)
    if (fastest := max(stock.recruitment, default=0)) > _IMPLAUSIBLE_RECRUITMENT:
        study.warnings.append(
            f"{name}: a net recruitment of {fastest:g} is {100 * fastest:g}% a year, more than "
            "whales can sustain. Check it."
        )
    study.stocks.append(stock)


def _check_span(first: int, last: int, key: str, fault: Fault) -> None:
    if first > last:
        raise fault(key, f"the catches would run from {first} to {last}. Check the years.")
    if last - first >= size_limits.MAX_YEARS:
        raise fault(
            key, f"{first} to {last} is over {size_limits.MAX_YEARS:,} years. Check the years."
        )


def _period(record: Annual, given: StockSettings, fault: Fault) -> Annual:
    """By default from the first catch: years of zeros before it would shrink the answer."""
    hunted = record.years[record.landed.any(axis=0)]
    first = given.first_year or int(hunted[0] if hunted.size else record.first_year)
    last = given.last_year or record.last_year
    key = "first_year" if given.first_year else "last_year" if given.last_year else "catches"
    _check_span(first, last, key, fault)
    period = record.between(first, last)
    if not period.landed.any():
        raise fault(
            key,
            f"no whales were caught from {first} to {last}, and the table covers "
            f"{record.first_year} to {record.last_year}. Choose years with catches.",
        )
    return period


def _doubts(record: Annual, period: Annual, given: StockSettings) -> list[str]:
    doubts = []
    needed = max(period.last_year, given.lagged_logistic.year - 1 if given.lagged_logistic else 0)
    if period.first_year < record.first_year or needed > record.last_year:
        doubts.append(
            f"the catches cover only {record.first_year} to {record.last_year}, so the other years "
            f"from {period.first_year} to {needed} were taken to have none. Check that this is so."
        )
    earlier = record.landed[-1, record.years < period.first_year].sum()
    if earlier > _NEGLIGIBLE * period.landed[-1].sum():
        doubts.append(
            f"{earlier:,.0f} whales were caught before {period.first_year}, so the size then is "
            "not the size before whaling. Start earlier if that is what you need."
        )
    return doubts


def _equilibrium(given: StockSettings, catches: Annual | None, fault: Fault) -> Equilibrium:
    if (chosen := given.equilibrium) is None:
        return Equilibrium()
    if catches is not None:
        first, last = chosen.first_year or catches.first_year, chosen.last_year or catches.last_year
        if not catches.first_year <= first <= last <= catches.last_year:
            raise fault(
                "equilibrium",
                f"found {first} to {last}. Give years, in order, from {catches.first_year} to "
                f"{catches.last_year}.",
            )
    return Equilibrium(chosen.mean_catch or (), chosen.first_year, chosen.last_year)


def _read_catch_effort(
    source: CatchEffortSettings, study: Study, name: str, catches: Annual | None
) -> CatchEffort:
    table = read_table(source, "catch_effort")
    years = table.years()
    landed = table.numbers("catch", "catches", "landed", "kill", minimum=0)
    effort = np.nan_to_num(table.numbers("effort", minimum=0, missing=True))
    table.refuse_repeats("year")
    seasons = pd.DataFrame({"year": years, "catch": landed, "effort": effort}).sort_values("year")
    study.record(f"{name}: catch and effort", table.reading(seasons, total="catch"))
    first = int(years.min())
    every = seasons.set_index("year").reindex(range(first, years.max() + 1), fill_value=0)
    if absent := len(every) - len(seasons):
        study.warnings.append(
            f"{name}: {absent} years absent from the catch and effort were taken to have no catch. "
            "If whales were caught then, add the rows and leave the effort empty."
        )
    if catches is not None and catches.first_year < first:
        study.warnings.append(
            f"{name}: the catch and effort begin in {first}, after the catches, so their methods "
            "give the size in that year. Add the earlier catches with the effort empty."
        )
    annual = Annual(first, every["catch"].to_numpy(float)[None])
    return CatchEffort(annual, every["effort"].to_numpy(float), source.mid_season)


def _check_methods(stock: Stock, given: StockSettings, fault: Fault) -> None:
    """Refuse a method that was asked for but cannot run, and too many cases."""
    asked = {key: method for key, method in _METHOD_OF_TABLE.items() if getattr(given, key)}
    if given.bounds_from == QUOTED and not given.quoted:
        raise fault("bounds_from", "nothing is quoted. Add quoted, or choose another method.")
    if given.bounds_from in PLANS:
        asked["bounds_from"] = str(given.bounds_from)
    for key, method in asked.items():
        try:
            PLANS[method](stock)
        except NotGiven as missing:
            raise fault(key, f"this method needs {missing}. Add what is missing.") from None
    cases = sum(count_cases(method, stock) for method in PLANS)
    if not (cases or stock.quoted):
        raise fault("", "no method can run. Give catches, recruitment and residual.")
    if cases > size_limits.MAX_PREWHALING_CASES:
        raise fault(
            "",
            f"the values to try make {cases:,} cases, and the limit is "
            f"{size_limits.MAX_PREWHALING_CASES:,}. Give fewer: the ends of each range are enough.",
        )
