"""How well the model fits each datum: the figures and the section."""

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from rorqual.analyses.assessment.method.misfit import POOR_FIT
from rorqual.analyses.assessment.report.bands import ENDS, draw_band, level_of
from rorqual.analyses.assessment.report.trajectory import (
    SURVEY_COLOURS,
    Points,
    ceiling,
    in_legend,
)
from rorqual.results.blocks import Block, Figure, Panels, Plot, Section, Table
from rorqual.results.contents import Contents
from rorqual.results.figures import Maker
from rorqual.results.numbers import MISSING, number, percent
from rorqual.results.style import BLUE, GREY, INK, ORANGE, reference_line

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MARKERS = "osD^v"
_ROW_INCHES = 0.5
_LOW_FIGURE = 2.4  # inches


def fit_figures(table: pd.DataFrame) -> dict[str, Maker]:
    """ "fit" shows the series of surveys or, if there are none, the single estimates."""
    has_series, has_singles = bool(_series(table)), not _singles(table).empty
    found: dict[str, Maker] = {}
    if has_series:
        found["fit"] = _series_figure
    if table["year"].count() > 1:
        found["residuals"] = _residuals_figure
    if has_singles:
        found["single-estimates" if has_series else "fit"] = _singles_figure
    return found


def _series(table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    return {str(name): rows for name, rows in table.groupby("data", sort=False) if len(rows) > 1}


def _singles(table: pd.DataFrame) -> pd.DataFrame:
    lone = table[~table["data"].duplicated(keep=False)]
    return lone.dropna(subset="residual") if "residual" in lone else lone


def _series_figure(result: Contents) -> Figure | Panels:
    table, level = result.tables["fit"], level_of(result.summary)
    expected = result.tables.get("expected", table)  # version 1.0 kept only the surveys' years
    panels = [
        Figure(
            partial(_draw_series, expected[expected["data"] == name], rows, level),
            f"{rows['of'].iloc[0]}: {name}" if "of" in rows else name,
        )
        for name, rows in _series(table).items()
    ]
    caption = "The estimates"
    caption += f", with {level}% intervals from their stated errors," * ("observed_q5" in table)
    caption += " and the model's value for them"
    caption += f", with its 50% and {level}% intervals." if "q25" in expected else "."
    if len(panels) > 1:
        return Panels(panels, caption)
    return Figure(panels[0].draw, f"{panels[0].caption}. {caption}")


def _draw_series(expected: pd.DataFrame, rows: pd.DataFrame, level: int, axes: "Axes") -> None:
    if "median" in expected:
        draw_band(axes, expected, level)
        top = expected[ENDS[level][1]].max()
    else:
        axes.plot(expected["year"].to_numpy(float), expected["fitted"], color=BLUE)
        top = expected["fitted"].max()
    points = Points.of("", rows, level)
    points.draw(axes)
    axes.set(xlabel="Year", ylim=(0, ceiling(top, [points])))


def _residuals_figure(result: Contents) -> Figure:
    dated = result.tables["fit"].dropna(subset="year")
    caption = (
        "Each estimate less the model's value, in standard errors with any additional CV. Under a "
        "sound model they fall either side of zero in no order, and 19 in 20 between the lines."
    )
    return Figure(partial(_draw_residuals, dated), caption, _LOW_FIGURE)


def _draw_residuals(dated: pd.DataFrame, axes: "Axes") -> None:
    groups = dated.groupby("data", sort=False)
    axes.axhline(0, color=GREY, linewidth=1)
    for edge in (-1.96, 1.96):
        reference_line(axes, y=edge)
    for place, (name, rows) in enumerate(groups):
        years, residuals = rows["year"].to_numpy(float), rows["residual"].to_numpy(float)
        colour, marker = SURVEY_COLOURS[place % 4], _MARKERS[place % len(_MARKERS)]
        label = in_legend(str(name)) if len(groups) > 1 else None
        axes.vlines(years, 0, residuals, color=colour, linewidth=1)
        axes.plot(years, residuals, marker, color=colour, label=label)
    reach = 1.12 * max(dated["residual"].abs().max(), 2.2)
    axes.set(xlabel="Year", ylabel="Residual", ylim=(-reach, reach))


def _singles_figure(result: Contents) -> Figure:
    rows, level = _singles(result.tables["fit"]), level_of(result.summary)
    caption = (
        "The model's value for each single "
        f"estimate{f', with its {level}% interval' * ('q5' in rows)}. It is scaled so that the "
        f"estimate's own {level}% interval is the shaded strip."
    )
    return Figure(partial(_draw_singles, rows, level), caption, 0.5 + _ROW_INCHES * len(rows))


def _draw_singles(rows: pd.DataFrame, level: int, axes: "Axes") -> None:
    observed = rows["observed"].to_numpy(float)
    low, high = (rows[f"observed_{end}"].to_numpy(float) for end in ENDS[level])

    def scaled(column: str) -> "np.ndarray":
        off = rows[column].to_numpy(float) - observed
        return np.asarray(off / np.where(off < 0, observed - low, high - observed))

    names = ("median", *ENDS[level]) if "median" in rows else ("fitted",) * 3
    middle, left, right = map(scaled, names)
    places, bottom = np.arange(len(rows)), len(rows) - 0.6
    edges = 1.08 * min(left.min(), -1.5), 1.08 * max(right.max(), 1.5)
    axes.fill_between([-1, 1], -0.7, bottom, color=ORANGE, alpha=0.12, linewidth=0)
    axes.axvline(0, color=ORANGE, linewidth=0.8, alpha=0.5)
    axes.hlines(places, left, right, color=BLUE, linewidth=1.5)
    axes.plot(middle, places, "o", color=BLUE)
    for place, name in enumerate(rows["of"]):
        axes.text(edges[0], place - 0.22, f" {name}", color=INK, fontsize=9)
    axes.set_yticks([])
    axes.set_xticks(
        [-1, 0, 1], ["Low", "Estimate", "High"] if np.ptp(edges) < 6 else ["", "Estimate", ""]
    )
    axes.set(xlim=edges, ylim=(bottom, -0.7))


def fit_section(
    tables: Mapping[str, pd.DataFrame],
    data: Mapping[str, object],
    p_values: Mapping[str, float],
    level: int,
) -> Section:
    """`data` names every datum, since a user's own have no rows in the table "fit"."""
    table, rows = tables["fit"], []
    modelled = ("median", *ENDS[level]) if "median" in table else ("fitted",)
    for name in data:
        own = table[table["data"] == name]
        what = own["of"].iloc[0] if len(own) else "Supplied in Python"
        observed, expected = (f"{len(own)} estimates" if len(own) else MISSING), MISSING
        if len(own) == 1:
            shown = percent if what.startswith(("Trend", "Growth", "Share")) else number
            observed, expected, *ends = (shown(own[one].item()) for one in ("observed", *modelled))
            expected += "\n({} to {})".format(*ends) if ends else ""
        rows.append((name, what, observed, expected, p_in_figures(p_values.get(name))))
    blocks: list[Block] = [Plot(name) for name in fit_figures(table)]
    if rows:
        heading = f"Model ({level}%)" if len(modelled) > 1 else "Model"
        caption = (
            "The p-value is the chance that the fitted model would give data that fit as badly. "
            f"Below {POOR_FIT:g}, the model does not explain them."
        )
        frame = pd.DataFrame(rows, columns=["Data", "Of", "Observed", heading, "p-value"])
        blocks.append(Table(frame, caption))
    if len(tests := tables["residual_tests"]):
        blocks.append(_tests_table(tests))
    if (dated := table.dropna(subset="year"))["data"].duplicated().any():
        ends = [f"{end[1:]}%" for end in modelled[1:]]
        shown_rows = dated[["data", "year", "observed", *modelled, "residual"]].set_axis(
            ["Data", "Year", "Observed", "Model", *ends, "Residual"], axis="columns"
        )
        caption = "Each survey estimate beside the model's value, times any bias"
        blocks.append(Table(shown_rows.round({"Residual": 2}), caption, folded=True))
    return Section("Fit to the data", blocks)


def _tests_table(tests: pd.DataFrame) -> Table:
    rows = [
        {
            "Data": row["data"],
            "RMSE": percent(row["rmse"]),
            "SDNR": f"{row['sdnr']:.2f}\n(limit {row['sdnr_limit']:.2f})",
            "Drift a year": f"{100 * row['drift']:z.1f}%\n(SE {100 * row['drift_se']:.1f}%)",
            "Runs": f"{row['runs']}\n({row['runs_expected']:.1f} expected)",
            **{f"p, {test}": p_in_figures(row[f"{test}_p"]) for test in ("drift", "step")},
            "p, turn": p_in_figures(row["bend_p"]),
            "p, runs": p_in_figures(row["runs_p"]),
        }
        for row in tests.to_dict("records")
    ]
    caption = (
        "Tests of the log residuals. RMSE is their size, and SDNR that size in standard errors: "
        "a sound model passes its limit 19 times in 20. An additional CV hides no pattern from "
        "these p-values."
    )
    return Table(pd.DataFrame(rows), caption)


def p_in_figures(p_value: float | None) -> str:
    return "<0.0001" if p_value is not None and p_value < 1e-4 else number(p_value, 2)
