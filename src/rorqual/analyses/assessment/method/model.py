"""A stock assessment model: parameters in, trajectories and log-likelihood out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import inf
from typing import NamedTuple, Self

import numpy as np

from rorqual.analyses.assessment.method.biology import ABOVE_ZERO, BELOW_ONE, Biology, Range, Values
from rorqual.analyses.assessment.method.first_guess import USEFUL_DRAWS, FirstGuess
from rorqual.analyses.assessment.method.history import CatchSeries, Event, History
from rorqual.analyses.assessment.method.hitting import ROUGH, Hitting
from rorqual.analyses.assessment.method.pooling import Pool
from rorqual.analyses.assessment.method.priors import Prior
from rorqual.analyses.assessment.method.single_estimates import GrowthRate, Trend
from rorqual.analyses.assessment.method.solution import Solution, take_values
from rorqual.analyses.assessment.method.survey_series import SurveySeries
from rorqual.analyses.assessment.method.trajectories import Need, Term, Trajectories
from rorqual.errors import InputError
from rorqual.kernels.arrays import Floats, PerDraw, pack, spread
from rorqual.population.components import Output
from rorqual.population.faults import Fault
from rorqual.population.noise import Noise, new_keys

NOISE_PARAMETERS = ("process_sd", "process_variance", "birth_sd")
# Beside the parameters, values may hold each draw's deviations, or the key that draws them.
DEVIATIONS, KEY = ("deviation", "birth_deviation"), "_key"


class Target(NamedTuple):
    """The abundance that the backwards method hits, and the parameter that holds it."""

    year: int
    component: Output = "1+"

    @property
    def parameter(self) -> str:
        counted = (
            "abundance" if self.component == "1+" else self.component.replace("0+", "all_ages")
        )
        return f"{counted}_{self.year}"


@dataclass(frozen=True, eq=False, kw_only=True)
class StockModel:
    """Everything that defines one scenario. Its settings are trusted to have been checked.

    The scale of the stock comes from `K` or the `target` when it starts at equilibrium, and from
    two of `K`, `initial_depletion` (of ages 1+) and the target when it starts from a stable age
    structure. `parameters` also holds those that catches, capacity and data refer to by name.
    """

    biology: Biology
    parameters: Mapping[str, Prior | float]
    catches: Sequence[CatchSeries]
    data: Mapping[str, Term]
    first_year: int
    year: int
    target: Target | None = None
    pool: Pool | None = None  # a prior on K, pooled with that on the target
    report_years: Sequence[int] = ()
    report_components: Mapping[str, Output] = field(default_factory=dict)  # by name
    capacity: Sequence[tuple[int, str | None]] = ()  # as in `History`
    events: Sequence[Event] = ()
    always_scans: bool = False  # for the smallest root, which takes some twenty times as long
    first_guess: FirstGuess | None = field(default=None, repr=False)

    @cached_property
    def priors(self) -> dict[str, Prior]:
        """The parameters that are not fixed, in the order of the rows that `values_at` takes."""
        return {name: prior for name, prior in self.parameters.items() if isinstance(prior, Prior)}

    @cached_property
    def ranges(self) -> dict[str, Range]:
        """The possible values of each parameter. Draws outside them are infeasible."""
        known = self.biology.ranges
        known |= {series.fraction: (0, 1) for series in self.catches if series.fraction}
        known |= {event.parameter: (0, BELOW_ONE) for event in self.events}
        may_be_zero: list[str | float | None] = [series.multiplier for series in self.catches]
        may_be_zero += [term.additional_cv for term in self.surveys.values()]
        known |= {name: (0, inf) for name in may_be_zero if isinstance(name, str)}
        return {name: known.get(name, (ABOVE_ZERO, inf)) for name in self.parameters}

    @property
    def surveys(self) -> dict[str, SurveySeries]:
        return {name: term for name, term in self.data.items() if isinstance(term, SurveySeries)}

    @property
    def starts_at_K(self) -> bool:
        both_given = self.target is not None and "K" in self.parameters
        return not both_given and "initial_depletion" not in self.parameters

    @property
    def noisy(self) -> tuple[bool, bool]:
        """Whether the numbers, and whether the births, have process error."""
        sd, variance, birth_sd = (self.parameters.get(name, 0) != 0 for name in NOISE_PARAMETERS)
        return sd or variance, birth_sd

    @property
    def has_process_error(self) -> bool:
        return any(self.noisy)

    @cached_property
    def data_needs(self) -> list[Need]:
        return [need for term in self.data.values() for need in term.needs()]

    @cached_property
    def trend_years(self) -> tuple[int, int] | None:
        """Those of the trend datum, else of the surveys, else of a growth rate."""
        rates = [term for term in self.data.values() if isinstance(term, Trend)]
        spans = [
            (term.first_year, term.last_year) for term in rates if not isinstance(term, GrowthRate)
        ]
        surveyed = [int(year) for term in self.surveys.values() for year in term.years]
        spans += [(min(surveyed), max(surveyed))] if len(set(surveyed)) > 1 else []
        spans += [(term.first_year, term.last_year) for term in rates]
        return spans[0] if spans else None

    @cached_property
    def last_known_year(self) -> int:
        """Every draw must survive to the start of this year. Catches from then on are a plan."""
        years = [self.year, *(year for _, year in self.data_needs)]
        return max([*years, self.target.year] if self.target else years)

    @cached_property
    def history(self) -> History:
        last_year = max([self.last_known_year, *self.report_years])
        return History(
            self.first_year,
            self.last_known_year,
            last_year,
            self.catches,
            self.capacity,
            self.events,
        )

    @property
    def years(self) -> range:
        """Every year that is projected."""
        return range(self.first_year, self.history.last_year + 1)

    def values_at(self, unit: Floats) -> dict[str, PerDraw]:
        """All parameters, from uniform numbers of shape (priors, draws)."""
        drawn = {
            name: prior.ppf(row)
            for (name, prior), row in zip(self.priors.items(), unit, strict=True)
        }
        return {
            name: np.asarray(drawn[name], dtype=np.float64)
            if isinstance(given, Prior)
            else float(given)
            for name, given in self.parameters.items()
        }

    def solve(
        self, values: Values, draws: int | None = None, rng: np.random.Generator | None = None
    ) -> Solution:
        """Find each draw's density dependence and starting size, and drop those that have none.

        Values that the model derives are ignored, so saved posterior draws can be passed whole.
        Process error needs the `DEVIATIONS`, of shape (draws, years), or an `rng` to draw new ones.
        """
        if self.has_process_error and rng is not None:
            values = {name: values[name] for name in self.parameters}
            values[KEY] = new_keys(rng, _count(values) if draws is None else draws)
        elif self.has_process_error and values.keys().isdisjoint({KEY, *DEVIATIONS}):
            raise ValueError("process error needs deviations, or a generator to draw them")
        solution = self.calibrate(values, draws)
        if self.target is None:
            return solution
        solution, hitting = self.hitting(solution)
        if self.always_scans:
            roots = hitting.smallest_root()
        elif self.first_guess is None:
            roots = hitting.with_rebounds(hitting.root())
        else:
            roots = hitting.with_rebounds(hitting.root(self.first_guess(hitting), ROUGH))
        return solution.at_root(roots, hitting.why_missed(np.isnan(roots)))

    def practised_on(self, unit: Floats, rng: np.random.Generator) -> Self:
        """The same model, quicker to solve for draws like these."""
        if self.target is None or self.always_scans:
            return self
        count = unit.shape[1]
        solution = self.calibrate({**self.values_at(unit), KEY: new_keys(rng, count)}, count)
        _, hitting = self.hitting(solution.take(np.arange(min(len(solution), USEFUL_DRAWS))))
        return replace(self, first_guess=FirstGuess.fit(hitting, self.first_guess))

    def solve_for_every_root(self, values: Values, draws: int | None = None) -> Solution:
        """Like `solve`, but a draw appears once for each root, smallest first."""
        solution, hitting = self.hitting(self.calibrate(values, draws))
        owner, roots = hitting.all_roots()
        rootless = np.bincount(owner, minlength=len(solution)) == 0
        faults = solution.without(rootless, hitting.why_missed(rootless)).faults
        return replace(solution.take(owner), faults=faults).at_root(roots)

    def hitting(self, solution: Solution) -> tuple[Solution, Hitting]:
        """The draws that may hit the target, and the problem of doing so."""
        assert self.target is not None
        name, has_K = self.target.parameter, "K" in self.parameters
        if has_K and self.target == Target(self.first_year):
            solution = solution.without(solution.values[name] > solution.K, Fault.ABOVE_K)
        return solution, Hitting(
            solution.stocks,
            solution.forcing(),
            self.target.component,
            self.target.year - self.first_year,
            spread(solution.values[name], len(solution)),
            K=solution.K if has_K else None,
            start=solution.start if "initial_depletion" in self.parameters else None,
        )

    def log_likelihoods(self, trajectories: Trajectories) -> dict[str, Floats]:
        """Each term's own, for trajectories that hold `data_needs`."""
        with np.errstate(divide="ignore"):  # a component that is surveyed may be empty
            found = {name: term.log_likelihood(trajectories) for name, term in self.data.items()}
        for name, values in found.items():
            if np.shape(values) not in {(), (len(trajectories),)} or values is None:
                raise InputError(
                    f"data.{name}: its log_likelihood must return one number for each draw, as an "
                    "array of the shape that model.size(output, year) has."
                )
        return found

    def calibrate(self, values: Values, draws: int | None) -> Solution:
        """The first half of `solve`: everything but hitting the target."""
        given, values = values, {name: values[name] for name in self.parameters}
        if draws is None:
            draws = _count({**values, KEY: given.get(KEY, 0.0)})
        possible = np.ones(draws, dtype=np.bool_)
        for name, (low, high) in self.ranges.items():
            possible &= (values[name] >= low) & (values[name] <= high)
        kept, faults = np.flatnonzero(possible), np.where(possible, 0, int(Fault.OUT_OF_RANGE))
        if kept.size < draws:
            values = take_values(values, kept)
        if "process_variance" in values:
            values["process_sd"] = values["process_variance"] ** 0.5
        stocks = self.biology.stocks(values, kept.size)
        K, start = spread(values.get("K", np.nan), kept.size), np.ones(kept.size)
        solution = Solution(self.history, values, stocks, K, start, kept, faults)
        solution = solution.without(stocks.faults > 0, stocks.faults)
        if "initial_depletion" in values:
            start = solution.stocks.density_at(solution.values["initial_depletion"])
            solution = replace(solution, start=start).without(np.isnan(start), Fault.NO_START)
        if not self.has_process_error or given.keys().isdisjoint({KEY, *DEVIATIONS}):
            return solution
        return replace(solution, noise=self._noise(solution, given))

    def _noise(self, solution: Solution, given: Values) -> Noise:
        names = zip(("process_sd", "birth_sd"), self.noisy, strict=True)
        sds = [solution.values[name] if varies else None for name, varies in names]
        if given.keys().isdisjoint(DEVIATIONS):
            return Noise.drawn(np.asarray(given[KEY])[solution.draws], len(self.years), *sds)
        tables = (
            np.ascontiguousarray(np.asarray(given[name])[solution.draws].T) if varies else None
            for name, varies in zip(DEVIATIONS, self.noisy, strict=True)
        )
        return Noise(pack(*(0.0 if sd is None else sd for sd in sds), draws=len(solution)), *tables)


def _count(values: Values) -> int:
    return np.broadcast_shapes((1,), *map(np.shape, values.values()))[0]
