"""Drawing a figure with matplotlib: the same code for a report, a file and a user's own axes."""

import io
import math
import textwrap
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any, cast

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.backends.backend_svg import FigureCanvasSVG, RendererSVG
from matplotlib.figure import Figure as MatplotlibFigure
from matplotlib.font_manager import fontManager
from matplotlib.layout_engine import TightLayoutEngine
from matplotlib.rcsetup import cycler
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from rorqual.results.animals import WHALES, reworded
from rorqual.results.blocks import Figure, Panels
from rorqual.results.style import PALETTE, STYLE
from rorqual.results.ticks import plain_ticks

EXPORT_SIZE = (6.5, 3.6)  # the width of a page's text, in inches
EXPORT_DPI = 300
_PANEL_WIDTH, _PANEL_HEIGHT, _TITLE_HEIGHT, _ROW_LABELS_WIDTH = 2.9, 2.1, 0.35, 1.8
_SHARED_PANEL_WIDTH = 1.55
_PAD = 3.8  # points
_LEGEND_ROW_INCHES = 0.19
_LETTER_INCHES = 0.066
# For names in Chinese, Japanese or Korean, where no browser is at hand to supply a font.
_FURTHER_FONTS = (
    "Noto Sans CJK JP",
    "Yu Gothic",
    "Microsoft YaHei",
    "Malgun Gothic",
    "Hiragino Sans",
)
_style_lock = threading.RLock()  # matplotlib's settings are global


class Canvas(MatplotlibFigure):
    """A matplotlib figure that a notebook shows even if pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        return file_of(self, "png", dpi=110)


@contextmanager
def figure_style(**further: Any) -> Iterator[None]:
    """Our style, whatever the user's own matplotlib settings are."""
    defaults = {key: value for key, value in mpl.rcParamsDefault.items() if key != "backend"}
    style: Any = {**defaults, **STYLE, "axes.prop_cycle": cycler(color=PALETTE), **further}
    with _style_lock, mpl.rc_context(style), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        warnings.filterwarnings("ignore", "Tight layout not applied")
        yield


@cache
def _export_style() -> dict[str, Any]:
    installed = {font.name for font in fontManager.ttflist}
    fonts = [STYLE["font.family"], *(name for name in _FURTHER_FONTS if name in installed)]
    return {"font.family": fonts, "pdf.fonttype": 42, "svg.hashsalt": "rorqual"}


def figure_for_export(figure: Figure | Panels, animals: str = WHALES) -> Canvas:
    """The figure at the width of a page's text."""
    with figure_style(**_export_style()):
        canvas = draw(figure, EXPORT_SIZE, animals)
    canvas.set_dpi(100)
    return canvas


def file_of(canvas: Canvas, kind: str, dpi: int = EXPORT_DPI) -> bytes:
    buffer = io.BytesIO()
    undated: Any = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}.get(kind)
    with figure_style(**_export_style()):
        canvas.savefig(buffer, format=kind, dpi=dpi, metadata=undated)
    return buffer.getvalue()


def draw(figure: Figure | Panels, size: tuple[float, float], animals: str = WHALES) -> Canvas:
    """The matplotlib figure of a block, at a size in inches. Call it inside `figure_style`."""
    width, height = size
    if isinstance(figure, Figure):
        canvas = Canvas(figsize=(width, figure.height or height), dpi=72)
        FigureCanvasSVG(canvas)
        figure.draw(canvas.add_subplot())
    else:
        rows, columns = _grid(figure, width)
        tallest = max(panel.height or _PANEL_HEIGHT for panel in figure.figures)
        canvas = Canvas(figsize=(width, rows * (tallest + _TITLE_HEIGHT)), dpi=72)
        FigureCanvasSVG(canvas)
        places = range(1, len(figure.figures) + 1)
        _draw_panels(figure, [canvas.add_subplot(rows, columns, n) for n in places], columns, width)
    _finish(canvas.axes, animals)
    legend_share = _place_legend(canvas)
    # One pass of layout, and none left to run while saving: half the time of constrained layout.
    if len(canvas.axes) == 1 and isinstance(figure, Figure):
        _fit_lone_axes(canvas, 1 - legend_share)
    else:
        room = (0, 0, 1, 1 - legend_share)
        TightLayoutEngine(pad=0.4, w_pad=1.2, h_pad=1.2, rect=room).execute(canvas)
    return canvas


