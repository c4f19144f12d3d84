"""Drawing figures as SVG that can stand inside a page."""

import io
import math
import re
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure as Canvas
from matplotlib.layout_engine import TightLayoutEngine
from matplotlib.rcsetup import cycler

from rorqual.results.blocks import Figure
from rorqual.results.style import PALETTE, STYLE

# Width and height in inches. A wide figure is drawn again for phones, so that its text is legible.
WIDE = (8.0, 3.6)
NARROW = (3.7, 3.0)
PANEL = (3.0, 2.1)
_LEGEND_ROW_INCHES = 0.19
_LETTER_INCHES = 0.066
_NO_METADATA = dict.fromkeys(("Creator", "Date", "Format", "Type"))
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f]")


@contextmanager
def figure_style() -> Iterator[None]:
    """Our style, whatever the user's own matplotlib settings are."""
    defaults = {key: value for key, value in mpl.rcParamsDefault.items() if key != "backend"}
    style: Any = {**defaults, **STYLE, "axes.prop_cycle": cycler(color=PALETTE)}
    with mpl.rc_context(style), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser supplies the font
        warnings.filterwarnings("ignore", "Tight layout not applied")
        yield


def draw(figure: Figure, size: tuple[float, float]) -> Canvas:
    """The matplotlib figure of a block, at a size in inches. Call it inside `figure_style`."""
    width, height = size
    canvas = Canvas(figsize=(width, figure.height or height), dpi=72)
    FigureCanvasSVG(canvas)
    axes = canvas.add_subplot()
    figure.draw(axes)
    for each in canvas.axes:
        _plain_ticks(each.xaxis)
        _plain_ticks(each.yaxis)
    legend_share = _place_legend(canvas, axes)
    # One pass of layout, and none left to run while saving: half the time of constrained layout.
    TightLayoutEngine(pad=0.4, rect=(0, 0, 1, 1 - legend_share)).execute(canvas)
    return canvas


def inline_svg(figure: Figure, size: tuple[float, float], name: str) -> str:
    """The `<svg>` element of a figure. `name` keeps its ids apart from those of others."""
    canvas = draw(figure, size)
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


class _PlainFormatter(ticker.Formatter):
    """Ticks without offsets or powers of ten, and with thousands separated unless in years."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.format_ticks([x])[0]

    def format_ticks(self, values: Sequence[float]) -> list[str]:
        largest = max(map(abs, values), default=0)
        if largest >= 1e10 or 0 < largest < 1e-6:
            return [f"{value:.3g}" for value in values]
        decimals = next(
            (d for d in range(12) if all(abs(round(v, d) - v) <= 1e-9 * largest for v in values)),
            12,
        )
        comma = "," if largest >= 10_000 else ""
        return [f"{value:z{comma}.{decimals}f}".replace("-", "−") for value in values]


def _plain_ticks(axis: Axis) -> None:
    formatter = axis.get_major_formatter()
    if isinstance(formatter, ticker.LogFormatter):  # its labels are mathtext, which is off
        low, high = sorted(axis.get_view_interval())
        if axis.get_scale() == "log" and high < 100 * low:
            few = ticker.LogLocator(subs=(1, 2, 5)) if high > 5 * low else ticker.MaxNLocator(4)
            axis.set_major_locator(few)
        axis.set_major_formatter(ticker.FuncFormatter(lambda value, _: f"{value:,.10g}"))
        axis.set_minor_locator(ticker.NullLocator())
    elif type(formatter) is ticker.ScalarFormatter:
        axis.set_major_formatter(_PlainFormatter())
        if type(axis.get_major_locator()) is ticker.AutoLocator:
            whole = axis.get_label_text().lower().startswith(("year", "age"))
            axis.set_major_locator(ticker.MaxNLocator("auto", steps=[1, 2, 5, 10], integer=whole))
            # Fixing the ticks in view spares matplotlib from making and measuring others.
            low, high = sorted(axis.get_view_interval())
            slack = 1e-9 * (high - low)
            in_view = [x for x in axis.get_majorticklocs() if low - slack <= x <= high + slack]
            axis.set_major_locator(ticker.FixedLocator(in_view))


def _place_legend(canvas: Canvas, axes: Axes) -> float:
    """Make the figure taller and put the legend on top. Return its share of the height."""
    entries: dict[str, Any] = {}
    for each in canvas.axes:
        for handle, label in zip(*each.get_legend_handles_labels(), strict=True):
            entries.setdefault(label, handle)
    if not entries or axes.get_legend() is not None or canvas.legends:
        return 0.0
    width, height = canvas.get_size_inches()
    labels = [
        textwrap.fill(label, int(width / _LETTER_INCHES) - 6, max_lines=3) for label in entries
    ]
    inches = [0.42 + _LETTER_INCHES * len(label) for label in labels]
    columns = len(labels) if sum(inches) < width else max(int(width / max(inches)), 1)
    lines = sum(label.count("\n") + 1 for label in labels)
    taller = 0.08 + _LEGEND_ROW_INCHES * math.ceil(lines / columns)
    canvas.set_size_inches(width, height + taller)
    canvas.legend(entries.values(), labels, loc="upper left", ncols=columns, borderaxespad=0)
    return float(taller / (height + taller))
