"""Hitting with fixed MSYR: every trajectory through one abundance (Punt 1999)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from rorqual.analyses.assessment.method.biology import AgeStructuredBiology
from rorqual.analyses.assessment.method.model import StockModel, Target
from rorqual.analyses.assessment.method.priors import LogNormal, Prior
from rorqual.analyses.assessment.method.quantities import converted_msy, evaluate
from rorqual.analyses.assessment.method.solution import Solution
from rorqual.analyses.hitter_fitter.method.held_values import held_values, stated_median
from rorqual.errors import InputError
from rorqual.estimation.uncertainty import listed
from rorqual.kernels.arrays import Floats, spread
from rorqual.population.components import Output
from rorqual.population.faults import EXPLANATIONS, REMEDIES, Fault, beyond_mortality
from rorqual.spelling import Option

USUAL_MSYR = (0.0, 0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.07)

_NEARLY_ZERO = 1e-9  # stands for an MSYR of 0, at which density dependence is defined as a limit
_GROWTH = ("msyr", "max_growth_rate")
_MAX_PREGNANCY = ("min_calving_interval", "max_pregnancy_rate")


class Aim(NamedTuple):
    """The abundance to hit, and in words where it came from."""

    target: Target
    abundance: float
    source: str


@dataclass(frozen=True, eq=False)
class Hits:
    """`solution` and `quantities` have one draw for each root: by MSYR, then smallest first.

    `solution.draws` gives the place of each in `msyr`.
    """

    model: StockModel
    aim: Aim
    msyr: Floats
    held: dict[str, float]
    replaced: list[str]  # parameters of the stock file that made way for MSYR and the abundance
    solution: Solution
    quantities: dict[str, Floats]
    misses: dict[float, Fault]  # by MSYR
    bound: str  # a sentence on the largest MSYR, if one was beyond it


def choose_aim(
    model: StockModel, abundance: float | None, year: int | None, component: Output | None
) -> Aim:
    """Complete what was asked for from the stock's own abundances."""
    if abundance is not None and year is not None:
        usual = model.target.component if model.target and model.target.year == year else "1+"
        return Aim(Target(year, component or usual), abundance, "as given")
    for aim in _known_abundances(model):
        if abundance is not None:
            return Aim(
                Target(aim.target.year, component or aim.target.component), abundance, "as given"
            )
        if year in (None, aim.target.year) and component in (None, aim.target.component):
            return aim
    what = "" if component is None else f' of "{component}"'
    when = "" if year is None else f" for {year}"
    raise InputError(
        f"there is no absolute abundance{what}{when} to hit. Give {Option('abundance')} and "
        f"{Option('year')}.",
        setting="abundance",
    )


def _known_abundances(model: StockModel) -> Iterator[Aim]:
    """A fixed abundance; surveys, in its year first and then by precision; the prior's median."""
    target = model.target
    if target and not isinstance(fixed := model.parameters[target.parameter], Prior):
        yield Aim(target, fixed, "as fixed in the stock file")
    surveys = []
    for name, series in model.surveys.items():
        if series.bias == "free":
            continue
        given = model.parameters[series.bias] if isinstance(series.bias, str) else series.bias
        bias = given.median if isinstance(given, LogNormal) else stated_median(given)
        source = f'the estimate in "{name}"' + (f" over its bias of {bias:.4g}" * (bias != 1))
        for year, estimate, sd in zip(series.years, series.estimates, series.sd, strict=True):
            if estimate > 0:
                aim = Aim(Target(int(year), series.component), float(estimate / bias), source)
                cv = sd / estimate if series.distribution == "normal" else sd
                surveys.append(((aim.target != target, cv, -year), aim))
    yield from (aim for _, aim in sorted(surveys))
    if target:
        yield Aim(target, stated_median(model.parameters[target.parameter]), "its prior's median")