def _fit_lone_axes(canvas: Canvas, top: float) -> None:
    """As tight layout does, but measuring each label once, where that would do so five times."""
    (axes,) = canvas.axes
    inner, renderer = axes.bbox.frozen(), RendererSVG(1, 1, io.StringIO())
    boxes = [
        inner,
        *(axis.get_tightbbox(renderer, for_layout_only=True) for axis in (axes.xaxis, axes.yaxis)),
    ]
    further = [*axes.texts, *axes.child_axes, *filter(None, [axes.get_legend()])]
    boxes += [each.get_tightbbox(renderer) for each in further if each.get_in_layout()]
    outer = Bbox.union([box for box in boxes if box is not None])
    width, height = canvas.bbox.size
    left, bottom = (inner.x0 - outer.x0 + _PAD) / width, (inner.y0 - outer.y0 + _PAD) / height
    right = 1 - (outer.x1 - inner.x1 + _PAD) / width
    top -= (outer.y1 - inner.y1 + _PAD) / height
    if left < right and bottom < top:
        canvas.subplots_adjust(left, bottom, right, top)


def draw_on(figure: Figure | Panels, axes: Axes, animals: str = WHALES) -> MatplotlibFigure:
    """Draw on a user's axes, in the user's own style. Panels divide the axes' room among them."""
    canvas = cast(MatplotlibFigure, axes.get_figure(root=True))
    earlier = set(canvas.axes) - {axes}
    with _style_lock, mpl.rc_context({"text.parse_math": False}):
        if isinstance(figure, Figure):
            figure.draw(axes)
            drawn = [each for each in canvas.axes if each not in earlier]
        else:
            width = axes.get_position().width * canvas.get_figwidth()
            rows, columns = _grid(figure, width)
            cells = [divmod(place, columns) for place in range(len(figure.figures))]
            drawn = [
                axes.inset_axes((c / columns, 1 - (r + 0.85) / rows, 0.8 / columns, 0.7 / rows))
                for r, c in cells
            ]
            axes.set_axis_off()
            _draw_panels(figure, drawn, columns, width)
        _finish(drawn, animals)
        if (entries := _legend_entries(drawn)) and drawn[0].get_legend() is None:
            drawn[0].legend(entries.values(), entries, frameon=False, fontsize="small")
    return canvas


def _grid(panels: Panels, width: float) -> tuple[int, int]:
    count = len(panels.figures)
    room = (
        (width - _ROW_LABELS_WIDTH) / _SHARED_PANEL_WIDTH
        if panels.share_rows
        else width / _PANEL_WIDTH
    )
    rows = math.ceil(count / max(int(room), 1))
    return rows, math.ceil(count / rows)


def _draw_panels(panels: Panels, grid: Sequence[Axes], columns: int, width: float) -> None:
    room = (width - (_ROW_LABELS_WIDTH if panels.share_rows else 0.7 * columns)) / columns
    letters = max(int(room / (1.15 * _LETTER_INCHES)), 12)
    for place, (panel, axes) in enumerate(zip(panels.figures, grid, strict=True)):
        panel.draw(axes)
        axes.set_title(textwrap.fill(panel.caption, letters, max_lines=3), loc="left")
        if panels.share_rows and place % columns:
            axes.tick_params(axis="y", labelleft=False)
            axes.set_ylabel("")


def _finish(drawn: Sequence[Axes], animals: str) -> None:
    for axes in drawn:
        plain_ticks(axes.xaxis)
        plain_ticks(axes.yaxis)
        if animals != WHALES:
            for text in axes.findobj(Text):
                text.set_text(reworded(text.get_text(), animals))
            for handle in axes.get_legend_handles_labels()[0]:
                handle.set_label(reworded(str(handle.get_label()), animals))


def _legend_entries(drawn: Sequence[Axes]) -> dict[str, Any]:
    entries: dict[str, Any] = {}
    for axes in drawn:
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True):
            entries.setdefault(label, handle)
    return entries


def _place_legend(canvas: Canvas) -> float:
    """Make the figure taller and put the legend on top. Return its share of the height."""
    entries = _legend_entries(canvas.axes)
    if not entries or canvas.axes[0].get_legend() is not None or canvas.legends:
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
