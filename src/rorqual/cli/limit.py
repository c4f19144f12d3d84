"""rorqual limit"""

from pathlib import Path
from typing import Annotated

from cyclopts import Group, Parameter

from rorqual.cli import flags
from rorqual.cli.output import Output, finish
from rorqual.cli.table_flags import TableSettings, with_settings

_CLA = Parameter(group=Group("Catch Limit Algorithm", sort_key=0.1))
_PBR = Parameter(group=Group("Potential Biological Removal (--rule pbr)", sort_key=0.2))
_STRIKE = Parameter(group=Group("Subsistence strike limit (--rule strike)", sort_key=0.3))


def run(
    file: Path | None = None,
    /,
    *,
    rule: str | None = None,
    surveys: Path | None = None,
    surveys_set: TableSettings = None,
    year: int | None = None,
    catches: Annotated[Path | None, _CLA] = None,
    catches_set: Annotated[TableSettings, _CLA] = None,
    correlation: Annotated[Path | None, _CLA] = None,
    correlation_set: Annotated[TableSettings, _CLA] = None,
    data_file: Annotated[Path | None, _CLA] = None,
    tuning: Annotated[float | None, _CLA] = None,
    probability: Annotated[float | None, _CLA] = None,
    slope: Annotated[float | None, _CLA] = None,
    parameters: Annotated[Path | None, _CLA] = None,
    sex_ratio_years: Annotated[int | None, _CLA] = None,
    other_deaths: Annotated[float | None, _CLA] = None,
    abundance: Annotated[float | None, _PBR] = None,
    cv: Annotated[float | None, _PBR] = None,
    max_growth_rate: Annotated[float | None, _PBR] = None,
    recovery_factor: Annotated[float | None, _PBR] = None,
    assessment: Annotated[Path | None, _STRIKE] = None,
    need: Annotated[float | None, _STRIKE] = None,
    quantity: Annotated[str | None, _STRIKE] = None,
    quantile: Annotated[float | None, _STRIKE] = None,
    scenario: flags.Scenario = None,
    all_scenarios: flags.AllScenarios = False,
    output: Output = Output(),
) -> None:
    """Set a catch limit, and explain it.

    Parameters
    ----------
    file
        A .toml file with these flags as its keys, or else the Commission's CLC.DAT.
    rule
        cla (the Catch Limit Algorithm, the default), pbr or strike.
    surveys
        A table of year, estimate and cv. A zero estimate needs a multiplier.
    year
        The year that the limit is for.
    catches
        A table of year and catch, or of year, male and female.
    correlation
        A table of the correlations among the log estimates.
    data_file
        The Commission's CLC.DAT, in place of the tables and the year.
    tuning
        0.72 (the default), 0.66 or 0.60.
    probability
        The quantile of the control law, in place of a tuning. By default 0.402.
    slope
        The slope of the control law, in place of a tuning. By default 3.
    parameters
        One of the Commission's parameter files, such as CLC-N.PAR.
    sex_ratio_years
        The latest years of catches by sex that count. By default 5; 0 for no adjustment.
    other_deaths
        Other human-caused deaths a year, to subtract from the limit.
    abundance
        An estimate of abundance, in place of the latest of --surveys.
    cv
        Its coefficient of variation.
    max_growth_rate
        Rmax. By default 0.04, for cetaceans; 0.12 is usual for pinnipeds.
    recovery_factor
        Fr, from 0.1 to 1. By default 0.5.
    assessment
        The folder that `rorqual assess` wrote.
    need
        Whales a year. The limit is never more.
    quantity
        q0 (the default) or replacement_yield.
    quantile
        The posterior quantile of it to take. By default 0.05.
    """
    from rorqual.commands.limit import limit

    result = limit(
        file,
        rule=rule,
        catches=with_settings(catches, catches_set),
        surveys=with_settings(surveys, surveys_set),
        correlation=with_settings(correlation, correlation_set),
        year=year,
        data_file=data_file,
        tuning=tuning,
        probability=probability,
        slope=slope,
        parameters=parameters,
        sex_ratio_years=sex_ratio_years,
        other_deaths=other_deaths,
        abundance=abundance,
        cv=cv,
        max_growth_rate=max_growth_rate,
        recovery_factor=recovery_factor,
        assessment=assessment,
        need=need,
        quantity=quantity,
        quantile=quantile,
        scenario=scenario,
        all_scenarios=all_scenarios,
    )
    finish(result, output, source=file or data_file or catches or surveys or f"{rule}-limit")