def usual_msyr(model: StockModel) -> list[float]:
    """The file's own MSYR, or round values across its prior, or else 0 to 7%."""
    given = model.parameters.get("msyr")
    if not isinstance(given, Prior):
        return list(USUAL_MSYR) if given is None else [given]
    drawn = given.ppf(np.linspace(0.001, 0.999, 999))
    low, high = max(drawn.min(), 0), min(drawn.max(), 0.999)
    if low == high:
        return [float(low)]
    steps = (first * 10.0**power for power in range(-12, 1) for first in (1, 2, 5))
    step = next(step for step in steps if high - low <= 10 * step)
    multiples = np.arange(np.ceil(low / step - 0.05), np.floor(high / step + 0.05) + 1)
    return [round(float(multiple * step), 14) for multiple in multiples]


def find_hits(model: StockModel, aim: Aim, msyr: Sequence[float]) -> Hits:
    """Raises `InputError` if the abundance is hit at no MSYR."""
    replaced = _making_way(model)
    held = held_values(model, [name for name in model.priors if name not in replaced])
    kept = {name: value for name, value in model.parameters.items() if name not in replaced}
    fixed = kept | held | {"msyr": _NEARLY_ZERO, aim.target.parameter: aim.abundance}
    hitter, rates = replace(model, parameters=fixed, target=aim.target), np.array(msyr, dtype=float)
    values = {**hitter.values_at(np.empty((0, 1))), "msyr": np.maximum(rates, _NEARLY_ZERO)}
    roots = hitter.solve_for_every_root(values)
    solution, _ = roots.project([])
    misses = {
        rate: Fault(solution.faults[place])
        for place, rate in enumerate(msyr)
        if place not in solution.draws
    }
    bound = ""
    if Fault.TOO_PRODUCTIVE in misses.values() and isinstance(model.biology, AgeStructuredBiology):
        name, largest = model.biology.productivity_bound(values, rates.size)
        bound = beyond_mortality(name, largest[0])
        bound = f" {bound[0].upper()}{bound[1:]}"
    if not len(solution):
        raise InputError(_no_hit(aim, misses) + bound)
    quantities = _quantities(hitter, solution, rates[solution.draws])
    unused = [name for name in replaced if name not in hitter.parameters]
    return Hits(hitter, aim, rates, held, unused, solution, quantities, misses, bound)


def _making_way(model: StockModel) -> list[str]:
    """The parameters that set productivity, and the one of scale that is solved for instead."""
    growth = [name for name in _GROWTH if name in model.parameters]
    pregnancy = [name for name in _MAX_PREGNANCY if name in model.parameters]
    return [*(growth or pregnancy), model.target.parameter if model.target else "K"]


def _quantities(model: StockModel, solution: Solution, msyr: Floats) -> dict[str, Floats]:
    evaluation = evaluate(model, solution)
    found = {**evaluation.quantities, **converted_msy(solution), "msyr": msyr}
    for name in ("msy", "q0", "max_growth_rate", "resilience"):
        if name in found:
            found[name] = np.where(msyr == 0, 0.0, found[name])
    if model.data:
        found["neg_log_lik"] = -evaluation.log_likelihood
    return {
        name: spread(value, len(solution))
        for name, value in found.items()
        if not name.startswith("best_bias_")
    }


def explain_misses(misses: dict[float, Fault], joint: str = ", ") -> str:
    """As in "at MSYR 0.04 and 0.05, juvenile survival would have had to exceed adult survival"."""
    reasons = []
    for fault in dict.fromkeys(misses.values()):
        rates = [f"{rate:g}" for rate, its_fault in misses.items() if its_fault == fault]
        span = f"{rates[0]} to {rates[-1]}" if len(rates) > 5 else listed(rates)
        reasons.append(f"at MSYR {span}{joint}{EXPLANATIONS[fault]}")
    return "; ".join(reasons)


def _no_hit(aim: Aim, misses: dict[float, Fault]) -> str:
    return (
        f"no trajectory passes through {aim.abundance:,.7g} in {aim.target.year}: "
        f"{explain_misses(misses)}. {REMEDIES[max(misses.values())]}"
    )
