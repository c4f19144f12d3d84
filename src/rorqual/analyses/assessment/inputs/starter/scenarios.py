"""The scenarios that a first stock file comes with."""

from collections.abc import Iterator
from typing import Any

from rorqual.analyses.assessment.inputs.starter.assumptions import Assumptions
from rorqual.analyses.assessment.inputs.starter.lines import line
from rorqual.spelling import Option

ADDITIONAL_CV = {"uniform": [0, 1]}


def scenario_lines(assumed: Assumptions) -> Iterator[str]:
    yield (
        "# A scenario is this file with some settings replaced. Run one with "
        f"{Option('scenario', 'NAME')}, or"
    )
    yield f"# compare them with {Option('all_scenarios')}."
    yield from _heading("extra-scatter")
    yield from _for_each_series(assumed, "additional_cv", ADDITIONAL_CV)
    if not assumed.start_year:
        yield from _heading("recent-start")
        yield line("model.start_year", assumed.first_survey, "leaves the earlier catches out")
        yield line("parameters.K", {"loguniform": list(assumed.K)})
        yield from _heading("recent-start-extra-scatter")
        yield line("extends", "recent-start")
        yield from _for_each_series(assumed, "additional_cv", ADDITIONAL_CV)


def _heading(name: str) -> Iterator[str]:
    yield ""
    yield f"[scenarios.{name}]"


def _for_each_series(assumed: Assumptions, key: str, value: Any) -> Iterator[str]:
    return (line(f"data.{name}.{key}", value) for name in assumed.series)
