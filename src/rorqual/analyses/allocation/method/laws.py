"""Witting's laws for sharing a need for meat among species, for many cases at once.

Species lie along the last axis of every array. Any axes before it are cases, and broadcast.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple, get_args

import numpy as np
from numpy.typing import ArrayLike

from rorqual.kernels.arrays import Floats, Integers

Law = Literal[
    "ranking", "even_catch", "even_exploitation", "even_recovery", "even_recovery_unbounded"
]
LAWS: tuple[Law, ...] = get_args(Law)
RECOVERY_LAWS: tuple[Law, ...] = ("even_recovery", "even_recovery_unbounded")


class Allocation(NamedTuple):
    catch: Floats  # whales, by case and species
    level: Floats  # the even laws' common x, by case; NaN for ranking or once every cap binds


def share_need(
    law: Law,
    need: ArrayLike,
    meat: ArrayLike,
    cap: ArrayLike,
    *,
    replacement_yield: ArrayLike | None = None,
    ranking: Sequence[int] | None = None,
) -> Allocation:
    """Share `need` (tonnes) among species that give `meat` tonnes a whale, up to `cap` whales.

    `ranking` lists the species' positions, the most wanted first; by default they are in order.
    The recovery laws need `replacement_yield`, and take nothing where it is not positive.
    """
    if law in RECOVERY_LAWS and replacement_yield is None:
        raise ValueError(f"{law} needs replacement yields")
    surplus = np.maximum(replacement_yield if replacement_yield is not None else 0.0, 0.0)
    needs, meats, caps, yields = np.broadcast_arrays(
        *(np.asarray(a, dtype=np.float64) for a in (np.expand_dims(need, -1), meat, cap, surplus))
    )
    match law:
        case "ranking":
            order = np.arange(caps.shape[-1]) if ranking is None else np.asarray(ranking)
            return _in_order(needs, meats, caps, order)
        case "even_catch":
            return _evenly(needs, meats, caps, np.ones_like(caps))
        case "even_exploitation":
            return _evenly(needs, meats, caps, caps)
        case "even_recovery":
            return _evenly(needs, meats, np.minimum(caps, yields), yields)
        case "even_recovery_unbounded":
            return _evenly(needs, meats, np.where(yields > 0, caps, 0.0), yields)
    raise ValueError(f"{law!r} is not one of {LAWS}")


def _in_order(need: Floats, meat: Floats, cap: Floats, order: Integers) -> Allocation:
    before = _sum_before((cap * meat)[..., order])[..., np.argsort(order)]
    return Allocation(np.clip((need - before) / meat, 0.0, cap), np.full(cap.shape[:-1], np.nan))


def _evenly(need: Floats, meat: Floats, cap: Floats, share: Floats) -> Allocation:
    """Catches min(cap, x share), with the level x that lands the need.

    Species reach their caps in order of cap / share. Supposing any number of the first ones capped
    gives an x that is never too high, so the largest of those is the true one.
    """
    order = np.argsort(np.divide(cap, share, out=np.zeros(cap.shape), where=share > 0), axis=-1)
    capped = _sum_before(np.take_along_axis(cap * meat, order, -1))
    rising = np.take_along_axis(share * meat, order, -1)[..., ::-1].cumsum(-1)[..., ::-1]
    level = np.divide(need - capped, rising, out=np.zeros(cap.shape), where=rising > 0).max(-1)
    exhausted = need[..., 0] >= (cap * meat).sum(-1)
    catch = np.where(exhausted[..., None], cap, np.minimum(cap, level[..., None] * share))
    return Allocation(catch, np.where(exhausted, np.nan, level))


def _sum_before(values: Floats) -> Floats:
    sums = np.zeros(values.shape)
    sums[..., 1:] = values[..., :-1].cumsum(-1)
    return sums
