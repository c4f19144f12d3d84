"""An allocation as a summary, tables and warnings."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from rorqual.analyses.allocation.method.hunt import Hunt, LawOrSearch
from rorqual.analyses.allocation.method.hunt_uncertainty import Uncertainty
from rorqual.analyses.allocation.report.sections import allocation_report
from rorqual.analyses.catch_limits.method.rounding import whole_whales
from rorqual.kernels.arrays import Floats
from rorqual.results.numbers import number, percent
from rorqual.results.result import Result

_CURVE_POINTS = 201
_NOTABLE_RISK = 0.05


def allocation_result(
    hunt: Hunt,
    law: LawOrSearch,
    uncertainty: Uncertainty | None,
    notes: Sequence[str],
    warnings: Sequence[str],
) -> Result:
    laws = {each: _law_summary(hunt, each) for each in hunt.laws}
    chosen = laws[law]
    estimates = {key: chosen[key] for key in ("total_tonnes", "shortfall_tonnes")}
    estimates |= {f"catch_{name}": catch for name, catch in chosen["catch_whales"].items()}
    summary = {
        "law": law,
        "need_tonnes": hunt.need,
        "max_tonnes": hunt.cap @ hunt.meat,
        "cap_whales": _by_species(hunt, hunt.cap),
        **chosen,
        "laws": laws,
        "uncertainty": uncertainty and _uncertainty_summary(hunt, uncertainty),
        "estimates": {name: {"estimate": value} for name, value in estimates.items()},
    }
    columns = ("catch_whales", "whole_whales", "catch_tonnes", "asked_tonnes")
    catches = pd.DataFrame(
        {"law": each, "species": name} | {key: found[key][name] for key in columns}
        for each, found in laws.items()
        for name in hunt.species
    )
    curves = _catch_by_need(hunt)
    return Result(
        "allocate",
        summary,
        warnings=[*_warnings(hunt, law, uncertainty), *warnings],
        tables={"catches": catches, "catch_by_need": curves},
        inputs={"Species": _species(hunt)},
        report=allocation_report(hunt, summary, notes),
    )


def _by_species(hunt: Hunt, values: ArrayLike) -> dict[str, Any]:
    return dict(zip(hunt.species, np.asarray(values).tolist(), strict=True))


def _law_summary(hunt: Hunt, law: LawOrSearch) -> dict[str, Any]:
    asked, catch, level = hunt.outcome(law)
    summary = {
        "catch_whales": _by_species(hunt, catch),
        "whole_whales": _by_species(hunt, whole_whales(catch)),
        "catch_tonnes": _by_species(hunt, catch * hunt.meat),
        "asked_tonnes": _by_species(hunt, asked),
        "total_tonnes": float(catch @ hunt.meat),
        "shortfall_tonnes": float(hunt.shortfall(catch)),
        "level": float(level),
    }
    if law == "diminishing_returns":
        preferred = hunt.outcome(hunt.preferred_law)
        summary["preferred_law"] = hunt.preferred_law
        summary["preferred_need_tonnes"] = _by_species(hunt, preferred.asked)
        summary["total_tonnes_without_search"] = float(preferred.catch @ hunt.meat)
    return summary


def _uncertainty_summary(hunt: Hunt, uncertainty: Uncertainty) -> dict[str, Any]:
    def spread(values: Floats) -> dict[str, float]:
        return dict(
            zip(("median", "q5", "q95"), np.quantile(values, [0.5, 0.05, 0.95]), strict=True)
        )

    return {
        "draws": len(uncertainty.catch),
        "catch_whales": dict(zip(hunt.species, map(spread, uncertainty.catch.T), strict=True)),
        "total_tonnes": spread(uncertainty.catch @ hunt.meat),
        "need_met_probability": uncertainty.need_met,
        "decline_probability": uncertainty.decline,
    }


def _catch_by_need(hunt: Hunt) -> pd.DataFrame:
    """Each law's catches, from no need to a little past both the need and all that caps allow."""
    widest = 1.1 * max(float(hunt.need), float(hunt.cap @ hunt.meat)) or 1.0
    needs = np.unique(np.r_[np.linspace(0, widest, _CURVE_POINTS), hunt.need])
    catches = np.array([replace(hunt, need=needs).outcome(law).catch for law in hunt.laws])
    rows = pd.MultiIndex.from_product(
        [hunt.laws, needs.tolist(), hunt.species], names=["law", "need_tonnes", "species"]
    )
    return pd.DataFrame({"catch_whales": catches.ravel()}, index=rows).reset_index()


def _species(hunt: Hunt) -> pd.DataFrame:
    bent = np.isfinite(hunt.knee)
    columns = {
        "species": hunt.species,
        "rank": np.argsort(hunt.ranking) + 1 if hunt.ranking else np.nan,
        "meat_tonnes_per_whale": hunt.meat,
        "cap_whales": hunt.cap,
        "replacement_yield_whales": hunt.replacement_yield,
        "knee_whales": np.where(bent, hunt.knee, np.nan),
        "slope_above_knee": np.where(bent, hunt.slope, np.nan),
    }
    return pd.DataFrame(columns).dropna(axis="columns", how="all")


def _warnings(hunt: Hunt, law: LawOrSearch, uncertainty: Uncertainty | None) -> Iterator[str]:
    catch, risks = hunt.outcome(law).catch, uncertainty.decline if uncertainty else {}
    for name, whales, surplus in zip(hunt.species, catch, hunt.replacement_yield, strict=True):
        if whales > max(surplus, 0) * (1 + 1e-9):
            yield (
                f"The catch of {name}, {number(whales)}, is above its replacement yield, "
                f"{number(surplus)}, so that stock will decline. If it should not, lower its cap "
                "or use the law even_recovery."
            )
        elif whales > 0 and round(risks.get(name, 0), 3) > _NOTABLE_RISK:
            yield (
                f"The catch of {name} has a {percent(risks[name])} chance of exceeding its "
                "replacement yield. Lower its cap if that stock should not decline."
            )
    if hunt.has_knees and law != "diminishing_returns":
        gain = hunt.shortfall(catch) - hunt.shortfall(hunt.outcome("diminishing_returns").catch)
        if gain > 1e-9 * hunt.need:
            yield (
                f"Another split would land {number(float(gain))} tonnes more under these "
                "diminishing returns. The law diminishing_returns finds it."
            )
