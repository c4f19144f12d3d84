"""The uncertainty of assessed caps and replacement yields, carried through to the catches."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from rorqual.analyses.allocation.method.hunt import Hunt, LawOrSearch
from rorqual.kernels.arrays import Floats
from rorqual.runtime.parallel import random_generator

CASES = 20_000


class YieldDraws(NamedTuple):
    """Equally weighted draws for one species, in the same order."""

    cap: Floats | None  # None if the cap was typed in
    replacement_yield: Floats


@dataclass(frozen=True, eq=False)
class Uncertainty:
    catch: Floats  # by case and species: what the law would give if that case were the truth
    need_met: float  # the share of cases in which that meets the need
    decline: dict[str, float]  # the probability that the advised catch exceeds replacement yield


def carry_through(
    hunt: Hunt, law: LawOrSearch, draws: Mapping[str, YieldDraws], seed: int
) -> Uncertainty:
    """Apply the law to the species' draws, paired at random: their assessments are independent."""
    advised, decline = hunt.outcome(law).catch, {}
    caps, yields = np.tile(hunt.cap, (CASES, 1)), np.tile(hunt.replacement_yield, (CASES, 1))
    for stream, (name, (cap, surplus)) in enumerate(sorted(draws.items())):
        column, random = hunt.species.index(name), random_generator(seed, stream, 0)
        picked = random.permutation(np.resize(random.permutation(surplus.size), CASES))
        yields[:, column] = surplus[picked]
        if cap is not None:
            caps[:, column] = np.maximum(cap[picked], 0)
        decline[name] = float(np.mean(advised[column] > surplus))
    catch = replace(hunt, cap=caps, replacement_yield=yields).outcome(law).catch
    return Uncertainty(catch, float(np.mean(hunt.shortfall(catch) == 0)), decline)
