"""Steering a draw's deviations towards the surveys ahead, and the weight that makes up for it.

Let x be ln N (ages 1+), and mu next year's x before noise. If mu were c + a x, the surveys from a
year on would have the log-likelihood H x - P x² / 2, which `Guide.look_back` works out from the
last year to the first. A projection then draws each deviation from its prior times that, and notes
a and c for the next look back. Any such proposal is valid: a rough one only costs draws.
"""

from typing import NamedTuple

import numpy as np

from rorqual.kernels.arrays import Floats, Integers
from rorqual.kernels.jit import inlined, kernel, subroutine
from rorqual.kernels.lane_maths import (
    at_least,
    at_most,
    exp,
    log,
    read_block,
    work_array,
    write_row,
)
from rorqual.kernels.lanes import LANES, Lanes, load, splat, store, where
from rorqual.population.noise import Noise

# Rows for each year. P and H are next year's. Those from `_CALF_PRECISION` on serve births alone,
# and `_SCATTER` is the variance that births add to next year's x.
_P, _H, _SLOPE, _INTERCEPT, _DEVIATION, _LOG_WEIGHT = range(6)
_CALF_PRECISION, _CALF_PULL, _SCATTER, _BIRTH_DEVIATION = range(6, 10)

_USUAL_YEARLING_SHARE = 0.06  # until a projection has said better
_STEEPEST = 2.0


class Sightings(NamedTuple):
    """Estimates of a log size, by rising year of the projection and then by draw."""

    years: Integers
    logs: Floats
    precisions: Floats


class Span(NamedTuple):
    """The years that are steered. Unless it `wanders`, each deviation is at its mean."""

    first: int = 0
    years: int = 0
    rows: int = 0
    wanders: float = 0.0


