"""How each replicate did: the Commission's performance statistics, recovery and need."""

from dataclasses import dataclass

import numpy as np

from rorqual.kernels.arrays import Flags, Floats
from rorqual.population.age_structured import AgeStructured
from rorqual.population.projection import Dynamics

_CLOSING_YEARS = 10  # over which the continuing catch is averaged


@dataclass(frozen=True, eq=False)
class Paths:
    """One species under one strategy. Years run down and replicates across."""

    depletion: Floats  # at the start of each year, the one after the last included
    deaths: Floats
    protected_depletion: Floats  # with no catch from year 0 on
    pristine: Floats  # the size that a depletion of one stood for in the beginning
    ends_above_msyl: Flags
    lasting_dynamics: Dynamics | None  # None where they change, so that no yield is sustainable
    overshot: Flags
    lost_to_overshoot: Flags


def stock_scores(paths: Paths) -> dict[str, Floats]:
    """One value for each replicate, and the paths that a report draws."""
    depletion, catch = paths.depletion, paths.deaths / paths.pristine
    if_protected = paths.protected_depletion[-1]
    scores = {
        "total_catch": catch.sum(axis=0),
        "mean_catch": paths.deaths.mean(axis=0),
        "final_depletion": depletion[-1].copy(),
        "lowest_depletion": depletion.min(axis=0),
        "recovery": depletion[-1] / np.where(if_protected > 0, if_protected, np.inf),
        "above_msyl": paths.ends_above_msyl.astype(np.float64),
        "catch_changes": abs(np.diff(catch, axis=0)).sum(axis=0),
        "catch_before_changes": catch[:-1].sum(axis=0),
        "overshot": paths.overshot.astype(np.float64),
        "lost_to_overshoot": paths.lost_to_overshoot.astype(np.float64),
        "depletion": depletion,
        "protected_depletion": paths.protected_depletion,
        "catch": paths.deaths,
    }
    if paths.lasting_dynamics is not None:
        closing = depletion[:-1][-_CLOSING_YEARS:]
        sustainable = sustainable_yield(paths.lasting_dynamics, closing)
        scores["continuing_catch"] = np.minimum(catch[-_CLOSING_YEARS:], sustainable).mean(axis=0)
    return scores


def need_scores(landed: Floats, need: Floats) -> dict[str, Floats]:
    """Meat landed beyond one year's need does not make up for another's shortfall."""
    # Shares are rounded, so that a need met but for floating-point error counts as met.
    shares = np.minimum(landed / need[:, None], 1.0).round(12)
    return {
        "need_satisfied": ((shares * need[:, None]).sum(axis=0) / need.sum()).round(12),
        "lowest_need_satisfied": shares.min(axis=0),
        "satisfaction": shares,
    }


def sustainable_yield(dynamics: Dynamics, depletion: Floats) -> Floats:
    """The lasting catch of recruits that holds a depletion, or MSYL if that is lower, over K.

    `depletion` has a column for each draw. It and K count the mature, where the model knows them.
    """
    if not isinstance(dynamics, AgeStructured):
        held, z = np.minimum(depletion, dynamics.msyl), dynamics.z
        return np.asarray(dynamics.msyr * (1 + 1 / z) * held * (1 - held**z))
    msyl = dynamics.equilibrium(dynamics.msyr, dynamics.msyr_component)["mature"]
    held = np.clip(depletion, 1e-9, msyl).ravel()
    stocks = dynamics.take(np.tile(np.arange(len(dynamics)), len(depletion)))
    return stocks.yield_holding(held, "mature", "recruited").reshape(depletion.shape)
