"""The result and report of an ADAPT analysis."""

from collections.abc import Mapping, Sequence
from functools import partial

import pandas as pd

from rorqual.analyses.catch_at_age.method.adapt import diagnostics
from rorqual.analyses.catch_at_age.method.adapt.analysis import Analysis
from rorqual.analyses.catch_at_age.report import vpa_figures
from rorqual.analyses.catch_at_age.report.labels import labels_for
from rorqual.analyses.catch_at_age.report.methods import ADAPT_PAPER, adapt_methods
from rorqual.analyses.catch_at_age.report.vpa_tables import vpa_tables
from rorqual.results import precision
from rorqual.results.blocks import Block, Figure, Panels, Report, Section, Table
from rorqual.results.numbers import number, percent
from rorqual.results.result import Result

Tables = Mapping[str, pd.DataFrame]

_MOST_BLOCKS_DRAWN = 12


def vpa_result(
    analysis: Analysis,
    inputs: Tables,
    assumed: Sequence[str],
    notes: Sequence[str],
    warnings: Sequence[str],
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
        },
    }
    tables = vpa_tables(analysis)
    report = _report(analysis, tables, assumed, notes)
    warnings = [*analysis.warnings, *warnings]
    return Result("vpa", summary, warnings=warnings, tables=tables, inputs=inputs, report=report)


def _report(
    analysis: Analysis, tables: Tables, assumed: Sequence[str], notes: Sequence[str]
) -> Report:
    statistics, last = analysis.statistics, analysis.fit.model.data.years[-1]
    labels = labels_for(statistics)
    compared = [name for name in statistics if name.startswith(("recruit_", "abundance_"))]
    main = ["m_mean", *compared, f"total_{last}", f"recruits_{last}"]
    others = [name for name in statistics if name.startswith(("q", "mohns_"))]
    shown = dict.fromkeys([*main, *others, *analysis.precision.profiles, "neg_log_lik"])
    key = precision.key_table(statistics, shown, labels)
    sentences = [
        *_findings(analysis),
        precision.bootstrap_count(analysis.precision),
        precision.assumed_sentence(assumed),
    ]
    return Report(
        " ".join(filter(None, sentences)),
        sections=[
            _recruitment(analysis, tables),
            precision.estimates_section(key, analysis.precision, labels),
            *precision.assumed_sections(assumed),
            _surveys(analysis, tables),
            _numbers(tables),
            _schedules(analysis, tables),
            _residuals(analysis, tables),
            *_retrospective(tables),
            Section("How the tables were read", list(notes)),
        ],
        methods=adapt_methods(analysis),
        references=[ADAPT_PAPER],
        labels=labels,
        highlights={labels[name]: number(statistics[name]["estimate"]) for name in main[:4]},
        terminal=[key],
        compared=main[:6],
    )


def _findings(analysis: Analysis) -> list[str]:
    statistics, model = analysis.statistics, analysis.fit.model
    sentences = [] if analysis.fit.converged else ["The fit did not converge."]
    for first, last in analysis.job.comparisons.recruit_trends[:1]:
        row = statistics[f"recruit_trend_{first}_{last}"]
        ends = precision.interval_90(row)
        spread = f"standard error {percent(row['se'])}"
        if ends is not None:
            spread = f"90% {ends[2]} interval {percent(ends[0])} to {percent(ends[1])}"
        sentences.append(
            f"From {first} to {last} the trend in recruitment was {percent(row['estimate'])} a "
            f"year ({spread})."
        )
    how = "is fixed at" if model.assumptions.mortality.fixed else "is estimated at"
    mean = "" if analysis.fit.mortality_is_constant else " on average"
    year = model.data.years[-1]
    sentences.append(
        f"Natural mortality {how} {number(statistics['m_mean']['estimate'])} a year{mean}, and the "
        f"stock at {number(statistics[f'total_{year}']['estimate'])} animals in {year}."
    )
    return sentences


