"""Depletion estimators: the size from the fall of the catch per effort as whales are removed.

Woodby & Botkin (1993) describe these in words only; the equations are the standard forms. `kills`
and `effort` hold consecutive seasons. A season of no effort is not fitted, but its kill is removed.
`mid_season` takes the catch per effort to reflect the stock halfway through the season.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from rorqual.analyses.prewhaling.method.estimate import Estimate, Floats, NoEstimate

FEWEST_SEASONS = 3
# A fitted fall smaller than this share of the catch per effort is rounding error, not depletion.
_NO_FALL = 1e-9
_WEAK_FALL = (
    "the fall in the catch per effort could be chance, so the data set no upper limit on the size. "
    "Do not rely on it"
)
_UNSEEN = (
    "it measures depletion by effort, so it misses the whales killed in seasons with no effort. "
    "Prefer Leslie's or Allen's method"
)


@dataclass(frozen=True)
class _Fit:
    """Least squares of a response on level * a - decline * q."""

    a: float
    q: float
    covariance: Floats
    t: float  # the 97.5% point of Student's t

    @property
    def fall_is_clear(self) -> bool:
        return bool(self.q**2 > self.t**2 * self.covariance[1, 1])

    def ratio_limits(self) -> tuple[float | None, float | None]:
        """Fieller's 95% limits for a / q; there is no upper one when q could be zero."""
        spread = self.t**2 * self.covariance
        square, cross = self.q**2 - spread[1, 1], self.a * self.q - spread[0, 1]
        constant = self.a**2 - spread[0, 0]
        root = float(np.sqrt(max(cross**2 - square * constant, 0.0)))
        low = float(constant / (cross + root)) if constant > 0 and cross + root > 0 else None
        return low, float((cross + root) / square) if self.fall_is_clear else None


def leslie(kills: Floats, effort: Floats, *, mid_season: bool = False) -> Estimate:
    """C/E = q (N0 - earlier kills), for a closed stock."""
    rates = _catch_rates(kills, effort)
    removed = _before(kills, mid_season)
    fit = _least_squares(rates, np.ones_like(kills), removed)
    size = fit.a / fit.q
    return Estimate(
        size,
        interval=fit.ratio_limits(),
        fitted=fit.a - fit.q * removed,
        cautions=_cautions(fit, size, kills.sum()),
    )


def delury(kills: Floats, effort: Floats, *, mid_season: bool = False) -> Estimate:
    """ln(C/E) = ln(q N0) - q * earlier effort, for a closed stock."""
    rates = _catch_rates(kills, effort)
    if (rates == 0).any():
        raise NoEstimate(
            "it takes logarithms of the catch per effort, and a season's effort caught none"
        )
    spent = _before(effort, mid_season)
    fit = _least_squares(np.log(rates), np.ones_like(kills), spent)
    # Kills before the first effort are no part of the fitted depletion, so they are added back.
    first, last = np.flatnonzero(effort)[[0, -1]]
    earlier, at_first = float(kills[:first].sum()), float(np.exp(fit.a) / fit.q)
    unseen = kills[first:last][effort[first:last] == 0].any()
    # The delta method for ln N0 = a - ln q.
    gradient = np.array([1, -1 / fit.q])
    interval: tuple[float | None, float | None] = (None, None)
    if fit.fall_is_clear:
        factor = float(np.exp(fit.t * np.sqrt(gradient @ fit.covariance @ gradient)))
        interval = (earlier + at_first / factor, earlier + at_first * factor)
    return Estimate(
        earlier + at_first,
        interval=interval,
        fitted=np.exp(fit.a - fit.q * spent),
        cautions=_cautions(fit, earlier + at_first, kills.sum()) + (_UNSEEN,) * int(unseen),
    )


def allen(
    kills: Floats, effort: Floats, recruitment: float, *, mid_season: bool = False
) -> Estimate:
    """Least squares of C on q E N, with N(t+1) = (1 + R)(N(t) - C(t)) and R given.

    N(t) = growth(t) N0 - missing(t), so the fit is linear in q N0 and q.
    """
    unfitted = np.isnan(_catch_rates(kills, effort))
    growth = (1 + recruitment) ** np.arange(kills.size)
    missing = np.zeros_like(kills)
    for season in range(1, kills.size):
        missing[season] = (1 + recruitment) * (missing[season - 1] + kills[season - 1])
    removed = missing + mid_season * kills / 2
    fit = _least_squares(np.where(unfitted, np.nan, kills), effort * growth, effort * removed)
    size = fit.a / fit.q
    needed = float(np.max((missing + kills) / growth))
    return Estimate(
        size,
        interval=fit.ratio_limits(),
        fitted=fit.a * growth - fit.q * removed,
        cautions=_cautions(fit, size, needed),
    )


def _catch_rates(kills: Floats, effort: Floats) -> Floats:
    seasons = int((effort > 0).sum())
    if seasons < FEWEST_SEASONS:
        raise NoEstimate(f"it needs {FEWEST_SEASONS} seasons with effort and there are {seasons}")
    return np.asarray(kills / np.where(effort > 0, effort, np.nan))


def _before(values: Floats, mid_season: bool) -> Floats:
    return np.asarray(np.cumsum(values) - values * (0.5 if mid_season else 1.0))


def _least_squares(response: Floats, level: Floats, decline: Floats) -> _Fit:
    seen = ~np.isnan(response)
    design, response = np.column_stack([level, -decline])[seen], response[seen]
    scale = np.abs(design).max(axis=0)
    if not (np.isfinite(scale).all() and scale.all()) or np.linalg.matrix_rank(design / scale) < 2:
        raise NoEstimate("too few whales were removed between the seasons fitted to show a fall")
    inverse = np.linalg.pinv(design / scale) / scale[:, None]
    a, q = inverse @ response
    if q * scale[1] <= _NO_FALL * np.abs(response).max():
        raise NoEstimate("the catch per effort does not fall as whales are removed")
    residuals, df = response - design @ (a, q), response.size - 2
    covariance = inverse @ inverse.T * (residuals @ residuals / df)
    return _Fit(float(a), float(q), covariance, float(stdtrit(df, 0.975)))


def _cautions(fit: _Fit, size: float, needed: float) -> tuple[str, ...]:
    if size <= 0:
        raise NoEstimate("the fit implies a stock of less than nothing")
    cautions = [] if fit.fall_is_clear else [_WEAK_FALL]
    if size < needed * (1 - _NO_FALL):
        cautions.append(
            "the size is too small to have supplied the whales killed, so an assumption fails. "
            "Do not rely on it"
        )
    return tuple(cautions)
