"""How each replicate did: the Commission's performance statistics, recovery and need."""

from typing import NamedTuple

import numpy as np

from rorqual.kernels.arrays import Flags, Floats
from rorqual.population.age_structured import AgeStructured
from rorqual.population.projection import Dynamics

_CLOSING_YEARS = 10  # over which the continuing catch is averaged
_EARLY_YEARS = 20  # over which the Commission quotes each statistic of need a second time


class Course(NamedTuple):
    """Sizes of the counted animals and then of those aged 1+, by year and replicate.

    Each is at the start of a year, the one after the last included.
    """

    sizes: Floats
    unhunted: Floats  # what a depletion of one stands for
    protected: Floats  # with no catch from year 0 on


def species_scores(
    course: Course,
    deaths: Floats,
    pristine: Floats,
    ends_above_msyl: Flags,
    lasting_dynamics: Dynamics | None,
) -> dict[str, Floats]:
    """One value for each replicate, and the paths that a report draws.

    Catches are over `pristine`. Without `lasting_dynamics`, no yield is sustainable.
    """
    catch = deaths / pristine
    scores = {
        "total_catch": catch.sum(axis=0),
        "mean_catch": deaths.mean(axis=0),
        **_conservation(course, 0),
        "above_msyl": ends_above_msyl.astype(np.float64),
        "catch_changes": abs(np.diff(catch, axis=0)).sum(axis=0),
        "catch_before_changes": catch[:-1].sum(axis=0),
        **_paths(course),
        "catch": deaths,
    }
    if lasting_dynamics is not None:
        sustainable = sustainable_yield(
            lasting_dynamics, scores["depletion"][:-1][-_CLOSING_YEARS:]
        )
        scores["continuing_catch"] = np.minimum(catch[-_CLOSING_YEARS:], sustainable).mean(axis=0)
    return scores


def stock_scores(course: Course, ends_above_msyl: Flags) -> dict[str, Floats]:
    """Those of one stock among several."""
    return {
        "initial_depletion": course.sizes[0, 0] / course.unhunted[0, 0],
        **_conservation(course, 0),
        "above_msyl": ends_above_msyl.astype(np.float64),
        **further_scores(course),
        **_paths(course),
    }


def further_scores(course: Course) -> dict[str, Floats]:
    """What the verdicts and the Commission's trials of subsistence hunts add."""
    scores = {"lowest_recovery": _ratio(course.sizes[0], course.protected[0]).min(axis=0)}
    for suffix, sizes in zip(("", "_1plus"), course.sizes, strict=True):
        scores[f"lowest_abundance{suffix}"] = sizes.min(axis=0)
        scores[f"relative_increase{suffix}"] = _ratio(sizes[-1], sizes[0])
    return scores | {f"{name}_1plus": values for name, values in _conservation(course, 1).items()}


def _conservation(course: Course, component: int) -> dict[str, Floats]:
    sizes, unhunted, protected = (each[component] for each in course)
    return {
        "final_depletion": sizes[-1] / unhunted[-1],
        "lowest_depletion": (sizes / unhunted).min(axis=0),
        "recovery": _ratio(sizes[-1], protected[-1]),
    }


def _paths(course: Course) -> dict[str, Floats]:
    sizes, unhunted, protected = (each[0] for each in course)
    return {"depletion": sizes / unhunted, "protected_depletion": protected / unhunted}


def _ratio(above: Floats, below: Floats) -> Floats:
    """Zero where there is nothing to divide by."""
    return above / np.where(below > 0, below, np.inf)


def subsistence_scores(
    landed: Floats, need: Floats, block_years: int, block_before: float
) -> dict[str, Floats]:
    """The Commission's N1, N9, N10 and N12, over the whole blocks of the trial and of its start.

    A block's catch counts only up to its need. A period shorter than a block counts that block.
    """
    starts = np.arange(0, need.size, block_years)
    needs = np.add.reduceat(need, starts)[:, None]
    # Shares are rounded, so that a need met but for floating-point error counts as met.
    shares = np.minimum(np.add.reduceat(landed, starts) / needs, 1.0).round(12)
    catches = np.vstack([np.full(landed.shape[1], block_before), shares * needs])
    scores = {"satisfaction": shares[np.arange(need.size) // block_years]}
    for suffix, years in (("", need.size), (f"_{_EARLY_YEARS}", min(_EARLY_YEARS, need.size))):
        blocks = max(years // block_years, 1)
        taken, before = catches[1 : blocks + 1], catches[:blocks]
        scores |= {
            f"need_satisfied{suffix}": (taken.sum(axis=0) / needs[:blocks].sum()).round(12),
            f"mean_need_satisfied{suffix}": shares[:blocks].mean(axis=0),
            f"block_variation{suffix}": _ratio(abs(taken - before).sum(axis=0), before.sum(axis=0)),
            f"mean_downstep{suffix}": _ratio(
                np.maximum(before - taken, 0).sum(axis=0), before.sum(axis=0)
            ),
        }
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
