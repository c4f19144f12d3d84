"""A first stock file as commented TOML."""

import textwrap
from collections.abc import Iterator
from typing import Any

from rorqual.analyses.assessment.inputs.starter.assumptions import (
    MAX_GROWTH_RATE,
    MSYL,
    Assumptions,
)
from rorqual.analyses.assessment.inputs.starter.tables import Tables
from rorqual.spelling import Option, as_toml, for_shell
from rorqual.tables.reading import Reading
from rorqual.version import FORMAT

_WIDTH = 100
_COMMENT_COLUMN = 46
_ADDITIONAL_CV = {"uniform": [0, 1]}


def stock_text(file_name: str, name: str, tables: Tables, assumed: Assumptions) -> str:
    parts = [
        _opening(for_shell(file_name), assumed),
        [
            _line("format", FORMAT),
            _line("name", name),
            _line("year", assumed.year, "status is reported for the start of this year"),
        ],
        _catches(tables),
        _model(assumed),
        _parameters(assumed),
        _surveys(tables, assumed),
        _scenarios(assumed),
    ]
    return "\n\n".join("\n".join(part) for part in parts) + "\n"


def _line(key: str, value: Any, comment: str = "", *, on: bool = True) -> str:
    """A setting. One that is not `on` is shown as a comment, ready to use."""
    setting = f"{'' if on else '# '}{key} = {as_toml(value)}"
    return f"{setting:<{_COMMENT_COLUMN}}  # {comment}" if comment else setting


def _comment(text: str, first: str = "# ") -> list[str]:
    text = "".join(letter if letter.isprintable() else " " for letter in text)
    rest = "#".ljust(len(first))
    return textwrap.wrap(text, _WIDTH, initial_indent=first, subsequent_indent=rest)


def _opening(file_name: str, assumed: Assumptions) -> Iterator[str]:
    yield from _comment(f"Run: rorqual assess {file_name}")
    yield "#"
    yield "# Assumptions to review:"
    for number, sentence in enumerate(assumed.review, start=1):
        yield from _comment(sentence, f"# {number}. ")
    yield "#"
    yield "# Paths are relative to this file. Rates are fractions: 0.04, not 4%."


def _table(settings: dict[str, Any], reading: Reading) -> Iterator[str]:
    yield from _comment(f"As read: {reading.overview()}.")
    yield from (_line(key, value) for key, value in settings.items())


def _catches(tables: Tables) -> Iterator[str]:
    yield "[catches]"
    yield from _table(tables.settings["catches"], tables.catches.reading)
    yield _line("multiplier", {"uniform": [1, 1.5]}, "whales killed for each one landed", on=False)


def _model(assumed: Assumptions) -> Iterator[str]:
    yield "[model]"
    yield _line("type", "logistic", 'no ages or sexes; the other is "age-structured"')
    if assumed.start_year:
        yield _line("start_year", assumed.start_year, "the stock need not be at K then")


def _parameters(assumed: Assumptions) -> Iterator[str]:
    yield "[parameters]"
    yield "# A number fixes a parameter; a table gives its prior."
    yield _line("max_growth_rate", {"uniform": [0, MAX_GROWTH_RATE]}, "a year, in a small stock")
    yield _line("msyl", MSYL, "the size with the most yield, as a share of K")
    yield _line("abundance", {"loguniform": list(assumed.abundance), "year": assumed.first_survey})
    if assumed.start_year:
        yield _line("K", {"loguniform": list(assumed.K)}, "carrying capacity")
    else:
        yield "# K needs no prior: it is the size from which the catches lead to that abundance."


def _surveys(tables: Tables, assumed: Assumptions) -> Iterator[str]:
    yield "[data.surveys]"
    yield _line("type", "abundance")
    yield from _table(tables.settings["surveys"], tables.surveys.reading)
    yield _line("bias", "free", "an index, not a number of whales", on=assumed.is_index)
    yield _line("additional_cv", _ADDITIONAL_CV, "scatter beyond the stated errors", on=False)
    yield ""
    yield "# More data go in tables of their own: another file, or one estimate as here."
    yield "# [data.census]"
    yield _line("type", "abundance", on=False)
    yield _line("year", assumed.first_survey, on=False)
    yield from ("# estimate = ...", "# cv = ...")


def _scenarios(assumed: Assumptions) -> Iterator[str]:
    yield (
        "# A scenario is this file with some settings replaced. Run one with "
        f"{Option('scenario', 'NAME')}, or"
    )
    yield f"# compare them with {Option('all_scenarios')}."
    yield ""
    yield "[scenarios.extra-scatter]"
    yield _line("data.surveys.additional_cv", _ADDITIONAL_CV)
    if not assumed.start_year:
        yield ""
        yield "[scenarios.recent-start]"
        yield _line("model.start_year", assumed.first_survey, "leaves the earlier catches out")
        yield _line("parameters.K", {"loguniform": list(assumed.K)})
        yield ""
        yield "[scenarios.recent-start-extra-scatter]"
        yield _line("extends", "recent-start")
        yield _line("data.surveys.additional_cv", _ADDITIONAL_CV)
