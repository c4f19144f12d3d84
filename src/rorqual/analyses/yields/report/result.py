"""Yield curves as a summary, a table and warnings."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from rorqual.analyses.assessment.report.labels import COMPONENTS
from rorqual.analyses.yields.method import YieldCase
from rorqual.analyses.yields.report.sections import SUFFIXES, yield_report
from rorqual.population.age_structured import AgeStructured
from rorqual.population.logistic import Logistic
from rorqual.results.numbers import number
from rorqual.results.result import Result

_UNLIKE_SEXES = (
    "The sexes differ. Density dependence is solved for from the females alone, as in Punt (1999), "
    "but the yields count both, so they may peak a little away from the MSYR and MSYL given."
)


def yield_result(
    cases: Mapping[str, YieldCase],
    notes: Sequence[str],
    warnings: Sequence[str],
    references: Sequence[str],
    inputs: Mapping[str, pd.DataFrame],
) -> Result:
    """`cases` are keyed as the statistics will be: "estimate" alone, or like "msyr=0.03"."""
    estimates: dict[str, dict[str, float]] = {}
    for name, case in cases.items():
        for quantity, value in _quantities(case).items():
            estimates.setdefault(quantity, {})[name] = value
    if any(
        isinstance(c.stock, AgeStructured) and not c.stock.life.sexes_are_alike
        for c in cases.values()
    ):
        notes = [*notes, _UNLIKE_SEXES]
    summary = {
        "estimates": estimates,
        "parameters": {name: case.values for name, case in cases.items()},
        "notes": list(notes),
    }
    return Result(
        "yield",
        summary,
        warnings=[*warnings, *_doubts(cases)],
        tables={"curves": _curves(cases)},
        inputs=inputs,
        report=yield_report(cases, notes, references),
    )


def _quantities(case: YieldCase) -> dict[str, float]:
    found = {}
    for curve in case.curves:
        suffix, peak = SUFFIXES[curve.harvest], curve.peak
        found[f"msyr_{suffix}"] = peak.rate
        found[f"msyl_{suffix}"] = peak.depletion[curve.harvest]
        found[f"msy_over_K_{suffix}"] = peak.yield_over_K
        if "K" in case.values:
            found[f"msy_{suffix}"] = peak.yield_over_K * case.values["K"]
    found["z"] = case.stock.z
    if isinstance(case.stock, Logistic):
        found["max_growth_rate"] = case.stock.growth_rate
    elif isinstance(case.stock, AgeStructured):
        found["resilience"] = case.stock.resilience
        has_ceiling = case.stock.z > 0
        found["max_growth_rate"] = np.where(has_ceiling, case.stock.max_growth_rate(), np.inf)
        found["max_pregnancy_rate"] = np.where(has_ceiling, case.stock.max_pregnancy, np.inf)
    return {name: float(value[0]) for name, value in found.items()}


def _curves(cases: Mapping[str, YieldCase]) -> pd.DataFrame:
    frames = []
    for name, case in cases.items():
        for each in case.curves:
            curve = each.curve
            columns = {"case": name, "harvest": SUFFIXES[each.harvest], "rate": curve.rate}
            columns["yield_over_K"] = curve.yield_over_K
            if "K" in case.values:
                columns["yield"] = curve.yield_over_K * case.values["K"]
            for part, depletion in curve.depletion.items():
                columns[f"depletion_{SUFFIXES.get(part, part)}"] = depletion
            frames.append(pd.DataFrame(columns))
    return pd.concat(frames, ignore_index=True)


def _doubts(cases: Mapping[str, YieldCase]) -> Iterator[str]:
    for name, case in cases.items():
        opening = "The" if len(cases) == 1 else f"With {name.replace('=', ' = ')}, the"
        if case.stock.z[0] < 0:
            yield (
                f"{opening} degree of compensation, z, is negative, so the pregnancy rate has no "
                "ceiling as the stock empties. An assessment would reject this stock: raise MSYL."
            )
        elif isinstance(case.stock, AgeStructured) and case.stock.max_pregnancy[0] > 1:
            yield (
                f"{opening} females of a depleted stock would need "
                f"{number(case.stock.max_pregnancy[0])} calves a year, and no whale bears more "
                "than one. That end of the curves is unrealistic: lower MSYR or raise MSYL."
            )
        for curve in case.curves:
            if np.isnan(curve.peak.rate[0]):
                yield (
                    f"{opening} yield of {COMPONENTS[curve.harvest]} still rises when all of them "
                    "are taken each year, so that harvest has no MSYR."
                )
