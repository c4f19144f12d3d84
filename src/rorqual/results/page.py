"""The report: one HTML file that needs no network and no script."""

import base64
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import count
from typing import Any
from urllib.parse import quote

from jinja2 import Environment, PackageLoader, StrictUndefined, Template
from markupsafe import Markup

from rorqual.results.animals import animals_of, reworded
from rorqual.results.blocks import Block, Figure, Panels, Plot, Section, Table
from rorqual.results.contents import Contents
from rorqual.results.drawing import figure_style
from rorqual.results.encoding import to_csv
from rorqual.results.estimates import estimates_of, estimates_table
from rorqual.results.figures import NOT_STORED, figure_names, lost_figures, make_figure
from rorqual.results.setting_text import setting_lines, settings_file
from rorqual.results.svg import NARROW, PANEL, WIDE, inline_svg, svg_file
from rorqual.results.terminal import main_tables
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
def _template(name: str) -> Template:
    environment = Environment(
        loader=PackageLoader("rorqual.results"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template(name)


def warm_up() -> None:
    """Compile the templates and load the fonts, which a first report would otherwise wait for."""
    for name in ("report.html", "blocks.html"):
        _template(name)
    with figure_style():
        inline_svg(Figure(lambda axes: axes.plot([0, 1], label="A line")), WIDE, "", "whales")


def render_page(result: Contents) -> str:
    """The report of a result, with its figures drawn."""
    summary, report = result.summary, result._report
    kind = report.kind or _KINDS.get(summary["analysis"], summary["analysis"])
    kind = reworded(kind, animals_of(summary))
    layout = Layout(result)
    sections = [
        {"title": section.title, "blocks": [layout.block(block) for block in section.blocks]}
        for section in _sections(result)
        if section.blocks
    ]
    provenance = result.provenance
    files = [provenance.get("settings_file"), *provenance.get("input_files", {}).values()]
    settings = provenance.get("settings", {})
    return _template("report.html").render(
        kind=kind,
        title=summary["name"] or kind,
        scenario=summary["scenario"],
        report=report,
        warnings=result.warnings,
        sections=sections,
        links={name: f"./{quote(name)}/report.html" for name in result.scenarios},
        methods=[paragraph for paragraph in report.methods.split("\n\n") if paragraph.strip()],
        command=provenance.get("command"),
        settings=list(setting_lines(settings)),
        settings_file=_address(
            "application/toml", settings_file(settings).encode("utf-8", "replace")
        ),
        options=list(setting_lines(provenance.get("options", {}))),
        files=[(_file_name(file["path"]), file["sha256"] or "") for file in files if file],
        versions=provenance.get("versions", {"rorqual": VERSION}),
        created=provenance.get("created", "")[:10],
    )


def render_cell(result: Contents) -> str:
    """What a notebook shows: the warnings, the headline, the main table and the first figure."""
    layout, names = Layout(result), figure_names(result)
    return _template("cell.html").render(
        title=result.summary["name"],
        headline=result._report.headline,
        warnings=result.warnings,
        tables=[layout.block(table) for table in main_tables(result)],
        figure=layout.block(Plot(names[0])) if names else None,
    )


def _file_name(path: str) -> str:
    """The name alone: a report is handed on, and need not show the author's folders."""
    return path.replace("\\", "/").rpartition("/")[2]


def _sections(result: Contents) -> Iterator[Section]:
    yield from result._report.sections
    if result._is_bare:
        lost = ", ".join(lost_figures(result))
        note = f"Not drawn: {lost}, since {NOT_STORED} them." if lost else ""
        yield Section("Figures", [*map(Plot, figure_names(result)), *[note] * bool(lost)])
        yield Section("Tables", [Table(t, name, folded=True) for name, t in result.tables.items()])
    if result._report.lists_estimates and estimates_of(result.summary):
        table = estimates_table(result.summary, result._report.labels)
        caption = (
            "Every quantity in the summary, with its name in the files. Rates and shares are "
            "fractions."
        )
        folded = len(table.frame) > _LONG_TABLE_ROWS
        yield Section("All estimates", [replace(table, caption=caption, folded=folded)])
    inputs = [Table(frame, name, folded=True, exact=True) for name, frame in result.inputs.items()]
    yield Section("Inputs as read", inputs)


class Layout:
    """Turns blocks into what the templates show, numbering figures and tables as it goes."""

    def __init__(self, result: Contents) -> None:
        self._result, self._animals = result, animals_of(result.summary)
        self._figures, self._tables, self._drawings = count(1), count(1), count(1)

    def block(self, block: Block) -> dict[str, Any]:
        match block:
            case Table():
                return self._table(block)
            case Plot():
                return self._figure(make_figure(self._result, block.name), block.name)
            case Figure() | Panels():
                return self._figure(block, "figure")
        return {"kind": "paragraph", "text": block}

    def _figure(self, figure: Figure | Panels, name: str) -> dict[str, Any]:
        shown: dict[str, Any]
        with figure_style():
            if isinstance(figure, Figure) or figure.share_rows:
                panels = [("", self._svg(figure, WIDE))]
                shown = {
                    "kind": "figure",
                    "wide": panels[0][1],
                    "narrow": self._svg(figure, NARROW),
                }
            else:
                panels = [(self._said(p.caption), self._svg(p, PANEL)) for p in figure.figures]
                shown = {"kind": "panels", "panels": panels}
        file = svg_file([(title, str(svg)) for title, svg in panels]).encode("utf-8", "replace")
        return shown | {
            "name": name,
            "caption": self._said(figure.caption),
            "number": next(self._figures),
            "download": _address("image/svg+xml", file),
        }

    def _said(self, text: str) -> str:
        return reworded(text, self._animals, [self._result.summary["name"]])

    def _svg(self, figure: Figure | Panels, size: tuple[float, float]) -> Markup:
        # matplotlib escapes the text that it writes into SVG.
        return Markup(inline_svg(figure, size, f"drawing-{next(self._drawings)}", self._animals))

    def _table(self, table: Table) -> dict[str, Any]:
        headings, numeric, rows = table.text(MOST_ROWS)
        number = None if table.folded or not table.caption else next(self._tables)
        return {
            "kind": "table",
            "number": number,
            "caption": table.caption,
            "folded": table.folded,
            "headings": headings,
            "numeric": numeric,
            "rows": rows,
            "length": len(table.frame),
            "name": f"table-{number}"
            if number
            else re.sub(r"\W+", "-", table.caption)[:40].strip("-") or "table",
            "download": _address("text/csv", to_csv(table.frame)),
        }


def _address(kind: str, data: bytes) -> str:
    """A file held in its own link, so that it downloads with no network and no script."""
    return f"data:{kind};base64,{base64.b64encode(data).decode()}"
