"""Each datum beside the value that a fitted model gives it."""

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from rorqual.analyses.assessment.method.diagnostics import POOR_FIT
from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.method.single_estimates import SingleEstimate
from rorqual.analyses.assessment.method.survey_series import SurveySeries
from rorqual.analyses.assessment.method.trajectories import Trajectories
from rorqual.analyses.assessment.report.fits import fitted_values
from rorqual.analyses.assessment.report.methods import what_is_estimated
from rorqual.analyses.assessment.report.trajectory import Points, bias_of
from rorqual.results.blocks import Block, Figure, Panels, Section, Table
from rorqual.results.numbers import MISSING, number
from rorqual.results.style import BLUE, ORANGE, reference_line

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def residuals_table(model: StockModel, fitted: Trajectories) -> pd.DataFrame:
    """Residuals are in standard errors, with any additional CV, and ignore correlations."""
    table = fitted_values(model, fitted).drop(columns=["q5", "q95"])
    table = table.rename(columns={"median": "fitted"}).assign(residual=np.nan)
    for name, term in model.data.items():
        own = table["data"] == name
        observed, expected = table.loc[own, "observed"], table.loc[own, "fitted"]
        if isinstance(term, SurveySeries) and term.distribution == "lognormal":
            extra = term.additional_cv
            added = fitted.parameters[extra] if isinstance(extra, str) else extra
            table.loc[own, "residual"] = np.log(observed / expected) / np.hypot(term.sd, added)
        elif isinstance(term, SurveySeries | SingleEstimate):
            error = term.sd if isinstance(term, SurveySeries) else term.scale
            table.loc[own, "residual"] = (observed - expected) / error
    return table


def residuals_section(
    model: StockModel, fitted: Trajectories, table: pd.DataFrame, p_values: Mapping[str, float]
) -> Section:
    rows, panels = [], []
    for name, term in model.data.items():
        own = table[table["data"] == name]
        what = "Bound on the lowest abundance" if len(own) else "Supplied in Python"
        what = what_is_estimated(term) if isinstance(term, SurveySeries | SingleEstimate) else what
        values = [f"{len(own)} estimates" if len(own) else MISSING, MISSING, MISSING]
        if len(own) == 1:
            values = [number(own["observed"].item()), number(own["fitted"].item())]
            values.append(f"{own['residual'].item():z.2f}".replace("nan", MISSING))
        elif isinstance(term, SurveySeries):
            panels.append(Figure(partial(_draw_series, model, term, fitted), f"{what}: {name}"))
            panels.append(Figure(partial(_draw_residuals, own), f"Residuals: {name}"))
        p_value = p_values.get(name, np.nan)
        rows.append((name, what, *values, "<0.0001" if p_value < 1e-4 else number(p_value, 2)))
    headings = ["Data", "Of", "Observed", "Fitted", "Residual", "p-value"]
    caption = (
        "Residuals are in standard errors. The p-value is the chance of data as far from the "
        "fitted model, with no allowance for having fitted it. Below "
        f"{POOR_FIT:g}, the model does not explain them."
    )
    blocks: list[Block] = [Table(pd.DataFrame(rows, columns=headings), caption)]
    if panels:
        blocks.append(Panels(panels, "Estimates with their 90% intervals, and the fitted line."))
    return Section("Fit to the data", blocks)


def _draw_series(
    model: StockModel, series: SurveySeries, fitted: Trajectories, axes: "Axes"
) -> None:
    years = [
        year for year in model.years if series.years.min() - 1 <= year <= series.years.max() + 1
    ]
    axes.plot(years, fitted.sizes(series.component, years) * bias_of(series, fitted), color=BLUE)
    Points.of("", series).draw(axes)
    axes.set(xlabel="Year", ylim=(0, None))


def _draw_residuals(own: pd.DataFrame, axes: "Axes") -> None:
    reference_line(axes, y=0)
    axes.plot(own["year"].astype(int), own["residual"], "o", color=ORANGE)
    reach = 1.1 * max(own["residual"].abs().max(), 2)
    axes.set(xlabel="Year", ylim=(-reach, reach))
