"""Checks on catch records."""

from collections.abc import Iterator

from rorqual.analyses.audit.inputs.evidence import Evidence, read_evidence
from rorqual.analyses.audit.method.records import check_records
from rorqual.analyses.audit.method.rules import compare_with_limits
from rorqual.analyses.audit.method.samples import compare_samples
from rorqual.analyses.audit.method.totals import compare_totals, corrected_series
from rorqual.analyses.audit.report.part import Part
from rorqual.analyses.audit.report.records import records_part
from rorqual.analyses.audit.report.result import audit_result
from rorqual.analyses.audit.report.samples import samples_part
from rorqual.analyses.audit.report.totals import add_series, limits_part, totals_part
from rorqual.analyses.running import run_scenarios
from rorqual.errors import InputError
from rorqual.results.result import Result
from rorqual.runtime.progress import progress
from rorqual.settings.reading import SettingsSource


def audit(
    settings: SettingsSource, *, scenario: str | None = None, all_scenarios: bool = False
) -> Result:
    """Check catch records against the rules in force and against independent sources.

    A flag shows an inconsistency, never its cause or anyone's intent. No input is changed.

    Parameters
    ----------
    settings
        The TOML file of settings. In Python, also a dict of the same shape, in which a data frame
        may stand for a file.
    scenario
        Run this scenario of the file, not the reference.
    all_scenarios
        Run every scenario, and compare them.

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
                    f"{part.name}: these records allow no check.{reasons} Add a "
                    "rule, a true sex, or sexes from more than one year or place.",
                    place=evidence.where,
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
