"""The trend in a series of estimates, as a summary, a table and a report."""

from collections.abc import Iterator

import pandas as pd

from rorqual.analyses.surveys.method.log_linear import LogLinear
from rorqual.analyses.surveys.report import slopes
from rorqual.analyses.surveys.report.series import series_table
from rorqual.analyses.surveys.report.wording import AsRead, p_clause, reading_section
from rorqual.results.blocks import Block, Plot, Report, Section, Table
from rorqual.results.result import Result

_SCATTERED = 0.01
_METHODS = (
    "A straight line was fitted to the log estimates by weighted least squares. Their errors were "
    "taken as independent, with variance ln(1 + CV²) plus an additional variance, estimated as by "
    "Paule and Mandel (1982). Intervals are from the t distribution."
)
_PAULE = (
    "Paule, R.C. and Mandel, J. 1982. Consensus values and weighting factors. Journal of Research "
    "of the National Bureau of Standards 87: 377–385."
)


def log_linear_result(
    found: LogLinear, series: pd.DataFrame, reading: AsRead, level: float
) -> Result:
    """`series` has each `year`, `estimate` and `log_se`."""
    years = series["year"].to_numpy()
    table = slopes.table(
        {"Allowing for extra scatter": found.slope, "By the stated errors alone": found.as_stated}
    )
    summary = {
        "estimates": {
            "annual_change": slopes.statistics(found.slope),
            "annual_change_as_stated": slopes.statistics(found.as_stated),
            "additional_cv": {"estimate": found.additional_cv},
        },
        "level": level,
        "significant": found.slope.p < level,
        "diagnostics": {"scatter_p": found.scatter_p},
        "notes": reading.notes(),
    }
    caption = "Few estimates say little of extra scatter, so the first interval is then wide."
    blocks: list[Block] = [Plot("trend"), Table(table, caption), series_table(series, "Estimate")]
    report = Report(
        slopes.headline("the estimates", years, found.slope, level),
        [Section("The trend", blocks), reading_section(reading)],
        _METHODS,
        [_PAULE],
        labels={
            "annual_change": "Change a year",
            "annual_change_as_stated": "Change a year, by the stated errors alone",
            "additional_cv": "Additional CV",
        },
        highlights=slopes.highlights(found.slope),
        terminal=[Table(table)],
        compared=["annual_change"],
    )
    return Result(
        "trend",
        summary,
        warnings=[*reading.warnings, *_warnings(found)],
        tables={"fit": series.assign(fitted=found.fitted)},
        inputs={"survey": reading.table},
        report=report,
    )


def _warnings(found: LogLinear) -> Iterator[str]:
    if found.scatter_p < _SCATTERED:
        yield (
            "The estimates scatter about the trend more than their errors allow "
            f"({p_clause(found.scatter_p)}), so one rate may not describe them. If they turn, fit "
            "each period apart, with first_year and last_year."
        )
