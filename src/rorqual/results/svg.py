"""Figures as SVG that can stand inside a page, and be taken out of it."""

import io
import re
import textwrap
from collections.abc import Sequence
from html import escape

import matplotlib as mpl

from rorqual.results.blocks import Figure, Panels
from rorqual.results.drawing import draw
from rorqual.results.style import INK

# Width and height in inches. A wide figure is drawn again for phones, so that its text is legible.
WIDE = (8.0, 3.6)
NARROW = (3.7, 3.0)
PANEL = (3.0, 2.1)
_NO_METADATA = dict.fromkeys(("Creator", "Date", "Format", "Type"))
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f]")
_OPENING = re.compile(r'<svg viewBox="0 0 ([\d.]+) ([\d.]+)">')
_TITLE_LETTERS, _TITLE_LINE_POINTS = 40, 12


def inline_svg(figure: Figure | Panels, size: tuple[float, float], name: str, animals: str) -> str:
    """The `<svg>` element of a figure. `name` keeps its ids apart from those of others."""
    canvas = draw(figure, size, animals)
    text = io.StringIO()
    mpl.rcParams["svg.hashsalt"] = name
    canvas.savefig(text, format="svg", dpi=200, metadata=_NO_METADATA)
    svg = text.getvalue()
    svg = svg[svg.index("<svg") :]
    svg = re.sub(r"<style.*?</style>", "", svg, count=1, flags=re.DOTALL)
    svg = re.sub(r"<svg[^>]*?(viewBox=\"[^\"]*\")[^>]*>", r"<svg \1>", svg, count=1)
    svg = re.sub(r"<[^>]+>", _compact_tag, svg)
    return _CONTROL.sub(" ", re.sub(r">\s+<", "><", svg))


def _compact_tag(match: re.Match[str]) -> str:
    tag = re.sub(r'^<g id="[^"]*"', "<g", match[0])
    tag = re.sub(r"font-family: '[^']*';? ?", "", tag)
    if tag.startswith(("<path", "<use")):
        tag = re.sub(r"(\.\d\d)\d+", r"\1", tag).replace(" \n", " ")
    return tag


def svg_file(panels: Sequence[tuple[str, str]]) -> str:
    """A file of its own for inline drawings, each under its title, two to a row."""
    parts, width, top = [], 0.0, 0.0
    for first in range(0, len(panels), 2):
        row = [(textwrap.wrap(t, _TITLE_LETTERS), svg) for t, svg in panels[first : first + 2]]
        base = top + _TITLE_LINE_POINTS * max(len(title) for title, _ in row)
        left = 0.0
        for title, svg in row:
            opening = _OPENING.match(svg)
            assert opening is not None
            for line, words in enumerate(reversed(title)):
                place = f'x="{left + 4:g}" y="{base - 2 - _TITLE_LINE_POINTS * line:g}"'
                look = f'font-size="9.5" font-weight="bold" fill="{INK}"'
                parts.append(f"<text {place} {look}>{escape(_CONTROL.sub(' ', words))}</text>")
            inside = svg[opening.end() :].removesuffix("\n").removesuffix("</svg>")
            parts.append(f'<g transform="translate({left:g} {base:g})">{inside}</g>')
            left, top = left + float(opening[1]), max(top, base + float(opening[2]))
        width = max(width, left)
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
        f'width="{width:g}pt" height="{top:g}pt" viewBox="0 0 {width:g} {top:g}" '
        f'font-family="Arial, sans-serif" stroke-linejoin="round">{"".join(parts)}</svg>'
    )
