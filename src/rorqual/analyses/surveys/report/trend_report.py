"""The report of a survey's trend: the index first, then each model and its checks."""

from collections.abc import Mapping
from functools import partial

import pandas as pd

from rorqual.analyses.surveys.method.ancova import Slope
from rorqual.analyses.surveys.method.strata import AREA, COVARIATE, YEAR
from rorqual.analyses.surveys.method.trend import Trend
from rorqual.analyses.surveys.report import trend_figures as figures
from rorqual.analyses.surveys.report.series import assessment_section, series_table
from rorqual.analyses.surveys.report.wording import (
    FORNEY,
    AsRead,
    listed,
    p_clause,
    p_value,
    reading_section,
    signed_percent,
    term_name,
)
from rorqual.results.blocks import Block, Figure, Panels, Report, Section, Table
from rorqual.results.numbers import number, percent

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
    slope, slopes = trend.ancova.slope, _slopes(trend)
    sections = [
        Section("The adjusted index", _index_blocks(trend, tables)),
        Section("The trend", _trend_blocks(trend, tables, slopes)),
        Section("The additive model", _additive_blocks(trend, covariate)),
    ]
    if "index" in tables:
        caution = (
            "The index is relative, and its errors cover counting and the adjustment alone: "
            "additional_cv in the stock file allows for animals moving in and out of the area."
        )
        sections.append(assessment_section(tables["index_correlation"], caution))
    return Report(
        headline=_headline(trend),
        sections=[*sections, reading_section(reading, "animals")],
        methods=_methods(trend, covariate),
        references=[FORNEY, _HASTIE],
        labels=_LABELS,
        highlights={
            "Change a year": signed_percent(slope.annual_change()),
            "95% interval": _interval(slope),
            "p, against no trend": p_value(slope.p),
        },
        terminal=[Table(slopes)],
        compared=["annual_change", "r_squared"],
    )


def _interval(slope: Slope) -> str:
    return " to ".join(signed_percent(slope.annual_change(q)) for q in (0.025, 0.975))


def _scatters(trend: Trend) -> bool:
    scatter = trend.ancova.year_scatter
    return scatter is not None and scatter.p < trend.level


def _headline(trend: Trend) -> str:
    slope, between, years = trend.ancova.slope, trend.ancova.between_years, trend.strata.years
    change = slope.annual_change()
    opening = (
        f"From {years[0]} to {years[-1]} the encounter rate {'fell' if change < 0 else 'rose'} by "
        f"{percent(abs(change), 1)} a year (95% interval {_interval(slope)})."
    )
    test = f"at the {trend.level:g} level ({p_clause(slope.p)})"
    if slope.p >= trend.level:
        return (
            f"{opening} That is not significant {test}, nor does it show that the stock is stable."
        )
    if between is not None and _scatters(trend) and between.p >= trend.level:
        return (
            f"{opening} That is significant {test}, but not once the scatter between years is "
            f"allowed for ({p_clause(between.p)})."
        )
    return f"{opening} That is significant {test}."


def _slopes(trend: Trend) -> pd.DataFrame:
    slopes = {
        "Analysis of covariance": trend.ancova.slope,
        "With years as the replicates": trend.ancova.between_years,
        "Quasi-Poisson model of the counts": trend.count_slope,
    }
    return pd.DataFrame(
        [
            (name, signed_percent(slope.annual_change()), _interval(slope), p_value(slope.p))
            for name, slope in slopes.items()
            if slope is not None
        ],
        columns=["Method", "Change a year", "95% interval", "p"],
    )


def _index_blocks(trend: Trend, tables: Tables) -> list[Block]:
    strata, blocks = trend.strata, list[Block]()
    adjusted = [
        term[0] for term in trend.ancova.terms if term[1:] == () and term[0] not in (AREA, YEAR)
    ]
    reference = listed(f"{name} {strata.factors[name].categories[0]}" for name in adjusted)
    meaning = f"adjusted to {reference}" if adjusted else "with no condition to adjust for"
    if "index" in tables:
        blocks += [
            Figure(
                partial(figures.draw_index, trend, tables["index"]),
                f"The encounter rate {meaning}, with 95% intervals. The line has the fitted slope, "
                "and is drawn through the middle of the points.",
            ),
            series_table(tables["index"], "Index", "The index, in animals per unit of effort."),
        ]
    if len(strata.areas) > 1:
        panels = [
            Figure(partial(figures.draw_area, trend, place), f"Area {area}")
            for place, area in enumerate(strata.areas)
        ]
        blocks.append(Panels(panels, f"The rate in each area, {meaning}."))
    totals = tables["years"].rename(columns=str.capitalize)
    return [*blocks, Table(totals, "Effort and counts by year", folded=True)]


def _trend_blocks(trend: Trend, tables: Tables, slopes: pd.DataFrame) -> list[Block]:
    ancova = trend.ancova
    tests = tables["ancova"].assign(p=tables["ancova"]["p"].map(p_value))
    tests = tests.rename(columns={"term": "Term", "error_df": "Error df"})
    checks = [
        Figure(partial(figures.draw_residuals, ancova), "Against the fit"),
        Figure(partial(figures.draw_quantiles, ancova), "Against a normal distribution"),
    ]
    blocks: list[Block] = [
        "The null hypothesis is that, within an area and a class of conditions, the expected log "
        "rate is the same every year, and that rows err independently, with variance in inverse "
        "proportion to effort. Animals that move in or out of the area break it just as a change "
        "in the stock does.",
        Table(
            slopes,
            "The trend, and checks on it. Years as the replicates allow whole years to be high or "
            "low by chance. The model of the counts needs no added rate.",
        ),
        Table(
            tests,
            f"Each term dropped in turn, except the parts of an interaction. R² is "
            f"{number(ancova.r_squared)}.",
        ),
        Panels(checks, "Standardised residuals. Rows with no animals lie low, along one edge."),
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
    names = {YEAR: YEAR, COVARIATE: covariate}
    rows, panels = [], []
    for smooth, model in trend.additive.items():
        for term, found in model.smooth_tests.items():
            beside = listed(names[other] for other in smooth if other != term)
            title = f"{names[term]}, allowing for {beside}" if beside else f"{names[term]} alone"
            test = found.test
            rows.append(
                (title, found.deviance, test.df, model.fit.dispersion, test.f, p_value(test.p))
            )
            panels.append(
                Figure(partial(figures.draw_curve, model.curves[term], names[term]), title)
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
        Panels(panels, "Each curve about its mean, with a 95% band."),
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