def _recruitment(analysis: Analysis, tables: Tables) -> Section:
    data = analysis.fit.model.data
    what = f"aged {data.first_age}"
    if data.width > 1:
        what = f"in the youngest group of {data.width} ages (age {data.first_age})"
    draw = partial(precision.draw_series, tables["recruitment"], "Recruits", "Whales")
    caption = (
        f"Animals {what}. Those before {data.first_year} are worked back from older ages, with no "
        f"catch. {precision.band_method(analysis.precision)}"
    )
    by_year = Table(tables["recruitment"], "Recruits by year.", folded=True)
    return Section("Recruitment", [Figure(draw, caption), by_year])


def _surveys(analysis: Analysis, tables: Tables) -> Section:
    powers = {series.name: series.power for series in analysis.fit.model.data.surveys}
    draw = partial(vpa_figures.draw_surveys, tables["abundance"], tables["survey_fit"], powers)
    caption = (
        "Total abundance, and the surveys with their 90% intervals after removing each series' "
        "bias. Early totals include an extrapolated share for cohorts too old to be estimated."
    )
    table = Table(tables["survey_fit"], "Each survey. Residuals are in standard errors.")
    return Section("Fit to the surveys", [Figure(draw, caption), table])


def _numbers(tables: Tables) -> Section:
    numbers = tables["numbers_at_age"]
    caption = (
        f"Areas are in proportion to numbers, the largest being {number(numbers['number'].max())}. "
        "A cohort runs up and to the right."
    )
    matrix = numbers.pivot(index="year", columns="age", values="number")
    figure = Figure(partial(vpa_figures.draw_numbers, numbers), caption)
    return Section("Numbers at age", [figure, Table(matrix, "Numbers by age.", folded=True)])


def _schedules(analysis: Analysis, tables: Tables) -> Section:
    ages = analysis.fit.model.tuned_ages.tolist()
    rates = [analysis.statistics[f"m_age{age}"]["estimate"] for age in ages]
    panels = [
        Figure(partial(vpa_figures.draw_selectivity, tables["selectivity"]), "Selectivity"),
        Figure(partial(vpa_figures.draw_mortality, ages, rates), "Natural mortality a year"),
    ]
    caption = f"Selectivity is shown at the fitted ages, relative to age {ages[-1]}."
    if analysis.fit.model.assumptions.mortality.multipliers:
        caption += " Mortality is shown before its multipliers by year."
    return Section("Selectivity and mortality", [Panels(panels, caption)])


def _residuals(analysis: Analysis, tables: Tables) -> Section:
    ages, fit = tables["age_fit"], analysis.fit
    largest = ages["residual"].abs().max()
    panels = [
        Figure(partial(vpa_figures.draw_residuals, rows, max(largest, 2.0)), str(name))
        for name, rows in ages.groupby("block", sort=False)
    ]
    caption = (
        "Pearson residuals of the catch at age: filled where more were caught than expected, open "
        f"where fewer. Areas are in proportion to size, the largest being {largest:.2f}. Runs of "
        "one kind along an age, a year or a cohort point to a wrong assumption."
    )
    blocks = pd.DataFrame(
        {
            "Block": name,
            "Aged, at the fitted ages": round(block.aged.sum()),
            "Overdispersion factor": fit.weights[name],
            "Chi-square": block.chi_square,
        }
        for name, block in fit.age_fits.items()
    )
    shown: list[Block] = [Panels(panels[:_MOST_BLOCKS_DRAWN], caption), Table(blocks)]
    return Section("Residuals by age and year", shown)


def _retrospective(tables: Tables) -> list[Section]:
    if "retrospective" not in tables:
        return []
    panels = [
        Figure(
            partial(vpa_figures.draw_retrospective, tables[name], tables["retrospective"]), title
        )
        for name, title in (("recruitment", "Recruits"), ("abundance", "Total abundance"))
    ]
    caption = "Fits to the data as they stood in earlier periods. A steady drift suggests a bias."
    return [Section("Retrospective runs", [Panels(panels, caption)])]
