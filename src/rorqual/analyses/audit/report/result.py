"""The parts of an audit, gathered into one result."""

from collections.abc import Sequence
from dataclasses import asdict

import pandas as pd

from rorqual.analyses.audit.report import wording
from rorqual.analyses.audit.report.part import Part, rows_of
from rorqual.results.blocks import Report, Section, Table
from rorqual.results.result import Result


def audit_result(
    parts: Sequence[Part],
    rate: float,
    warnings: Sequence[str],
    inputs: dict[str, pd.DataFrame],
    notes: Sequence[str],
) -> Result:
    findings = pd.DataFrame(
        [{"table": part.name, **asdict(found)} for part in parts for found in part.findings],
        columns=["table", "check", "flagged", "text"],
    ).astype({"flagged": bool})
    tables = {f"{part.name}-{key}": table for part in parts for key, table in part.tables.items()}
    counts = {"flags": int(findings["flagged"].sum()), "checks": len(findings)}
    summary = {
        "estimates": {name: {"estimate": count} for name, count in counts.items()},
        "false_alarm_rate": rate,
        "notes": notes,
        "findings": rows_of(findings),
        "tables": {name: rows_of(table) for name, table in tables.items()},
    }
    cautions = [f"{part.name}: {caution}." for part in parts for caution in part.cautions]
    return Result(
        "audit",
        summary,
        warnings=[*warnings, *cautions],
        tables={"findings": findings, **tables},
        inputs=inputs,
        report=_report(parts, findings, rate, notes),
    )


def _report(
    parts: Sequence[Part], findings: pd.DataFrame, rate: float, notes: Sequence[str]
) -> Report:
    flags = int(findings["flagged"].sum())
    shown = pd.DataFrame(
        {
            "Check": findings["table"] + ": " + findings["check"].str.replace("_", " "),
            "Finding": findings["text"],
        }
    )
    flagged = [Table(shown[findings["flagged"]], "Flagged")] if flags else []
    passed = [Table(shown[~findings["flagged"]], "Not flagged")] if flags < len(findings) else []
    caveat = wording.INTENT if flags else "That does not show the records to be true."
    return Report(
        headline=f"{flags or 'None'} of {len(findings)} checks raised a flag. {caveat}",
        sections=[
            Section("Findings", [*flagged, *passed]),
            *(Section(f"{part.title}: {part.name}", part.blocks) for part in parts),
            Section("How the tables were read", notes),
        ],
        methods=wording.methods(rate),
        references=wording.REFERENCES,
        labels={"flags": "Number of flags", "checks": "Number of checks"},
        terminal=flagged or passed,
        compared=["flags", "checks"],
        lists_estimates=False,
    )
