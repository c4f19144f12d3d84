"""Likelihood profiles of any quantities of a stock, all traced at once.

The ends of an interval are found by pushing the quantity as far as it will go within the rise,
from the furthest points known in any valley. The curve between them is then filled in: a penalty
pulls the quantity towards a target, and whatever value it settles at, no other point with that
value fits better.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from rorqual.analyses.hitter_fitter.method.maximum import Maximum
from rorqual.analyses.hitter_fitter.method.simplex import Minima, minimise
from rorqual.analyses.hitter_fitter.method.surface import NEG_LOG_LIK
from rorqual.analyses.hitter_fitter.method.valleys import valley_floors
from rorqual.estimation.profiles import RISES, Limit, Profile
from rorqual.kernels.arrays import Flags, Floats, Integers
from rorqual.runtime.progress import progress

_HIGHEST_RISE = 2.5
_RISES = np.array([*RISES.values(), _HIGHEST_RISE])
_GRID = np.arange(1, 10) / 10  # of the way to the highest rise
_SLACK = 0.03  # the penalty's standard deviation, over the target's distance from the estimate
_FLOOR_SLACK = 0.1
_BARRIER = 1e-3  # a push stops short by about this share of its distance
_PUSH_TOLERANCE = 2e-4
_SETTLED = 3e-3  # of the distance from the estimate
_CLOSE_RISE = 2e-3
_UNDERCUT = 0.05
_MOST_PUSHES = 5


@dataclass(frozen=True, eq=False)
class StockProfile(Profile):
    points: Floats  # of the search, one for each value


class _Side(NamedTuple):
    """The points found on one side of one estimate, nearest first. The first is the estimate."""

    name: str
    direction: int
    distances: Floats
    rises: Floats
    points: Floats
    converged: Flags

    def last_below(self, rise: float) -> int:
        return int(np.flatnonzero(self.rises < rise)[-1])

    def crossing(self, rise: float) -> tuple[float, bool]:
        """The furthest distance at which the profile passes `rise`, and whether it never does."""
        last = self.last_below(rise)
        if last == self.rises.size - 1:
            return float(self.distances[last]), True
        roots = np.maximum(self.rises[last : last + 2], 0) ** 0.5  # nearly straight in the quantity
        return float(np.interp(rise**0.5, roots, self.distances[last : last + 2])), False


def profiles(fit: Maximum, names: Sequence[str]) -> tuple[dict[str, StockProfile], Floats | None]:
    """The profiles, and a point that fits better than `fit` if they came upon one."""
    start = np.zeros(1), np.zeros(1), fit.point, np.ones(1, dtype=np.bool_)
    sides = [_Side(name, direction, *start) for name in names for direction in (-1, 1)]
    with progress("Likelihood profiles"):
        floors = valley_floors(fit, 4 * _HIGHEST_RISE)
        sides = _pushed(fit, sides, floors, thorough=True)
        sides = _filled_in(fit, sides, floors)
        for _ in range(_MOST_PUSHES):
            # A point met on one profile may show that another has stayed in the wrong valley.
            before, sides = sides, _pushed(fit, sides, floors)
            if sides is before:
                break
    found = {
        below.name: _profile(fit.estimates[below.name], below, above)
        for below, above in zip(sides[::2], sides[1::2], strict=True)
    }
    best = min(sides, key=lambda side: side.rises.min())
    return found, best.points[best.rises.argmin()] if best.rises.min() < -_CLOSE_RISE else None


def rises_by_data(fit: Maximum, profile: StockProfile) -> dict[str, Floats]:
    """Each datum's part of −ln L along a profile, less its own lowest value there."""
    _, trajectories = fit.surface.solve(profile.points).project(fit.model.data_needs)
    parts = fit.model.log_likelihoods(trajectories)
    return {
        name: np.broadcast_to(np.max(part) - part, len(trajectories))
        for name, part in parts.items()
    }


def _pushed(
    fit: Maximum, sides: list[_Side], floors: Floats, *, thorough: bool = False
) -> list[_Side]:
    """The sides with their ends moved out wherever a known point lies beyond them.

    A `thorough` push moves every end, and starts also from the maximum and from the valley floor
    that is furthest out within half the rise.
    """
    known = np.concatenate([floors, *(side.points for side in sides)])
    along, above = _measure(fit, sides, known)
    searches = []
    for owner, side in enumerate(sides):
        least = _SETTLED * _size(fit, side.name)
        for rise in _RISES:
            tops = [rise, rise / 2] if thorough else [rise]
            furthest = [int(np.where(above < top, along[owner], -np.inf).argmax()) for top in tops]
            reach = along[owner, furthest[0]]
            if thorough or reach > (1 + _SETTLED) * side.crossing(rise)[0] + 1e-6 * least:
                starts = dict.fromkeys([*furthest, *[0] * thorough])
                searches += [(owner, start, rise, max(reach / 10, least)) for start in starts]
    if not searches:
        return sides
    owners, starts_at, limits, scales = map(np.array, zip(*searches, strict=True))

    def shortfall(problems: Integers, points: Floats) -> Floats:
        distances, rises = _along_own(fit, sides, owners[problems], points)
        with np.errstate(divide="ignore", invalid="ignore"):
            barrier = _BARRIER * np.log(limits[problems] - rises)
        return np.nan_to_num(
            -np.arcsinh(distances / scales[problems]) - barrier, nan=np.inf, posinf=np.inf
        )

    ends = minimise(shortfall, known[starts_at], _PUSH_TOLERANCE)
    return _with_points(fit, sides, owners, ends)


