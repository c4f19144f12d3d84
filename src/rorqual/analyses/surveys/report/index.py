"""The N4/P4 series as a summary, tables and a report."""

from collections.abc import Iterator

import pandas as pd

from rorqual.analyses.surveys.method.n4_p4 import Counts, Series
from rorqual.analyses.surveys.report import series as files
from rorqual.analyses.surveys.report.wording import AsRead, reading_section
from rorqual.results.blocks import Plot, Report, Section, Table
from rorqual.results.numbers import number, percent
from rorqual.results.references import PUNT_AND_BUTTERWORTH
from rorqual.results.result import Result

_FEW_PROPORTIONS = 3
_COOKE = (
    "Cooke, J.G. 1996. Preliminary investigation of an RMP-based approach to the management of "
    "Aboriginal Subsistence Whaling. Paper SC/48/AS5 presented to the IWC Scientific Committee."
)


def index_result(counts: Counts, series: Series, reading: AsRead, *, sd_assumed: bool) -> Result:
    tables = files.series_tables(counts.years, series.abundance, series.covariance)
    index = tables["index"]
    estimates = {
        f"abundance_{year}": {"estimate": estimate, "log_se": log_se, "q2.5": low, "q97.5": high}
        for year, estimate, log_se, low, high in zip(
            counts.years, series.abundance, index["log_se"], *files.limits_95(index), strict=True
        )
    }
    estimates["mean_proportion"] = {"estimate": series.mean_proportion}
    estimates["process_sd"] = {"estimate": series.process_sd, "se": series.process_sd_se}
    tables["proportions"] = pd.DataFrame(
        {"year": counts.years, "measured": counts.p4, "used": series.proportion}
    ).assign(measured_cv=counts.p4_cv)
    return Result(
        "index",
        {"estimates": estimates, "notes": reading.notes()},
        warnings=[*reading.warnings, *_warnings(counts, series, sd_assumed)],
        tables=tables,
        inputs={"counts": reading.table},
        report=_report(counts, series, tables, reading, sd_assumed),
        files=files.stock_fragment(relative=False),
    )


def _warnings(counts: Counts, series: Series, sd_assumed: bool) -> Iterator[str]:
    if sd_assumed:
        return
    if series.process_sd == 0:
        yield (
            "The proportions differ no more than their own errors explain, so their variation "
            "between years is estimated at zero and adds nothing to the standard errors, which may "
            "be too small. Try a value for process_sd."
        )
    elif (measured := counts.measured.sum()) <= _FEW_PROPORTIONS:
        yield (
            f"The variation of the proportion between years rests on only {measured} years, so the "
            "standard errors are rough. Try other values with process_sd."
        )


def _report(
    counts: Counts,
    series: Series,
    tables: dict[str, pd.DataFrame],
    reading: AsRead,
    sd_assumed: bool,
) -> Report:
    index, last = tables["index"], counts.years[-1]
    low, high = (ends[-1] for ends in files.limits_95(index))
    borrowing = int((~counts.measured).sum())
    headline = (
        f"Abundance in {last} is estimated at {number(series.abundance[-1])} (95% interval "
        f"{number(low)} to {number(high)})."
    )
    if borrowing:
        headline += (
            f" With no proportion of their own, {borrowing} of the {counts.years.size} years use "
            f"the mean, {percent(series.mean_proportion)}, so the estimates are correlated."
        )
    table = files.series_table(index, "Abundance")
    by_year = table.frame.assign(**{"P4 measured": counts.p4, "Proportion used": series.proportion})
    how = "assumed" if sd_assumed else "estimated"
    sections = [
        Section(
            "The series",
            [
                Plot("index"),
                Table(by_year, "Abundance is the count divided by the proportion used."),
            ],
        ),
        Section(
            "The proportion within range",
            [
                "Each measured proportion is drawn towards the mean, the more so the larger its "
                f"error. The SD of the log proportion between years is {how} at "
                f"{number(series.process_sd)}.",
                Plot("proportions"),
            ],
        ),
        files.assessment_section(
            tables["index_correlation"],
            "Drop any other datum that rests on the same counts, or they will count twice.",
        ),
        reading_section(reading, "counted"),
    ]
    return Report(
        headline=headline,
        sections=sections,
        methods=_methods(series, sd_assumed),
        references=[_COOKE, PUNT_AND_BUTTERWORTH],
        labels={f"abundance_{year}": f"Abundance in {year}" for year in counts.years}
        | {"mean_proportion": "Mean proportion", "process_sd": "SD of the log proportion"},
        highlights={
            f"Abundance in {last}": number(series.abundance[-1]),
            "Mean proportion within range": percent(series.mean_proportion),
            f"SD of its log, {how}": number(series.process_sd),
        },
        terminal=[table],
        compared=[f"abundance_{last}", f"abundance_{counts.years[0]}", "mean_proportion"],
    )


def _methods(series: Series, sd_assumed: bool) -> str:
    how = "assumed" if sd_assumed else "estimated by restricted maximum likelihood"
    carried = ", and the error in that SD by the delta method" * (series.process_sd_se is not None)
    return (
        "Counts (N4) and proportions within range (P4) were combined with the model of Cooke "
        "(1996), as given by Punt and Butterworth (1999, Appendix A). Both have independent "
        "lognormal errors, of variance ln(1 + CV²), and the log of the true proportion varies "
        f"between years about a mean, with an SD of {number(series.process_sd)} ({how}). The "
        "covariance of the log estimates includes the errors of the counts, of each year's "
        f"proportion and of the mean{carried}."
    )
