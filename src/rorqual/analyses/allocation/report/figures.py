"""The figure of an allocation, from its tables."""

from functools import partial
from typing import TYPE_CHECKING

import pandas as pd

from rorqual.analyses.allocation.report.sections import TITLES
from rorqual.results.blocks import Figure, Panels
from rorqual.results.contents import Contents
from rorqual.results.figures import Maker
from rorqual.results.style import PALETTE, reference_line

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def figures(result: Contents) -> dict[str, Maker]:
    return {"laws": _laws}


def _laws(result: Contents) -> Panels:
    meat = result.inputs["Species"].set_index("species")["meat_tonnes_per_whale"]
    curves = result.tables["catch_by_need"]
    curves = curves.assign(tonnes=curves["catch_whales"] * curves["species"].map(meat))
    top = 1.05 * curves["tonnes"].max() or 1

    def draw(rows: pd.DataFrame, axes: "Axes") -> None:
        for place, (name, own) in enumerate(rows.groupby("species", sort=False)):
            dashes, colour = divmod(place, len(PALETTE))
            line = ("-", "--", ":", "-.")[dashes]
            axes.plot(own["need_tonnes"], own["tonnes"], color=PALETTE[colour], ls=line, label=name)
        reference_line(axes, x=result.summary["need_tonnes"])
        axes.set(xlabel="Need (t)", ylabel="Meat landed (t)", ylim=(0, top))

    return Panels(
        [
            Figure(partial(draw, rows), TITLES[str(law)])
            for law, rows in curves.groupby("law", sort=False)
        ],
        "The meat from each species as the need grows. The dashed line is the present need.",
        share_rows=True,
    )
