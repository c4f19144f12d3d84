"""Every table of an audit file, read and checked."""

from dataclasses import dataclass

from rorqual.analyses.audit.inputs.cells import Cells, read_limits, read_samples, read_totals
from rorqual.analyses.audit.inputs.records import Fault, read_records
from rorqual.analyses.audit.inputs.settings import AuditSettings
from rorqual.analyses.audit.method.records import Records
from rorqual.settings.reading import Scenario
from rorqual.settings.schema import dotted
from rorqual.tables.reading import Reading


@dataclass(frozen=True)
class Evidence:
    """The tables by kind and name. `readings` are keyed as in the file: "totals.NAME"."""

    where: str
    settings: AuditSettings
    records: dict[str, Records]
    limits: dict[str, Cells]
    totals: dict[str, Cells]
    samples: dict[str, Cells]
    readings: dict[str, Reading]


def read_evidence(scenario: Scenario) -> Evidence:
    def below(*table: str) -> Fault:
        return lambda key, message: scenario.error(dotted((*table, *key)), message)

    settings = scenario.parse(AuditSettings)
    records, readings = {}, {}
    for name, source in settings.records.items():
        records[name], readings[f"records.{name}"] = read_records(
            source, name, below("records", name)
        )
    cells = {
        "limits": {name: read_limits(source, name) for name, source in settings.limits.items()},
        "totals": {
            name: read_totals(source, name, below("totals", name))
            for name, source in settings.totals.items()
        },
        "samples": {name: read_samples(source, name) for name, source in settings.samples.items()},
    }
    for kind, tables in cells.items():
        readings |= {f"{kind}.{name}": table.reading for name, table in tables.items()}
    return Evidence(scenario.where, settings, records, readings=readings, **cells)
