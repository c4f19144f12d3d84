"""Small plots of one quantity's distribution."""

from typing import TYPE_CHECKING, NamedTuple, Self

import numpy as np

from rorqual.estimation.sampling.weights import quantiles
from rorqual.kernels.arrays import Floats
from rorqual.results.style import BLUE, GREY

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BINS = 60
_SMOOTHING = np.exp(-0.5 * (np.arange(-5, 6) / 1.8) ** 2)
_MOST_BARS = 30
_WIDEST_VIEW = 3  # posterior widths shown on each side of the posterior


class Density(NamedTuple):
    """A smoothed histogram or, for a few distinct values, the probability of each."""

    x: Floats
    height: Floats
    is_discrete: bool

    @classmethod
    def of(cls, values: Floats, weights: Floats | None = None) -> Self:
        weights = np.full(values.size, 1 / values.size) if weights is None else weights
        low, high = quantiles(values, weights, [0.001, 0.999])
        if low == high or (high - low < _MOST_BARS and (values == np.rint(values)).all()):
            inside = (values >= low) & (values <= high)
            distinct, place = np.unique(values[inside], return_inverse=True)
            return cls(distinct, np.bincount(place, weights[inside]).astype(float), True)
        edges = np.linspace(low, high, _BINS + 1)
        place = np.floor((values - low) / (high - low) * _BINS)
        inside = (place >= 0) & (place < _BINS)
        mass = np.bincount(place[inside].astype(np.int64), weights[inside], _BINS)
        # Mirrored at the ends, so that a uniform prior stays level up to its bounds.
        padded = np.pad(mass, _SMOOTHING.size // 2, mode="symmetric")
        smooth = np.convolve(padded, _SMOOTHING / _SMOOTHING.sum(), mode="valid")
        x = np.concatenate([[low], (edges[1:] + edges[:-1]) / 2, [high]])
        return cls(x, np.pad(smooth, 1, mode="edge") * _BINS / (high - low), False)


def draw_density(axes: "Axes", density: Density, *, is_prior: bool = False) -> None:
    colour = GREY if is_prior else BLUE
    if density.is_discrete:
        width = 0.8 if is_prior else 0.4
        axes.bar(density.x, density.height, width, color=colour, alpha=0.3 if is_prior else 0.8)
    else:
        axes.fill_between(density.x, density.height, color=colour, alpha=0.2, linewidth=0)
        line = {"linestyle": "--", "linewidth": 1.1} if is_prior else {}
        axes.plot(density.x, density.height, color=colour, **line)  # type: ignore[arg-type]
    axes.set_yticks([])
    axes.spines["left"].set_visible(False)


def draw_update(prior: Density, posterior: Density, axes: "Axes") -> None:
    """A posterior over its prior."""
    draw_density(axes, prior, is_prior=True)
    draw_density(axes, posterior)
    axes.set_ylim(bottom=0)
    if not posterior.is_discrete:
        margin = _WIDEST_VIEW * (posterior.x[-1] - posterior.x[0])
        left, right = axes.get_xlim()
        axes.set_xlim(max(left, posterior.x[0] - margin), min(right, posterior.x[-1] + margin))
