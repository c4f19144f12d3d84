"""Sharing a need when a species' own rule grants less than is asked of it.

Arrays are laid out as in `allocation`: cases first, species last.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rorqual.kernels.arrays import Floats


@dataclass(frozen=True, eq=False)
class Returns:
    """Each whale asked for is granted up to the `knee`, then `slope` of each, up to the `cap`."""

    cap: Floats
    knee: Floats  # one above the cap has no effect
    slope: Floats  # above 0, at most 1

    def granted(self, asked: Floats) -> Floats:
        reduced = self.knee + self.slope * (asked - self.knee)
        return np.asarray(np.minimum(self.cap, np.minimum(asked, reduced)))


def best_split(need: ArrayLike, meat: Floats, returns: Returns, preferred: Floats) -> Floats:
    """The tonnes to ask of each species: of the splits that land most, the nearest `preferred`."""
    total, meat, cap, knee, slope, preferred = np.broadcast_arrays(
        np.expand_dims(need, -1), meat, returns.cap, returns.knee, returns.slope, preferred
    )
    total, knee = total[..., :1], np.minimum(knee, cap)
    in_full, reduced = knee * meat, (cap - knee) / slope * meat

    def asked_down_to(last: Floats, *, tied: bool) -> Floats:
        """Tonnes that fill every segment steeper than `last`, and if `tied` those as steep."""
        fills = np.greater_equal if tied else np.greater
        return np.asarray(
            in_full * fills(1.0, last) + reduced * fills(slope, last) + total * fills(0.0, last)
        )

    # Segments fill in order of falling slope. The last used is the steepest that holds the need.
    last = np.zeros(total.shape)
    for candidate in (np.ones(total.shape), *np.split(slope, slope.shape[-1], axis=-1)):
        holds = asked_down_to(candidate, tied=True).sum(-1, keepdims=True) >= total
        last = np.where(holds, np.maximum(last, candidate), last)
    low, high = asked_down_to(last, tied=False), asked_down_to(last, tied=True)
    return _nearest(preferred, low, high, total)


def _nearest(target: Floats, low: Floats, high: Floats, total: Floats) -> Floats:
    """The point between the bounds that sums to `total`: the target, shifted evenly and clipped."""
    corners = np.concatenate([low - target, high - target], axis=-1)
    order = np.argsort(corners, axis=-1, kind="stable")
    corners = np.take_along_axis(corners, order, -1)
    moving = np.where(order < target.shape[-1], 1, -1).cumsum(-1)[..., :-1]  # between two corners
    gains = moving * np.diff(corners, axis=-1)
    wanting = total - low.sum(-1, keepdims=True) - (gains.cumsum(-1) - gains)
    steps = np.where(moving > 0, wanting / np.maximum(moving, 1), np.where(wanting > 0, np.inf, 0))
    shift = corners[..., :1] + np.clip(steps, 0.0, np.diff(corners, axis=-1)).sum(-1, keepdims=True)
    return np.asarray(np.clip(target + shift, low, high))
