"""From the settings of `rorqual vpa` to a model that can be fitted."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from rorqual.analyses.catch_at_age.inputs.blocks import read_samples, read_selectivity
from rorqual.analyses.catch_at_age.inputs.catch_table import CatchTable, read_catch_table
from rorqual.analyses.catch_at_age.inputs.records import read_records
from rorqual.analyses.catch_at_age.inputs.series import read_series
from rorqual.analyses.catch_at_age.inputs.shared import Asked, Axis, Remarks, by_number
from rorqual.analyses.catch_at_age.inputs.vpa_settings import (
    ModelSettings,
    MortalitySettings,
    RecordsSource,
    ReportSettings,
    VpaSettings,
)
from rorqual.analyses.catch_at_age.method.adapt.analysis import Job
from rorqual.analyses.catch_at_age.method.adapt.data import CatchAtAge
from rorqual.analyses.catch_at_age.method.adapt.model import Assumptions, Model
from rorqual.analyses.catch_at_age.method.adapt.mortality import Mortality
from rorqual.analyses.catch_at_age.method.adapt.quantities import Comparisons, recruit_years
from rorqual.analyses.catch_at_age.method.ageing import Aged
from rorqual.runtime.parallel import check_count
from rorqual.settings.reading import Scenario
from rorqual.settings.schema import dotted
from rorqual.size_limits import FIRST_YEAR, MAX_AGE_GROUPS
from rorqual.tables.reader import read_table
from rorqual.tables.source import TableSource

_STARTS = 3


@dataclass(frozen=True, eq=False)
class VpaInputs:
    scenario: Scenario
    settings: VpaSettings
    job: Job
    remarks: Remarks
    aged: Aged | None  # if the catches are records of single whales


def read_vpa(scenario: Scenario, asked: Asked, retrospective: int | None = None) -> VpaInputs:
    settings = scenario.parse(VpaSettings)
    remarks, uncertainty = Remarks(settings.assumed), settings.uncertainty
    table, aged = _catches(scenario, settings)
    model = _model(scenario, settings, table, remarks)
    peels = uncertainty.retrospective
    if retrospective is not None:
        peels = check_count("retrospective", retrospective, least=0)
    _check_retrospective(scenario, model, peels)
    job = Job(
        model,
        _comparisons(scenario, settings.report, model),
        asked.effort(uncertainty, _STARTS),
        uncertainty.ageing_error,
        peels,
        uncertainty.hold_mortality,
    )
    return VpaInputs(scenario, settings, job, remarks, aged)


def _catches(scenario: Scenario, settings: VpaSettings) -> tuple[CatchTable, Aged | None]:
    source, oldest_tuned = settings.catches, settings.model.oldest_tuned_age
    misplaced, problem = {"ageing"}, "catches.file, whose ages are already worked out"
    if isinstance(source, RecordsSource):
        misplaced, problem = {"number_aged", "fraction_aged"}, "catches.records, which tell it"
    for name, block in settings.blocks.items():
        for key in misplaced & block.model_fields_set:
            raise scenario.error(
                dotted(("blocks", name, key)), f"this conflicts with {problem}. Remove it."
            )
    if isinstance(source, RecordsSource):
        return read_records(source, settings.blocks, oldest_tuned)
    return read_catch_table(source, oldest_tuned), None


def _model(scenario: Scenario, settings: VpaSettings, table: CatchTable, remarks: Remarks) -> Model:
    remarks.add("catches", table.reading)
    m, oldest = _oldest_ages(scenario, settings.model, table)
    first_age, width = int(table.ages[0]), table.width
    tuned = Axis(scenario, "tuned ages", range(first_age, table.ages[m] + 1, width))
    data = CatchAtAge(
        int(table.years[0]),
        first_age,
        width,
        table.fleets,
        np.pad(table.catches, ((0, 0), (0, max(oldest + 1 - len(table.ages), 0)), (0, 0))),
        read_samples(settings.blocks, table, tuned, remarks),
        read_series(scenario, settings, table, remarks),
    )
    tied = settings.model.tied_periods
    _check_tie(scenario, data, m, tied)
    given = settings.terminal_numbers
    assumptions = Assumptions(
        m,
        oldest,
        _mortality(scenario, settings.mortality),
        read_selectivity(settings.blocks, data.samples, tuned),
        {
            name: None if block.overdispersion == "estimate" else block.overdispersion
            for name, block in settings.blocks.items()
        },
        tied,
        _ratio_periods(scenario, data, m, tied) if settings.model.tie == "mean-ratio" else (),
        {} if given is None else _terminal_numbers(given, data, m, tied, remarks),
    )
    return Model(data, assumptions)


def _oldest_ages(scenario: Scenario, model: ModelSettings, table: CatchTable) -> tuple[int, int]:
    """The oldest tuned and the oldest living group, counted from 0."""
    width, ages = table.width, table.ages.tolist()
    caught = Axis(scenario, "ages after the youngest", range(ages[0] + width, ages[-1] + 1, width))
    m = caught.index("model.oldest_tuned_age", model.oldest_tuned_age) + 1
    max_age = ages[-1] if model.max_age is None else model.max_age
    # Abundance is summed over all ages, so some period must hold a cohort of every age.
    reach = min(m + len(table.years) - 1, MAX_AGE_GROUPS - 1)
    if max_age > ages[0] + width * reach:
        raise scenario.error(
            "model.max_age",
            f"no cohort that is tuned at age {ages[m]} reaches {max_age} within the "
            f"{len(table.years)} periods of the catches. Give max_age = {ages[0] + width * reach} "
            "or less, or raise oldest_tuned_age.",
        )
    living = Axis(scenario, "ages possible", range(ages[m], ages[0] + width * reach + 1, width))
    return m, m + living.index("model.max_age", max_age)


def _check_tie(scenario: Scenario, data: CatchAtAge, m: int, tied: int) -> None:
    if tied >= len(data.years):
        raise scenario.error(
            "model.tied_periods",
            f"the last period cannot be tied. Give less than {len(data.years)}.",
        )
    for row, period in np.argwhere(data.catches.sum(axis=0)[m - 1 : m + 1, :tied] == 0)[:1]:
        raise scenario.error(
            "model.tied_periods",
            f"the fraction caught at age {data.ages[m]} is tied to that at {data.ages[m - 1]} in "
            f"{data.years[period]}, but none was caught at age {data.ages[m - 1 + row]}. Give "
            f"tied_periods = {period}, or lower oldest_tuned_age.",
        )


def _ratio_periods(scenario: Scenario, data: CatchAtAge, m: int, tied: int) -> tuple[int, ...]:
    """The untied periods of the blocks that hold the tied ones (eq. 8)."""
    caught = data.catches.sum(axis=0)[m - 1] > 0
    own = {int(p) for block in data.samples if block.periods[0] < tied for p in block.periods}
    periods = tuple(period for period in sorted(own) if period >= tied and caught[period])
    if not periods:
        raise scenario.error(
            "model.tie",
            'the mean ratio needs a block with both tied and untied periods. Give tie = "equal", '
            "or "
            "change tied_periods.",
        )
    return periods


def _mortality(scenario: Scenario, given: MortalitySettings) -> Mortality:
    if isinstance(given.rate, dict):
        fixed = by_number(scenario, "mortality.rate", given.rate, "an age")
        if max(fixed) >= FIRST_YEAR:
            raise scenario.error(
                "mortality.rate", "its keys are ages. For changes by year, give multipliers."
            )
    else:
        fixed = {} if given.rate is None else {0: given.rate}
    multipliers = by_number(scenario, "mortality.multipliers", given.multipliers, "a year")
    if min(multipliers, default=FIRST_YEAR) < FIRST_YEAR:
        raise scenario.error("mortality.multipliers", "its keys are years. Write them in full.")
    low, high = given.bounds
    return Mortality(given.form, fixed, given.lowest_at_age or 0.0, (low, high), multipliers)


def _terminal_numbers(
    source: TableSource, data: CatchAtAge, m: int, tied: int, remarks: Remarks
) -> dict[tuple[int, int], float]:
    table = read_table(source, "terminal_numbers")
    years, ages = table.years(), table.integers("age")
    numbers = table.numbers("number", "numbers", "n", "abundance", above=0, maximum=1e12)
    table.refuse_repeats("year", "age")
    last_period = (years == data.years[-1]) & np.isin(ages, data.ages[:m])
    table.refuse(
        ~(last_period | ((ages == data.ages[m]) & np.isin(years, data.years))),
        table.require("age"),
        f"this is no terminal cell. Those are age {data.ages[m]} in each period, and the younger "
        f"ages in {data.years[-1]}. Remove the row.",
    )
    rows, periods = (ages - data.first_age) // data.width, (years - data.first_year) // data.width
    problem = "this period is tied. Remove the row, or lower model.tied_periods."
    table.refuse(periods < tied, table.year_column(), problem)
    problem = "{cell} is no more than was caught of that age in that period. Correct it."
    caught = data.catches.sum(axis=0)[rows, periods]
    table.refuse(numbers <= caught, table.require("number"), problem)
    clean = pd.DataFrame({"year": years, "age": ages, "number": numbers})
    remarks.add("terminal_numbers", table.reading(clean))
    return dict(
        zip(zip(rows.tolist(), periods.tolist(), strict=True), numbers.tolist(), strict=True)
    )


def _comparisons(scenario: Scenario, report: ReportSettings, model: Model) -> Comparisons:
    data = model.data
    end = data.years[-1] + 1
    cohorts = Axis(
        scenario, "years of recruitment", range(recruit_years(model)[0], end, data.width)
    )
    periods = Axis(scenario, "periods", range(data.first_year, end, data.width))
    return Comparisons(
        cohorts.pairs("report.recruit_trends", report.recruit_trends, rising=True),
        cohorts.pairs("report.recruit_ratios", report.recruit_ratios, rising=False),
        periods.pairs("report.abundance_trends", report.abundance_trends, rising=True),
    )


def _check_retrospective(scenario: Scenario, model: Model, peels: int) -> None:
    if not peels:
        return
    data, assumptions = model.data, model.assumptions
    if assumptions.given_numbers:
        raise scenario.error(
            "",
            "retrospective runs cannot use terminal_numbers, which are of the last period. Keep "
            "one.",
        )
    first_period_with = {
        "a second period": 1,
        "an untied period": max((assumptions.tied_periods, *assumptions.ratio_periods[:1])),
        "a period with every age up to max_age": assumptions.oldest_living
        - assumptions.oldest_tuned,
        "a survey": min(series.periods.min() for series in data.surveys),
        "an age sample": min(block.periods.min() for block in data.samples),
    }
    need = max(first_period_with, key=first_period_with.__getitem__)
    if peels > (most := len(data.years) - 1 - first_period_with[need]):
        raise scenario.error(
            "retrospective",
            f"dropping {peels} periods would leave the fit without {need}. Drop at most {most}.",
        )
