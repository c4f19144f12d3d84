"""The findings from observers' samples."""

from collections.abc import Sequence

import pandas as pd

from rorqual.analyses.audit.method.samples import REPORTED_SEXES, SAMPLE_SEXES, SampleChecks
from rorqual.analyses.audit.report import wording
from rorqual.analyses.audit.report.part import Part, label, listed, rows_of


def samples_part(name: str, checks: SampleChecks, labels: Sequence[str]) -> Part:
    part, cells = Part(name, "Observers' samples"), checks.cells
    _add_impossible(part, cells, labels)
    part.plot("samples")
    if "p" in cells:
        _add_sex_ratios(part, cells, labels)
        part.blocks.append(wording.SAMPLES)
    hide = [*SAMPLE_SEXES, *REPORTED_SEXES, "chi_square", "impossible_males", "impossible_females"]
    part.show("samples", cells, "Every cell", hide + ["impossible", "p"] * ("p" in cells))
    part.show("samples-pooled", checks.pooled, "Pooled over the cells with both sources", hide)
    return part


def _add_impossible(part: Part, cells: pd.DataFrame, labels: Sequence[str]) -> None:
    impossible = cells[cells["impossible"]]
    compared = len(cells.dropna(subset=["sampled", "reported"]))
    text = f"In none of {compared:,} cells were more whales examined than reported."
    if len(impossible):
        text = (
            f"In {len(impossible):,} of {compared:,} cells more whales were examined than reported "
            f"({impossible['sampled'].sum():,.0f} against {impossible['reported'].sum():,.0f}): "
            f"{listed(label(row, labels) for row in rows_of(impossible))}."
        )
    part.find("impossible_sample", len(impossible), text)


def _add_sex_ratios(part: Part, cells: pd.DataFrame, labels: Sequence[str]) -> None:
    impossible = [
        f"{label(row, labels)} ({row[f'sample_{sex}']:,.0f} {sex} "
        f"against {row[f'reported_{sex}']:,.0f})"
        for sex in ("females", "males")
        for row in rows_of(cells[cells[f"impossible_{sex}"]])
    ]
    text = "In no cell were more whales of one sex examined than reported."
    if impossible:
        text = f"More of one sex were examined than reported in {listed(impossible)}."
    part.find("impossible_sex", impossible, text)
    tested, odd = cells["adjusted_p"].count(), cells[cells["flagged"]]
    if not tested:
        part.cautions.append(
            "no cell is large enough, and well enough covered, to test its sex ratio. Pool the "
            "cells, or lower min_coverage or min_reported"
        )
        return
    more = (odd["sample_percent_female"] > odd["reported_percent_female"]).sum()
    text = f"The sex ratios differ in {len(odd):,} of {tested:,} cells tested"
    if len(odd):
        names = listed(label(row, labels) for row in rows_of(odd))
        text += f", with more females in the sample in {more:,}: {names}"
    part.find("sample_sex_ratio", len(odd), text + ".")
