"""From the settings of `rorqual msyr` to a model that can be fitted."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from rorqual.analyses.catch_at_age.inputs.msyr_settings import CatchSettings, MsyrSettings
from rorqual.analyses.catch_at_age.inputs.recruitment import (
    Adapted,
    AdaptReader,
    Series,
    read_recruitment,
)
from rorqual.analyses.catch_at_age.inputs.shared import Asked, Remarks
from rorqual.analyses.catch_at_age.method.groups import members
from rorqual.analyses.catch_at_age.method.msyr.analysis import Job
from rorqual.analyses.catch_at_age.method.msyr.catches import share_from_mature
from rorqual.analyses.catch_at_age.method.msyr.model import Model
from rorqual.analyses.catch_at_age.method.msyr.quantities import Wanted
from rorqual.errors import InputError
from rorqual.kernels.arrays import Floats
from rorqual.population.life_history import Structure, ogive_width
from rorqual.population.projection import catch_series
from rorqual.settings.reading import Scenario
from rorqual.settings.schema import dotted
from rorqual.spelling import Option
from rorqual.tables.catches import read_catches

_STARTS = 40


@dataclass(frozen=True, eq=False)
class MsyrInputs:
    """With `resamples_adapt`, the job still lacks the replicates, which take time to make."""

    scenario: Scenario
    job: Job
    series: Series
    resamples_adapt: bool
    holds_mortality: bool
    remarks: Remarks


def read_msyr(scenario: Scenario, asked: Asked, reader: AdaptReader) -> MsyrInputs:
    settings = scenario.parse(MsyrSettings)
    remarks, effort = Remarks(settings.assumed), asked.effort(settings.uncertainty, _STARTS)
    series = read_recruitment(scenario, settings.recruitment, reader, remarks)
    _check_ages(scenario, settings, series)
    wanted = Wanted(
        tuple(dict.fromkeys(settings.report.years)),
        tuple(series.whole.years.tolist()),
        tuple((year, base) for year, base in settings.report.recruit_ratios),
    )
    last_year = _last_year(scenario, settings, wanted, series.whole.width)
    if settings.catches or series.adapted is None:
        catches = _catches(scenario, settings, last_year, remarks)
    else:
        catches = _catches_of_adapt(scenario, settings, series.adapted, last_year, remarks)
    model = _model(settings, catches, series)
    if series.fitted.years.size <= (count := len(model.parameter_names)):
        raise scenario.error(
            "recruitment",
            f"{series.fitted.years.size} values are fitted, too few for {count} parameters and "
            "their error. Fit more years, or fewer changes in capacity.",
        )
    if not series.fitted.recruits.any():
        raise scenario.error("recruitment", "every fitted value is zero. Give numbers of animals.")
    job = Job(model, _mortality(scenario, settings, series, remarks), wanted, effort)
    resamples_adapt = settings.uncertainty.resample == "vpa"
    if resamples_adapt:
        _check_replicates(scenario, series, effort.bootstrap)
    holds_mortality = settings.parameters.natural_mortality is not None
    resamples_adapt &= effort.bootstrap > 0
    return MsyrInputs(scenario, job, series, resamples_adapt, holds_mortality, remarks)


def _model(settings: MsyrSettings, catches: Floats, series: Series) -> Model:
    model, capacity, given = settings.model, settings.capacity, settings.parameters
    low, high = given.msyr if isinstance(given.msyr, list) else [given.msyr] * 2
    age_50 = given.parturition_age_50
    return Model(
        Structure(
            model.max_age,
            density_dependence=model.density_dependence,
            min_parturition_age=model.min_parturition_age,
            births_floor=model.births_floor,
        ),
        age_50,
        float(ogive_width(age_50, given.parturition_age_95 or age_50)),
        given.msyl,
        (low, high),
        model.component,
        model.first_year,
        tuple(capacity.years) if capacity else (model.first_year,),
        capacity.power if capacity else 1.0,
        capacity.max_ratio if capacity else 1.0,
        catches,
        series.fitted,
    )


def _check_ages(scenario: Scenario, settings: MsyrSettings, series: Series) -> None:
    model, given = settings.model, settings.parameters
    below = {
        "the age of the recruits": series.whole.age,
        "the age at first parturition": given.parturition_age_95 or given.parturition_age_50,
    }
    for what, age in below.items():
        if age >= model.max_age:
            raise scenario.error(
                "model.max_age", f"the plus group must be older than {what}, {age:g}. Raise it."
            )
    if model.min_parturition_age > given.parturition_age_50:
        raise scenario.error(
            "model.min_parturition_age",
            f"{model.min_parturition_age} is above parameters.parturition_age_50. Lower it.",
        )


def _last_year(scenario: Scenario, settings: MsyrSettings, wanted: Wanted, width: int) -> int:
    """The last year that any output needs. None may come before the model starts."""

    def spanned(labels: Any) -> list[int]:
        return [year for label in np.ravel(labels).tolist() for year in members(label, width)]

    needed = {
        "recruitment": spanned(wanted.recruit_years),
        "report.recruit_ratios": spanned(wanted.recruit_ratios),
        "report.years": wanted.status_years,
    }
    first_year, knots = (
        settings.model.first_year,
        settings.capacity.years if settings.capacity else [],
    )
    for key, years in (needed | {"capacity.years": knots}).items():
        if years and min(years) < first_year:
            raise scenario.error(
                key,
                f"{min(years)} is before model.first_year, {first_year}. Start the model earlier.",
            )
    return max(max(years) for years in needed.values() if years)


def _catches(
    scenario: Scenario, settings: MsyrSettings, last_year: int, remarks: Remarks
) -> Floats:
    first_year, given = settings.model.first_year, settings.catches
    is_single = "file" in given or not all(isinstance(each, dict) for each in given.values())
    tables = {dotted(("catches", name)): values for name, values in given.items()}
    total, latest = np.zeros((last_year - first_year + 1, 2, 2)), 0
    for key, values in ({"catches": given} if is_single else tables).items():
        source = scenario.parse(CatchSettings, values, key=key)
        catches = read_catches(source, key)
        remarks.add(key, catches.reading)
        if (early := catches.years[(catches.years < first_year) & (catches.total > 0)]).size:
            raise _too_early(scenario, key, early[0], first_year)
        kept = (catches.years >= first_year) & (catches.years <= last_year)
        taken = {"mature" if source.taken_from == "mature" else "recruited": catches.total[kept]}
        rows = catches.years[kept] - first_year
        total[rows] += catch_series(**taken, female_share=catches.female_share[kept])
        latest = max(latest, int(catches.years[-1]))
    if not given:
        remarks.notes.append("No catches are given, so none is taken.")
    elif latest < last_year - 1:
        remarks.warnings.append(_ended_early(latest, last_year))
    return total


def _catches_of_adapt(
    scenario: Scenario, settings: MsyrSettings, adapted: Adapted, last_year: int, remarks: Remarks
) -> Floats:
    """Each period's catch, spread evenly over its years and over the sexes."""
    first_year, given, width = (
        settings.model.first_year,
        settings.parameters,
        adapted.recruitment.width,
    )
    age_50 = given.parturition_age_50
    ogive = age_50, float(ogive_width(age_50, given.parturition_age_95 or age_50))
    shares = share_from_mature(
        adapted.numbers_at_age, width, *ogive, settings.model.min_parturition_age
    )
    total, year = np.zeros((last_year - first_year + 1, 2, 2)), first_year
    for period, catch in adapted.catches.items():
        mature = catch * shares.get(period, 0.0)
        for year in members(period, width):
            if catch and year < first_year:
                raise _too_early(scenario, "recruitment.vpa", year, first_year)
            if first_year <= year <= last_year:
                total[year - first_year] = catch_series(catch - mature, mature)[0] / width
    if year < last_year - 1:
        remarks.warnings.append(_ended_early(year, last_year))
    from_mature = total[:, 1].sum() / (total.sum() or 1)
    remarks.notes.append(
        f"catches: those of the ADAPT analysis, {total.sum():,.0f} whales, even over the years of "
        f"each period and over the sexes. To match their ages, {from_mature:.0%} are taken from "
        "the mature and the rest from ages 1+. Give [catches] to say otherwise."
    )
    return total


