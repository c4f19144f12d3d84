"""`hit`: the trajectories that pass through an abundance, at fixed values of MSYR."""

import numbers
from collections.abc import Iterable
from itertools import islice
from typing import Any, get_args

from rorqual import size_limits
from rorqual.analyses.assessment.inputs.draft import Draft
from rorqual.analyses.assessment.inputs.reading import Stock, read_stock
from rorqual.analyses.assessment.inputs.scale import Counted, check_component
from rorqual.analyses.assessment.inputs.upsets import refuse_process_error
from rorqual.analyses.assessment.report.result import AsRead
from rorqual.analyses.hitter_fitter.method.hitter import Aim, choose_aim, find_hits, usual_msyr
from rorqual.analyses.hitter_fitter.report.hit import hit_result
from rorqual.analyses.running import run_scenarios
from rorqual.errors import InputError
from rorqual.results.result import Result
from rorqual.settings.reading import Scenario, SettingsSource
from rorqual.settings.schema import shown, suggestion
from rorqual.spelling import Option

_HIGHEST_MSYR = 0.5  # beyond this it is a percentage
_MOST_WHALES = 1e12


def hit(
    stock: SettingsSource,
    *,
    msyr: float | Iterable[float] | None = None,
    abundance: float | None = None,
    year: int | None = None,
    component: str | None = None,
    scenario: str | None = None,
    all_scenarios: bool = False,
) -> Result:
    """Find every trajectory that passes through an abundance, at fixed values of MSYR.

    Other parameters that have priors are held at the medians of their feasible priors. It is an
    error if no trajectory passes through the abundance at any MSYR.

    Parameters
    ----------
    stock
        The stock file. In Python, also a dict of the same shape, as for `assess`.
    msyr
        Fractions, such as 0, 0.01 and 0.04. By default, round values across the file's prior, or 0
        to 0.07.
    abundance
        The whales to hit. By default, the file's fixed abundance, or else an absolute survey
        estimate.
    year
        The year of that abundance. Alone, it picks that year's survey estimate.
    component
        What the abundance counts: 1+, 0+, recruited, mature, mature_females and so on.
    scenario
        Run this scenario of the file, not the reference.
    all_scenarios
        Run every scenario, and compare them.

    Returns
    -------
    Result
        `tables["hits"]` and `summary["hits"]` have a row for each MSYR and root, and
        `summary["misses"]` says why any MSYR has none.
    """
    rates = None if msyr is None else _rates(msyr)
    if abundance is not None and not (_is_number(abundance) and 0 < abundance < _MOST_WHALES):
        raise InputError(
            f"found {shown(abundance)}. Give a number of whales above 0.", key=Option("abundance")
        )
    if year is not None and not (_is_number(year) and isinstance(year, numbers.Integral)):
        raise InputError(f"found {shown(year)}. Give a year, such as 1993.", key=Option("year"))
    if component is not None and component not in get_args(Counted):
        advice = suggestion(component, get_args(Counted), "components")
        raise InputError(
            f"found {shown(component)}. {advice}",
            key=Option("component"),
            choices=get_args(Counted),
        )

    def read(each: Scenario) -> tuple[Stock, Aim]:
        found = read_stock(each)
        refuse_process_error(each, found.model)
        check_component(Draft(each), Option("component"), component or "1+", found.model.biology)
        if year is not None and year not in (years := found.model.years):
            raise each.error(
                Option("year"),
                f"{year} is outside the years modelled, {years[0]} to {years[-1]}. Correct it, or "
                "change year in the stock file.",
            )
        with each.blamed():
            return found, choose_aim(found.model, abundance, year, component)  # type: ignore[arg-type]

    def analyse(inputs: tuple[Stock, Aim]) -> Result:
        found, aim = inputs
        with found.scenario.blamed():
            hits = find_hits(found.model, aim, rates or usual_msyr(found.model))
        as_read = AsRead(found.inputs, found.overviews, found.notes, found.warnings)
        return hit_result(found.model, hits, as_read, chosen_msyr=rates is not None)

    options = {"msyr": rates, "abundance": abundance, "year": year, "component": component}
    return run_scenarios(
        stock, read, analyse, scenario=scenario, all_scenarios=all_scenarios, options=options
    )


def _is_number(value: object) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def _rates(given: float | Iterable[float]) -> list[float]:
    is_list = isinstance(given, Iterable) and not isinstance(given, str)
    rates: list[Any] = list(islice(given, size_limits.MAX_HIT_RATES + 1)) if is_list else [given]  # type: ignore[arg-type]
    if not 0 < len(rates) <= size_limits.MAX_HIT_RATES:
        raise InputError(
            f"give from 1 to {size_limits.MAX_HIT_RATES:,} values.", key=Option("msyr")
        )
    for rate in rates:
        if not (_is_number(rate) and 0 <= rate <= _HIGHEST_MSYR):
            raise InputError(
                f"found {shown(rate)}. Give fractions from 0 to {_HIGHEST_MSYR}: write "
                "0.04 for 4%.",
                key=Option("msyr"),
            )
    return sorted({abs(float(f"{rate:.6g}")) for rate in rates})
