"""Sizes before whaling as a summary, tables and warnings."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from rorqual.analyses.prewhaling.method.bounds import (
    QUOTED,
    Bounds,
    Sizes,
    add_bounds,
    totals_by_method,
)
from rorqual.analyses.prewhaling.method.methods import Outcome
from rorqual.analyses.prewhaling.report.figures import figures_of
from rorqual.analyses.prewhaling.report.sections import build_report
from rorqual.analyses.prewhaling.report.wording import DEPLETION_METHODS, TITLES
from rorqual.results.result import Result

# A back-calculated stock that grows by more than this factor was not at its greatest at the start.
_NOTABLE_GROWTH = 1.1


def prewhaling_result(
    stocks: Sequence[Sizes],
    warnings: Sequence[str],
    inputs: dict[str, pd.DataFrame],
    notes: Sequence[str],
) -> Result:
    total = add_bounds(sizes.bounds for sizes in stocks)
    # A range has no best value, so there is one size only when nothing was left to vary.
    single = total[0] if total[0] == total[1] else None
    sizes_found = {"initial_size": single, "lower_bound": total[0], "upper_bound": total[1]}
    by_stock = {sizes.stock.name: _stock_summary(sizes) for sizes in stocks}
    summary = {
        **sizes_found,
        "estimates": {name: {"estimate": size} for name, size in sizes_found.items()},
        "stocks": by_stock,
        "totals": {method: _range(bounds) for method, bounds in totals_by_method(stocks).items()},
        "notes": notes,
    }
    tables = {"cases": _cases(stocks), "trajectories": _trajectories(stocks)}
    for name, table_of in {"landings": _landings, "catch_rates": _catch_rates}.items():
        if parts := [table for sizes in stocks if (table := table_of(sizes)) is not None]:
            tables[name] = pd.concat(parts, ignore_index=True)
    figures = {name: figures_of(name, by_stock, tables) for name in by_stock}
    return Result(
        "prewhaling",
        summary,
        warnings=[*warnings, *(warning for sizes in stocks for warning in method_warnings(sizes))],
        tables=tables,
        inputs=inputs,
        report=build_report(stocks, total, tables["cases"], notes, figures),
    )


def method_warnings(sizes: Sizes) -> Iterator[str]:
    for method, outcome in sizes.outcomes.items():
        subject = f"{sizes.stock.name}: {TITLES[method]}"
        tried = len(outcome.cases) + len(outcome.failures)
        for reason in dict.fromkeys(outcome.failures):
            count = outcome.failures.count(reason)
            part = f" in {count} of {tried} cases, left out of its range" * bool(outcome.cases)
            yield f"{subject} gives no answer{part}: {reason}."
        cautions = (caution for case in outcome.cases for caution in case.estimate.cautions)
        yield from (f"{subject}: {caution}." for caution in dict.fromkeys(cautions))
    for case in sizes.outcomes["back_calculation"].cases[:1]:
        path = case.estimate.path
        if path is not None and path.max() > _NOTABLE_GROWTH * path[0]:
            yield (
                f"{sizes.stock.name}: the back-calculated stock grows from {path[0]:,.0f} to "
                f"{path.max():,.0f} whales, which one at its natural level would not do. Start in "
                "the first year of heavy catches, or assume less recruitment."
            )
    if sizes.bounds_from == "rice" and not sizes.stock.bounds_from:
        yield (
            f"{sizes.stock.name}: only Rice's method gave an answer, and it assumes that the stock "
            "never fell. Give annual catches and a residual for a back-calculation."
        )


def _range(bounds: Bounds) -> dict[str, float | None]:
    return {"lower_bound": bounds[0], "upper_bound": bounds[1]}


def _stock_summary(sizes: Sizes) -> dict[str, Any]:
    methods = {method: _method_summary(outcome) for method, outcome in sizes.outcomes.items()}
    if quoted := sizes.stock.quoted:
        methods[QUOTED] = {**_range(sizes.answers[QUOTED]), "source": quoted.source}
    return {**_range(sizes.bounds), "bounds_from": sizes.bounds_from, "methods": methods}


def _method_summary(outcome: Outcome) -> dict[str, Any]:
    if not outcome.cases:
        reason = f"it needs {outcome.needs}" if outcome.needs else outcome.failures[0]
        return {**_range((None, None)), "reason": reason}
    first_year, last_year = outcome.years or (None, None)
    return {**_range(outcome.bounds), "first_year": first_year, "last_year": last_year}


def _cases(stocks: Sequence[Sizes]) -> pd.DataFrame:
    rows = [
        {"stock": sizes.stock.name, "method": method, "initial_size": case.estimate.initial_size}
        | dict(zip(("q2.5", "q97.5"), case.estimate.interval, strict=True))
        | case.inputs
        for sizes in stocks
        for method, outcome in sizes.outcomes.items()
        for case in outcome.cases
    ]
    if not rows:
        return pd.DataFrame(columns=["stock", "method", "initial_size"])
    return pd.DataFrame(rows).dropna(axis="columns", how="all")


def _trajectories(stocks: Sequence[Sizes]) -> pd.DataFrame:
    """The paths from the least and the greatest start, and the span of those of every case."""
    rows = []
    for sizes in stocks:
        for method, outcome in sizes.outcomes.items():
            if outcome.cases and outcome.years and outcome.cases[0].estimate.path is not None:
                paths = np.array([case.estimate.path for case in outcome.cases])
                for year, size in enumerate(paths.T, start=outcome.years[0]):
                    found = (size[0], size[-1], size.min(), size.max())
                    rows.append((sizes.stock.name, method, year, *found))
    paths_named = ["from_lower_bound", "from_upper_bound", "least", "most"]
    return pd.DataFrame(rows, columns=["stock", "method", "year", *paths_named])


def _landings(sizes: Sizes) -> pd.DataFrame | None:
    if (catches := sizes.stock.catches) is None:
        return None
    series = {"low": catches.landed[0], "high": catches.landed[-1]}
    return pd.DataFrame({"stock": sizes.stock.name, "year": catches.years, **series})


def _catch_rates(sizes: Sizes) -> pd.DataFrame | None:
    """As landed, with each method's fit for its smallest size."""
    if (data := sizes.stock.catch_effort) is None:
        return None
    rates = {"observed": data.catches.landed[0] / np.where(data.effort > 0, data.effort, np.nan)}
    for method in DEPLETION_METHODS:
        for case in sizes.outcomes[method].cases[:1]:
            rates[method] = np.asarray(case.estimate.fitted) * (1 - case.inputs["loss_rate"])
    return pd.DataFrame({"stock": sizes.stock.name, "year": data.catches.years, **rates})
