"""The one class that every analysis returns."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from rorqual.results import provenance
from rorqual.results.arrays import Arrays, Group
from rorqual.results.blocks import Report
from rorqual.results.encoding import plain
from rorqual.version import FORMAT

if TYPE_CHECKING:
    import xarray as xr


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
        self.tables = dict(tables or {})
        self.arrays = Arrays(arrays or {})
        self.inputs = dict(inputs or {})
        self.scenarios = dict(scenarios or {})
        self._report = report or Report("")
        self._files = dict(files or {})
        self._sources: provenance.Sources = {}
        self._reopened = False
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
            raise AttributeError("This result has no posterior draws. See .tables and .scenarios.")
        return self.arrays["posterior"]

    def save(self, folder: str | os.PathLike[str], *, report: bool = True) -> Path:
        """Write the result into `folder`, and return that folder.

        An earlier result there is replaced whole or not at all. Other files are left alone.
        """
        from rorqual.results.saving import save

        save(self, Path(folder), report=report)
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
