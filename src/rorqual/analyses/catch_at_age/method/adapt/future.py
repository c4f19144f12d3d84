"""What further years of sampling would gain (Butterworth et al. 1999, eqs 22 and 23)."""

import os
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from rorqual.analyses.catch_at_age.method.adapt.bootstrap import misreading, resample
from rorqual.analyses.catch_at_age.method.adapt.data import AgeSamples, CatchAtAge, Datasets
from rorqual.analyses.catch_at_age.method.adapt.fitting import Fit, batch_size
from rorqual.analyses.catch_at_age.method.adapt.model import Model, Stock
from rorqual.analyses.catch_at_age.method.adapt.quantities import (
    Comparisons,
    quantities,
    recruit_years,
    recruits,
)
from rorqual.analyses.catch_at_age.method.groups import Span, members
from rorqual.estimation.least_squares import minimise
from rorqual.estimation.replicates import Workers
from rorqual.kernels.arrays import Floats, Integers
from rorqual.runtime.parallel import Checkpoint, random_generator, run_batches
from rorqual.runtime.progress import progress

_STREAM = 2


@dataclass(frozen=True)
class Plan:
    """Each season in `years` takes `catch` under one block's selectivity, and may have a survey."""

    years: tuple[int, ...]
    block: str
    catch: float
    fraction_aged: float
    survey: str | None
    cv: float
    recruitment_years: Span

    @property
    def number_aged(self) -> int:
        return max(round(self.catch * self.fraction_aged), 1)

    def periods(self, data: CatchAtAge) -> Integers:
        return (np.array(self.years) - members(data.first_year, data.width)[0]) // data.width


@dataclass(frozen=True, eq=False)
class Side:
    """The truth or the estimator, fitted to the real data."""

    fit: Fit
    comparisons: Comparisons
    survey_log_sd: float  # of a future survey, with any additional CV
    ageing_error: float = 0.0


@dataclass(frozen=True, eq=False)
class Gains:
    """By quantity, for the replicates that could be fitted; `numbers` count them from 1."""

    today: dict[str, float]
    truths: dict[str, Floats]
    estimates: dict[str, Floats]
    numbers: Integers
    requested: int

    def statistics(self, quantity: str) -> dict[str, float]:
        truth, estimate = self.truths[quantity], self.estimates[quantity]
        found = {"mean_truth": truth.mean(), "mean_estimate": estimate.mean()}
        found["bias"] = found["mean_estimate"] - found["mean_truth"]
        for name, errors in {
            "rmse": estimate - truth,
            "rmse_now": self.today[quantity] - truth,
        }.items():
            found[name] = np.mean(errors**2) ** 0.5
            spread = np.std(errors**2, ddof=1) / errors.size**0.5
            found[f"{name}_mcse"] = spread / (2 * found[name]) if found[name] else 0.0
        return {name: float(value) for name, value in found.items()}


