"""The report of a power study."""

import pandas as pd

from rorqual.analyses.surveys.method.power import PowerStudy
from rorqual.analyses.surveys.report.wording import (
    FORNEY,
    AsRead,
    listed,
    quantity,
    reading_section,
    signed_percent,
    true_change,
)
from rorqual.results.blocks import Plot, Report, Section, Table
from rorqual.results.numbers import number, percent


def power_report(
    study: PowerStudy, reading: AsRead, *, assumed: bool, removes_trend: bool
) -> Report:
    plan, table = study.plan, _table(study)
    # The gentlest decline is the one that a survey is most likely to miss.
    change = min(plan.changes, key=lambda each: (each > 0, abs(each)))
    level = plan.levels[0]
    alarms = listed(
        f"{percent(share, 1)} at the {each:g} level"
        for each, share in study.no_change.power.items()
    )
    sections = [
        Section(
            "The chance of detecting a trend",
            [
                f"The surveys are in {listed(plan.years)}. A trend is detected if its slope is "
                "significant, in a two-sided test, and has the right sign. The null hypothesis is "
                "of no trend, with rows that err independently. Simulated under it, the share of "
                f"false alarms was {alarms}.",
                Plot("power"),
                Table(
                    table,
                    "A wrong sign counts whether significant or not. The years needed run from "
                    f"the first survey to the last, with one {_every(study)}.",
                ),
            ],
        ),
        Section("The years of surveys needed", [Plot("years")]),
        reading_section(reading),
    ]
    return Report(
        headline=_headline(study, change, level, assumed),
        sections=sections,
        methods=_methods(study, assumed, removes_trend),
        references=[FORNEY],
        labels=_labels(study),
        highlights={
            f"Power at {true_change(change)} a year": percent(
                study.detections[change].power[level]
            ),
            f"Years to {percent(plan.target_power)} power": _years(study, change, level),
            "Level of the test": f"{level:g}",
        },
        terminal=[Table(table)],
        compared=[quantity(name, change, level) for name in ("power", "years_needed")],
    )


def _every(study: PowerStudy) -> str:
    return "every year" if study.plan.interval == 1 else f"every {study.plan.interval} years"


def _years(study: PowerStudy, change: float, level: float) -> str:
    years = study.years_needed(change, level)
    return f">{study.plan.max_years}" if years is None else str(years)


def _headline(study: PowerStudy, change: float, level: float, assumed: bool) -> str:
    plan, surveys = study.plan, study.searches[change].surveys_needed[level]
    takes = f"{_years(study, change, level)} years ({surveys} surveys)"
    kind, power = "a decline" if change < 0 else "an increase", study.detections[change].power
    return (
        f"With {plan.years.size} surveys from {plan.years[0]} to {plan.years[-1]}, the chance of "
        f"detecting {kind} of {true_change(change)[1:]} a year "
        f"is {percent(power[level])}, at the {level:g} level. With a survey "
        f"{_every(study)}, a chance of {percent(plan.target_power)} takes "
        f"{takes if surveys else f'more than {plan.max_years} years'}."
    ) + " The rates and their variation are assumed, not fitted." * assumed


def _table(study: PowerStudy) -> pd.DataFrame:
    rows = []
    for change, found in study.detections.items():
        for level in study.plan.levels:
            years = study.years_needed(change, level)
            rows.append(
                {
                    "Change a year": true_change(change),
                    "Level": f"{level:g}",
                    "Power": percent(found.power[level]),
                    "Wrong sign": percent(found.wrong_sign_probability),
                    "Years needed": _years(study, change, level),
                    "Change by then": years and signed_percent((1 + change) ** years - 1, ",.0f"),
                }
            )
    return pd.DataFrame(rows)


def _labels(study: PowerStudy) -> dict[str, str]:
    labels = {}
    for level in study.plan.levels:
        labels[quantity("false_alarms", None, level)] = f"False alarms, level {level:g}"
        for change in study.plan.changes:
            case = f"at {true_change(change)} a year, level {level:g}"
            labels[quantity("power", change, level)] = f"Power {case}"
            labels[quantity("years_needed", change, level)] = f"Years needed {case}"
    return labels


def _methods(study: PowerStudy, assumed: bool, removes_trend: bool) -> str:
    plan = study.plan
    how = "with its trend removed" if removes_trend else "without year"
    source = "assumed" if assumed else f"taken from the analysis of covariance {how}"
    ceiling = (
        f"a ceiling of {plan.max_rate:g}"
        if plan.max_rate is not None
        else f"a ceiling of {number(study.model.largest_rate)}, raised by the trend,"
    )
    return (
        f"Power was simulated as in Forney (1999), with {study.replicates:,} replicates a case. "
        "Each survey took the whole effort of one actual year, drawn at random. Expected log "
        f"rates and their residual SD ({number(study.model.residual_sd)} at unit effort) were "
        f"{source}. Normal errors, of variance in inverse proportion to effort, were added, and "
        f"the rates multiplied by the trend. A rate below zero or above {ceiling} was drawn again "
        f"({percent(study.no_change.redrawn)} of them, with no trend). Counts were rounded to "
        f"whole animals, and ln(animals/effort + {study.model.added_rate:g}) was fitted again, "
        "with year."
    )
