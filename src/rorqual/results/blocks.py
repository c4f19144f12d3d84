"""What a report is made of. All text is plain text: nothing in it is read as markup."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeAlias

import pandas as pd

from rorqual.results.numbers import cell

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False)
class Table:
    """A data frame with its columns as headings. An index that is not row numbers is shown too.

    Numbers go through `numbers.number`; give strings to write them some other way.
    """

    frame: pd.DataFrame
    caption: str = ""
    folded: bool = False
    """Closed on the screen until the reader opens it."""
    exact: bool = False
    """Numbers keep their digits, as inputs should."""

    def text(self, most_rows: int | None = None) -> tuple[list[str], list[bool], list[list[str]]]:
        """The headings, whether each column holds numbers, and the rows."""
        frame = flat(self.frame).iloc[:most_rows]
        headings = list(frame.columns)
        columns = [
            [cell(value, heading, exact=self.exact) for value in frame.iloc[:, place].tolist()]
            for place, heading in enumerate(headings)
        ]
        numeric = [all(map(_looks_numeric, column)) for column in columns]
        return headings, numeric, [list(row) for row in zip(*columns, strict=True)]


def _looks_numeric(text: str) -> bool:
    return text.removeprefix("under ").removeprefix("over ").lstrip("<>+-−(")[:1] in "0123456789–∞"


def flat(frame: pd.DataFrame) -> pd.DataFrame:
    """A frame with text for headings, and with any index that means something as columns."""
    index = frame.index
    named = any(name is not None for name in index.names)
    repeated = all(name in frame.columns for name in index.names)
    meaningful = not repeated if named else not pd.api.types.is_integer_dtype(index)
    if meaningful and not named and index.nlevels == 1:
        frame = frame.rename_axis("")
    frame = frame.reset_index(drop=not meaningful or (frame.empty and not named))
    headings = [
        " ".join(map(str, name)).strip() if isinstance(name, tuple) else str(name)
        for name in frame.columns
    ]
    return frame.set_axis(headings, axis="columns")


@dataclass(frozen=True)
class Figure:
    """A plot, drawn on the axes given to `draw` only when it is asked for.

    Artists with a `label` get a legend above the axes. Use no title and no mathtext.
    """

    draw: Callable[["Axes"], object]
    caption: str = ""
    height: float | None = None
    """In inches, when the usual height will not do: for a long list of names, say."""


@dataclass(frozen=True)
class Panels:
    """Small multiples that reflow to the page. Each figure's caption is its panel's title."""

    figures: Sequence[Figure]
    caption: str = ""
    share_rows: bool = False
    """All have the same vertical axis, which is then labelled once a row."""


@dataclass(frozen=True)
class Plot:
    """The place of one of the result's figures, by its name: see figures.py."""

    name: str


Block: TypeAlias = str | Table | Plot | Figure | Panels


@dataclass(frozen=True)
class Section:
    """A heading over paragraphs (strings), tables and figures."""

    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Report:
    """An analysis's own part of the report.

    Its warnings, the table of all its estimates, its inputs and its provenance are added.
    """

    headline: str
    """The answer in plain words. The terminal shows it too."""
    sections: Sequence[Section] = ()
    methods: str = ""
    """A paragraph that a user can paste into a paper. Blank lines separate several."""
    references: Sequence[str] = ()
    labels: Mapping[str, str] = field(default_factory=dict)
    """What each quantity of the summary is, in words."""
    highlights: Mapping[str, str] = field(default_factory=dict)
    """Up to four key figures, by label, shown large under the headline."""
    terminal: Sequence[Table] | None = None
    """What the terminal shows under the headline. By default, the table of estimates."""
    compared: Sequence[str] = ()
    """The quantities that a comparison of scenarios shows. By default, the first few."""
    lists_estimates: bool = True
    """False if the sections already show every estimate, so that no table of them is added."""
    kind: str = ""
    """The kind of analysis, above the title. By default it follows from the command."""
