"""The stock through time, with its catches and surveys."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple, Self

import numpy as np

from rorqual.analyses.assessment.method.biology import AgeStructuredBiology
from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.method.solution import Solution
from rorqual.analyses.assessment.method.survey_series import SurveySeries
from rorqual.analyses.assessment.method.trajectories import Trajectories
from rorqual.kernels.arrays import Floats, Integers, spread
from rorqual.population.components import Output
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
_SPAN = 32  # years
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

    @classmethod
    def in_spans(cls, years: range, values_in: Callable[[range], Floats]) -> Self:
        """The same a few years at a time, so that a long history needs no more memory."""
        spans = (years[first : first + _SPAN] for first in range(0, len(years), _SPAN))
        parts = [cls.of(span, values_in(span)) for span in spans]
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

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
    landed, weights = forcing.catches.sum(axis=(2, 3)), forcing.catch_weights
    assert weights is not None

    def killed(years: range) -> Floats:
        return np.asarray(np.einsum("ty,td->yd", landed[:, np.array(years) - first], weights))

    first = model.years[0]
    return Band.in_spans(model.years[:-1], killed)


def capacities(solution: Solution, years: range) -> Floats:
    """K, of shape (years, draws)."""
    ratios = (solution.history.relative_capacity(solution.values, year) for year in years)
    return np.array([spread(ratio * solution.K, len(solution)) for ratio in ratios])


def abundance_band(model: StockModel, trajectories: Trajectories) -> Band:
    return Band.in_spans(model.years, partial(trajectories.sizes, "1+"))


def depletion_band(
    model: StockModel, solution: Solution, trajectories: Trajectories, output: Output = "1+"
) -> Band:
    share = trajectories.projection.share_of_K(output)
    return Band.in_spans(
        model.years,
        lambda years: trajectories.sizes(output, years) / (share * capacities(solution, years)),
    )


def mature_female_band(model: StockModel, solution: Solution) -> Band | None:
    """Their depletion, from a projection that is not kept. None if the model has no ages."""
    if not isinstance(model.biology, AgeStructuredBiology):
        return None
    return depletion_band(model, *solution.every_year(["mature_females"]), "mature_females")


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
    model: StockModel, solution: Solution, trajectories: Trajectories, females: Band | None
) -> tuple[Band, list[Block]]:
    """The band of abundance, and the figures."""
    abundance, killed = abundance_band(model, trajectories), removals(model, solution)
    K = Band.in_spans(model.years, partial(capacities, solution)).median
    surveys = survey_points(model, trajectories)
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
    main = partial(draw_trajectory, abundance, capacity=K, killed=killed, surveys=surveys)
    share = depletion_band(model, solution, trajectories)
    depletion = partial(_draw_depletion, share, females, msyl)
    panels = [Figure(depletion, "Share of carrying capacity")]
    about = "The stock as a share of K, with 50% and 90% intervals"
    if killed.q95.any():
        panels.append(Figure(partial(_draw_removals, killed), "Catch"))
        about += ", and the whales killed each year"
    return abundance, [Figure(main, caption), Panels(panels, f"{about}.")]
