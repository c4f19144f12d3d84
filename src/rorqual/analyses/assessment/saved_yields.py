"""The posterior yields of a saved assessment, for strike limits and allocations."""

import os
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from rorqual.analyses.assessment.method.future_doubts import beyond_a_yield, plan_in_words
from rorqual.analyses.assessment.method.posterior_yield import Averaged, PosteriorYield, Yield
from rorqual.analyses.assessment.method.timeline import Timeline
from rorqual.analyses.assessment.saved import assessment_name, open_assessment, reopen_mixture
from rorqual.errors import InputError
from rorqual.estimation.levels import LEVELS
from rorqual.kernels.arrays import Floats
from rorqual.results.result import Result
from rorqual.settings.reading import Scenario
from rorqual.spelling import Key


def read_yields(
    scenario: Scenario, key: str, assessment: object, *quantities: Yield
) -> list[PosteriorYield]:
    """Yields of the assessment that the setting `key` names."""
    source = scenario.path(assessment) if isinstance(assessment, str | os.PathLike) else assessment
    with scenario.blamed(key):
        return posterior_yields(source, *quantities)


def posterior_yields(source: object, *quantities: Yield) -> list[PosteriorYield]:
    """`source` is the folder of an assessment or an average, or the result itself."""
    result = open_assessment(source, or_average=True)
    found = [_yield_of(result, quantity) for quantity in quantities]
    timelines, year = [part.timeline for part in reopen_mixture(result)], result.summary["year"]
    left_out = [warning for timeline in timelines for warning in _left_out(timeline, year)]
    carried = [warning for timeline in timelines for warning in timeline.warnings]
    return [replace(each, warnings=list(dict.fromkeys(carried + left_out))) for each in found]


def _yield_of(result: Result, quantity: Yield) -> PosteriorYield:
    summary = result.summary
    if quantity not in result.arrays.groups["posterior"]:
        raise InputError(
            f"the scenarios of this average define {quantity} differently, so it has no posterior "
            "of it. Give one of them, or use another yield."
        )
    draws = _draws(result, quantity)
    if not np.isfinite(draws).all():
        raise InputError(
            f"{quantity} has no value in some draws of this assessment. Use another yield."
        )
    averaged = []
    for name, weight in summary.get("average", {}).get("weights", {}).items():
        member = result.scenarios[name]
        error, ess = (member.summary["diagnostics"][key] for key in ("log_evidence_mcse", "ess"))
        averaged.append(Averaged(weight, error or 0.0, ess, _draws(member, quantity)))
    statistics = summary["posterior"].get(quantity, {})
    return PosteriorYield(
        draws,
        summary["diagnostics"].get("ess") or np.inf,
        {p: statistics[key] for key, p in LEVELS.items() if key in statistics},
        summary["year"],
        assessment_name(result),
        averaged=averaged,
    )


def _draws(result: Result, quantity: Yield) -> Floats:
    return np.asarray(result.arrays.groups["posterior"][quantity][1], dtype=np.float64).ravel()


def _left_out(timeline: Timeline, year: int) -> Iterator[str]:
    """The catch of the status year itself is the one that the yield is to replace."""
    lead = f"The yields of “{timeline.assessment}” are"
    if len(caught := timeline.caught_from(year)) > 1:
        yield (
            f"{lead} for {year}, its status year, and leave out {plan_in_words(timeline, year)}. "
            f"If those were caught, assess the stock with {Key('year', caught.stop)}."
        )
    yield from beyond_a_yield(timeline, year, lead)