def _filled_in(fit: Maximum, sides: list[_Side], floors: Floats) -> list[_Side]:
    spans = np.array([side.distances[-1] for side in sides])
    owners = np.repeat(np.flatnonzero(spans > 0), _GRID.size)
    if not owners.size:
        return sides
    targets = spans[owners] * np.resize(_GRID, owners.size)
    along, above = _measure(fit, sides, floors)
    off_target = np.abs(along[owners] / targets[:, None] - 1) / _FLOOR_SLACK
    nearest = floors[np.nan_to_num(above + off_target, nan=np.inf).argmin(axis=1)]
    beside = [_beside(sides[owner], target) for owner, target in zip(owners, targets, strict=True)]
    starts = np.concatenate([beside, nearest[:, None]], axis=1)
    tries = starts.shape[1]

    def penalised(searches: Integers, points: Floats) -> Floats:
        distances, rises = _along_own(fit, sides, owners[searches // tries], points)
        # Straight far from the target, so that one out of reach does not swamp the likelihood.
        total = rises + 5 * np.hypot(5, (distances / targets[searches // tries] - 1) / _SLACK)
        return np.where(np.isnan(total), np.inf, total)

    ends = minimise(penalised, starts.reshape(-1, starts.shape[2]), _CLOSE_RISE).best_of(tries)
    return _with_points(fit, sides, owners, ends)


def _with_points(fit: Maximum, sides: list[_Side], owners: Integers, ends: Minima) -> list[_Side]:
    distances, rises = _along_own(fit, sides, owners, ends.points)
    usable = (distances > 0) & np.isfinite(ends.values)
    extended = []
    for number, side in enumerate(sides):
        own = (owners == number) & usable
        new = distances[own], rises[own], ends.points[own], ends.converged[own]
        joined: list[Any] = [np.concatenate(parts) for parts in zip(side[2:], new, strict=True)]
        order = np.argsort(joined[0], kind="stable")
        order = order[_is_on_the_floor(joined[0][order], joined[1][order])]
        extended.append(_Side(side.name, side.direction, *(part[order] for part in joined)))
    return extended


def _is_on_the_floor(distances: Floats, rises: Floats) -> Flags:
    """False for a point that one a little further out undercuts, as it is of a poorer valley."""
    further = distances[None] - distances[:, None]
    is_near = (further >= 0) & (further <= _GRID[0] * distances[:, None])
    undercut = (is_near & (rises[None] < rises[:, None] - _UNDERCUT)).any(axis=1)
    return np.asarray(~undercut | (distances == 0))


def _along_own(
    fit: Maximum, sides: list[_Side], owners: Integers, points: Floats
) -> tuple[Floats, Floats]:
    every, rises = _measure(fit, sides, points)
    return every[owners, np.arange(len(points))], rises


def _measure(fit: Maximum, sides: list[_Side], points: Floats) -> tuple[Floats, Floats]:
    """How far each point lies along each side, and its rise."""
    converted = any(side.name.startswith(("msyr_", "msyl_")) for side in sides)
    found = fit.surface.quantities(points, converted=converted)
    distances = np.array([s.direction * (found[s.name] - fit.estimates[s.name]) for s in sides])
    return distances, found[NEG_LOG_LIK] - fit.neg_log_lik


def _size(fit: Maximum, name: str) -> float:
    """Rates and yields may be estimated at zero, so they have a least size."""
    is_whales = name in {"msy", "replacement_yield", "q0"}
    return max(abs(fit.estimates[name]), 0.002 * fit.estimates["abundance"] if is_whales else 0.02)


def _beside(side: _Side, distance: float) -> Floats:
    """The known points on either hand of a target."""
    after = int(np.searchsorted(side.distances, distance))
    return side.points[[after - 1, min(after, side.distances.size - 1)]]


def _profile(estimate: float, below: _Side, above: _Side) -> StockProfile:
    def limit(side: _Side, rise: float) -> Limit:
        distance, is_open = side.crossing(rise)
        return Limit(estimate + side.direction * distance, is_open)

    low, high = (slice(side.last_below(_HIGHEST_RISE) + 2) for side in (below, above))
    return StockProfile(
        estimate + np.concatenate([-below.distances[low][:0:-1], above.distances[high]]),
        np.concatenate([below.rises[low][:0:-1], above.rises[high]]),
        {level: (limit(below, rise), limit(above, rise)) for level, rise in RISES.items()},
        bool(below.converged[low].all() and above.converged[high].all()),
        np.concatenate([below.points[low][:0:-1], above.points[high]]),
    )
