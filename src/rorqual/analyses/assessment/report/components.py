"""The figure of the further components that a stock file asks for."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING

from rorqual.analyses.assessment.report.bands import draw_band, level_of
from rorqual.analyses.assessment.report.labels import COMPONENTS
from rorqual.results.blocks import Figure, Panels, Plot, Section
from rorqual.results.contents import Contents
from rorqual.results.figures import Maker

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_REPLACEMENT_YIELD = "replacement_yield"


def components_summary(names: Iterable[str]) -> dict[str, list[str]]:
    return {"components": listed} if (listed := list(names)) else {}


def components_section(names: Iterable[str]) -> Section:
    return Section("Components through time", [Plot("components")] * bool(list(names)))


def component_figures(
    result: Contents, draw: Callable[[Contents, str, "Axes"], None], caption: str
) -> dict[str, Maker]:
    """A panel for each component, on which `draw` puts its series."""

    def framed(result: Contents, name: str, axes: "Axes") -> None:
        draw(result, name, axes)
        is_yield = name == _REPLACEMENT_YIELD
        axes.set_ylabel("Whales a year" if is_yield else "Whales")
        axes.set_ylim(bottom=min(axes.dataLim.ymin * 1.05, 0) if is_yield else 0)

    def make(result: Contents) -> Panels:
        panels = [
            Figure(
                partial(framed, result, name),
                COMPONENTS.get(name, name.replace("_", " ")).capitalize(),
            )
            for name in result.summary["components"]
        ]
        return Panels(panels, f"At the start of each year, before its catch{caption}.")

    return {"components": make} if "components" in result.summary else {}


def posterior_figures(result: Contents) -> dict[str, Maker]:
    def draw(result: Contents, name: str, axes: "Axes") -> None:
        table = result.tables["trajectory"]
        draw_band(axes, table, level_of(result.summary), prefix=f"{name}_")
        axes.set_xlabel("Year")

    caption = f": the median, with 50% and {level_of(result.summary)}% intervals"
    return component_figures(result, draw, caption)
