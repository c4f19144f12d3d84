"""The stock through time, with its catches and surveys."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple, Self

import numpy as np

from rorqual.assessment.model import StockModel
from rorqual.assessment.solution import Solution
from rorqual.assessment.survey_series import SurveySeries
from rorqual.assessment.trajectories import Trajectories
from rorqual.population.arrays import Floats, Integers, spread
from rorqual.results.blocks import Block, Figure, Panels
from rorqual.results.style import (
    AMBER,
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PURPLE,
    bands,
    estimates_with_intervals,
    reference_line,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Z_90 = 1.6448536269514722  # the normal's 95% point

_SURVEY_COLOURS = (ORANGE, GREEN, PURPLE, AMBER)
_HEADROOM = 1.6  # wide survey intervals may stretch the axis only this far above the model


class Band(NamedTuple):
    """Quantiles through time."""

    years: Integers
    q5: Floats
    q25: Floats
    median: Floats
    q75: Floats
    q95: Floats

    @classmethod
    def of(cls, years: Sequence[int] | Integers, values: Floats) -> Self:
        """`values` has the shape (years, draws)."""
        places = (np.array([0.05, 0.25, 0.5, 0.75, 0.95]) * values.shape[1]).astype(np.int64)
        return cls(np.asarray(years), *np.sort(values, axis=1)[:, places].T)

    def draw(self, axes: "Axes", colour: str = BLUE, label: str | None = None) -> None:
        intervals = (self.q5, self.q95), (self.q25, self.q75)
        bands(axes, self.years, self.median, *intervals, colour=colour, label=label)


class Points(NamedTuple):
    """Survey estimates with their 90% intervals."""

    label: str
    years: Integers
    estimate: Floats
    low: Floats
    high: Floats

    @classmethod
    def of(cls, label: str, series: SurveySeries, bias: float = 1.0) -> Self:
        errors = Z_90 * np.array([-series.sd, series.sd])
        is_normal = series.distribution == "normal"
        low, high = series.estimates + errors if is_normal else series.estimates * np.exp(errors)
        return cls(label, series.years, series.estimates / bias, low / bias, high / bias)

    def draw(self, axes: "Axes", colour: str = ORANGE) -> None:
        estimates_with_intervals(axes, *self[1:], colour=colour, label=self.label or None)


def bias_of(series: SurveySeries, trajectories: Trajectories) -> Floats:
    """Each draw's bias, or its best value where it is integrated out."""
    sizes = trajectories.size(series.component, int(series.years[0]))
    return np.asarray(series.predicted(trajectories)[0] / sizes)


def survey_points(model: StockModel, trajectories: Trajectories) -> list[Points]:
    """The surveys of ages 1+, on the scale of the stock."""
    points = []
    for name, series in model.surveys.items():
        if series.component == "1+":
            label = name if series.bias == 1 else f"{name} (rescaled)"
            # matplotlib leaves a label out of the legend if it starts with an underscore.
            label = f" {label}" if label.startswith("_") else label
            points.append(Points.of(label, series, float(np.median(bias_of(series, trajectories)))))
    return points


def removals(model: StockModel, solution: Solution) -> Band:
    """Whales killed in each year but the last, after multipliers."""
    forcing = model.history.forcing(solution.values, len(solution))
    assert forcing.catch_weights is not None
    killed = np.einsum("ty,td->yd", forcing.catches[:, :-1].sum(axis=(2, 3)), forcing.catch_weights)
    return Band.of(model.years[:-1], killed)


def capacities(model: StockModel, solution: Solution) -> Floats:
    """K, of shape (years, draws)."""
    ratios = (model.history.relative_capacity(solution.values, year) for year in model.years)
    return np.array([spread(ratio * solution.K, len(solution)) for ratio in ratios])


def draw_trajectory(
    abundance: Band,
    axes: "Axes",
    *,
    capacity: Floats | None = None,
    killed: Band | None = None,
    surveys: Sequence[Points] = (),
) -> None:
    """`capacity` is K in each year."""
    abundance.draw(axes, label="Abundance")
    top = abundance.q95.max()
    if capacity is not None:
        axes.plot(abundance.years, capacity, "--", color=GREY, linewidth=1, label="K")
        top = max(top, capacity.max())
    if killed is not None and killed.median.any():
        _draw_steps(axes, killed.years, killed.median, color=INK, alpha=0.55, label="Catch")
    for place, points in enumerate(surveys):
        points.draw(axes, _SURVEY_COLOURS[place % len(_SURVEY_COLOURS)])
    estimates = max((points.estimate.max() for points in surveys), default=0)
    axes.set_ylim(0, max(min(axes.get_ylim()[1], _HEADROOM * top), 1.05 * estimates))
    axes.set(xlabel="Year", ylabel="Whales")


def _draw_steps(axes: "Axes", years: Integers, values: Floats, **look: object) -> None:
    """As bars would look, but one path however many the years."""
    edges = np.append(years, years[-1:] + 1) - 0.5
    axes.stairs(values, edges, fill=True, linewidth=0, **look)  # type: ignore[arg-type]


def _draw_depletion(
    depletion: Band, females: Band | None, msyl: float | None, axes: "Axes"
) -> None:
    depletion.draw(axes, label="Ages 1+" if females else None)
    if females:
        axes.plot(females.years, females.median, color=PURPLE, label="Mature females")
    reference_line(axes, y=msyl, label="MSYL")
    axes.set(xlabel="Year", ylim=(0, None))


def _draw_removals(killed: Band, axes: "Axes") -> None:
    if (killed.q95 > killed.median).any():
        _draw_steps(axes, killed.years, killed.q95, color=INK, alpha=0.2, label="95% point")
    _draw_steps(axes, killed.years, killed.median, color=INK, alpha=0.65, label="Killed")
    axes.set(xlabel="Year", ylim=(0, None))


def trajectory_blocks(
    model: StockModel, solution: Solution, trajectories: Trajectories
) -> tuple[Band, list[Block]]:
    """The band of abundance, and the figures."""
    sizes, K = trajectories.sizes("1+", model.years), capacities(model, solution)
    abundance, killed = Band.of(model.years, sizes), removals(model, solution)
    surveys = survey_points(model, trajectories)
    females = None
    if "mature_females" in trajectories.projection.record.outputs:
        at_K = K * trajectories.projection.share_of_K("mature_females")
        females = Band.of(model.years, trajectories.sizes("mature_females", model.years) / at_K)
    on_one_plus = model.biology.msyl_component == "1+"
    msyl = float(np.median(solution.stocks.msyl)) if on_one_plus else None
    caption = (
        f"Whales{' aged 1 and over' if females else ''} at the start of each year: the median, "
        "with 50% and 90% intervals. The dashed line is the median K."
    )
    if surveys:
        caption += " Points are survey estimates with their 90% intervals."
    if any(points.label.endswith("(rescaled)") for points in surveys):
        caption += " Those marked as rescaled are divided by their median bias."
    main = partial(
        draw_trajectory, abundance, capacity=np.median(K, axis=1), killed=killed, surveys=surveys
    )
    share = Band.of(model.years, sizes / K)
    depletion = partial(_draw_depletion, share, females, msyl)
    panels = [Figure(depletion, "Share of carrying capacity")]
    about = "The stock as a share of K, with 50% and 90% intervals"
    if killed.q95.any():
        panels.append(Figure(partial(_draw_removals, killed), "Catch"))
        about += ", and the whales killed each year"
    return abundance, [Figure(main, caption), Panels(panels, f"{about}.")]
