"""Screens as HTML, from the page's templates and the report's."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined
from starlette.responses import Response

from rorqual.errors import as_doubt
from rorqual.size_limits import MAX_FILE_BYTES
from rorqual.tables.source import TABLE_ENDINGS
from rorqual.version import VERSION
from rorqual.web.fields import Range, Scale
from rorqual.web.guards import too_large
from rorqual.web.questions import as_written
from rorqual.web.screens.screen import STEPS
from rorqual.web.shown import notice
from rorqual.web.state.toml_edits import value_at
from rorqual.web.words import WORDS, say


@cache
def environment() -> Environment:
    found = Environment(
        loader=ChoiceLoader([PackageLoader("rorqual.web"), PackageLoader("rorqual.results")]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    found.globals.update(
        w=WORDS,
        say=say,
        steps=STEPS,
        notice=notice,
        as_doubt=as_doubt,
        value_at=value_at,
        as_written=as_written,
        sketch=sketch,
        release=VERSION,
        most_bytes=MAX_FILE_BYTES,
        too_large=too_large,
        table_endings=",".join(TABLE_ENDINGS),
    )
    return found


def html(template: str, status: int = 200, **context: Any) -> Response:
    text = environment().get_template(f"{template}.html").render(context)
    return Response(text.encode(errors="replace"), status, media_type="text/html")


def sketch(
    field: Range, scale: Scale, posteriors: Mapping[str, Sequence[tuple[float, float]]]
) -> str:
    """The outline of a posterior along a slider, as SVG points in a box 100 by 10."""
    curve = [
        (scale.share(field.unit.shown(value)), density * (1 if scale.step else value))
        for value, density in posteriors.get(field.quantity, ())
    ]
    curve = [(x, y) for x, y in curve if 0 <= x <= 1]
    top = max((y for _, y in curve), default=0)
    if not top > 0:
        return ""
    closed = [(curve[0][0], 0), *curve, (curve[-1][0], 0)]
    return " ".join(f"{100 * x:.1f},{10 - 10 * y / top:.2f}" for x, y in closed)
