"""`assess`: the Bayesian assessment of a stock."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from numbers import Real
from typing import Literal, get_args

from rorqual import size_limits
from rorqual.analyses.assessment.inputs.reading import Stock, read_stock
from rorqual.analyses.assessment.method.averaging import Rule, why_incomparable
from rorqual.analyses.assessment.method.influence import influences
from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.method.posterior import Posterior, sample_posterior
from rorqual.analyses.assessment.method.retrospective import (
    Retrospective,
    Run,
    data_years,
    with_data_until,
)
from rorqual.analyses.assessment.report.bands import ENDS, USUAL_LEVEL
from rorqual.analyses.assessment.report.comparison import compare_assessments
from rorqual.analyses.assessment.report.footing import footing, footing_table
from rorqual.analyses.assessment.report.result import Addition, AsRead, assessment_result
from rorqual.analyses.assessment.report.retrospective import retrospective_addition
from rorqual.analyses.running import run_scenarios
from rorqual.errors import InputError, conflict
from rorqual.results.result import Result
from rorqual.runtime.parallel import Scheduler, check_count
from rorqual.runtime.progress import progress
from rorqual.settings.reading import Scenario, SettingsSource, read_settings
from rorqual.settings.schema import shown
from rorqual.spelling import Option

DEFAULT_ESS = 5000

_INFLUENCE_ESS = 1000  # enough for a shift of a tenth of a standard deviation


def assess(
    stock: SettingsSource,
    *,
    scenario: str | None = None,
    all_scenarios: bool = False,
    ess: int | None = None,
    draws: int | None = None,
    retrospective: int = 0,
    average: Sequence[str] | bool = False,
    average_rule: Literal["evidence", "zerbini-2019"] | None = None,
    interval: int | None = None,
    seed: int = 1,
    threads: int | None = None,
    scheduler: Scheduler = None,
) -> Result:
    """Bayesian assessment of a stock: the posterior of its size, its history and its yield.

    `rorqual init` writes a stock file for your tables, and `rorqual example bowhead` copies one.

    Parameters
    ----------
    stock
        The stock file. In Python, also a dict of the same shape, in which a `file` may be a data
        frame, a prior any object with `ppf`, and a datum any object with `needs` and
        `log_likelihood`.
    scenario
        Run this scenario of the file, not the reference.
    all_scenarios
        Run every scenario, and compare them.
    ess
        Sample until the effective sample size is this. By default, 5,000.
    draws
        Take exactly this many plain draws from the prior, in place of `ess`.
    retrospective
        Repeat the assessment this many times, each without one more year of the latest data.
        This also tests how well it predicts those data, and finds the influence of each datum.
    average
        Run these scenarios, or all if none is named, and average them. They must fit the same data.
        In Python, True stands for all.
    average_rule
        What weighs the scenarios in the average. By default, their evidence.
    interval
        The intervals that the report and the terminal show: 90 (the default) or 95 per cent. The
        files hold both.
    seed
        The same seed gives the same numbers, on any threads or workers.
    threads
        How many threads to use. By default, one a core.
    scheduler
        Run on the Dask scheduler at this address, not on threads. In Python, also a Dask client.
    """
    options = {"ess": ess, "draws": draws, "interval": interval, "seed": seed, "threads": threads}
    run = _Assessor(*_sample_size(ess, draws), retrospective, _level(interval), seed, threads)
    if check_count("retrospective", retrospective, least=0):
        options["retrospective"] = retrospective
    averaged = _to_average(stock, average, average_rule, scenario)
    rule = average_rule or "evidence"
    models: dict[str, StockModel] = {}

    def read(each: Scenario) -> Stock:
        found = read_stock(each)
        _check_retrospective(found, retrospective)
        if each.name in averaged:
            _check_comparable(found, {name: models[name] for name in averaged if name in models})
        models[each.name] = found.model
        return found

    def compare(results: Mapping[str, Result]) -> Result:
        return compare_assessments(results, models, averaged=averaged, rule=rule, seed=seed)

    return run_scenarios(
        stock,
        read,
        run,
        scenario=scenario,
        all_scenarios=all_scenarios or bool(averaged),
        only=() if all_scenarios else averaged,
        options=options,
        scheduler=scheduler,
        compare=compare,
    )


@dataclass(frozen=True)
class _Assessor:
    ess: int
    draws: int | None
    retrospective: int
    level: int
    seed: int
    threads: int | None

    def __call__(self, stock: Stock) -> Result:
        posterior = self._sample(stock, stock.model)
        addition = Addition()
        if self.retrospective:
            found = Retrospective(
                stock.model, Run.of(posterior, stock.model), self._shortened(stock)
            )
            rough = replace(self, ess=min(self.ess, _INFLUENCE_ESS))
            moved = influences(posterior, partial(rough._sample, stock))
            addition = retrospective_addition(stock.model, found, moved, self.level)
        assumed = footing(stock.model)
        addition = addition._replace(
            summary={**addition.summary, "assumptions": assumed},
            terminal=[*addition.terminal, footing_table(assumed)],
        )
        as_read = AsRead(stock.inputs, stock.overviews, stock.notes, stock.warnings)
        with progress("Summarising"):
            return assessment_result(posterior, self.seed, as_read, addition, self.level)

    def _sample(self, stock: Stock, model: StockModel) -> Posterior:
        with stock.scenario.blamed():
            return sample_posterior(
                model, ess=self.ess, draws=self.draws, seed=self.seed, threads=self.threads
            )

    def _shortened(self, stock: Stock) -> dict[int, Run]:
        runs = {}
        with progress("Retrospective runs", self.retrospective) as task:
            for year in data_years(stock.model)[1 : self.retrospective + 1]:
                posterior = self._sample(stock, with_data_until(stock.model, year))
                runs[year] = Run.of(posterior, stock.model)
                task.advance()
        return runs


def _level(interval: object) -> int:
    if interval is None:
        return USUAL_LEVEL
    for level in ENDS:
        if isinstance(interval, Real) and interval in (level, level / 100):
            return level
    raise InputError(
        f"found {shown(interval)}. Give 90 or 95.",
        key=Option("interval"),
        choices=[str(level) for level in ENDS],
    )


def _sample_size(ess: int | None, draws: int | None) -> tuple[int, int | None]:
    if ess is not None and draws is not None:
        raise conflict("ess", "draws")
    if draws is not None:
        return DEFAULT_ESS, check_count("draws", draws, most=size_limits.MAX_DRAWS)
    return check_count("ess", DEFAULT_ESS if ess is None else ess, most=size_limits.MAX_ESS), None


def _check_retrospective(stock: Stock, wanted: int) -> None:
    years = data_years(stock.model)
    if wanted and wanted >= len(years):
        fix = f"Give at most {len(years) - 1}." if len(years) > 1 else "Leave it out."
        raise stock.scenario.error(
            Option("retrospective"),
            f"dropping the latest {wanted} year(s) of data would leave none: the data end in "
            f"{len(years)} different year(s). {fix}",
        )


def _to_average(
    stock: SettingsSource, average: Sequence[str] | bool, rule: object, scenario: str | None
) -> list[str]:
    if rule not in (None, *get_args(Rule)):
        raise InputError(
            f'found {shown(rule)}. Give "evidence" or "zerbini-2019".', key=Option("average_rule")
        )
    if average is False or average is None:
        if rule is not None:
            raise InputError(
                f"{Option('average_rule')} has no effect without {Option('average')}. Add that.",
                setting="average_rule",
            )
        return []
    if scenario is not None:
        raise conflict("scenario", "average", f"List the scenarios in {Option('average')}.")
    file = read_settings(stock)
    given = file.names if average is True else average
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(
            f"found {shown(given)}. Give a list of scenarios, or True.", key=Option("average")
        )
    names = list(dict.fromkeys(file.scenario(name).name for name in given))
    if len(names) < 2:
        raise InputError(
            f"{Option('average')} needs two scenarios or more. The scenarios are "
            f"{', '.join(file.names)}.",
            setting="average",
        )
    return names


def _check_comparable(stock: Stock, others: Mapping[str, StockModel]) -> None:
    for name, other in others.items():
        if reason := why_incomparable(other, stock.model):
            raise stock.scenario.error(
                "",
                f'it cannot be averaged with "{name}": they have {reason}, so their evidence is '
                f"not comparable. In {Option('average')}, list only scenarios that are alike in "
                "this.",
                setting="average",
            )
        if other.year != stock.model.year:
            raise stock.scenario.error(
                "year",
                f'it cannot be averaged with "{name}", whose status is for {other.year}, not '
                f"{stock.model.year}. Give both the same year.",
            )
