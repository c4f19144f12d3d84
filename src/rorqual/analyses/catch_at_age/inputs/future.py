"""The [future] table of a file for `vpa`: the sampling that `simulate` is to try."""

from dataclasses import dataclass
from math import hypot

import numpy as np

from rorqual.analyses.catch_at_age.inputs.shared import Asked, Axis
from rorqual.analyses.catch_at_age.inputs.vpa import VpaInputs, read_vpa
from rorqual.analyses.catch_at_age.inputs.vpa_settings import FutureSettings
from rorqual.analyses.catch_at_age.method.adapt.future import Plan
from rorqual.analyses.catch_at_age.method.adapt.quantities import recruit_years
from rorqual.analyses.catch_at_age.method.groups import members
from rorqual.settings.reading import Scenario, Settings
from rorqual.settings.schema import shown, suggestion
from rorqual.size_limits import MAX_PERIODS


@dataclass(frozen=True, eq=False)
class FutureInputs:
    plan: Plan
    estimator: VpaInputs
    truth: VpaInputs

    def survey_log_sd(self, side: VpaInputs) -> float:
        series = side.settings.data.get(self.plan.survey or "")
        return hypot(self.plan.cv, series.additional_cv) if series else 0.0


def read_future(file: Settings, scenario: Scenario, seed: int) -> FutureInputs:
    asked = Asked(seed=seed)
    estimator = read_vpa(scenario, asked, 0)
    given, data = estimator.settings.future, estimator.job.model.data
    if given is None:
        next_year = members(int(data.years[-1]), data.width)[-1] + 1
        raise scenario.error(
            "future",
            "this table is missing, and says what sampling to simulate. Add [future] with "
            f"years = [{next_year}, {next_year + 1}], block = {shown(data.samples[-1].name)}, "
            "catch, fraction_aged and recruitment_years.",
        )
    truth = estimator
    if given.truth not in {None, scenario.name}:
        with scenario.blamed("future.truth"):
            truth = read_vpa(file.scenario(given.truth), asked, 0)
        _check_same_grid(scenario, estimator, truth)
    for side in dict.fromkeys([estimator, truth]):
        _check_plan(scenario, given, side)
    first, last = given.recruitment_years
    plan = Plan(
        tuple(sorted(given.years)),
        given.block,
        given.catch,
        given.fraction_aged,
        given.survey,
        given.cv or 0.0,
        (first, last),
    )
    end = members(int(data.years[-1]), data.width)[-1]
    if plan.years[0] <= end:
        raise scenario.error(
            "future.years",
            f"{plan.years[0]} is not after the catches, which run to {end}. Give later years.",
        )
    if plan.periods(data).max() >= MAX_PERIODS:
        raise scenario.error(
            "future.years",
            f"{plan.years[-1]} would make more than {MAX_PERIODS} periods. Give earlier years.",
        )
    return FutureInputs(plan, estimator, truth)


def _check_same_grid(scenario: Scenario, estimator: VpaInputs, truth: VpaInputs) -> None:
    ours, theirs = estimator.job.model.data, truth.job.model.data
    if not np.array_equal(ours.years, theirs.years) or ours.first_age != theirs.first_age:
        raise scenario.error(
            "future.truth",
            f"the catches of {shown(truth.scenario.name)} have other periods or another youngest "
            "age than those here. Give both scenarios the same.",
        )


def _check_plan(scenario: Scenario, given: FutureSettings, side: VpaInputs) -> None:
    model, data = side.job.model, side.job.model.data
    whose = "" if side.scenario is scenario else f" in the truth, {shown(side.scenario.name)}"
    if model.assumptions.given_numbers:
        raise scenario.error(
            "future",
            f"this conflicts with terminal_numbers{whose}, which new data could not move. Keep "
            "one.",
        )
    for key, name, known, noun in (
        ("block", given.block, [block.name for block in data.samples], "blocks"),
        ("survey", given.survey, [series.name for series in data.surveys], "series"),
    ):
        if name is not None and name not in known:
            raise scenario.error(
                f"future.{key}",
                f"there is no {shown(name)}{whose}. {suggestion(name, known, noun)}",
                choices=known,
            )
    years = range(recruit_years(model)[0], data.years[-1] + 1, data.width)
    cohorts = Axis(scenario, f"years of recruitment{whose}", years)
    cohorts.pairs("future.recruitment_years", [given.recruitment_years], rising=True)
