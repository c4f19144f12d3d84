"""The figures of an audit, each named for its table. Orange marks what was flagged."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from rorqual.results.blocks import Figure, Panels
from rorqual.results.contents import Contents
from rorqual.results.figures import Drawing, Maker
from rorqual.results.style import BLUE, GREY, INK, ORANGE, reference_line

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_PANELS = 12
_MOST_TICKS = 8
_HEIGHT = 2.6


def figures(result: Contents) -> dict[str, Maker]:
    return {
        name: partial(_of_table, name, make)
        for name, table in result.tables.items()
        for key, make in _BY_TABLE.items()
        if name.endswith(f"-{key}") and len(table)
    }


def _of_table(name: str, make: Callable[[pd.DataFrame], Drawing], result: Contents) -> Drawing:
    return make(result.tables[name])


def _by_group(
    draw: Callable[[pd.DataFrame, "Axes"], None],
    titles: Sequence[str],
    caption: str,
    table: pd.DataFrame,
) -> Drawing:
    """A plot for each species and each value that the `titles`, such as "By {by}", take."""
    names = [
        ", ".join(filter(None, [*(title.format_map(row) for title in titles), row.get("species")]))
        for row in table.to_dict("records")
    ]
    groups = table.groupby(pd.Series(names, table.index), sort=False)
    return _arranged([Figure(partial(draw, rows), str(name)) for name, rows in groups], caption)


def _series(series: pd.DataFrame) -> Figure:
    caption = "The reported catch, and the catch if the reference is believed."
    return Figure(partial(_draw_series, series), caption)


def _samples(cells: pd.DataFrame) -> Drawing:
    columns, axes = ("reported", "sampled", "impossible"), ("Whales reported", "Whales examined")
    plots = [Figure(partial(_draw_against_return, cells, columns, axes), "Numbers")]
    if "p" in cells:
        columns = ("reported_percent_female", "sample_percent_female", "flagged")
        axes = ("Female in the return (%)", "Female in the sample (%)")
        plots.append(Figure(partial(_draw_against_return, cells, columns, axes), "Sex ratio"))
    caption = "A point for each cell. More whales cannot be examined than were caught."
    return _arranged(plots, caption)


def _arranged(plots: list[Figure], caption: str) -> Drawing:
    """One plot at full width, or several as panels."""
    if len(plots) == 1:
        title = plots[0].caption
        return Figure(plots[0].draw, f"{title}. {caption}" if title else caption, _HEIGHT)
    if len(plots) > _MOST_PANELS:
        caption += f" The first {_MOST_PANELS} of {len(plots):,} are drawn."
    return Panels(plots[:_MOST_PANELS], caption)


def _draw_lengths(classes: pd.DataFrame, axes: "Axes") -> None:
    first = classes.iloc[0]
    axes.bar(classes["length"], classes["whales"], first["width"] * 0.92, align="edge", color=BLUE)
    axes.axvline(first["min_length"], color=INK, linewidth=1.2, label="Legal minimum")
    if first["edge"] != first["min_length"]:
        axes.axvline(first["edge"], color=INK, linestyle=":", linewidth=1, label="Edge tested")
    axes.set(xlabel=f"Length ({first['unit']})", ylabel="Whales")


def _draw_shares(groups: pd.DataFrame, axes: "Axes") -> None:
    places = np.arange(len(groups))
    axes.bar(places, groups["percent_female"], 0.7, color=np.where(groups["flagged"], ORANGE, BLUE))
    reference_line(axes, y=100 * groups["females"].sum() / groups["whales"].sum())
    _name_ticks(axes, groups["group"].tolist())
    axes.set(ylabel="Reported female (%)", ylim=(0, 100))


def _draw_matched(years: pd.DataFrame, axes: "Axes") -> None:
    places = np.arange(len(years))
    axes.bar(places - 0.18, years["true_percent_female"], 0.36, color=BLUE, label="True")
    axes.bar(places + 0.18, years["reported_percent_female"], 0.36, color=GREY, label="Reported")
    _name_ticks(axes, years["year"].tolist())
    axes.set(ylabel="Female (%)", ylim=(0, 100))


def _draw_differences(annual: pd.DataFrame, axes: "Axes") -> None:
    flagged = annual["under_reported"] | annual["over_reported"]
    axes.bar(
        annual["year"], annual["percent_difference"], 0.7, color=np.where(flagged, ORANGE, BLUE)
    )
    axes.axhline(0, color=GREY, linewidth=0.7)
    _year_axis(axes)
    axes.set_ylabel("Return less reference (%)")


def _draw_series(series: pd.DataFrame, axes: "Axes") -> None:
    axes.bar(series["year"] - 0.18, series["reported"], 0.36, color=GREY, label="Reported")
    axes.bar(series["year"] + 0.18, series["corrected"], 0.36, color=BLUE, label="Corrected")
    _year_axis(axes)
    axes.set_ylabel("Whales")


def _draw_against_return(
    cells: pd.DataFrame, columns: tuple[str, str, str], labels: tuple[str, str], axes: "Axes"
) -> None:
    """`columns` are the return, the observers' figure and the flag."""
    x, y, flag = columns
    for flagged, colour, marker, name in (
        (False, BLUE, "o", "Not flagged"),
        (True, ORANGE, "D", "Flagged"),
    ):
        if len(part := cells[cells[flag] == flagged]):
            axes.plot(part[x], part[y], marker, color=colour, alpha=0.85, label=name)
    axes.axline((0, 0), slope=1, color=GREY, linestyle="--", linewidth=1, label="Equal")
    axes.set(xlabel=labels[0], ylabel=labels[1])


def _name_ticks(axes: "Axes", names: list[str]) -> None:
    step = -(-len(names) // _MOST_TICKS)
    shown = [name[:16] for name in names[::step]]
    axes.set_xticks(range(0, len(names), step), shown, rotation=45 * (len("".join(shown)) > 24))


def _year_axis(axes: "Axes") -> None:
    axes.locator_params(axis="x", integer=True, nbins=4, min_n_ticks=1)
    axes.set_xlabel("Year")


_BY_TABLE: dict[str, Callable[[pd.DataFrame], Drawing]] = {
    "length-classes": partial(_by_group, _draw_lengths, ["Rule {rule}"], "Lengths as recorded."),
    "sex-shifts": partial(
        _by_group,
        _draw_shares,
        ["By {by}"],
        "Reported females. The line is the overall share; orange is flagged.",
    ),
    "matched-sex": partial(_by_group, _draw_matched, [], "The same whales in the two sources."),
    "annual": partial(
        _by_group, _draw_differences, [], "Each year's difference. Orange is beyond the tolerance."
    ),
    "series": _series,
    "samples": _samples,
}
