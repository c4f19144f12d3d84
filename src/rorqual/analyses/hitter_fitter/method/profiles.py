"""Likelihood profiles of any quantities of a stock, all traced at once.

A penalty pulls a quantity towards a target. Whatever value it settles at, no other point with that
value fits better, so each solution lies on the profile even where the target is out of reach.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from rorqual.analyses.hitter_fitter.method.maximum import Maximum
from rorqual.analyses.hitter_fitter.method.simplex import minimise
from rorqual.analyses.hitter_fitter.method.surface import NEG_LOG_LIK
from rorqual.analyses.hitter_fitter.method.valleys import valley_floors
from rorqual.estimation.profiles import RISES, Limit, Profile
from rorqual.kernels.arrays import Flags, Floats, Integers
from rorqual.runtime.progress import progress

_HIGHEST_RISE = 2.5
_REACHES = 4.0 ** np.arange(-4, 3)  # of the first targets, in units of the estimate
_GRID = np.arange(1, 9) / 7
_SLACK = 0.03  # the penalty's standard deviation, over the target's distance from the estimate
_FLOOR_SLACK = 0.1
_SCOUTING_STEPS = 50
_REFINEMENTS = 12
_SETTLED = 1e-3  # of the distance from the estimate
_CLOSE_RISE = 2e-3
_MOST_TRACINGS = 4


@dataclass(frozen=True, eq=False)
class StockProfile(Profile):
    points: Floats  # of the search, one for each value


class _Known(NamedTuple):
    """Points that fit tolerably, with their rises and, for each side, their distances."""

    points: Floats
    rises: Floats
    distances: Floats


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
        reaches = [_REACHES * _size(fit, side.name) for side in sides]
        sides = _extend(fit, sides, reaches, floors, scouting=True)
        for tracing in range(_MOST_TRACINGS):
            # A point met on one profile may show that another has stayed in the wrong valley.
            known = _known(fit, sides, floors)
            mended = [_with_furthest(side, known, row) for row, side in enumerate(sides)]
            stale = [not tracing or new is not old for new, old in zip(mended, sides, strict=True)]
            if not any(stale):
                break
            sides = _traced(fit, mended, stale, known.points)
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


def _traced(fit: Maximum, sides: list[_Side], stale: list[bool], floors: Floats) -> list[_Side]:
    """The stale sides with a grid of points, and then more until their crossings settle."""
    spans = [
        side.crossing(_HIGHEST_RISE)[0] or _REACHES[2] * _size(fit, side.name) for side in sides
    ]
    reaches = [_GRID * span * is_stale for span, is_stale in zip(spans, stale, strict=True)]
    before = [
        _nearer_than(side, 0) if is_stale else side
        for side, is_stale in zip(sides, stale, strict=True)
    ]
    sides = _extend(fit, sides, reaches, floors)
    for _ in range(_REFINEMENTS):
        before, sides = sides, _extend(fit, sides, list(map(_unsettled, sides, before)), floors)
    return sides


def _known(fit: Maximum, sides: list[_Side], floors: Floats) -> _Known:
    points = np.concatenate([floors, *(side.points for side in sides)])
    distances, rises = _measure(fit, sides, points)
    tolerable = rises < 4 * _HIGHEST_RISE
    return _Known(points[tolerable], rises[tolerable], distances[:, tolerable])


def _with_furthest(side: _Side, known: _Known, row: int) -> _Side:
    """The side itself, unless a known point within a rise lies beyond where it crosses that rise.

    That point then replaces those beyond the crossing, which belong to a poorer valley.
    """
    distances = known.distances[row]
    for rise in RISES.values():
        crossing = side.crossing(rise)[0]
        beyond = (known.rises < rise - 5 * _CLOSE_RISE) & (
            distances > crossing * (1 + _SETTLED) + 1e-9
        )
        if beyond.any():
            far = np.flatnonzero(beyond)[[distances[beyond].argmax()]]
            new = distances[far], known.rises[far], known.points[far], np.ones(1, dtype=np.bool_)
            side = _joined(_nearer_than(side, crossing), new)
    return side


def _nearer_than(side: _Side, distance: float) -> _Side:
    kept: list[Any] = [part[side.distances <= distance] for part in side[2:]]
    return _Side(side.name, side.direction, *kept)


def _joined(side: _Side, new: tuple[Floats, Floats, Floats, Flags]) -> _Side:
    joined: list[Any] = [np.concatenate(parts) for parts in zip(side[2:], new, strict=True)]
    order = np.argsort(joined[0], kind="stable")
    return _Side(side.name, side.direction, *(part[order] for part in joined))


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


def _unsettled(side: _Side, before: _Side) -> Floats:
    """Targets for the crossings that are still moving, and that no point is yet close to."""
    wanted = []
    for rise in RISES.values():
        distance, is_open = side.crossing(rise)
        around = slice(side.last_below(rise), side.last_below(rise) + 2)
        if abs(distance - before.crossing(rise)[0]) <= _SETTLED * distance:
            continue
        if is_open:
            wanted += [3 * distance]
        elif np.abs(side.rises[around] - rise).min() > _CLOSE_RISE:
            # The penalty gives way by its variance times the slope of the profile.
            wanted += [distance * (1 + 2 * rise * _SLACK**2), side.distances[around].mean()]
    return np.unique(wanted)


def _extend(
    fit: Maximum,
    sides: list[_Side],
    reaches: list[Floats],
    floors: Floats,
    *,
    scouting: bool = False,
) -> list[_Side]:
    """Add to each side the points that targets at these distances lead to.

    Scouting gives up slow searches, most of which are after targets far out of reach.
    """
    reaches = [reach[reach > 0] for reach in reaches]
    owners = np.repeat(np.arange(len(sides)), [reach.size for reach in reaches])
    if not owners.size:
        return sides
    targets = np.concatenate(reaches)
    along, above = _measure(fit, sides, floors)
    # From the valley floor nearest each target, with more regard for its fit than the search has.
    nearest = np.nan_to_num(
        above + np.abs(along[owners] / targets[:, None] - 1) / _FLOOR_SLACK, nan=np.inf
    )
    beside = [_beside(sides[owner], target) for owner, target in zip(owners, targets, strict=True)]
    starts = np.concatenate([beside, floors[nearest.argmin(axis=1), None]], axis=1)
    starts = starts[:, 1:] if scouting else starts  # both of the known points are the estimate
    tries = starts.shape[1]

    def measure(problems: Integers, points: Floats) -> tuple[Floats, Floats]:
        every, rises = _measure(fit, sides, points)
        return every[owners[problems], np.arange(len(points))], rises

    def penalised(searches: Integers, points: Floats) -> Floats:
        distances, rises = measure(searches // tries, points)
        # Straight far from the target, so that one out of reach does not swamp the likelihood.
        total = rises + 5 * np.hypot(5, (distances / targets[searches // tries] - 1) / _SLACK)
        return np.where(np.isnan(total), np.inf, total)

    steps = _SCOUTING_STEPS if scouting else None
    ends = minimise(penalised, starts.reshape(-1, starts.shape[2]), _CLOSE_RISE, steps).best_of(
        tries
    )
    distances, rises = measure(np.arange(owners.size), ends.points)
    usable = (distances > 0) & np.isfinite(ends.values) & (ends.converged | (not scouting))
    extended = []
    for number, side in enumerate(sides):
        own = (owners == number) & usable
        new = distances[own], rises[own], ends.points[own], ends.converged[own]
        extended.append(_joined(side, new))
    return extended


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
