"""One value in place of each prior, for the analyses that use no priors."""

from collections.abc import Iterable

import numpy as np

from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.method.priors import Prior
from rorqual.kernels.arrays import Floats
from rorqual.runtime.parallel import random_generator

_DRAWS = 32_768
_FEWEST_FEASIBLE = 100
_STANDARD_ERRORS = 4.0
_LEVELS = (np.arange(1001) + 0.5) / 1001


def held_values(model: StockModel, names: Iterable[str]) -> dict[str, float]:
    """The median of each named prior, over the draws whose biology is possible.

    The stated medians will not do: together they may describe no stock, or one that can barely
    grow. Where feasibility does not shift a prior, its stated median is kept. The values depend on
    no seed, and have few digits so that they can be copied into a stock file.
    """
    unit = random_generator(0).random((len(model.priors), _DRAWS))
    feasible = model.calibrate(model.values_at(unit), _DRAWS).values
    return {name: _median(model.priors[name], np.asarray(feasible[name])) for name in names}


def stated_median(prior: Prior | float) -> float:
    return _middle(prior.ppf(_LEVELS)) if isinstance(prior, Prior) else prior


def _median(prior: Prior, feasible: Floats) -> float:
    median = stated_median(prior)
    if feasible.size >= _FEWEST_FEASIBLE:
        larger_side = max((feasible < median).mean(), (feasible > median).mean())
        if larger_side > 0.5 + _STANDARD_ERRORS * 0.5 / feasible.size**0.5:
            median = _middle(feasible)
    rounded, (low, high) = float(f"{median:.4g}"), np.quantile(prior.ppf(_LEVELS), [0, 1])
    return rounded if abs(rounded - median) <= 0.01 * (high - low) else median


def _middle(values: Floats) -> float:
    """A median that is one of the values, so that whole numbers stay whole."""
    return float(np.sort(values)[values.size // 2])