def _too_early(scenario: Scenario, key: str, year: int, first_year: int) -> InputError:
    return scenario.error(
        key,
        f"there is a catch in {year}, but the stock is unhunted in model.first_year, "
        f"{first_year}. Start the model earlier.",
    )


def _ended_early(latest: int, last_year: int) -> str:
    return (
        f"The catches end in {latest}, but results run to {last_year}, and no catch is taken in "
        "between. Add those years, as 0 if that is right."
    )


def _mortality(
    scenario: Scenario, settings: MsyrSettings, series: Series, remarks: Remarks
) -> float:
    given, adapted = settings.parameters.natural_mortality, series.adapted
    if adapted is not None and adapted.mortality:
        if given is None:
            return adapted.mortality
        if abs(given / adapted.mortality - 1) > 0.05:
            remarks.warnings.append(
                f"Natural mortality is {given:g} here, but the recruitments were worked out with "
                f"{adapted.mortality:.3g}, on which their trend depends. Remove "
                "parameters.natural_mortality to use that."
            )
    if given is None:
        why = "" if adapted is None else ", as that of the ADAPT analysis is not one positive rate"
        raise scenario.error(
            "parameters.natural_mortality", f"this setting is missing{why}. Add it."
        )
    return given


def _check_replicates(scenario: Scenario, series: Series, wanted: int) -> None:
    if series.adapted is None:
        raise scenario.error(
            "uncertainty.resample",
            '"vpa" needs the recruitment to come from an ADAPT analysis. Give recruitment.vpa, or '
            'resample = "residuals".',
        )
    if (most := series.adapted.most_replicates) is not None and wanted > most:
        raise scenario.error(
            "recruitment.vpa",
            f"these results hold {most:,} bootstrap replicates, not {wanted:,}. Run `rorqual vpa` "
            f"again with {Option('bootstrap', wanted)}, or give its settings file here.",
        )
