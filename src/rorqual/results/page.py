"""The report: one HTML file that needs no network and no script."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import count
from typing import Any
from urllib.parse import quote

from jinja2 import Environment, PackageLoader, StrictUndefined, Template
from markupsafe import Markup

from rorqual.results.blocks import Block, Figure, Panels, Section, Table
from rorqual.results.contents import Contents
from rorqual.results.estimates import estimates_of, estimates_table
from rorqual.results.setting_text import setting_lines
from rorqual.results.svg import NARROW, PANEL, WIDE, figure_style, inline_svg
from rorqual.version import VERSION

MOST_ROWS = 1000
_LONG_TABLE_ROWS = 40
_KINDS = {
    "assess": "Bayesian stock assessment",
    "fit": "Maximum-likelihood fit",
    "hit": "Trajectories that hit an abundance",
    "yield": "Yield curves",
    "yield_curve": "Yield curves",
    "project": "Projection",
    "simulate": "Simulation test",
    "limit": "Catch limit",
    "allocate": "Allocation of need among species",
    "trial": "Closed-loop trial",
    "vpa": "Catch-at-age analysis",
    "msyr": "MSYR from recruitment",
    "prewhaling": "Size before whaling",
    "selectivity": "Selective harvest",
    "audit": "Checks on catch records",
    "trend": "Survey trend",
    "power": "Power to detect a trend",
    "index": "Abundance index",
}


@cache
def _template() -> Template:
    environment = Environment(
        loader=PackageLoader("rorqual.results"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("report.html")


def render_page(result: Contents) -> str:
    """The report of a result, with its figures drawn."""
    summary, report = result.summary, result._report
    kind = report.kind or _KINDS.get(summary["analysis"], summary["analysis"])
    layout = _Layout()
    with figure_style():
        sections = [
            {"title": section.title, "blocks": [layout.block(block) for block in section.blocks]}
            for section in _sections(result)
            if section.blocks
        ]
    provenance = result.provenance
    files = [provenance.get("settings_file"), *provenance.get("input_files", {}).values()]
    return _template().render(
        kind=kind,
        title=summary["name"] or kind,
        scenario=summary["scenario"],
        report=report,
        warnings=result.warnings,
        sections=sections,
        links={name: f"./{quote(name)}/report.html" for name in result.scenarios},
        methods=[paragraph for paragraph in report.methods.split("\n\n") if paragraph.strip()],
        settings=list(setting_lines(provenance.get("settings", {}))),
        options=list(setting_lines(provenance.get("options", {}))),
        files=[(_file_name(file["path"]), file["sha256"] or "") for file in files if file],
        versions=provenance.get("versions", {"rorqual": VERSION}),
        created=provenance.get("created", "")[:10],
    )


def _file_name(path: str) -> str:
    """The name alone: a report is handed on, and need not show the author's folders."""
    return path.replace("\\", "/").rpartition("/")[2]


def _sections(result: Contents) -> Iterator[Section]:
    yield from result._report.sections
    if result._report.lists_estimates and estimates_of(result.summary):
        table = estimates_table(result.summary, result._report.labels)
        caption = "Every quantity in the summary. Rates and depletions are fractions."
        folded = len(table.frame) > _LONG_TABLE_ROWS
        yield Section("All estimates", [replace(table, caption=caption, folded=folded)])
    inputs = [Table(frame, name, folded=True, exact=True) for name, frame in result.inputs.items()]
    yield Section("Inputs as read", inputs)


class _Layout:
    """Turns blocks into what the template shows, numbering figures and tables as it goes."""

    def __init__(self) -> None:
        self._figures, self._tables, self._drawings = count(1), count(1), count(1)

    def block(self, block: Block) -> dict[str, Any]:
        match block:
            case Table():
                return self._table(block)
            case Figure():
                drawn = {"wide": self._svg(block, WIDE), "narrow": self._svg(block, NARROW)}
                return {"kind": "figure", **drawn, **self._caption(block.caption)}
            case Panels():
                panels = [(panel.caption, self._svg(panel, PANEL)) for panel in block.figures]
                return {"kind": "panels", "panels": panels, **self._caption(block.caption)}
        return {"kind": "paragraph", "text": block}

    def _caption(self, caption: str) -> dict[str, Any]:
        return {"caption": caption, "number": next(self._figures)}

    def _svg(self, figure: Figure, size: tuple[float, float]) -> Markup:
        # matplotlib escapes the text that it writes into SVG.
        return Markup(inline_svg(figure, size, f"drawing-{next(self._drawings)}"))

    def _table(self, table: Table) -> dict[str, Any]:
        headings, numeric, rows = table.text(MOST_ROWS)
        return {
            "kind": "table",
            "number": None if table.folded or not table.caption else next(self._tables),
            "caption": table.caption,
            "folded": table.folded,
            "headings": headings,
            "numeric": numeric,
            "rows": rows,
            "length": len(table.frame),
        }
