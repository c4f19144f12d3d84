"""The scenarios that a first stock file comes with."""

from collections.abc import Iterator
from typing import Any

from rorqual.analyses.assessment.inputs.starter.assumptions import Assumptions
from rorqual.analyses.assessment.inputs.starter.falls import falls_in
from rorqual.analyses.assessment.inputs.starter.lines import comment, line
from rorqual.analyses.assessment.method import remedies
from rorqual.doubts import Remedy
from rorqual.spelling import Option


def scenario_lines(assumed: Assumptions) -> Iterator[str]:
    yield (
        "# A scenario is this file with some settings replaced. Run one with "
        f"{Option('scenario', 'NAME')}, or"
    )
    yield f"# compare them with {Option('all_scenarios')}."
    yield from _heading("extra-scatter")
    yield from _for_each_series(assumed, "additional_cv", remedies.ADDITIONAL_CV)
    if not assumed.start_year:
        yield from _heading("recent-start")
        yield line("model.start_year", assumed.first_survey, "leaves the earlier catches out")
        yield line("parameters.K", {"loguniform": list(assumed.K)})
        yield from _heading("recent-start-extra-scatter")
        yield line("extends", "recent-start")
        yield from _for_each_series(assumed, "additional_cv", remedies.ADDITIONAL_CV)
    for remedy, meaning in _for_a_stock_that_falls(assumed):
        yield from _heading(remedy.label)
        yield from comment(meaning)
        yield from (line(setting.name, setting.value) for setting in remedy.settings)


def _for_a_stock_that_falls(assumed: Assumptions) -> Iterator[tuple[Remedy, str]]:
    start = assumed.start_year or 0
    if assumed.year <= start:
        return
    scattered = [name for name, each in assumed.surveys.items() if each.years.size > 2]
    yield remedies.process_error(scattered), "The stock has good and bad years, of unknown cause."
    drop, fall = falls_in(assumed.surveys.values())
    since = fall[0] if fall else min(assumed.first_survey, assumed.year - 1)
    yield (
        remedies.unrecorded_deaths(since),
        "A share dies each year that no table records, as of bycatch. Set the year when it began.",
    )
    if drop:
        yield (
            remedies.die_off(*drop),
            "The surveys drop between {} and {}. Set the year of the die-off, if known.".format(
                *drop
            ),
        )
    if fall:
        yield (
            remedies.changing_capacity(start, *fall, falls=True),
            "The surveys fall from {} to {}, as they would with a loss of habitat.".format(*fall),
        )


def _heading(name: str) -> Iterator[str]:
    yield ""
    yield f"[scenarios.{name}]"


def _for_each_series(assumed: Assumptions, key: str, value: Any) -> Iterator[str]:
    return (line(f"data.{name}.{key}", value) for name in assumed.series)
