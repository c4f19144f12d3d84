"""The report of a survey's trend: the index first, then each model and its checks."""

from collections.abc import Mapping

import pandas as pd

from rorqual.analyses.surveys.method.strata import AREA, YEAR
from rorqual.analyses.surveys.method.trend import Trend
from rorqual.analyses.surveys.report import slopes
from rorqual.analyses.surveys.report.series import assessment_section, series_table
from rorqual.analyses.surveys.report.wording import (
    FORNEY,
    AsRead,
    curve_title,
    listed,
    p_clause,
    p_value,
    reading_section,
    term_name,
)
from rorqual.results.blocks import Block, Plot, Report, Section, Table
from rorqual.results.numbers import number

Tables = Mapping[str, pd.DataFrame]

_HASTIE = "Hastie, T.J. and Tibshirani, R.J. 1990. Generalized Additive Models. Chapman & Hall."
_LABELS = {
    "annual_change": "Change a year",
    "annual_change_between_years": "Change a year, with years as the replicates",
    "annual_change_in_counts": "Change a year, in the quasi-Poisson model",
    "slope": "Slope of the log rate",
    "r_squared": "R²",
    "residual_sd": "Residual SD at unit effort",
    "correlation_levels": "Correlation of index and covariate",
    "correlation_changes": "Correlation of their changes",
}


def trend_report(trend: Trend, tables: Tables, reading: AsRead, covariate: str) -> Report:
    ancova, between = trend.ancova, trend.ancova.between_years
    by_method = slopes.table(
        {
            "Analysis of covariance": ancova.slope,
            "With years as the replicates": between,
            "Quasi-Poisson model of the counts": trend.count_slope,
        }
    )
    trusted, subject = ancova.slope, "the encounter rate"
    if between and ancova.year_scatter and ancova.year_scatter.p < trend.level:
        trusted, subject = between, "the encounter rate, with years as the replicates,"
    sections = [
        Section("The adjusted index", _index_blocks(trend, tables)),
        Section("The trend", _trend_blocks(trend, tables, by_method)),
        Section("The additive model", _additive_blocks(trend, covariate)),
    ]
    if "index" in tables:
        caution = (
            "The index is relative, and its errors cover counting and the adjustment alone: "
            "additional_cv in the stock file allows for animals moving in and out of the area."
        )
        sections.append(assessment_section(tables["index_correlation"], caution))
    return Report(
        headline=slopes.headline(subject, trend.strata.years, trusted, trend.level),
        sections=[*sections, reading_section(reading, "animals")],
        methods=_methods(trend, covariate),
        references=[FORNEY, _HASTIE],
        labels=_LABELS,
        highlights=slopes.highlights(trusted),
        terminal=[Table(by_method)],
        compared=["annual_change", "r_squared"],
    )


def _index_blocks(trend: Trend, tables: Tables) -> list[Block]:
    strata, blocks = trend.strata, list[Block]()
    adjusted = [
        term[0] for term in trend.ancova.terms if term[1:] == () and term[0] not in (AREA, YEAR)
    ]
    reference = listed(f"{name} {strata.factors[name].categories[0]}" for name in adjusted)
    meaning = f"adjusted to {reference}" if adjusted else "as seen, with no condition to adjust for"
    blocks.append(f"The rates are {meaning}.")
    if "index" in tables:
        caption = "The index, in animals per unit of effort."
        blocks += [Plot("trend"), series_table(tables["index"], "Index", caption)]
    if "areas" in tables:
        blocks.append(Plot("areas"))
    totals = tables["years"].rename(columns=str.capitalize)
    return [*blocks, Table(totals, "Effort and counts by year", folded=True)]


