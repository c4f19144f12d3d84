"""A first stock file as commented TOML."""

from collections.abc import Iterator
from typing import Any

from rorqual.analyses.assessment.inputs.starter.assumptions import (
    MSYL,
    Assumptions,
)
from rorqual.analyses.assessment.inputs.starter.lines import comment, line
from rorqual.analyses.assessment.inputs.starter.scenarios import scenario_lines
from rorqual.analyses.assessment.inputs.starter.tables import Series, Tables
from rorqual.analyses.assessment.method.remedies import ADDITIONAL_CV
from rorqual.spelling import for_shell
from rorqual.tables.reading import Reading
from rorqual.tables.surveys import Surveys
from rorqual.version import FORMAT

_ANIMALS = {"seal": "seals", "lion": "sea lions", "dolphin": "dolphins", "porpoise": "porpoises"}


def stock_text(file_name: str, name: str, tables: Tables, assumed: Assumptions) -> str:
    parts = [
        _opening(for_shell(file_name), assumed),
        [
            line("format", FORMAT),
            line("name", name),
            line("year", assumed.year, "status is reported for the start of this year"),
            *_life_history(assumed.life_history),
        ],
        *_catches(tables),
        _model(assumed),
        _parameters(assumed),
        *(_surveys(each, assumed) for each in tables.surveys),
        _more_data(assumed),
        scenario_lines(assumed),
    ]
    return "\n\n".join("\n".join(part) for part in parts) + "\n"


def _opening(file_name: str, assumed: Assumptions) -> Iterator[str]:
    yield from comment(f"Run: rorqual assess {file_name}")
    yield "#"
    yield "# Assumptions to review:"
    for number, sentence in enumerate(assumed.review, start=1):
        yield from comment(sentence, f"# {number}. ")
    yield "#"
    yield "# Paths are relative to this file. Rates are fractions: 0.04, not 4%."


def _table(settings: dict[str, Any], reading: Reading) -> Iterator[str]:
    yield from comment(f"As read: {reading.overview()}.")
    yield from (line(key, value) for key, value in settings.items())


def _life_history(name: str | None) -> Iterator[str]:
    if name:
        yield line("life_history", name, "supplies what [parameters] leaves out")
        if animals := _ANIMALS.get(name.rpartition("-")[2]):
            yield line("animals", animals)


def _catches(tables: Tables) -> Iterator[list[str]]:
    if not tables.catches:
        yield ["[catches]", line("none", True, 'if there are some, write file = "NAME" instead')]
    for each in tables.catches:
        lost = line(
            "multiplier", {"uniform": [1, 1.5]}, "whales killed for each one landed", on=False
        )
        yield [f"[{each.key}]", *_table(each.settings, each.read.reading), lost]


def _model(assumed: Assumptions) -> Iterator[str]:
    yield "[model]"
    if assumed.life_history:
        yield line("type", "age-structured")
    else:
        yield line("type", "logistic", 'no ages or sexes; the other is "age-structured"')
    if assumed.start_year:
        yield line("start_year", assumed.start_year, "the stock need not be at K then")


def _parameters(assumed: Assumptions) -> Iterator[str]:
    yield "[parameters]"
    yield "# A number fixes a parameter; a table gives its prior."
    yield line(
        "max_growth_rate", {"uniform": [0, assumed.max_growth_rate]}, "a year, in a small stock"
    )
    yield line("msyl", MSYL, "the size with the most yield, as a share of K")
    yield line("abundance", {"loguniform": list(assumed.abundance), "year": assumed.first_survey})
    if assumed.start_year:
        yield line("K", {"loguniform": list(assumed.K)}, "carrying capacity")
    else:
        yield "# K needs no prior: it is the size from which the catches lead to that abundance."


def _surveys(series: Series[Surveys], assumed: Assumptions) -> Iterator[str]:
    yield f"[{series.key}]"
    yield line("type", "abundance")
    yield from _table(series.settings, series.read.reading)
    yield line(
        "bias", "free", "an index, not a number of whales", on=series.name in assumed.indices
    )
    yield line("additional_cv", ADDITIONAL_CV, "scatter beyond the stated errors", on=False)


def _more_data(assumed: Assumptions) -> Iterator[str]:
    yield "# More data go in tables of their own: another file, or one estimate as here."
    yield "# [data.census]"
    yield line("type", "abundance", on=False)
    yield line("year", assumed.first_survey, on=False)
    yield from ("# estimate = ...", "# cv = ...")
