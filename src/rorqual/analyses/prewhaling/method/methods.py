"""Each method run over every combination of a stock's assumed values."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import product
from math import prod

import numpy as np

from rorqual.analyses.prewhaling.method import catch_effort, catch_history
from rorqual.analyses.prewhaling.method.catch_history import DECADE, killed_per_landed
from rorqual.analyses.prewhaling.method.estimate import Estimate, Floats, NoEstimate
from rorqual.analyses.prewhaling.method.lagged_logistic import LaggedLogistic
from rorqual.analyses.prewhaling.method.stock import Annual, Range, Stock
from rorqual.runtime.progress import progress


class NotGiven(Exception):
    """The stock lacks an input of this method. The message names it."""


@dataclass(frozen=True)
class Plan:
    """`solve` takes one value of each of `ranges`, by name. `years` span the catches it uses."""

    solve: Callable[..., Estimate]
    ranges: dict[str, Range]
    years: tuple[int, int] | None = None

    @property
    def size(self) -> int:
        return prod(len(values) for values in self.ranges.values())


@dataclass(frozen=True)
class Case:
    inputs: dict[str, float]
    estimate: Estimate


@dataclass(frozen=True)
class Outcome:
    """What a method gave: `cases` in rising order of size, and why any others gave nothing."""

    cases: list[Case] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    needs: str | None = None
    years: tuple[int, int] | None = None

    @property
    def bounds(self) -> tuple[float, float]:
        return self.cases[0].estimate.initial_size, self.cases[-1].estimate.initial_size


def count_cases(method: str, stock: Stock) -> int:
    try:
        return PLANS[method](stock).size
    except NotGiven:
        return 0


def run_method(method: str, stock: Stock) -> Outcome:
    try:
        plan = PLANS[method](stock)
    except NotGiven as missing:
        return Outcome(needs=str(missing))
    cases, failures = [], []
    with progress(f"Sizing {stock.name}", total=plan.size) as task:
        for values in product(*plan.ranges.values()):
            inputs = dict(zip(plan.ranges, values, strict=True))
            try:
                cases.append(Case(inputs, plan.solve(**inputs)))
            except NoEstimate as reason:
                failures.append(str(reason))
            task.advance(1)
    cases.sort(key=lambda case: case.estimate.initial_size)
    return Outcome(cases, failures, years=plan.years)


def annual_kills(catches: Annual, loss_rate: float, high_series: float = 0) -> Floats:
    return np.asarray(catches.landed[int(high_series)] * killed_per_landed(loss_rate))


def _kill_ranges(stock: Stock, catches: Annual) -> dict[str, Range]:
    """The arguments of `annual_kills` to try."""
    series: dict[str, Range] = {"high_series": [0, 1]} if len(catches.landed) > 1 else {}
    return {"loss_rate": stock.loss_rate, **series}


def _span(catches: Annual) -> tuple[int, int]:
    return catches.first_year, catches.last_year


def _back_calculation(stock: Stock) -> Plan:
    if (catches := stock.catches) is None or not (stock.recruitment and stock.residual):
        raise NotGiven("annual catches, recruitment and residual")

    def solve(recruitment: float, residual: float, **kill: float) -> Estimate:
        return catch_history.back_calculate(annual_kills(catches, **kill), recruitment, residual)

    ranges = {"recruitment": stock.recruitment, "residual": stock.residual}
    return Plan(solve, ranges | _kill_ranges(stock, catches), _span(catches))


def _mitchell(stock: Stock) -> Plan:
    landed, years = stock.peak_decade.landed, None
    residual = stock.peak_decade.residual or stock.residual
    if not landed and stock.catches is not None and stock.catches.years.size >= DECADE:
        starts, landed = zip(*map(catch_history.peak_decade, stock.catches.landed), strict=True)
        first_year = stock.catches.first_year
        years = (first_year + min(starts), first_year + max(starts) + DECADE - 1)
    if not (landed and residual):
        raise NotGiven("ten years of catches or the peak decade's total, and residual")

    def solve(landed: float, residual: float, loss_rate: float) -> Estimate:
        return catch_history.mitchell(landed * killed_per_landed(loss_rate), residual)

    ranges = {"landed": landed, "residual": residual, "loss_rate": stock.loss_rate}
    return Plan(solve, ranges, years)


def _rice(stock: Stock) -> Plan:
    given, years = stock.equilibrium, None
    mean_catch, rates = given.mean_catch, [rate for rate in stock.recruitment if rate > 0]
    if not mean_catch and stock.catches is not None:
        period = stock.catches.between(given.first_year, given.last_year)
        mean_catch, years = period.landed.mean(axis=1).tolist(), _span(period)
    if not (mean_catch and rates):
        raise NotGiven("annual catches or their mean, and recruitment above zero")

    def solve(mean_catch: float, recruitment: float, loss_rate: float) -> Estimate:
        return catch_history.rice(mean_catch * killed_per_landed(loss_rate), recruitment)

    ranges = {"mean_catch": mean_catch, "recruitment": rates, "loss_rate": stock.loss_rate}
    return Plan(solve, ranges, years)


def _depletion(
    estimator: Callable[..., Estimate], *, recruits: bool = False
) -> Callable[[Stock], Plan]:
    def plan(stock: Stock) -> Plan:
        if (data := stock.catch_effort) is None or (recruits and not stock.recruitment):
            raise NotGiven("catch and effort" + (", and recruitment" if recruits else ""))

        def solve(loss_rate: float, **rate: float) -> Estimate:
            kills = annual_kills(data.catches, loss_rate)
            return estimator(kills, data.effort, **rate, mid_season=data.mid_season)

        ranges = {"recruitment": stock.recruitment} if recruits else {}
        return Plan(solve, ranges | {"loss_rate": stock.loss_rate}, _span(data.catches))

    return plan


def _lagged_logistic(stock: Stock) -> Plan:
    if (given := stock.lagged_logistic) is None:
        raise NotGiven("annual catches, a later abundance and the model's rates")

    def solve(
        abundance: float,
        natural_mortality: float,
        max_growth_rate: float,
        z: float,
        lag: float,
        **kill: float,
    ) -> Estimate:
        model = LaggedLogistic(natural_mortality, max_growth_rate, z, int(lag))
        return model.hit(annual_kills(given.catches, **kill), abundance)

    names = ("abundance", "natural_mortality", "max_growth_rate", "z", "lag")
    ranges = {name: getattr(given, name) for name in names}
    return Plan(solve, ranges | _kill_ranges(stock, given.catches), _span(given.catches))


PLANS: dict[str, Callable[[Stock], Plan]] = {
    "back_calculation": _back_calculation,
    "mitchell": _mitchell,
    "rice": _rice,
    "leslie": _depletion(catch_effort.leslie),
    "delury": _depletion(catch_effort.delury),
    "allen": _depletion(catch_effort.allen, recruits=True),
    "lagged_logistic": _lagged_logistic,
}