def _trend_blocks(trend: Trend, tables: Tables, by_method: pd.DataFrame) -> list[Block]:
    ancova = trend.ancova
    tests = tables["ancova"].assign(p=tables["ancova"]["p"].map(p_value))
    tests = tests.rename(columns={"term": "Term", "error_df": "Error df"})
    blocks: list[Block] = [
        "The null hypothesis is that, within an area and a class of conditions, the expected log "
        "rate is the same every year, and that rows err independently, with variance in inverse "
        "proportion to effort. Animals that move in or out of the area break it just as a change "
        "in the stock does.",
        Table(
            by_method,
            "The trend, and checks on it. Years as the replicates allow whole years to be high or "
            "low by chance. The model of the counts needs no added rate.",
        ),
        Table(
            tests,
            f"Each term dropped in turn, except the parts of an interaction. R² is "
            f"{number(ancova.r_squared)}.",
        ),
        Plot("residuals"),
        Table(
            tables["coefficients"].set_axis(["Effect", "Estimate", "SE"], axis="columns"),
            "Effects on the log rate, against the first class of each factor",
            folded=True,
        ),
    ]
    nulls = {
        "every year lies on the trend": ancova.year_scatter,
        "every area has the same trend": ancova.area_trends,
    }
    tested = [f"that {null} ({p_clause(test.p)})" for null, test in nulls.items() if test]
    if tested:
        blocks.insert(2, f"A single slope assumes {listed(tested)}. A small p counts against it.")
    if ancova.steps:
        steps = [(step.action, term_name(step.term), p_value(step.p)) for step in ancova.steps]
        frame = pd.DataFrame(steps, columns=["Step", "Term", "p"])
        blocks.append(Table(frame, "The stepwise choice of terms", folded=True))
    return blocks


def _additive_blocks(trend: Trend, covariate: str) -> list[Block]:
    rows = []
    for smooth, model in trend.additive.items():
        for term, found in model.smooth_tests.items():
            title, test = curve_title(term, smooth, covariate), found.test
            rows.append(
                (title, found.deviance, test.df, model.fit.dispersion, test.f, p_value(test.p))
            )
    if not rows:
        return ["The rows are too few for a smooth curve. A lower spline_df may allow one."]
    counted = "animals" if trend.strata.sightings is None else "sightings"
    blocks: list[Block] = [
        f"The number of {counted} is fitted with every factor and a smooth curve. The null "
        "hypothesis of each test is that its curve is flat, and that counts vary independently, "
        "with variance in proportion to their mean.",
        Table(
            pd.DataFrame(rows, columns=["Curve", "Deviance", "df", "Dispersion", "F", "p"]),
            "The deviance that each curve explains. Its df are what it would explain by "
            "chance, in units of the dispersion, and so are not whole numbers.",
        ),
        Plot("curves"),
    ]
    if size := trend.group_size:
        blocks.append(
            "Sightings stand for animals only if mean group size is the same every year. The test "
            f"of that null hypothesis gives {p_clause(size.p)}."
        )
    subjects = {
        "levels": f"The correlation of the index with {covariate}",
        "changes": "That of their changes between successive surveys",
    }
    sentences = [
        f"{subjects[name]} is {found.r:z.2f} (n = {found.n}, {p_clause(found.p)})."
        for name, found in trend.correlations.items()
    ]
    if sentences:
        null = (
            "The null hypothesis is of unrelated, independent pairs. Successive changes share a "
            "survey, so their p tends to be too small."
        )
        blocks.append(" ".join([*sentences, null]))
    return blocks


def _methods(trend: Trend, covariate: str) -> str:
    ancova = trend.ancova
    chosen = (
        f" Factors and their interactions were chosen stepwise at a level of {trend.level:g}, and "
        "year was always kept."
    )
    areas = f", then among areas {'equally' if trend.area_sizes is None else 'by their size'}"
    text = (
        f"Following Forney (1999), ln(animals/effort + {trend.added_rate:g}) was fitted to "
        f"{listed(map(term_name, ancova.terms))} by least squares, weighted by effort, in "
        f"{trend.strata.year.size:,} strata.{chosen * trend.stepwise} Each term was tested by F, "
        "dropping it from the full model. For the index, rates were divided by the fitted effects "
        f"of sighting conditions and averaged by effort{areas * (len(trend.strata.areas) > 1)}. "
        "Its errors combine quasi-Poisson variation in the counts with the error in those effects."
    )
    if len(trend.additive) > 1:
        text += (
            "\n\nCounts were also fitted with a quasi-Poisson additive model (Hastie and "
            "Tibshirani 1990), with a log link, effort as an offset, every factor, and cubic "
            f"smoothing splines of up to {trend.spline_df} degrees of freedom for "
            f"{listed(filter(None, [YEAR, covariate]))}. Terms were tested by F with the Pearson "
            "dispersion, counting a spline's degrees of freedom as the trace of 2H − H², where H "
            "is the influence matrix."
        )
    return text
