"""Checks on catch records."""

from collections.abc import Iterator

from rorqual.commands.running import run_scenarios
from rorqual.errors import InputError
from rorqual.history.audit.records import check_records
from rorqual.history.audit.rules import compare_with_limits
from rorqual.history.audit.samples import compare_samples
from rorqual.history.audit.totals import compare_totals, corrected_series
from rorqual.inputs.audit.evidence import Evidence, read_evidence
from rorqual.inputs.settings import SettingsSource
from rorqual.progress import progress
from rorqual.results.audit.part import Part
from rorqual.results.audit.records import records_part
from rorqual.results.audit.result import audit_result
from rorqual.results.audit.samples import samples_part
from rorqual.results.audit.totals import add_series, limits_part, totals_part
from rorqual.results.result import Result


def audit(
    settings: SettingsSource, *, scenario: str | None = None, all_scenarios: bool = False
) -> Result:
    """Check catch records against the rules in force and against independent sources.

    A flag shows an inconsistency, never its cause or anyone's intent. No input is changed.

    Parameters
    ----------
    settings
        A TOML file, or a dict of the same shape in which any `file` may be a data frame.
    scenario, all_scenarios
        Run one named scenario of the settings, or compare them all.

    Returns
    -------
    Result
        `tables["findings"]` has a row for each check; the other tables hold their figures.
    """
    return run_scenarios(
        settings, read_evidence, _analyse, scenario=scenario, all_scenarios=all_scenarios
    )


def _analyse(evidence: Evidence) -> Result:
    parts = []
    with progress("Checking", total=len(evidence.readings)) as task:
        for part in _parts(evidence):
            if not part.findings:
                reasons = "".join(
                    f" {caution[0].upper()}{caution[1:]}." for caution in part.cautions
                )
                raise InputError(
                    f"{evidence.where}: {part.name}: these records allow no check.{reasons} Add a "
                    "rule, a true sex, or sexes from more than one year or place."
                )
            parts.append(part)
            task.advance(1)
    warnings = [warning for reading in evidence.readings.values() for warning in reading.warnings]
    inputs = {name: reading.table for name, reading in evidence.readings.items()}
    notes = [
        " ".join([f"{name}: {reading.overview()}.", *reading.notes()])
        for name, reading in evidence.readings.items()
    ]
    return audit_result(parts, evidence.settings.false_alarm_rate, warnings, inputs, notes)


def _parts(evidence: Evidence) -> Iterator[Part]:
    settings, rate = evidence.settings, evidence.settings.false_alarm_rate
    for name, records in evidence.records.items():
        yield records_part(name, records, check_records(records, rate))
    for name, cells in evidence.limits.items():
        yield limits_part(name, compare_with_limits(cells.rows), cells.labels)
    for name, cells in evidence.totals.items():
        given, by = settings.totals[name], ["species"] if "species" in cells.labels else []
        checks = compare_totals(cells.rows, by, given.tolerance)
        part = totals_part(name, checks, by, cells.labels, given.tolerance)
        if given.series is not None and cells.series is not None:
            add_series(part, corrected_series(cells.series, given.series.months or ()))
        yield part
    for name, cells in evidence.samples.items():
        least = settings.samples[name]
        compared = compare_samples(cells.rows, rate, least.min_coverage, least.min_reported)
        yield samples_part(name, compared, cells.labels)
