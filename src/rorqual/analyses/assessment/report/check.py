"""A stock file as it was understood."""

from collections.abc import Mapping, Sequence
from math import fsum
from typing import Any

import pandas as pd

from rorqual.analyses.assessment.method.biology import AgeStructuredBiology
from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.method.single_estimates import Minimum, SingleEstimate
from rorqual.analyses.assessment.method.survey_series import SurveySeries
from rorqual.analyses.assessment.method.trajectories import Term
from rorqual.analyses.assessment.report.as_read import (
    catch_table,
    columns_read,
    drawn_catches,
    estimate_table,
    listed_estimates,
)
from rorqual.analyses.assessment.report.labels import label_of
from rorqual.analyses.assessment.report.methods import describe_term
from rorqual.analyses.assessment.report.result import AsRead
from rorqual.analyses.assessment.report.wording import describe_prior
from rorqual.results.blocks import Plot, Report, Section, Table
from rorqual.results.result import Result

Described = Mapping[str, Any]


def check_result(
    model: StockModel,
    as_read: AsRead,
    readings: Mapping[str, Described],
    data_keys: Mapping[str, str],
    other_scenarios: Mapping[str, Sequence[str]],
) -> Result:
    """`data_keys` finds each datum among the `readings`; `other_scenarios` holds warnings."""
    catches = _catches(model, {k: v for k, v in readings.items() if k.startswith("catches")})
    priors = {name: describe_prior(prior) for name, prior in model.parameters.items()}
    is_aged = isinstance(model.biology, AgeStructuredBiology)
    summary: dict[str, Any] = {
        "year": model.year,
        "model": {
            "type": "age-structured" if is_aged else "logistic",
            "first_year": model.first_year,
            "last_year": model.years[-1],
        },
        "catches": catches,
        "data": {
            name: {**readings.get(data_keys[name], {}), **_datum(term)}
            for name, term in model.data.items()
        },
        "parameters": priors,
        "notes": as_read.notes,
        "other_scenarios": list(other_scenarios),
    }
    read = [
        (key, "\n".join([*lines[:2], columns_read(readings[key]), *lines[2:]]))
        for key, lines in as_read.overviews.items()
        if readings[key]["rows"]
    ]
    caught = catch_table(as_read.tables)
    estimates = estimate_table(model, as_read.tables, data_keys)
    for name, rows in estimates.groupby("series"):
        summary["data"][name]["estimates"] = rows.drop(columns="series").to_dict("records")
    stated = [(name, label_of(name, model), words) for name, words in priors.items()]
    fitted = [(name, f"As {describe_term(term)}") for name, term in model.data.items()]
    tables = [
        Table(pd.DataFrame(rows, columns=headings))
        for rows, headings in (
            (read, ["Table", "Understood as"]),
            (fitted, ["Data", "Fitted"]),
            (stated, ["Parameter", "Meaning", "Prior"]),
            ([(note,) for note in as_read.notes], ["Assumed"]),
        )
        if rows
    ]
    warnings = list(as_read.warnings)
    for name, own in other_scenarios.items():
        warnings += [f"{name}: {warning}" for warning in own if warning not in as_read.warnings]
    plots = [Plot("catches")] * bool(caught["catch"].any()) + [Plot("surveys")] * bool(
        len(estimates)
    )
    report = Report(
        _headline(summary, len(other_scenarios)),
        sections=[
            Section("The data", [*plots, *listed_estimates(estimates, bars=False)]),
            Section("As understood", tables),
        ],
        terminal=[
            *tables[:1],
            *drawn_catches(caught),
            *listed_estimates(estimates, bars=True),
            *tables[1:],
        ],
        kind="Check of a stock file",
    )
    return Result(
        "check",
        summary,
        warnings=warnings,
        tables={"catches": caught, "estimates": estimates},
        inputs=as_read.tables,
        report=report,
    )


def _catches(model: StockModel, readings: Mapping[str, Described]) -> dict[str, Any]:
    """Totals are of the tables, before any multiplier. A low and a high series give one each."""
    low = fsum(series.landed.sum() for series in model.catches)
    high = fsum((each.landed if each.high is None else each.high).sum() for each in model.catches)
    return {
        "first_year": min(int(series.years[0]) for series in model.catches),
        "last_year": max(int(series.years[-1]) for series in model.catches),
        "total": round(low, 6),
        "high_total": round(high, 6),
        "tables": readings,
    }


def _datum(term: Term) -> dict[str, Any]:
    years = [year for _, year in term.needs()]
    rows, total = 1, None
    if isinstance(term, SurveySeries):
        rows, total = term.years.size, fsum(term.estimates)
    elif isinstance(term, SingleEstimate):
        total = term.estimate
    elif isinstance(term, Minimum):
        total = term.animals
    return {
        "rows": rows,
        "first_year": min(years, default=None),
        "last_year": max(years, default=None),
        "total": total,
    }


def _headline(summary: Described, others: int) -> str:
    model, catches = summary["model"], summary["catches"]
    total = f"{catches['total']:,.10g}"
    if catches["high_total"] != catches["total"]:
        total = f"between {total} and {catches['high_total']:,.10g}"
    caught = f"The catches of {catches['first_year']} to {catches['last_year']} total {total}."
    also = {0: "", 1: ", and so is its other scenario"}.get(
        others, f", and so are its {others} other scenarios"
    )
    return (
        f"The stock file is valid{also}. The {model['type']} model runs from "
        f"{model['first_year']} to {model['last_year']}, with status for the start of "
        f"{summary['year']}. {caught if catches['high_total'] else 'No whales are killed.'}"
    )
