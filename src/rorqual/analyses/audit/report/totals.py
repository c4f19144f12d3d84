"""The findings from totals: against an independent source, and against the catch limits."""

from collections.abc import Sequence

import pandas as pd

from rorqual.analyses.audit.method.totals import TotalChecks
from rorqual.analyses.audit.report import wording
from rorqual.analyses.audit.report.part import Part, label, listed, rows_of, signed


def totals_part(
    name: str, checks: TotalChecks, by: Sequence[str], labels: Sequence[str], tolerance: float
) -> Part:
    """`labels` name a cell, and `by` are those of them that are never summed over."""
    part = Part(name, "Totals")
    overall = {label(row, by): row for row in rows_of(checks.pooled)}
    within = [column for column in labels if column not in by]
    for group, cells in _groups(checks.cells.dropna(subset="difference"), by).items():
        sentences = []
        if row := overall.get(group):
            sentences.append(
                f"{row['reported']:,.0f} reported against {row['reference']:,.0f} "
                f"({signed(row['percent_difference'])})."
            )
        for column, side in (("under_reported", "below"), ("over_reported", "above")):
            if odd := rows_of(cells[cells[column]]):
                where = listed(
                    f"{label(each, within)} ({each['difference']:+,.0f})" for each in odd
                )
                sentences.append(f"Over {100 * tolerance:g}% {side} the reference in {where}.")
        flagged = cells["under_reported"].any() or cells["over_reported"].any()
        text = " ".join(sentences) or "No return falls short of the incomplete reference."
        part.find("totals", flagged, text, group)
    if len(checks.annual):
        part.plot("annual")
    part.blocks.append(wording.TOTALS)
    flags = ["under_reported", "over_reported"]
    caption = "All years together, with the least and greatest annual difference (%)"
    part.show("overall", checks.pooled, caption, hide=flags)
    part.show("annual", checks.annual, "Each year", hide=flags)
    part.show("differences", checks.cells, "Every cell")
    return part


def _groups(frame: pd.DataFrame, by: Sequence[str]) -> dict[str, pd.DataFrame]:
    names = pd.Series([label(row, by) for row in rows_of(frame)], frame.index, dtype=str)
    return {str(name): rows for name, rows in frame.groupby(names, sort=False)}


def add_series(part: Part, series: pd.DataFrame) -> None:
    part.plot("series")
    part.blocks.append(wording.SERIES)
    part.show("series", series, 'For a stock file, with between = ["low", "high"]')


def limits_part(name: str, seasons: pd.DataFrame, labels: Sequence[str]) -> Part:
    part = Part(name, "Catch limits")
    over = [
        f"{label(row, labels)} (by {row['excess']:,g})"
        for row in rows_of(seasons[seasons["flagged"]])
    ]
    text = (
        f"The total exceeds its limit in {listed(over)}." if over else "No total exceeds its limit."
    )
    if close := seasons["at_the_limit"].sum():
        text += f" {close} of {len(seasons)} lie within 0.5% of the limit, which proves nothing."
    part.find("catch_limit", over, text)
    part.show("limits", seasons, "A hunt that stops at its limit also ends close to it")
    return part