def simulate_future(
    plan: Plan,
    truth: Side,
    estimator: Side,
    replicates: int,
    seed: int,
    workers: Workers,
    checkpoint: str | os.PathLike[str] | None = None,
) -> Gains:
    today, known = (side.fit.estimates(side.comparisons) for side in (estimator, truth))
    task = _Replicates(plan, truth, estimator, [name for name in today if name in known], seed)
    size, parts = batch_size(task.refitted), []
    with progress("Simulated futures", replicates) as bar:
        for part in run_batches(
            task,
            range(-(-replicates // size)),
            threads=workers.threads,
            scheduler=workers.scheduler,
            checkpoint=Checkpoint.of(
                checkpoint, plan, _identity(truth), _identity(estimator), seed
            ),
        ):
            parts.append(part)
            bar.update(completed=min(len(parts) * size, replicates))
    found = np.concatenate(parts, axis=-1)[..., :replicates]
    fitted = np.flatnonzero(np.isfinite(found).all(axis=(0, 1)))
    truths, estimates = (dict(zip(task.names, side[:, fitted], strict=True)) for side in found)
    return Gains({name: today[name] for name in truths}, truths, estimates, fitted + 1, replicates)


def _identity(side: Side) -> tuple[Any, ...]:
    model = side.fit.model
    own = (side.comparisons, side.survey_log_sd, side.ageing_error)
    return model.data, model.assumptions, side.fit.point, side.fit.weights, *own


@dataclass(frozen=True, eq=False)
class _Replicates:
    plan: Plan
    truth: Side
    estimator: Side
    names: list[str]
    seed: int

    def __call__(self, batch: int) -> Floats:
        """The truths and then the estimates, by quantity and replicate; NaN where a fit failed."""
        random, count = random_generator(self.seed, _STREAM, batch), batch_size(self.refitted)
        fit, model = self.truth.fit, self.truth.fit.model
        misread = misreading(model.data, self.truth.ageing_error)
        past = resample(model.data, fit.weights, misread, count, random)
        starts = np.tile(fit.point, (count, 1))
        true = minimise(model.residuals(past, fit.weights), starts, model.bounds)
        with np.errstate(all="ignore"):
            points = true.points.T[:, :, None]
            truths = quantities(model, self.truth.comparisons, points, past)
            future = _carry_on(self.plan, self.truth, points, past, random)
            datasets, again = self._with_real_past(future), self.refitted
            residuals = again.residuals(datasets, self.estimator.fit.weights)
            solved = minimise(residuals, np.tile(self._start, (count, 1)), again.bounds)
            points = solved.points.T[:, :, None]
            estimates = quantities(again, self.estimator.comparisons, points, datasets)
        found = np.array(
            [[side[name][:, 0] for name in self.names] for side in (truths, estimates)]
        )
        return np.where(true.converged & solved.converged & future.is_possible, found, np.nan)

    @cached_property
    def _expected(self) -> "_Future":
        """The estimator's own future, without chance."""
        fit = self.estimator.fit
        return _carry_on(self.plan, self.estimator, fit.point[:, None, None], fit.observed, None)

    @cached_property
    def refitted(self) -> Model:
        """The estimator, with room for the new samples and surveys."""
        plan, model, expected = self.plan, self.estimator.fit.model, self._expected
        data, seasons = model.data, plan.periods(model.data)
        sampled = np.unique(seasons)
        samples = tuple(
            replace(
                block,
                periods=np.r_[block.periods, sampled],
                fraction_aged=np.r_[
                    block.fraction_aged, np.full(sampled.size, plan.number_aged / plan.catch)
                ],
            )
            if block.name == plan.block
            else block
            for block in data.samples
        )
        surveys = tuple(
            replace(
                series,
                periods=np.r_[series.periods, seasons],
                estimates=np.r_[series.estimates, np.exp(expected.log_surveys[:, 0])],
                log_sd=np.r_[series.log_sd, np.full(seasons.size, self.estimator.survey_log_sd)],
            )
            if series.name == plan.survey
            else series
            for series in data.surveys
        )
        catches = self._with_real_past(expected).catches[..., 0]
        longer = replace(data, catches=catches, samples=samples, surveys=surveys)
        return Model(longer, model.assumptions)

    @cached_property
    def _start(self) -> Floats:
        fit, model = self.estimator.fit, self.refitted
        numbers = np.concatenate([fit.stock.numbers[..., 0], self._expected.numbers], axis=1)[
            ..., 0
        ]
        catches = model.data.catches.sum(axis=0)
        cells = [np.log(max(numbers[cell] - catches[cell], 1)) for cell in model.searched_cells]
        return np.r_[cells, fit.point[len(fit.model.searched_cells) :]]

    def _with_real_past(self, future: "_Future") -> Datasets:
        fit, (living, periods, count) = self.estimator.fit, future.catches.shape
        data, real = fit.model.data, fit.observed
        fleets, ages, past = data.catches.shape
        catches = np.zeros((fleets, max(ages, living), past + periods, count))
        catches[:, :ages, :past] = real.catches
        catches[_block(data, self.plan).fleet, :living, past:] = future.catches
        log_estimates = tuple(
            np.vstack([np.repeat(own, count, axis=1), future.log_surveys])
            if series.name == self.plan.survey
            else np.repeat(own, count, axis=1)
            for series, own in zip(data.surveys, real.log_estimates, strict=True)
        )
        return Datasets(catches, log_estimates, np.repeat(real.log_bias, count, axis=1))


@dataclass(frozen=True, eq=False)
class _Future:
    numbers: Floats  # by age, new period and replicate
    catches: Floats  # likewise
    log_surveys: Floats  # by season and replicate

    @property
    def is_possible(self) -> np.ndarray:
        """Whether the stock had an answer, and in every period more whales than are planned."""
        return np.asarray((self.numbers.sum(axis=0) > self.catches.sum(axis=0)).all(axis=0))


def _carry_on(
    plan: Plan, side: Side, points: Floats, past: Datasets, random: np.random.Generator | None
) -> _Future:
    """Without `random`, every draw takes its central value."""
    model, data = side.fit.model, side.fit.model.data
    m, last, count = model.assumptions.oldest_tuned, len(data.years) - 1, len(past)
    stock = model.stock(points, past.catches.sum(axis=0)[..., None])
    living, seasons = len(stock.numbers), plan.periods(data)
    years = data.first_year + data.width * np.arange(last, seasons.max())
    survival = model.survival(stock.mortality, years)[np.minimum(np.arange(living), m), ..., 0]
    known = recruit_years(model)
    recent = (known >= plan.recruitment_years[0]) & (known <= plan.recruitment_years[1])
    logs = np.log(recruits(model, stock)[recent, :, 0])
    selectivity = _selectivity(model, _block(data, plan), stock, past)

    def chance(rows: int) -> Floats:
        return np.zeros((rows, count)) if random is None else random.standard_normal((rows, count))

    numbers, catches = np.zeros((2, living, years.size, count))
    numbers[0] = np.exp(logs.mean(axis=0) + logs.std(axis=0, ddof=1) * chance(years.size))
    left = stock.numbers[:, last, :, 0] - past.catches.sum(axis=0)[:living, last]
    for step in range(years.size):
        numbers[1:, step] = (np.maximum(left, 0) * survival[:, step])[:-1]
        available = numbers[:, step] * selectivity
        shares = np.nan_to_num(available / available.sum(axis=0), nan=1 / living)
        if taken := int(np.sum(seasons == last + 1 + step)):
            if random is not None:
                aged = taken * plan.number_aged
                shares = random.multinomial(aged, shares.T / shares.sum(axis=0)[:, None]).T / aged
            catches[:, step] = taken * plan.catch * shares
        left = numbers[:, step] - catches[:, step]

    log_surveys = np.empty((0, count))
    fits = model.survey_fits(stock, past, np.arange(count))
    for series, fit in zip(data.surveys, fits, strict=True):
        if series.name == plan.survey:
            drift = series.bias_trend * data.width * (seasons - series.periods.min())
            size = series.power * np.log(numbers.sum(axis=0)[seasons - last - 1])
            errors = side.survey_log_sd * chance(seasons.size)
            log_surveys = fit.log_bias[:, 0] + drift[:, None] + size + errors
    return _Future(numbers, catches, log_surveys)


def _block(data: CatchAtAge, plan: Plan) -> AgeSamples:
    return next(block for block in data.samples if block.name == plan.block)


def _selectivity(model: Model, block: AgeSamples, stock: Stock, past: Datasets) -> Floats:
    """By living age and replicate. It is level beyond the oldest tuned age.

    At ages that the block does not fit, it is what the block's past catches show.
    """
    m, fitted = model.assumptions.oldest_tuned, list(block.fitted_ages)
    numbers = stock.numbers[: m + 1, :, :, 0][:, block.periods]
    caught = past.catches[block.fleet, : m + 1][:, block.periods]
    curve = stock.selectivity[block.name][..., 0]
    effort = caught[fitted].sum(axis=0) / (curve[:, None] * numbers)[fitted].sum(axis=0)
    shown = caught.sum(axis=1) / (effort * numbers).sum(axis=1)
    shown[fitted] = curve[fitted]
    return np.asarray(shown[np.minimum(np.arange(len(stock.numbers)), m)])
