"""A regression that predicts each draw's root, so that hitting needs fewer projections."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from rorqual.analyses.assessment.method.hitting import Hitting
from rorqual.kernels.arrays import Floats, Integers, pack
from rorqual.kernels.jit import kernel
from rorqual.population.age_structured import AgeStructured

_DRAWS_PER_COEFFICIENT = 4
_STEP = 1e-6


@dataclass(frozen=True, eq=False)
class FirstGuess:
    """The root and the log slope of the miss are quadratic forms in the features."""

    chosen: list[int]
    centres: Floats
    pairs: Integers  # the rows and columns of the products that the forms use
    coefficients: Floats

    @classmethod
    def fit(cls, hitting: Hitting, roots: Floats) -> Self | None:
        """None if the draws with a root are too few to learn from."""
        draws = np.flatnonzero(~np.isnan(roots))
        rise = hitting.miss(draws, roots[draws]) - hitting.miss(draws, roots[draws] - _STEP)
        usable = np.isfinite(rise) & (rise > 0)
        draws, log_slopes = draws[usable], np.log(rise[usable] / _STEP)
        if not draws.size:
            return None
        every = pack(*_features(hitting))[:, draws]
        distinct = {row.tobytes(): number for number, row in enumerate(every) if np.ptp(row)}
        chosen = sorted(distinct.values())
        centres = every[chosen].mean(axis=1, keepdims=True)
        linear = np.vstack([np.ones(draws.size), every[chosen] - centres])
        # Products of the leading features, as many as the draws can bear.
        pairs = [(0, column) for column in range(len(linear))]
        pairs += [(row, column) for column in range(1, len(linear)) for row in range(1, column + 1)]
        used = np.array(pairs[: max(draws.size // _DRAWS_PER_COEFFICIENT, 1)])
        if len(used) < len(linear):
            return None
        rows, columns = used.T
        coefficients = _regress(linear[rows] * linear[columns], pack(roots[draws], log_slopes))
        return cls(chosen, centres, used, coefficients)

    def __call__(self, hitting: Hitting) -> tuple[Floats, Floats]:
        """The likely root, and the slope of the miss there."""
        every = _features(hitting)
        linear = pack(1.0, *(every[number] for number in self.chosen), draws=len(hitting.stocks))
        linear[1:] -= self.centres
        root, log_slope = forms = np.zeros((2, linear.shape[1]))
        _add_forms(linear, self.pairs, self.coefficients, forms)
        return root, np.exp(np.clip(log_slope, -20, 20))

    @staticmethod
    def load_kernel() -> None:
        none = np.zeros((2, 0))
        _add_forms(none, np.zeros((1, 2), dtype=np.int64), np.zeros((1, 2)), none)


@kernel
def _add_forms(linear: Floats, pairs: Integers, coefficients: Floats, forms: Floats) -> None:
    roots, log_slopes = forms[0], forms[1]
    for term in range(len(pairs)):
        first, second = linear[pairs[term, 0]], linear[pairs[term, 1]]
        of_root, of_slope = coefficients[term, 0], coefficients[term, 1]
        for draw in range(first.size):
            product = first[draw] * second[draw]
            roots[draw] += of_root * product
            log_slopes[draw] += of_slope * product


def _features(hitting: Hitting) -> list[Floats]:
    stocks, forcing = hitting.stocks, hitting.forcing
    features = [np.log(hitting.abundance), np.log(stocks.msyr + 1e-3), stocks.msyl]
    features += [np.log(given) for given in (hitting.K, hitting.start) if given is not None]
    if isinstance(stocks, AgeStructured):
        features += [np.log(stocks.z), np.log(stocks.resilience), np.log(stocks.max_pregnancy)]
        features += list(stocks.life.table)
    for weights in (forcing.catch_weights, forcing.capacity_weights, forcing.event_survival):
        features += [] if weights is None else list(weights)
    return features


def _regress(design: Floats, values: Floats) -> Floats:
    products = np.einsum("id,jd->ij", design, design)
    products += np.diag(1e-9 * np.diag(products) + 1e-300)  # features may be nearly alike
    return np.asarray(
        np.linalg.solve(products, np.einsum("id,kd->ik", design, values)), dtype=np.float64
    )