class Guide(NamedTuple):
    """`table` holds rows of lanes for each year, a block of draws at a time."""

    span: Span
    table: Floats

    @classmethod
    def over(cls, years: range, draws: int, *, with_births: bool) -> "Guide":
        span = Span(
            years.start, len(years), _BIRTH_DEVIATION + 1 if with_births else _LOG_WEIGHT + 1
        )
        return cls(span, np.zeros(-(-draws // LANES) * span.years * span.rows * LANES))

    def wandering(self) -> "Guide":
        return self._replace(span=self.span._replace(wanders=1.0))

    def look_back(self, noise: Noise, sizes: Sightings, calves: Sightings) -> None:
        """Before the first projection, the stock is taken to stay as it is."""
        _look_back(self.span, self.table, noise.sds, *sizes, *calves)

    def write_into(self, noise: Noise) -> Floats:
        """Put the steered deviations in place of the prior's, and give ln(prior / steered)."""
        log_weights, none = np.empty((1, noise.sds.shape[1])), np.empty((0, 0))
        d, b = (none if one is None else one for one in (noise.deviations, noise.birth_deviations))
        _collect(self.span, self.table, d, b, log_weights)
        return np.asarray(log_weights[0])


NO_GUIDE = Guide(Span(), np.empty(0))


@inlined
def is_steered(span: Span, year: int) -> bool:
    return 0 <= year - span.first < span.years


@inlined
def place_of(span: Span, first_draw: int, year: int) -> int:
    """The first row of a year, for the block of draws that begins with `first_draw`."""
    return (first_draw // LANES * span.years + year - span.first) * span.rows


@inlined
def _lean(
    table: Floats, here: int, span: Span, prior: Lanes, sd: Lanes, mean: Lanes, shrink: Lanes
) -> Lanes:
    """Move a deviation of the prior to a mean, in SDs, and `shrink` times its variance."""
    shock, log_shrink = where(sd > 0.0, prior / sd, 0.0) * span.wanders, log(shrink)
    score = mean + exp(0.5 * log_shrink) * shock
    gain = 0.5 * (shock * shock - score * score + log_shrink)
    store(table, here + _LOG_WEIGHT, load(table, here + _LOG_WEIGHT) + gain)
    return sd * score


@inlined
def steered_growth(
    table: Floats,
    here: int,
    span: Span,
    prior: Lanes,
    sd: Lanes,
    size: Lanes,
    following: Lanes,
    slope: Lanes,
) -> Lanes:
    """exp(d), for a stock that would go from `size` to `following`, with that `slope` a."""
    mu, lives = log(following), following > 0.0
    if not span.wanders:
        slope = at_most(at_least(slope, -_STEEPEST), _STEEPEST)
        expected = load(table, here + _BIRTH_DEVIATION) if span.rows > _SCATTER else mu
        intercept = expected - slope * log(size)
        usable = where(lives, intercept, np.nan) > -np.inf
        store(table, here + _SLOPE, where(usable, slope, load(table, here + _SLOPE)))
        store(table, here + _INTERCEPT, where(usable, intercept, load(table, here + _INTERCEPT)))
    P = load(table, here + _P)
    shrink = 1.0 / (1.0 + sd * sd * P)
    mean = where(lives, sd * shrink * (load(table, here + _H) - P * mu), 0.0)
    deviation = _lean(table, here, span, prior, sd, mean, shrink)
    store(table, here + _DEVIATION, deviation)
    return exp(deviation)


@subroutine
def steered_births(
    table: Floats,
    here: int,
    span: Span,
    prior: Lanes,
    sd: Lanes,
    process_sd: Lanes,
    calves: Lanes,
    calf_survival: Lanes,
    survivors: Lanes,
    surviving: Lanes,
) -> Lanes:
    """b, given the `calves` expected and the `survivors` of ages 1+ before any event."""
    precision, half = load(table, here + _CALF_PRECISION), 0.5 * sd * sd
    pull = load(table, here + _CALF_PULL) + precision * (half - log(calves))
    pull = where(calves > 0.0, pull, 0.0)
    shrink = 1.0 / (1.0 + sd * sd * precision)
    variance = sd * sd * shrink
    yearlings = calves * calf_survival * exp(variance * (pull + 0.5) - half)
    following = yearlings + survivors
    share, mu = where(following > 0.0, yearlings / following, 0.0), log(following * surviving)
    scatter, P = share * share * (exp(variance) - 1.0), load(table, here + _P)
    ahead = (load(table, here + _H) - P * mu) / (1.0 + (process_sd * process_sd + scatter) * P)
    pull += where(following > 0.0, share * ahead, 0.0)
    deviation = _lean(table, here, span, prior, sd, sd * shrink * pull, shrink)
    if span.wanders:
        store(table, here + _BIRTH_DEVIATION, deviation)
        return deviation
    store(table, here + _SCATTER, where(following > 0.0, scatter, load(table, here + _SCATTER)))
    store(table, here + _BIRTH_DEVIATION, mu)  # for the intercept, which must not lean
    return deviation + 0.5 * variance


@kernel
def _look_back(
    span: Span,
    table: Floats,
    sds: Floats,
    years: Integers,
    logs: Floats,
    precisions: Floats,
    calf_years: Integers,
    calf_logs: Floats,
    calf_precisions: Floats,
) -> None:
    draws, has_births = np.arange(sds.shape[1]), span.rows > _SCATTER
    sd, y, w = work_array(len(sds)), work_array(len(years)), work_array(len(years))
    calf_y, calf_w = work_array(len(calf_years)), work_array(len(calf_years))
    for first in range(0, draws.size, LANES):
        read_block(sds, draws, first, sd)
        read_block(logs, draws, first, y)
        read_block(precisions, draws, first, w)
        read_block(calf_logs, draws, first, calf_y)
        read_block(calf_precisions, draws, first, calf_w)
        P, H, latest = splat(0.0), splat(0.0), len(years) - 1
        for year in range(span.first + span.years - 1, span.first - 1, -1):
            here = place_of(span, first, year)
            if not span.wanders:
                store(table, here + _SLOPE, 1.0)
            while latest >= 0 and years[latest] > year:
                P, H = P + load(w, latest), H + load(w, latest) * load(y, latest)
                latest -= 1
            store(table, here + _P, P)
            store(table, here + _H, H)
            store(table, here + _LOG_WEIGHT, 0.0)
            variance = load(sd, 0) * load(sd, 0)
            if has_births:
                if not span.wanders:
                    usual = _USUAL_YEARLING_SHARE * load(sd, 1)
                    store(table, here + _SCATTER, usual * usual)
                variance += load(table, here + _SCATTER)
            slope = load(table, here + _SLOPE)
            kept = slope / (1.0 + variance * P)
            P, H = slope * kept * P, kept * (H - P * load(table, here + _INTERCEPT))
        for count in range(0 if span.wanders else len(calf_years)):
            here = place_of(span, first, calf_years[count])
            precision, pull = load(calf_w, count), load(calf_w, count) * load(calf_y, count)
            store(table, here + _CALF_PRECISION, load(table, here + _CALF_PRECISION) + precision)
            store(table, here + _CALF_PULL, load(table, here + _CALF_PULL) + pull)


@kernel
def _collect(
    span: Span, table: Floats, deviations: Floats, birth_deviations: Floats, log_weights: Floats
) -> None:
    total = work_array(len(log_weights))
    for first in range(0, log_weights.shape[1], LANES):
        store(total, 0, 0.0)
        for year in range(span.first, span.first + span.years):
            here = place_of(span, first, year)
            store(total, 0, load(total, 0) + load(table, here + _LOG_WEIGHT))
            if year < len(deviations) - 1:  # no projection steps on from the last year
                write_row(table, here + _DEVIATION, deviations, year, first)
            if len(birth_deviations):
                write_row(table, here + _BIRTH_DEVIATION, birth_deviations, year, first)
        write_row(total, 0, log_weights, 0, first)
