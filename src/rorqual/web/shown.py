"""A result as the page shows it. The words, tables and figures are the report's own."""

import json
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Any, NamedTuple

from markupsafe import Markup

from rorqual.doubts import Doubt, Remedy
from rorqual.results.animals import WHALES, animals_of, reworded
from rorqual.results.blocks import Figure, Panels, Table
from rorqual.results.drawing import figure_style
from rorqual.results.figures import make_figure
from rorqual.results.page import Layout
from rorqual.results.result import Result
from rorqual.results.svg import inline_svg
from rorqual.spelling import Key
from rorqual.web.words import WORDS

SIZE, LOW_SIZE = (8.4, 2.75), (8.4, 2.2)  # inches: an answer and its figure fit a small laptop
# How a message tells a terminal's user to do what the buttons do.
_ADVICE = re.compile(
    r' Try the scenario ".*| If all is right as read, put .*|,? as in [\w.]+ = .*?(?=\.( [A-Z]|$))'
)
_drawings = count(1)


class Button(NamedTuple):
    label: str
    explanation: str
    remedy: str  # as JSON


class Notice(NamedTuple):
    text: str
    buttons: Sequence[Button] = ()


class Drawn(NamedTuple):
    svg: Markup
    caption: str


class Highlight(NamedTuple):
    value: str
    plain: str
    term: str


@dataclass(frozen=True)
class Shown:
    headline: str
    highlights: list[Highlight]
    warnings: list[Notice]
    figures: list[Drawn]
    tables: list[dict[str, Any]]
    more: dict[str, Any] = field(default_factory=dict)


def shown(
    result: Result,
    figures: Iterable[Drawn] = (),
    tables: Iterable[Table] = (),
    *,
    can_apply: Callable[[Remedy], bool] = lambda remedy: True,
    **more: Any,
) -> Shown:
    report, layout = result._report, Layout(result)
    return Shown(
        report.headline,
        [_highlight(label, value) for label, value in report.highlights.items()],
        [notice(warning, can_apply) for warning in result.warnings],
        list(figures),
        [layout.block(table) for table in tables],
        more,
    )


def drawn(result: Result, name: str | None, size: tuple[float, float] = SIZE) -> Drawn:
    return drawing(make_figure(result, name), size, animals_of(result.summary))


def drawing(figure: Figure | Panels, size: tuple[float, float], animals: str = WHALES) -> Drawn:
    with figure_style():
        svg = inline_svg(figure, size, f"page-{next(_drawings)}", animals)
    # matplotlib escapes the text that it writes into SVG.
    return Drawn(Markup(svg), reworded(figure.caption, animals))


def notice(text: str, can_apply: Callable[[Remedy], bool] = lambda remedy: True) -> Notice:
    """A warning or a refusal, with a button for each remedy that is an edit of the file."""
    remedies = text.remedies if isinstance(text, Doubt) else ()
    buttons = [_button(remedy) for remedy in remedies if _is_edit(remedy) and can_apply(remedy)]
    return Notice(_ADVICE.sub("", text) if buttons else str(text), buttons)


def _is_edit(remedy: Remedy) -> bool:
    is_whole = all(isinstance(each, Key) and each.value is not None for each in remedy.settings)
    return is_whole and bool(remedy.settings or remedy.drop)


def _button(remedy: Remedy) -> Button:
    label, explanation = WORDS["remedies"].get(remedy.label, (remedy.label, ""))
    return Button(label, explanation, json.dumps(remedy.record()))


def _highlight(label: str, value: str) -> Highlight:
    for opening, plain in WORDS["glosses"].items():
        if label.startswith(opening):
            return Highlight(value, plain, label)
    return Highlight(value, label, "")
