"""A result in a few lines, for the terminal and for `repr`."""

import io
import re
from collections.abc import Iterator, Sequence

from rich import box
from rich.console import Console, RenderableType
from rich.table import Table as Grid
from rich.text import Text

from rorqual.results.blocks import Table
from rorqual.results.contents import Contents
from rorqual.results.estimates import estimates_of, estimates_table

MOST_ROWS = 60
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def text(words: str, style: str = "") -> Text:
    """Text in which neither markup nor terminal escapes have any effect."""
    return Text(_CONTROL.sub(" ", words), style=style)


def renderables(result: Contents) -> Iterator[RenderableType]:
    """The title, the headline and the main tables."""
    summary, report = result.summary, result._report
    scenario = summary["scenario"]
    title = summary["name"] or summary["analysis"]
    yield text(title if scenario in {"reference", None} else f"{title} ({scenario})", "bold")
    if report.headline:
        yield text(report.headline)
    for table in main_tables(result):
        yield ""
        yield from table_renderables(table)


def main_tables(result: Contents) -> Sequence[Table]:
    summary, report = result.summary, result._report
    if report.terminal is not None:
        return report.terminal
    return [estimates_table(summary, report.labels, brief=True)] if estimates_of(summary) else []


def table_renderables(table: Table) -> Iterator[RenderableType]:
    """A table under its caption. Cells fold rather than lose digits."""
    headings, numeric, rows = table.text(MOST_ROWS)
    grid = Grid(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for place, heading in enumerate(headings):
        longest_word = max((len(w) for row in rows for w in row[place].split()), default=0)
        grid.add_column(
            text(heading),
            justify="right" if numeric[place] else "left",
            overflow="fold",
            min_width=longest_word if numeric[place] else None,
        )
    for row in rows:
        grid.add_row(*map(text, row))
    if table.caption:
        yield text(table.caption)
    yield grid
    if len(table.frame) > MOST_ROWS:
        yield text(f"… and {len(table.frame) - MOST_ROWS:,} more rows in the saved results.", "dim")


def as_text(result: Contents) -> str:
    """What the terminal would show, with the warnings and a list of what else there is."""
    buffer = io.StringIO()
    console = Console(file=buffer, width=100, color_system=None, force_jupyter=False)
    for part in renderables(result):
        console.print(part)
    for warning in result.warnings:
        console.print(text(f"Warning: {warning}"))
    for kind in ("tables", "arrays", "scenarios"):
        if names := list(getattr(result, kind)):
            console.print(text(f".{kind}: {', '.join(names)}"))
    return "\n".join(line.rstrip() for line in buffer.getvalue().splitlines())
