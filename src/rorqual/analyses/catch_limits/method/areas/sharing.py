"""Cascading and capping. Values may be arrays, over years or over the replicates of a trial."""

from collections.abc import Mapping

import numpy as np

from rorqual.analyses.catch_limits.method.areas.layout import Layout
from rorqual.analyses.catch_limits.method.series import Series
from rorqual.kernels.arrays import Floats, PerDraw


def abundance_shares(series: Mapping[str, Series]) -> dict[str, Floats]:
    """Each area's share of their summed indices of abundance; zero if none has an estimate."""
    indices = {name: each.discounted_mean()[0] for name, each in series.items()}
    total = np.sum(list(indices.values()), axis=0)
    return {name: index / np.where(total > 0, total, np.inf) for name, index in indices.items()}


def cascade_shares(layout: Layout, series: Mapping[str, Series]) -> dict[str, Floats]:
    """The share of its Combination Area's limit that each cascaded Small Area gets."""
    shares: dict[str, Floats] = {}
    for area in layout.of_kind("combination"):
        shares |= abundance_shares({name: series[name] for name in area.small_areas})
    return shares


def cap_factors(
    layout: Layout, limits: Mapping[str, Floats], ceilings: Mapping[str, PerDraw]
) -> dict[str, Floats]:
    """What each Small Area's limit is multiplied by, under Medium Areas and then Large ones."""
    factors = {name: np.ones_like(limit) for name, limit in limits.items()}
    for area in layout.of_kind("medium", "large"):
        total = np.zeros(()) + sum(limits[name] * factors[name] for name in area.small_areas)
        ceiling = ceilings[area.name]
        factor = np.divide(ceiling, total, out=np.ones_like(total), where=total > ceiling)
        for name in area.small_areas:
            factors[name] = factors[name] * factor
    return factors
