"""The result and report of an ADAPT analysis."""

from collections.abc import Mapping, Sequence

import pandas as pd

from rorqual.analyses.catch_at_age.method.adapt import diagnostics
from rorqual.analyses.catch_at_age.method.adapt.analysis import Analysis
from rorqual.analyses.catch_at_age.method.ageing import Aged
from rorqual.analyses.catch_at_age.report.labels import in_figures, labels_for, main_quantities
from rorqual.analyses.catch_at_age.report.methods import ADAPT_PAPER, adapt_methods
from rorqual.analyses.catch_at_age.report.vpa_tables import vpa_tables
from rorqual.results import precision
from rorqual.results.blocks import Plot, Report, Section, Table
from rorqual.results.result import Result

Tables = Mapping[str, pd.DataFrame]


def vpa_result(
    analysis: Analysis,
    inputs: Tables,
    assumed: Sequence[str],
    notes: Sequence[str],
    warnings: Sequence[str],
    aged: Aged | None = None,
) -> Result:
    """`notes` say how the tables were read, and `warnings` what was doubtful in them."""
    fit, data = analysis.fit, analysis.fit.model.data
    summary = {
        "estimates": analysis.statistics,
        "groups": {"width": data.width, "recruit_age": data.first_age},
        "assumed": list(assumed),
        "diagnostics": {
            "converged": fit.converged and fit.weights_settled,
            "on_bound": fit.on_bound,
            "parameters": fit.point.size,
            "starts": analysis.job.effort.starts,
            "starts_at_best": fit.starts_agreeing,
            "mortality_is_constant": fit.mortality_is_constant,
            "catch_beyond_max_age": diagnostics.catch_beyond_oldest(fit),
            "catch_above_cohorts": diagnostics.catch_above_cohorts(fit).sum(),
            **precision.precision_summary(analysis.precision),
            **({"borrowed_share": aged.borrowed_share} if aged else {}),
        },
    }
    tables = vpa_tables(analysis) | ({"catch_at_age": aged.matrix} if aged else {})
    report = _report(analysis, tables, assumed, notes)
    warnings = [*analysis.warnings, *warnings]
    return Result("vpa", summary, warnings=warnings, tables=tables, inputs=inputs, report=report)


def _report(
    analysis: Analysis, tables: Tables, assumed: Sequence[str], notes: Sequence[str]
) -> Report:
    statistics = analysis.statistics
    labels, main = labels_for(statistics), main_quantities(statistics)
    others = [name for name in statistics if name.startswith(("q", "mohns_"))]
    shown = dict.fromkeys([*main, *others, *analysis.precision.profiles, "neg_log_lik"])
    key = precision.key_table(statistics, shown, labels, in_figures)
    sentences = [
        *_findings(analysis),
        precision.bootstrap_count(analysis.precision),
        precision.assumed_sentence(assumed),
    ]
    by_year = Table(tables["recruitment"], "Recruits by year.", folded=True)
    surveys = Table(tables["survey_fit"], "Each survey. Residuals are in standard errors.")
    matrix = tables["numbers_at_age"].pivot(index="year", columns="age", values="number")
    by_age = Table(matrix, "Numbers by age.", folded=True)
    return Report(
        " ".join(filter(None, sentences)),
        sections=[
            Section("Recruitment", [Plot("recruitment"), by_year]),
            precision.estimates_section(key, analysis.precision),
            *precision.assumed_sections(assumed),
            Section("Fit to the surveys", [Plot("surveys"), surveys]),
            Section("Numbers at age", [Plot("numbers_at_age"), by_age]),
            Section("Selectivity and mortality", [Plot("selectivity")]),
            Section("Residuals by age and year", [Plot("residuals"), _blocks(analysis)]),
            *[Section("Retrospective runs", [Plot("retrospective")])] * bool(analysis.peels),
            Section("How the tables were read", list(notes)),
        ],
        methods=adapt_methods(analysis, "catch_at_age" in tables),
        references=[ADAPT_PAPER],
        labels=labels,
        highlights={
            labels[name]: in_figures(name, statistics[name]["estimate"]) for name in main[:4]
        },
        terminal=[key],
        compared=main[:6],
    )


def _findings(analysis: Analysis) -> list[str]:
    statistics, model = analysis.statistics, analysis.fit.model
    sentences = [] if analysis.fit.converged else ["The fit did not converge."]
    for first, last in analysis.job.comparisons.recruit_trends[:1]:
        name = f"recruit_trend_{first}_{last}"
        row, ends = statistics[name], precision.interval_90(statistics[name])
        spread = f"standard error {in_figures(name, row['se'])}"
        if ends is not None:
            low, high = (in_figures(name, end) for end in ends[:2])
            spread = f"90% {ends[2]} interval {low} to {high}"
        sentences.append(
            f"From {first} to {last} the trend in recruitment was "
            f"{in_figures(name, row['estimate'])} a year ({spread})."
        )
    how = "is fixed at" if model.assumptions.mortality.fixed else "is estimated at"
    mean = "" if analysis.fit.mortality_is_constant else " on average"
    year = model.data.years[-1]
    mortality, total = (
        in_figures(name, statistics[name]["estimate"]) for name in ("m_mean", f"total_{year}")
    )
    sentences.append(
        f"Natural mortality {how} {mortality} a year{mean}, and the stock at {total} whales in "
        f"{year}."
    )
    return sentences


def _blocks(analysis: Analysis) -> Table:
    rows = (
        {
            "Block": name,
            "Aged, at the fitted ages": round(block.aged.sum()),
            "Overdispersion factor": analysis.fit.weights[name],
            "Chi-square": block.chi_square,
        }
        for name, block in analysis.fit.age_fits.items()
    )
    return Table(pd.DataFrame(rows))
