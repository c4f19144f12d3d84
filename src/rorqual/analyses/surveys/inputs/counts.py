"""The settings of `index`, and its table of counts (N4) and proportions within range (P4)."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
import pandas as pd
from pydantic import Field

from rorqual.analyses.surveys.method.n4_p4 import Counts
from rorqual.kernels.arrays import Floats
from rorqual.settings.reading import Scenario
from rorqual.settings.schema import FileSettings
from rorqual.size_limits import MAX_SURVEYS
from rorqual.tables.reader import read_table
from rorqual.tables.reading import Reading
from rorqual.tables.source import TableSource
from rorqual.tables.table import Table

_USUAL = {"n4": ("count", "counts"), "p4": ("proportion",)}
_KINDS = ("se", "cv")
_LARGEST_CV = 3.0
# A standard error below this share of its estimate is a CV in the wrong column, or a rounded zero.
_SMALLEST_CV = {"n4": 1e-3, "p4": 1e-6}


class IndexSettings(FileSettings):
    counts: TableSource
    process_sd: Annotated[float, Field(ge=0, le=3)] | None = None


@dataclass(frozen=True)
class IndexInputs:
    counts: Counts
    process_sd: float | None
    reading: Reading


def read_index(scenario: Scenario) -> IndexInputs:
    settings = scenario.parse(IndexSettings)
    table = read_table(settings.counts, "counts")
    table.year_column()
    no_count = np.isnan(table.numbers("n4", *_USUAL["n4"], missing=True))
    no_proportion = np.isnan(_proportions(table))
    table = table.keep(~(no_count & no_proportion), "no survey")
    if not 0 < len(table) <= MAX_SURVEYS:
        raise table.error(f"{len(table):,} rows have a count. Give from 1 to {MAX_SURVEYS:,}.")
    table.refuse_repeats("year")
    table = table.subset(np.argsort(table.years(), kind="stable"))
    n4, p4 = table.numbers("n4", above=0), _proportions(table)
    counts = Counts(table.years(), n4, _read_cv(table, "n4", n4), p4, _read_cv(table, "p4", p4))
    clean = pd.DataFrame(
        {
            "year": counts.years,
            "n4": n4,
            "n4_se": n4 * counts.n4_cv,
            "p4": p4,
            "p4_se": p4 * counts.p4_cv,
        }
    )
    return IndexInputs(counts, settings.process_sd, table.reading(clean, "n4"))


def _proportions(table: Table) -> Floats:
    p4 = table.numbers("p4", *_USUAL["p4"], missing=True, percent=True)
    table.refuse(
        (p4 <= 0) | (p4 > 1),
        table.require("p4"),
        "{cell} is not a proportion above 0 and at most 1. Write 0.75 or 75% for three quarters, "
        "and leave the cell empty in a year that has none.",
    )
    return p4


def _read_cv(table: Table, name: str, estimates: Floats) -> Floats:
    """From the column of standard errors or, if there is none or the user names it, of CVs."""
    named = [kind for kind in _KINDS if table.named(f"{name}_{kind}")]
    if len(named) > 1:
        raise table.error(f"columns names both {name}_se and {name}_cv. Give one or the other.")
    found = ((kind, _error_column(table, name, kind)) for kind in named or _KINDS)
    kind, column = next(((kind, n) for kind, n in found if n is not None), ("se", None))
    role = f"{name}_{kind}"
    if column is None:
        raise table.absence(role)
    table.use(role, column)
    errors = table.numbers(column, missing=True, above=0, percent=role != "n4_se")
    table.refuse(
        np.isnan(errors) & ~np.isnan(estimates), column, f"{name} has no error here. Fill it in."
    )
    table.refuse(
        ~np.isnan(errors) & np.isnan(estimates),
        column,
        f"{{cell}} is the error of a {name} that is missing. Fill that in, or empty this cell.",
    )
    cv = errors / estimates if kind == "se" else errors
    table.refuse(
        (cv > _LARGEST_CV) | (cv < _SMALLEST_CV[name]),
        column,
        f"{{cell}} is out of all proportion to {name}. Give a standard error in the units of "
        f"{name} under the heading {name}_se, or a CV as a fraction under {name}_cv.",
    )
    return cv


def _error_column(table: Table, name: str, kind: str) -> int | None:
    """A heading that names its estimate, or else a plain "SE" or "CV" straight after it."""
    usual = [f"{kind} {name}", *(f"{other} {kind}" for other in _USUAL[name])]
    if (column := table.find(f"{name}_{kind}", *usual)) is not None:
        return column
    following = table.require(name) + 1
    is_plain = following in table.matching(kind) and not set(_USUAL) & set(
        table.headings[following].words
    )
    return following if is_plain else None
