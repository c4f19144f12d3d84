"""Which parameters a fit estimates, and between what bounds. Priors give nothing but the bounds."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from typing import Self

import numpy as np

from rorqual.analyses.assessment.method.biology import ABOVE_ZERO
from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.method.priors import Integers as WholeNumbers
from rorqual.analyses.assessment.method.priors import Uniform, support
from rorqual.analyses.assessment.method.single_estimates import ParameterEstimate
from rorqual.analyses.hitter_fitter.method.held_values import stated_median
from rorqual.errors import InputError
from rorqual.kernels.arrays import Flags, Floats, Integers
from rorqual.spelling import Option

_GROWTH = ("msyr", "max_growth_rate")
_MAX_PREGNANCY = ("min_calving_interval", "max_pregnancy_rate")
_SPREADS = {
    "age_at_maturity": ["maturity_spread"],
    "age_at_recruitment": ["recruitment_spread"],
    "male_age_at_recruitment": ["male_recruitment_spread", "recruitment_spread"],
}
_OPEN_RATIO = 100  # an end that the prior leaves open is put this many times from its median
_SLOWEST_GROWTH = 1e-9
_SCAN_POINTS, _ZOOMS = 257, 3


def usually_estimated(model: StockModel) -> list[str]:
    """Scale and productivity, as in FITTER, and the parameters that belong to particular data."""
    has_growth = any(name in model.parameters for name in _GROWTH)
    names = {"K", "initial_depletion", *(_GROWTH if has_growth else _MAX_PREGNANCY)}
    names |= {model.target.parameter} if model.target else set()
    names |= {name for _, name in model.capacity if name}
    for term in model.data.values():
        names |= {term.parameter} if isinstance(term, ParameterEstimate) else set()
    for series in model.surveys.values():
        names.add(str(series.additional_cv))
        if isinstance(series.bias, str) and isinstance(model.priors.get(series.bias), Uniform):
            names.add(series.bias)
    return [name for name in model.priors if name in names and not _is_stepped(model, name)]


def check_estimated(model: StockModel, wanted: Sequence[str]) -> list[str]:
    """The wanted parameters in the model's order. "abundance" stands for the dated one."""
    alias = {"abundance": model.target.parameter} if model.target else {}
    names = [alias.get(name, name) for name in wanted]
    for name in names:
        if name not in model.parameters:
            raise InputError(
                f'there is no parameter "{name}". Those with priors are '
                f"{', '.join(model.priors) or 'none'}.",
                key=Option("estimate"),
            )
        if name not in model.priors:
            raise InputError(
                f"{name} is fixed. Give it a prior, whose bounds the search keeps to.",
                key=Option("estimate"),
            )
        if _is_stepped(model, name):
            spread = f", or give {_SPREADS[name][0]}" if name in _SPREADS else ""
            raise InputError(
                f"{name} moves in whole steps, which a search cannot follow. Fix it at "
                f"each value in a scenario of its own{spread}.",
                key=Option("estimate"),
            )
    return [name for name in model.priors if name in names]


def _is_stepped(model: StockModel, name: str) -> bool:
    if name in _SPREADS:
        spreads = [model.parameters[key] for key in _SPREADS[name] if key in model.parameters]
        if not spreads or spreads[0] == 0:
            return True
    return name == "last_juvenile_age" or isinstance(model.priors[name], WholeNumbers)


@dataclass(frozen=True, eq=False)
class Space:
    """The map from the unit cube to the parameters. Points have the shape (count, parameters)."""

    names: list[str]
    low: Floats
    high: Floats
    logged: Flags
    faults: Integers  # of shape (parameters, 2): what lies beyond each end, if the biology sets it

    @classmethod
    def of(cls, model: StockModel) -> Self:
        names = list(model.priors)
        ends = np.array([_bounds(model, name) for name in names])
        faults = np.zeros(ends.shape, dtype=np.int64)
        biological = [name for name in names if name in model.biology.ranges and name != "K"]
        if len(biological) == 1:  # a search rests more surely on a bound than against a wall
            place = names.index(biological[0])
            ends[place], faults[place] = _possible_span(model, biological[0], ends[place])
        low, high = ends.T
        return cls(names, low, high, (low > 1e-6) & (high > 10 * low), faults)

    def values(self, points: Floats) -> dict[str, Floats]:
        low, high = self._scaled(self.low), self._scaled(self.high)
        scaled = low + points * (high - low)
        table = np.where(self.logged, np.exp(np.where(self.logged, scaled, 0)), scaled)
        table = np.where(points >= 1, self.high, np.where(points <= 0, self.low, table))
        return dict(zip(self.names, np.clip(table, self.low, self.high).T.copy(), strict=True))

    def points(self, table: Floats) -> Floats:
        low, high = self._scaled(self.low), self._scaled(self.high)
        return (self._scaled(np.clip(table, self.low, self.high)) - low) / (high - low)

    def _scaled(self, table: Floats) -> Floats:
        return np.where(self.logged, np.log(np.where(self.logged, table, 1)), table)


def _bounds(model: StockModel, name: str) -> tuple[float, float]:
    prior, (least, most) = model.priors[name], model.ranges[name]
    low, high = support(prior)
    low, high, median = max(low, least), min(high, most), stated_median(prior)
    if high == inf:
        high = _OPEN_RATIO * max(median, low)
    if low == ABOVE_ZERO:
        low = _SLOWEST_GROWTH if name in _GROWTH else median / _OPEN_RATIO
    return low, high


def _possible_span(model: StockModel, name: str, ends: Floats) -> tuple[Floats, Integers]:
    """Draw the ends in to where the biology is possible, with the fault beyond each that moved."""
    others = {key: stated_median(given) for key, given in model.parameters.items()}
    ends, beyond = ends.copy(), np.zeros(2, dtype=np.int64)
    for side in (0, 1):
        outer, inner = ends[side], ends[1 - side]
        for _ in range(_ZOOMS):
            tried = np.linspace(outer, inner, _SCAN_POINTS)
            faults = model.calibrate({**others, name: tried}, _SCAN_POINTS).faults
            first = int(np.argmax(faults == 0))
            if not first:  # the end is possible, or nothing is
                break
            outer, inner, beyond[side] = tried[first - 1], tried[first], faults[first - 1]
            ends[side] = inner
    return ends, beyond
