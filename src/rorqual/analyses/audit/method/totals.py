"""Reported totals against an independent source, and the series that follow from the two.

A table of cells has `year`, `reported`, `reference`, `complete` (whether the reference covers the
whole cell) and any labels, such as `month` and `species`. NaN is unknown, never zero.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from rorqual.analyses.audit.method.significance import percent

_COUNTS = ["reported", "reference"]


@dataclass(frozen=True)
class TotalChecks:
    """The comparison in each cell, and summed over complete cells by year and over all years."""

    cells: pd.DataFrame
    annual: pd.DataFrame
    pooled: pd.DataFrame


def compare_totals(cells: pd.DataFrame, by: Sequence[str], tolerance: float) -> TotalChecks:
    """Flag returns that differ from the reference by more than the share `tolerance` of it.

    An incomplete reference can show a return to be too low, but never too high.
    """
    usable = cells[cells["complete"]].dropna(subset=_COUNTS)
    annual = _differences(_sums(usable, [*by, "year"]), tolerance)
    pooled = _differences(_sums(usable, by), tolerance)
    groups = annual.groupby(list(by) or (lambda _: 0))["percent_difference"]
    pooled["annual_min"], pooled["annual_max"] = groups.min().to_numpy(), groups.max().to_numpy()
    compared = _differences(cells, tolerance)
    compared["over_reported"] &= cells["complete"]
    return TotalChecks(compared, annual, pooled)


def _sums(cells: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    return cells.groupby(list(by) or (lambda _: 0))[_COUNTS].sum().reset_index(drop=not by)


def _differences(counts: pd.DataFrame, tolerance: float) -> pd.DataFrame:
    difference = counts["reported"] - counts["reference"]
    allowed = tolerance * counts["reference"] * (1 + 1e-12)
    return counts.assign(
        difference=difference,
        percent_difference=percent(difference, counts["reference"]),
        under_reported=difference < -allowed,
        over_reported=difference > allowed,
    )


def under_suspicion(cells: pd.DataFrame, months: Sequence[int]) -> "pd.Series[bool]":
    """The cells in `months` (by default, all) that have a reference to replace their return."""
    known = cells["reference"].notna()
    return known & cells["month"].isin(months) if months else known


def corrected_series(cells: pd.DataFrame, months: Sequence[int]) -> pd.DataFrame:
    """Annual totals with the reference in place of the return for the cells under suspicion.

    Every cell needs its `reported`. `low` and `high` are the lesser and greater of the reported
    and corrected totals. A reference may itself miss whales, so `high` is no upper bound.
    """
    suspect = under_suspicion(cells, months)
    parts = pd.DataFrame(
        {
            "reported": cells["reported"],
            "corrected": cells["reference"].where(suspect, cells["reported"]),
            "replacement": cells["reference"].where(suspect, 0),
        }
    )
    years = parts.groupby(cells["year"]).sum()
    totals = years[["reported", "corrected"]]
    difference = years["reported"] - years["corrected"]
    return totals.assign(
        low=totals.min(axis=1),
        high=totals.max(axis=1),
        percent_difference=percent(difference, years["corrected"]),
        suspect_percent_difference=percent(difference, years["replacement"]),
    ).reset_index()
