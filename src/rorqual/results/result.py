"""The one class that every analysis returns."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import pandas as pd

from rorqual.doubts import Doubt
from rorqual.results import provenance
from rorqual.results.animals import animals_of
from rorqual.results.arrays import Arrays, Group
from rorqual.results.blocks import Report
from rorqual.results.encoding import plain
from rorqual.results.figures import figure_names, make_figure
from rorqual.results.saving import save
from rorqual.results.spreadsheets import draws_frame, main_table
from rorqual.version import FORMAT

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_NO_DRAWS = "This result has no posterior draws. See .tables and .scenarios."


class Result:
    """What an analysis found, with all that is needed to defend it and to run it again.

    Results come from the analyses and from `rorqual.load`; the constructor is not public.

    Attributes
    ----------
    summary
        What summary.json holds: `estimates` or `posterior`, `diagnostics` and `provenance`.
    tables
        Further results, as data frames by name.
    arrays
        Groups of draws, as xarray datasets by name.
    inputs
        The input tables as they were understood, by name.
    scenarios
        In a comparison of scenarios, the result of each.
    """

    def __init__(
        self,
        analysis: str,
        summary: Mapping[str, Any],
        *,
        warnings: Iterable[str] = (),
        tables: Mapping[str, pd.DataFrame] | None = None,
        arrays: Mapping[str, Group] | None = None,
        inputs: Mapping[str, pd.DataFrame] | None = None,
        report: Report | None = None,
        scenarios: Mapping[str, "Result"] | None = None,
        files: Mapping[str, str] | None = None,
    ) -> None:
        """`files` are further text files to save, by name, such as a stock file's fragment."""
        heading = {"format": FORMAT, "analysis": analysis, "name": "", "scenario": "reference"}
        self.summary: dict[str, Any] = heading | plain(summary)
        diagnostics = self.summary.setdefault("diagnostics", {})
        diagnostics["warnings"] = list(dict.fromkeys([*diagnostics.get("warnings", ()), *warnings]))
        if remedies := _remedies(diagnostics["warnings"]):
            diagnostics["remedies"] = remedies
        self.tables = dict(tables or {})
        self.arrays = Arrays(arrays or {})
        self.inputs = dict(inputs or {})
        self.scenarios = dict(scenarios or {})
        self._report = report or Report("")
        self._files = dict(files or {})
        self._sources: provenance.Sources = {}
        self._is_bare = False  # saved by version 1.0, which kept no more than the headline
        self._saved_page: bytes | None = None

    @property
    def warnings(self) -> list[str]:
        """Why the result may not be trustworthy, and what to do about it."""
        found: list[str] = self.summary["diagnostics"]["warnings"]
        return found

    @property
    def provenance(self) -> dict[str, Any]:
        """The resolved settings, options and seed, the inputs' checksums, and the versions."""
        found: dict[str, Any] = self.summary.get("provenance", {})
        return found

    @property
    def posterior(self) -> "xr.Dataset":
        """The equally weighted posterior draws of a Bayesian analysis."""
        if "posterior" not in self.arrays:
            raise AttributeError(_NO_DRAWS)
        return self.arrays["posterior"]

    @property
    def estimates(self) -> pd.DataFrame:
        """One row a quantity and one column a statistic; in a comparison, for each scenario."""
        return main_table(self).copy()

    @property
    def draws(self) -> pd.DataFrame:
        """The equally weighted posterior draws: one row a draw, and one column a quantity."""
        if "posterior" not in self.arrays:
            raise AttributeError(_NO_DRAWS)
        return draws_frame(self)

    @property
    def figures(self) -> list[str]:
        """The names of the figures that `plot` can draw."""
        return figure_names(self)

    def plot(self, name: str | None = None, ax: "Axes | None" = None) -> "Figure":
        """Draw a figure, by default the first, on new axes or on `ax`.

        Returns the matplotlib figure, whose `savefig` writes it to a file.
        """
        from rorqual.results.drawing import draw_on, figure_for_export

        figure, animals = make_figure(self, name), animals_of(self.summary)
        return figure_for_export(figure, animals) if ax is None else draw_on(figure, ax, animals)

    def save(
        self,
        folder: str | os.PathLike[str],
        *,
        report: bool = True,
        figures: Literal["png", "pdf", "svg"] | None = None,
    ) -> Path:
        """Write the result into `folder`, and return that folder.

        With `figures`, each figure is also written in that format, as figures/NAME. An earlier
        result there is replaced whole or not at all. Other files are left alone.
        """
        save(self, Path(folder), report=report, figures=figures)
        return Path(folder)

    def restore_inputs(self, folder: str | os.PathLike[str]) -> dict[str, Any]:
        """Write copies of the input files into `folder`, and return settings that use them.

        To run an assessment again:
        `rorqual.assess(result.restore_inputs("inputs"), **result.provenance["options"])`.
        """
        return provenance.restore_inputs(self.provenance, self._sources, Path(folder))

    def __repr__(self) -> str:
        from rorqual.results.terminal import as_text

        return as_text(self)

    def _repr_html_(self) -> str:
        from rorqual.results.page import render_cell

        return render_cell(self)


def _remedies(warnings: Iterable[str]) -> list[dict[str, Any]]:
    """What would answer each warning, with that warning's place in the list."""
    return [
        plain({"warning": place, **remedy.record()})
        for place, warning in enumerate(warnings)
        for remedy in (warning.remedies if isinstance(warning, Doubt) else ())
    ]
