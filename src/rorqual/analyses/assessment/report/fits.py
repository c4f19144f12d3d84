"""How well the model fits each datum."""

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from scipy import special

from rorqual.analyses.assessment.method.diagnostics import POOR_FIT
from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.method.single_estimates import Minimum, SingleEstimate
from rorqual.analyses.assessment.method.survey_series import SurveySeries
from rorqual.analyses.assessment.method.trajectories import Trajectories
from rorqual.analyses.assessment.report.distributions import Density, draw_density
from rorqual.analyses.assessment.report.methods import what_is_estimated
from rorqual.analyses.assessment.report.trajectory import Z_90, Band, Points, bias_of
from rorqual.kernels.arrays import Floats
from rorqual.results.blocks import Block, Figure, Panels, Section, Table
from rorqual.results.numbers import MISSING, number
from rorqual.results.style import ORANGE

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FIT_COLUMNS = ["data", "year", "observed", "median", "q5", "q95"]


def fitted_values(model: StockModel, trajectories: Trajectories) -> pd.DataFrame:
    """Each observation beside the model's value for it, on the scale of the observation."""
    rows = []
    for name, term in model.data.items():
        years: list[int | None]
        if isinstance(term, SurveySeries):
            years, observed = term.years.tolist(), term.estimates.tolist()
            predicted = term.predicted(trajectories)
        elif isinstance(term, SingleEstimate):
            years, observed = [None], [term.estimate]
            predicted = term.predicted(trajectories)[None]
        elif isinstance(term, Minimum):
            years, observed, predicted = [None], [term.animals], trajectories.min_abundance[None]
        else:
            continue
        levels = np.quantile(predicted, [0.5, 0.05, 0.95], axis=1)
        rows += [(name, *row) for row in zip(years, observed, *levels, strict=True)]
    return pd.DataFrame(rows, columns=_FIT_COLUMNS).astype({"year": "Int64"})


def fit_section(
    model: StockModel,
    trajectories: Trajectories,
    fitted: pd.DataFrame,
    p_values: Mapping[str, float],
) -> Section:
    panels, rows = [], []
    for name, term in model.data.items():
        own = fitted[fitted["data"] == name]
        what, draw = "Supplied in Python", None
        if isinstance(term, SurveySeries | SingleEstimate):
            what, draw = what_is_estimated(term), _drawing(term, trajectories)
        elif isinstance(term, Minimum):
            what = "Bound on the lowest abundance"
            draw = partial(_draw_one, Density.of(trajectories.min_abundance), [term.animals] * 3)
        if draw:
            several = isinstance(term, SurveySeries) and len(model.surveys) > 1
            panels.append(Figure(draw, f"{what}: {name}" if several else what))
        observed, expected = (f"{len(own)} estimates" if len(own) else MISSING), MISSING
        if len(own) == 1:
            observed, median, low, high = map(number, own.iloc[0, 2:])
            expected = f"{median}\n({low} to {high})"
        rows.append((name, what, observed, expected, _verdict(p_values.get(name))))
    blocks: list[Block] = []
    if panels:
        caption = (
            "The data in orange, with 90% intervals from their stated errors, and the posterior of "
            "the model's value in blue."
        )
        blocks.append(Panels(panels, caption))
    if rows:
        table = pd.DataFrame(rows, columns=["Data", "Of", "Observed", "Model (90%)", "p-value"])
        caption = (
            "The p-value is the chance that the fitted model would give data that fit as badly. "
            f"Below {POOR_FIT:g}, the model does not explain them."
        )
        blocks.append(Table(table, caption))
    dated = fitted.dropna(subset="year")
    if dated["data"].duplicated().any():
        headings = ["Data", "Year", "Observed", "Model", "5%", "95%"]
        caption = "Each survey estimate beside the model's value, times any bias"
        blocks.append(Table(dated.set_axis(headings, axis="columns"), caption, folded=True))
    return Section("Fit to the data", blocks)


def _verdict(p_value: float | None) -> str:
    if p_value is None:
        return MISSING
    text = "<0.0001" if p_value < 1e-4 else number(p_value, 2)
    return f"{text} (poor fit)" if p_value < POOR_FIT else text


def _drawing(term: SurveySeries | SingleEstimate, trajectories: Trajectories) -> partial[None]:
    if isinstance(term, SingleEstimate):
        reach = term.scale * (Z_90 if term.df is None else special.stdtrit(term.df, 0.95))
        observed = [term.estimate, term.estimate - reach, term.estimate + reach]
        return partial(_draw_one, Density.of(term.predicted(trajectories)), observed)
    points = Points.of("", term)
    if term.years.size == 1:
        observed = [points.estimate[0], points.low[0], points.high[0]]
        return partial(_draw_one, Density.of(term.predicted(trajectories)[0]), observed)
    first, last = int(term.years.min()) - 1, int(term.years.max()) + 1
    held = trajectories.first_year, trajectories.first_year + trajectories.projection.record.years
    years = range(max(first, held[0]), min(last + 1, held[1]))
    expected = trajectories.sizes(term.component, years) * bias_of(term, trajectories)
    return partial(_draw_series, Band.of(years, expected), points)


def _draw_one(density: Density, observed: list[float] | Floats, axes: "Axes") -> None:
    estimate, low, high = observed
    height = 1.15 * density.height.max()
    if density.x.size > 1:
        draw_density(axes, density)
    else:
        axes.vlines(density.x, 0, density.height)
        axes.set_yticks([])
    axes.plot([low, high], [height, height], color=ORANGE, linewidth=1.3)
    axes.plot(estimate, height, "o", color=ORANGE, markersize=6)
    axes.vlines(estimate, 0, height, color=ORANGE, linewidth=0.7, linestyle=":")
    axes.set_ylim(0, 1.1 * height)
    axes.margins(x=0.05)


def _draw_series(expected: Band, points: Points, axes: "Axes") -> None:
    expected.draw(axes)
    points.draw(axes)
    axes.set(xlabel="Year", ylim=(0, None))
