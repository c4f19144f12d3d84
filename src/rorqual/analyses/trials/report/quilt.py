"""The table of rules by statistics, shaded from worst to best, with the dominated ones marked."""

import textwrap
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

import numpy as np
import pandas as pd

from rorqual.analyses.trials.method.dominance import dominators, shades
from rorqual.analyses.trials.method.statistics import Estimates
from rorqual.analyses.trials.report.tables import part_suffixes
from rorqual.kernels.arrays import Floats
from rorqual.results.blocks import Figure
from rorqual.results.numbers import number
from rorqual.results.style import INK

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_DRAWN = 9  # columns
_LONGEST_NAME = 28


@dataclass(frozen=True, eq=False)
class Quilt:
    rules: list[str]
    headings: dict[tuple[str, str], str]  # by quantity and statistic
    values: Floats

    @classmethod
    def of(cls, estimates: Mapping[str, Estimates]) -> Self:
        first = next(iter(estimates.values()))
        headings = {
            ("need_satisfied", "median"): "Need met, median",
            ("mean_catch", "median"): "Catch a year, median",
            ("aav", "pooled"): "Variation in catch",
        }
        for suffix in part_suffixes(first):
            whose = f"{suffix[1:]}: " if suffix else ""
            headings[f"final_depletion{suffix}", "median"] = f"{whose}Final share of K, median"
            headings[f"lowest_depletion{suffix}", "q5"] = f"{whose}Lowest share of K, 5%"
        headings = {key: text for key, text in headings.items() if key[0] in first}
        values = [
            [found[q][statistic] for q, statistic in headings] for found in estimates.values()
        ]
        return cls(list(estimates), headings, np.array(values, dtype=np.float64))

    @property
    def merits(self) -> Floats:
        """A catch of nothing does not vary, and less variation is better."""
        signs = [-1 if quantity == "aav" else 1 for quantity, _ in self.headings]
        return np.nan_to_num(self.values) * signs

    @property
    def dominated_by(self) -> dict[str, list[str]]:
        return {
            rule: [self.rules[n] for n in better]
            for rule, better in zip(self.rules, dominators(self.merits), strict=True)
        }

    def frame(self, kind: str) -> pd.DataFrame:
        frame = pd.DataFrame(self.values, columns=["_".join(key) for key in self.headings])
        frame.insert(0, kind, self.rules)
        return frame.assign(dominated_by=[", ".join(by) for by in self.dominated_by.values()])

    def sentence(self) -> str:
        beaten = [f"{rule} (by {', '.join(by)})" for rule, by in self.dominated_by.items() if by]
        meaning = "another is as good on every statistic of the shaded table, and better on one"
        if not beaten:
            return f"None is dominated, which would mean that {meaning}."
        return f"Dominated, because {meaning}: {'; '.join(beaten)}."

    def figure(self) -> Figure:
        caption = "Each column is shaded from its worst value, palest, to its best."
        if len(self.headings) > _MOST_DRAWN:
            caption += f" The first {_MOST_DRAWN} are drawn; dominance rests on all."
        return Figure(self._draw, caption, 1.0 + 0.3 * len(self.rules))

    def _draw(self, axes: "Axes") -> None:
        shaded = shades(self.merits)[:, :_MOST_DRAWN]
        rows, columns = shaded.shape
        axes.pcolormesh(shaded, cmap="Blues", vmin=-0.1, vmax=1.25, edgecolor="white", lw=1.5)
        for (row, column), shade in np.ndenumerate(shaded):
            look = {"color": "white" if shade > 0.7 else INK, "ha": "center", "va": "center"}
            shown = number(float(self.values[row, column]))
            axes.text(column + 0.5, row + 0.5, shown, look, size=8.5)
        names = [
            textwrap.shorten(rule, _LONGEST_NAME, placeholder="…") + " (dominated)" * bool(by)
            for rule, by in self.dominated_by.items()
        ]
        headings = [textwrap.fill(text, 11) for text in self.headings.values()][:columns]
        axes.set_xticks(np.arange(columns) + 0.5, headings, fontsize=8)
        axes.set_yticks(np.arange(rows) + 0.5, names, fontsize=8.5)
        axes.set_ylim(rows, 0)
        axes.xaxis.tick_top()
        axes.tick_params(length=0)
        axes.grid(visible=False)
        axes.spines[:].set_visible(False)
