"""A report in JSON's types, so that it can be written again from a saved result."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from rorqual.results.blocks import Block, Plot, Report, Section, Table
from rorqual.results.encoding import frame_from_record, frame_to_record, plain


def report_to_record(report: Report) -> dict[str, Any]:
    sections = [
        {"title": section.title, "blocks": list(filter(None, map(_record, section.blocks)))}
        for section in report.sections
    ]
    terminal = None if report.terminal is None else list(map(_record, report.terminal))
    built = {"sections": sections, "terminal": terminal}
    return {f.name: built.get(f.name) or plain(getattr(report, f.name)) for f in fields(report)}


def report_from_record(record: Mapping[str, Any]) -> Report:
    known: dict[str, Any] = {f.name: record[f.name] for f in fields(Report) if f.name in record}
    known["sections"] = [
        Section(section["title"], list(map(_block, section["blocks"])))
        for section in record["sections"]
    ]
    if record["terminal"] is not None:
        known["terminal"] = list(map(_block, record["terminal"]))
    return Report(**known)


def _record(block: Block) -> Any:
    match block:
        case Plot():
            return {"plot": block.name}
        case Table():
            look = {f.name: getattr(block, f.name) for f in fields(block) if f.name != "frame"}
            return {"table": frame_to_record(block.frame), **look}
        case str():
            return block
    return None


def _block(record: Any) -> Block:
    if isinstance(record, str):
        return record
    if "plot" in record:
        return Plot(record["plot"])
    look = {f.name: record[f.name] for f in fields(Table) if f.name in record}
    return Table(frame_from_record(record["table"]), **look)
