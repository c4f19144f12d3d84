"""`hit`: the trajectories that pass through an abundance, at fixed values of MSYR."""

import numbers
from collections.abc import Iterable
from itertools import islice
from typing import Any, get_args

from rorqual import limits
from rorqual.assessment.hitter import Aim, choose_aim, find_hits, usual_msyr
from rorqual.commands.running import run_scenarios
from rorqual.errors import InputError
from rorqual.inputs.schema import shown, suggestion
from rorqual.inputs.settings import Scenario, SettingsSource
from rorqual.inputs.stock.draft import Draft
from rorqual.inputs.stock.reading import Stock, read_stock
from rorqual.inputs.stock.scale import Counted, check_component
from rorqual.results.assessment.result import AsRead
from rorqual.results.hitter_fitter.hit import hit_result
from rorqual.results.result import Result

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
    """Find every trajectory that passes through an abundance, for each of some values of MSYR.

    Other parameters that have priors are held at the medians of their feasible priors. If no
    trajectory passes through the abundance at any MSYR, that is an `InputError`.

    Parameters
    ----------
    stock
        The stock file, or a dict of the same shape, as for `assess`.
    msyr
        Fractions, 0 included. By default, round values across the file's prior, or 0 to 0.07.
    abundance, year, component
        What to hit. By default, the file's fixed abundance, or else an absolute survey estimate.
        `year` alone picks that year's estimate.
    scenario, all_scenarios
        Run one named scenario of the file, or compare them all.

    Returns
    -------
    Result
        `tables["hits"]` and `summary["hits"]` have a row for each MSYR and root, and
        `summary["misses"]` says why any MSYR has none.
    """
    rates = None if msyr is None else _rates(msyr)
    if abundance is not None and not (_is_number(abundance) and 0 < abundance < _MOST_WHALES):
        raise InputError(f"--abundance: found {shown(abundance)}. Give a number of whales above 0.")
    if year is not None and not (_is_number(year) and isinstance(year, numbers.Integral)):
        raise InputError(f"--year: found {shown(year)}. Give a year, such as 1993.")
    if component is not None and component not in get_args(Counted):
        advice = suggestion(component, get_args(Counted), "components")
        raise InputError(f"--component: found {shown(component)}. {advice}")

    def read(each: Scenario) -> tuple[Stock, Aim]:
        found = read_stock(each)
        check_component(Draft(each), "--component", component or "1+", found.model.biology)
        if year is not None and year not in (years := found.model.years):
            raise each.error(
                "--year",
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
    rates: list[Any] = list(islice(given, limits.MAX_HIT_RATES + 1)) if is_list else [given]  # type: ignore[arg-type]
    if not 0 < len(rates) <= limits.MAX_HIT_RATES:
        raise InputError(f"--msyr: give from 1 to {limits.MAX_HIT_RATES:,} values.")
    for rate in rates:
        if not (_is_number(rate) and 0 <= rate <= _HIGHEST_MSYR):
            raise InputError(
                f"--msyr: found {shown(rate)}. Give fractions from 0 to {_HIGHEST_MSYR}: write "
                "0.04 for 4%."
            )
    return sorted({abs(float(f"{rate:.6g}")) for rate in rates})
