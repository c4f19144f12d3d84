"""Series of abundance estimates, each survey placed in the period that holds its year."""

import numpy as np

from rorqual.analyses.catch_at_age.inputs.catch_table import CatchTable
from rorqual.analyses.catch_at_age.inputs.shared import Remarks
from rorqual.analyses.catch_at_age.inputs.vpa_settings import BiasPrior, VpaSettings
from rorqual.analyses.catch_at_age.method.adapt.data import SurveySeries
from rorqual.analyses.catch_at_age.method.groups import members
from rorqual.settings.reading import Scenario
from rorqual.settings.schema import dotted
from rorqual.tables.surveys import read_surveys
from rorqual.tables.wording import listed, runs


def read_series(
    scenario: Scenario, settings: VpaSettings, table: CatchTable, remarks: Remarks
) -> tuple[SurveySeries, ...]:
    first, last = members(table.years[0], table.width)[0], members(table.years[-1], table.width)[-1]
    found = []
    for name, given in settings.data.items():
        key = dotted(("data", name))
        surveys = read_surveys(given, key)
        remarks.add(key, surveys.reading)
        early, late = surveys.years < first, surveys.years > last
        # Surveys go with the catches that the user has cut off, as for a retrospective scenario.
        for outside, setting, year in ((early, "first_year", first), (late, "last_year", last)):
            if outside.any() and getattr(settings.catches, setting) is None:
                raise scenario.error(
                    key,
                    f"the estimate for {runs(surveys.years[outside].tolist())} is outside the "
                    f"catches, which cover {first} to {last}. Extend the catches, or give this "
                    f"series {setting} = {year}.",
                )
        kept = ~(early | late)
        if not kept.all():
            left = runs(surveys.years[~kept].tolist())
            remarks.notes.append(f"{key}: {left} left out, being outside the catches chosen.")
        if not kept.any():
            continue
        years = surveys.years[kept]
        periods = (years - first) // table.width
        pairs = zip(years.tolist(), table.years[periods].tolist(), strict=True)
        if moved := [f"{year} to {period}" for year, period in pairs if year != period]:
            remarks.notes.append(f"{key}: each survey goes to its period: {listed(moved)}.")
        log_sd = np.hypot(surveys.log_se(cv_is_log_se=True)[kept], given.additional_cv)
        if isinstance(given.bias, BiasPrior):
            bias, spread = given.bias.lognormal
        else:
            bias, spread = (1.0, np.inf) if given.bias == "free" else (given.bias, 0.0)
        estimates, shape = surveys.estimates[kept], (given.bias_trend, given.power)
        found.append(SurveySeries(name, periods, estimates, log_sd, bias, spread, *shape))
    _check_information(scenario, found, remarks)
    return tuple(found)


def _check_information(scenario: Scenario, series: list[SurveySeries], remarks: Remarks) -> None:
    if not series:
        raise scenario.error("data", "no estimate lies within the years of the catches. Add one.")
    for first, one in enumerate(series):
        for other in series[first + 1 :]:
            ours, theirs = (set(zip(s.periods, s.estimates, strict=True)) for s in (one, other))
            if ours & theirs:
                raise scenario.error(
                    dotted(("data", other.name)),
                    f"{dotted(('data', one.name))} has the same estimate for the same period, "
                    "which would count double. Give each series its own rows, with the setting "
                    "where.",
                )
    if all(np.isinf(each.bias_log_sd) for each in series):
        remarks.warnings.append(
            "No series is absolute, so the size of the stock rests on the mark that the catches "
            "left on it, which is seldom enough. Add an absolute estimate, or a prior on a bias."
        )
