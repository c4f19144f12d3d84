"""The figure that sets the scenarios of any analysis side by side."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from rorqual.results.blocks import Figure, Panels
from rorqual.results.contents import Contents
from rorqual.results.estimates import centre, estimates_of, interval
from rorqual.results.style import BLUE, ORANGE, reference_line

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_QUANTITIES = 6
_LONGEST_NAME = 34

ByScenario = Mapping[str, Mapping[str, Any]]


def comparison_figures(result: Contents) -> dict[str, Callable[[Contents], Panels]]:
    return {"comparison": _comparison} if compared_quantities(result.scenarios) else {}


def compared_quantities(results: Mapping[str, Contents]) -> dict[str, ByScenario]:
    """The statistics of the main quantities in each scenario, by their labels."""
    estimates = {name: estimates_of(result.summary) for name, result in results.items()}
    labels = {k: v for result in results.values() for k, v in result._report.labels.items()}
    return {
        labels.get(quantity, quantity): {n: e.get(quantity, {}) for n, e in estimates.items()}
        for quantity in _quantities(next(iter(results.values()))._report.compared, estimates)
    }


def what_is_compared(compared: Mapping[str, ByScenario]) -> str:
    every = [statistics for found in compared.values() for statistics in found.values()]
    levels = sorted({ends[2] for statistics in every if (ends := interval(statistics))})
    medians = all("median" in found and "estimate" not in found for found in every if found)
    what = "Medians" if medians else "Estimates"
    what += f" with {' or '.join(levels)} intervals" if levels else ""
    return what


def _quantities(chosen: Sequence[str], estimates: Mapping[str, ByScenario]) -> list[str]:
    numeric = dict.fromkeys(
        quantity
        for found in estimates.values()
        for quantity, statistics in found.items()
        if isinstance(centre(statistics), int | float)
    )
    return [name for name in chosen if name in numeric] or list(numeric)[:MOST_QUANTITIES]


def centres_of(by_scenario: ByScenario) -> dict[str, float]:
    centres = {name: centre(statistics) for name, statistics in by_scenario.items()}
    return {name: value for name, value in centres.items() if isinstance(value, int | float)}


def _comparison(result: Contents) -> Panels:
    compared = compared_quantities(result.scenarios)
    height = 0.55 + 0.19 * max(len(result.scenarios), 3)
    panels = [Figure(partial(_draw, found), label, height) for label, found in compared.items()]
    caption = f"{what_is_compared(compared)}. The dashed line marks the first scenario."
    return Panels(panels, caption, share_rows=True)


def _draw(by_scenario: ByScenario, axes: "Axes") -> None:
    centres = centres_of(by_scenario)
    rows = {name: row for row, name in enumerate(by_scenario) if name in centres}
    colours = {name: BLUE if row else ORANGE for name, row in rows.items()}
    spans = {name: ends for name in rows if (ends := interval(by_scenario[name]))}
    if spans:
        lows, highs, _ = zip(*spans.values(), strict=True)
        axes.hlines([rows[n] for n in spans], lows, highs, [colours[n] for n in spans], lw=1.3)
    axes.scatter(list(centres.values()), list(rows.values()), 16, list(colours.values()), zorder=3)
    reference_line(axes, x=centres.get(next(iter(by_scenario))))
    label_rows(axes, list(by_scenario))


def label_rows(axes: "Axes", names: Sequence[str]) -> None:
    """Name the rows 0, 1, 2... of a narrow panel, from the top down."""
    from matplotlib.ticker import MaxNLocator

    axes.set_yticks(range(len(names)), list(map(_shortened, names)), fontsize=8)
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
    axes.margins(x=0.06)
    axes.xaxis.set_major_locator(MaxNLocator(3, steps=[1, 2, 5, 10], min_n_ticks=2))


def _shortened(name: str) -> str:
    half = _LONGEST_NAME // 2
    return name if len(name) <= _LONGEST_NAME else f"{name[: half - 1]}…{name[-half:]}"
