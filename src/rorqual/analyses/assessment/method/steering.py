"""Process error in the sampler: one path for each draw, steered towards the surveys.

The path's likelihood, times its prior density over its steered density, has the likelihood of the
parameters as its mean. So the posterior, the paths and the evidence are exact.

Two things must be known before steering, and so join the parameters in the sampler's cube, under
a wide distribution that the weight divides out again. One is each bias that the likelihood
integrates out. The other is the anchor: the size at the first survey, from which K is solved under
the earlier deviations. The prior on K, or on a later abundance, is then a factor of the weight.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from math import log, pi
from typing import NamedTuple

import numpy as np

from rorqual.analyses.assessment.method.biology import Values
from rorqual.analyses.assessment.method.densities import Density
from rorqual.analyses.assessment.method.model import StockModel, Target
from rorqual.analyses.assessment.method.priors import LogNormal, Prior
from rorqual.analyses.assessment.method.solution import Solution
from rorqual.analyses.assessment.method.survey_series import SurveySeries
from rorqual.analyses.assessment.method.trajectories import Trajectories
from rorqual.kernels.arrays import Floats, PerDraw, spread
from rorqual.population.components import Output
from rorqual.population.guide import Guide, Sightings
from rorqual.population.projection import Projection, Record

_ANCHOR_LOG_SD, _INDEX_LOG_SD = 2.0, 1.5
_NARROW_PRIOR = 0.05  # in log SD: such a prior on K pins the start down, as an anchor would
_STEP = 1e-10  # in ln K; a size can be a million times as steep as K
_LEVELS = (np.arange(200) + 0.5) / 200


class _Anchor(NamedTuple):
    """`replaces` is the parameter whose prior has this `density`, and roughly this `likeness`."""

    target: Target
    spread: LogNormal
    replaces: str
    density: Density
    likeness: LogNormal


@dataclass(frozen=True, eq=False)
class Steering:
    """For a model that has process error."""

    model: StockModel

    @cached_property
    def anchored(self) -> StockModel:
        """The model whose parameters the sampler draws. It is solved as any other."""
        if (anchor := self._anchor) is None:
            return self.model
        kept = {n: one for n, one in self.model.parameters.items() if n != anchor.replaces}
        return replace(
            self.model,
            target=anchor.target,
            parameters=kept | {anchor.target.parameter: anchor.spread},
            report_years=[self.model.years[-1]],
        )

    @cached_property
    def bias_priors(self) -> dict[str, LogNormal]:
        """By series: the bias or, for an index, what it would have been when steering begins."""
        return {
            name: series.bias
            if isinstance(series.bias, LogNormal)
            else LogNormal(float(series.estimates[0]), _INDEX_LOG_SD)
            for name, series in self.model.surveys.items()
            if series.integrates_bias and self._steers_to(series)
        }

    def log_biases(self, solution: Solution, drawn: Mapping[str, Floats]) -> dict[str, Floats]:
        """From draws of `bias_priors`, for a solution of the `anchored` model."""
        target = self.anchored.target
        size = solution.values[target.parameter] if target else solution.K * solution.start
        shares = self._shares_at_start(solution)
        return {
            name: np.log(drawn[name] / (size * shares[series.component]))
            if (series := self.model.surveys[name]).bias == "free"
            else np.log(drawn[name])
            for name in self.bias_priors
        }

    def steer(self, solution: Solution, log_biases: Mapping[str, Floats]) -> Floats:
        """Change the solution's deviations in place, and give ln(prior / steered density)."""
        noise, first = solution.noise, self.model.first_year
        assert noise is not None
        if not (self._years and len(solution)):
            return np.zeros(len(solution))
        steps = range(self._years.start - first, self._years.stop - first)
        guide = Guide.over(steps, len(solution), with_births=self.model.noisy[1])
        record = Record(
            (
                (output, year - first)
                for one in self._counts
                for year in one.years.tolist()
                for output in {one.component, "1+"}
                if one.component != "1+"
            ),
            through=min(steps.stop, len(self.model.years) - 1),
        )
        at_start = self._shares_at_start(solution)
        calves = self._sightings(solution, list(self._series(calves=True)), log_biases, {})
        sizes = self._sightings(solution, self._named_counts, log_biases, at_start)
        guide.look_back(noise, sizes, calves)
        mean_path = self._project(solution, guide, record)
        if record.rows:
            sizes = self._sightings(solution, self._named_counts, log_biases, at_start, mean_path)
        guide = guide.wandering()
        guide.look_back(noise, sizes, calves)
        self._project(solution, guide, Record([], through=record.years - 1))
        return guide.write_into(noise)

    def unanchored(self, solution: Solution) -> tuple[Solution, PerDraw]:
        """The draws as the model's own, and ln(their prior density / that of their anchor).

        The change of variables holds the deviations fixed, so they must have been steered.
        """
        if (anchor := self._anchor) is None:
            return solution, 0.0
        values, target, first = dict(solution.values), self.model.target, self.model.first_year
        size = np.asarray(values.pop(anchor.target.parameter))
        keys = [(one.component, one.year - first) for one in (anchor.target, target) if one]
        forcing, record = solution.forcing(), Record(keys)
        at, beside = (
            solution.stocks.project(K, forcing, record, start=solution.start)
            for K in (solution.K, solution.K * (1 + _STEP))
        )
        rise = [beside.at(*key) - at.at(*key) for key in keys]
        scale, rise = (
            (at.at(*keys[1]), rise) if target else (solution.K, [*rise, solution.K * _STEP])
        )
        with np.errstate(divide="ignore", invalid="ignore"):
            # Where more K gives fewer whales, this is not the root that the model would take.
            log_slope = np.where(np.minimum(*rise) > 0, np.log(rise[1] / rise[0]), -np.inf)
        log_anchor = _log_normal(np.log(size), anchor.spread) - np.log(size)
        values[anchor.replaces] = scale
        own = replace(solution, history=self.model.history, values=values)
        return own, anchor.density.log_at(scale) + log_slope - log_anchor

    def log_bias_weight(
        self, paths: Trajectories, drawn: Mapping[str, Floats], log_biases: Mapping[str, Floats]
    ) -> PerDraw:
        """What turns the likelihood with each bias integrated out into that of the bias drawn."""
        total: PerDraw = 0.0
        for name, prior in self.bias_priors.items():
            with np.errstate(divide="ignore", invalid="ignore"):  # a component may be empty
                mean, sd = self.model.surveys[name].log_bias(paths)
                given_path = -0.5 * ((log_biases[name] - mean) / sd) ** 2 - np.log(sd)
            given_path = np.where(np.isnan(given_path), -np.inf, given_path - 0.5 * log(2 * pi))
            total = total + given_path - _log_normal(np.log(drawn[name]), prior)
        return total

    @cached_property
    def _anchor(self) -> _Anchor | None:
        model, surveyed = self.model, self._surveyed_years
        target, name = model.target, model.target.parameter if model.target else "K"
        prior = model.parameters[name]
        if not surveyed or not isinstance(prior, Prior) or (target and "K" in model.parameters):
            return None
        year = min(surveyed)
        if year >= target.year if target else year == model.first_year:
            return None
        density, logs = Density.of(prior), np.log(np.maximum(prior.ppf(_LEVELS), 1))
        if density is None or logs.std() <= (0 if target else _NARROW_PRIOR):
            return None
        likeness = LogNormal(float(np.exp(logs.mean())), float(logs.std()))
        absolute = [
            (int(series.years[place]), float(series.estimates[place]))
            for series in model.surveys.values()
            if series.bias != "free" and series.component != "calves"
            for place in np.flatnonzero(series.estimates > 0)
        ]
        centre = min(absolute)[1] if absolute else likeness.median
        return _Anchor(Target(year), LogNormal(centre, _ANCHOR_LOG_SD), name, density, likeness)

    def _steers_to(self, series: SurveySeries) -> bool:
        """Calves follow density more than numbers, so they guide only the births."""
        return self.model.noisy[1] or series.component != "calves"

    @cached_property
    def _surveyed_years(self) -> list[int]:
        steering = filter(self._steers_to, self.model.surveys.values())
        return [year for series in steering for year in series.years.tolist()]

    @cached_property
    def _years(self) -> range:
        """Those whose deviations are steered: none that the abundance to be hit depends on."""
        target, last = self.anchored.target, max(self._surveyed_years, default=0)
        first = self.model.first_year
        if target:
            first = target.year + (self.model.noisy[1] and target.component in ("0+", "calves"))
        if self._anchor and self.model.target:
            last = max(last, self.model.target.year)
        return range(first, last + self.model.noisy[1])

    def _series(self, *, calves: bool) -> Iterator[tuple[str, SurveySeries]]:
        for name, series in self.model.surveys.items():
            if self._steers_to(series) and (series.component == "calves") == calves:
                yield name, series

    @cached_property
    def _named_counts(self) -> list[tuple[str, SurveySeries]]:
        """The surveys of size, and the prior that an anchor has replaced as if it were one."""
        found = list(self._series(calves=False))
        if self._anchor and (target := self.model.target) and target.component != "calves":
            shape = self._anchor.likeness
            prior = SurveySeries(
                years=np.array([target.year]),
                estimates=np.array([shape.median]),
                sd=np.array([1.5 * shape.log_sd]),
                component=target.component,
            )
            found.append(("", prior))
        return found

    @property
    def _counts(self) -> list[SurveySeries]:
        return [series for _, series in self._named_counts]

    def _shares_at_start(self, solution: Solution) -> dict[Output, PerDraw]:
        """Each counted component over ages 1+."""
        counted = {one.component for one in (*self._counts, *self.model.surveys.values())} - {"1+"}
        if not counted:
            return {"1+": 1.0}
        record = Record((output, 0) for output in ("1+", *sorted(counted)))
        forcing = solution.history.forcing(solution.values, len(solution))
        found = solution.stocks.project(solution.K, forcing, record, start=solution.start)
        shares = {one: np.fmax(found.at(one, 0) / found.at("1+", 0), 1e-9) for one in counted}
        return {"1+": 1.0, **shares}

    def _sightings(
        self,
        solution: Solution,
        surveys: list[tuple[str, SurveySeries]],
        log_biases: Mapping[str, Floats],
        shares: Mapping[Output, PerDraw],
        path: Projection | None = None,
    ) -> Sightings:
        """As estimates of ages 1+, where there are `shares`. Correlations are ignored."""
        count, first = len(solution), self.model.first_year
        years, logs, precisions = (
            [np.empty(0, np.int64)],
            [np.empty((0, count))],
            [np.empty((0, count))],
        )
        for name, series in surveys:
            since = series.years >= self._years.start
            kept = np.flatnonzero(since & (series.estimates > 0))
            estimates, when = series.estimates[kept], series.years[kept] - first
            sd = series.sd[kept] / (estimates if series.distribution == "normal" else 1)
            extra = spread(_value(series.additional_cv, solution.values), count)
            shift = (
                log_biases[name]
                if name in log_biases
                else np.log(_value(series.bias, solution.values))
            )
            share = shares.get(series.component, 1.0)
            if path is not None and series.component != "1+" and kept.size:
                with np.errstate(divide="ignore", invalid="ignore"):
                    later = path.series(series.component, when) / path.series("1+", when)
                share = np.where((later > 0) & (later < np.inf), later, share)
            years.append(when)
            logs.append(np.log(estimates)[:, None] - (spread(shift, count) + np.log(share)))
            precisions.append(1 / (sd[:, None] ** 2 + extra**2))
        order = np.argsort(np.concatenate(years), kind="stable")
        return Sightings(
            np.concatenate(years)[order], np.vstack(logs)[order], np.vstack(precisions)[order]
        )

    def _project(self, solution: Solution, guide: Guide, record: Record) -> Projection:
        forcing = replace(solution.forcing(), guide=guide)
        return solution.stocks.project(solution.K, forcing, record, start=solution.start)


def _value(given: float | str | LogNormal, values: Values) -> PerDraw:
    assert not isinstance(given, LogNormal)
    return values[given] if isinstance(given, str) else given


def _log_normal(logs: Floats, prior: LogNormal) -> Floats:
    """The log density of the logarithm."""
    scores = (logs - log(prior.median)) / prior.log_sd
    return -0.5 * (scores**2 + log(2 * pi)) - log(prior.log_sd)
