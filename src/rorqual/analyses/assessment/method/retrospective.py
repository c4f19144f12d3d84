"""The same assessment as it would have stood before its latest data."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import isnan
from typing import Any, NamedTuple, Self

import numpy as np

from rorqual.analyses.assessment.method import hindcast
from rorqual.analyses.assessment.method.acceptance import Check
from rorqual.analyses.assessment.method.advice import p_in_words
from rorqual.analyses.assessment.method.diagnostics import FEW_EFFECTIVE_DRAWS
from rorqual.analyses.assessment.method.misfit import Fitted
from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.method.posterior import Posterior
from rorqual.analyses.assessment.method.status import shares_of_K
from rorqual.analyses.assessment.method.survey_series import SurveySeries
from rorqual.analyses.assessment.method.trajectories import Term
from rorqual.kernels.arrays import Floats
from rorqual.spelling import Option

QUANTITIES = ("K", "abundance", "depletion", "msyr", "replacement_yield")
LARGE_RHO = 0.2

_SURPRISING = 0.025  # for each of the two checks of prediction


def data_years(model: StockModel) -> list[int]:
    """The years in which a datum became known, latest first."""
    years: set[int] = set()
    for term in model.data.values():
        needed = [year for _, year in term.needs()]
        years.update(needed if isinstance(term, SurveySeries) else sorted(needed)[-1:])
    return sorted(years, reverse=True)


def with_data_until(model: StockModel, year: int) -> StockModel:
    """Without the data of later years. The catches, the priors and the years reported stay."""

    def known(term: Term) -> Term | None:
        if isinstance(term, SurveySeries):
            return term.until(year)
        return term if all(needed <= year for _, needed in term.needs()) else None

    kept = {name: part for name, term in model.data.items() if (part := known(term)) is not None}
    return replace(model, data=kept)


def mohns_rho(shortened: Mapping[int, float], full: Mapping[int, float]) -> float:
    """The mean relative difference from the full assessment, each in the last year of its data."""
    return sum(value / full[year] - 1 for year, value in shortened.items()) / len(shortened)


class Run(NamedTuple):
    """What is kept of one assessment, so that many need little memory. Paths are medians."""

    statistics: Mapping[str, Mapping[str, float]]
    ess: float
    abundance: Floats
    depletion: Floats
    counts_whales: bool
    predictions: Sequence[hindcast.Prediction]

    @classmethod
    def of(cls, posterior: Posterior, full: StockModel) -> Self:
        """A run with fewer data than the `full` model also predicts the next year of them."""
        model, statistics = posterior.model, posterior.sample.statistics()
        solution, found = posterior.solution.project(
            [*(("1+", year) for year in model.years), *full.data_needs]
        )
        dropped = [year for year in data_years(full) if year > data_years(model)[0]]

        def median(values: Floats) -> Floats:
            return np.partition(values, len(solution) // 2, axis=1)[:, len(solution) // 2]

        return cls(
            {name: statistics[name] for name in QUANTITIES},
            posterior.sample.ess(),
            median(found.sizes("1+", model.years)),
            median(shares_of_K(solution, found, model.years)),
            Fitted(model, found).counts_whales,
            list(hindcast.predictions(full, model, found, dropped[-1])) if dropped else [],
        )


@dataclass(frozen=True, eq=False)
class Retrospective:
    """`shortened` holds each further run by the last year of its data, latest first."""

    model: StockModel
    full: Run
    shortened: Mapping[int, Run]

    @property
    def runs(self) -> dict[int, Run]:
        return {data_years(self.model)[0]: self.full, **self.shortened}

    @cached_property
    def uncounted(self) -> list[int]:
        """The runs that lost every absolute estimate, and so mostly return the prior."""
        lost = (year for year, run in self.shortened.items() if not run.counts_whales)
        return list(lost) if self.full.counts_whales else []

    @cached_property
    def telling(self) -> dict[int, Run]:
        return {year: run for year, run in self.shortened.items() if year not in self.uncounted}

    @property
    def mohns_rho(self) -> dict[str, float]:
        return {kind: self._rho(kind, 0) for kind in ("abundance", "depletion")}

    @property
    def forecast_rho(self) -> dict[str, float]:
        return {kind: self._rho(kind, 1) for kind in ("abundance", "depletion")}

    @cached_property
    def predictions(self) -> list[hindcast.Prediction]:
        return [one for run in reversed(self.telling.values()) for one in run.predictions]

    @cached_property
    def hindcast(self) -> dict[str, Any]:
        if not self.predictions:
            return {}
        residuals = np.array([one.residual for one in self.predictions])
        return {
            "mase": hindcast.mase(self.predictions),
            "adjusted_mase": hindcast.mase(self.predictions, adjusted=True),
            "p_value": hindcast.surprise(residuals),
            "residual_p_values": hindcast.residual_tests(residuals),
        }

    @property
    def checks(self) -> list[Check]:
        return [self._rho_check(), *self._prediction_checks()]

    def _rho(self, kind: str, years_later: int) -> float:
        """Over the runs that count whales or, with a warning, over all if none does."""
        first = self.model.first_year - years_later
        runs = {year - first: run for year, run in (self.telling or self.shortened).items()}
        return mohns_rho(
            {place: float(getattr(run, kind)[place]) for place, run in runs.items()},
            {place: float(getattr(self.full, kind)[place]) for place in runs},
        )

    def _rho_check(self) -> Check:
        name, rho = "Retrospective pattern", self.mohns_rho["abundance"]
        warnings = [
            f"The retrospective run with data to {year} has an effective sample size of only "
            f"{run.ess:,.0f}. Raise {Option('ess')} before relying on it."
            for year, run in self.shortened.items()
            if run.ess < FEW_EFFECTIVE_DRAWS
        ]
        if self.uncounted:
            effect = "leaves them out" if self.telling else "shows only that, and should be ignored"
            warnings.append(
                f"The retrospective runs with data to {self.uncounted[0]} or before have no datum "
                "that gives an absolute number of whales, so their size rests on its prior. "
                f"Mohn's rho {effect}."
            )
        if not self.telling:
            finding = "No shortened run has an absolute estimate."
            return Check(name, "not testable", finding, "retrospective", warnings)
        if abs(rho) <= LARGE_RHO:
            return Check(name, "passed", f"Mohn's rho is {rho:z.2f}.", "retrospective", warnings)
        warnings.append(
            f"Without the latest data, abundance is estimated {abs(rho):.0%} "
            f"{'higher' if rho > 0 else 'lower'} on average (Mohn's rho). If the shifts in the "
            "retrospective figure all go one way, the model may be missing a change in the stock."
        )
        finding = f"Mohn's rho is {rho:.2f}, beyond ±{LARGE_RHO}."
        return Check(name, "failed", finding, "retrospective", warnings)

    def _prediction_checks(self) -> Iterator[Check]:
        """By chance alone MASE often exceeds one in a level stock, so chance is tested too."""
        skill, shape = "Hindcast skill", "One-step-ahead residuals"
        if not self.predictions:
            for name in (skill, shape):
                yield Check(
                    name, "not testable", "No dropped survey follows another of its series."
                )
            return
        mase, p_value = self.hindcast["mase"], self.hindcast["p_value"]
        told = f"MASE is {mase:.2f}"
        warning = (
            f"Without the latest surveys, the model predicts them worse than assuming no change "
            f"({told}), and misses by more than chance allows ({p_in_words(p_value)}). It may be "
            "missing a change in the stock: do not project from it."
        )
        passed = f"{told}: " + ("better than no change." if mase < 1 else "misses within chance.")
        warnings = [warning] * (mase > 1 and p_value < _SURPRISING)
        yield Check.of(skill, warnings, passed, f"{told}: worse than no change.", "hindcast")
        if len(self.predictions) < hindcast.FEWEST_FOR_SHAPE:
            finding = f"Too few: it needs {hindcast.FEWEST_FOR_SHAPE} predictions."
            yield Check(shape, "not testable", finding)
            return
        tests = {name: p for name, p in self.hindcast["residual_p_values"].items() if not isnan(p)}
        worst = min(tests, key=tests.__getitem__)
        told = f"{worst}, {p_in_words(tests[worst])}"
        # As with runs, small errors that happen to be smooth do no harm.
        is_large = np.mean([one.residual**2 for one in self.predictions]) > 1
        warning = (
            f"The errors in predicting each next survey are not random (the test of {told}). The "
            "model may be missing a change in the stock: do not project from it."
        )
        warnings = [warning] * bool(is_large and tests[worst] < _SURPRISING / len(tests))
        yield Check.of(shape, warnings, f"At worst {told}.", f"Not random: {told}.", "hindcast")
