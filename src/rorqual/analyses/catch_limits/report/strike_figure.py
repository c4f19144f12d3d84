"""The figure of a subsistence strike limit."""

from typing import TYPE_CHECKING

from rorqual.results.blocks import Figure
from rorqual.results.contents import Contents
from rorqual.results.style import BLUE, ORANGE, reference_line

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def posterior(result: Contents) -> Figure:
    summary, bins = result.summary, result.tables["posterior"]

    def draw(axes: "Axes") -> None:
        edges = [*bins["low"], bins["high"].iloc[-1]]
        axes.stairs(
            100 * bins["share"], edges, fill=True, color=BLUE, alpha=0.45, label="Posterior"
        )
        quantile = f"{100 * summary['quantile']:.10g}% quantile"
        axes.axvline(summary["yield_quantile"], color=ORANGE, label=quantile)
        if summary["need"] is not None:
            reference_line(axes, x=summary["need"], label="Need")
        axes.set(xlabel="Whales a year", ylabel="Share of draws (%)")

    name = "Q0" if summary["quantity"] == "q0" else "the replacement yield"
    return Figure(draw, f"The posterior of {name} for {summary['year']}.")
