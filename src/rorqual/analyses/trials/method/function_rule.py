"""A user's rule: a plain Python function, asked about one replicate at a time."""

import math
import numbers
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from traceback import extract_tb
from typing import Any, ClassVar

import numpy as np

from rorqual.analyses.catch_limits.method.areas.layout import Area
from rorqual.analyses.trials.method.area_rules import Grounds
from rorqual.analyses.trials.method.rules import Evidence, Knowledge, Manager
from rorqual.errors import InputError
from rorqual.kernels.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class AreaData:
    """One area's record. The arrays are the function's own copies, oldest first."""

    catch_years: Integers
    catches: Floats
    survey_years: Integers
    estimates: Floats
    cvs: Floats


@dataclass(frozen=True, eq=False)
class RuleData(AreaData):
    """What a user's function is given: the record of all its Small Areas together, and more."""

    year: int
    replicate: int  # counted from 1
    previous_limit: float | dict[str, float] | None
    need: float | None
    areas: dict[str, AreaData]


@dataclass(frozen=True, eq=False)
class FunctionRule:
    """Calls `function(data, **parameters)` every `cycle_years`. `where` opens its messages."""

    function: Callable[..., Any]
    where: str
    grounds: Grounds
    cycle_years: int = 1
    parameters: Mapping[str, Any] = field(default_factory=dict)
    is_costly: ClassVar[bool] = True

    def start(self, replicates: range) -> Manager:
        answers: list[float | dict[str, float] | None] = [None] * len(replicates)
        only = next(iter(self.grounds.taken_in))

        def manage(known: Knowledge) -> Floats:
            whole, areas = self._evidence(known)
            limits = {name: np.zeros(len(replicates)) for name in self.grounds.places}
            for row, replicate in enumerate(replicates):
                data = RuleData(
                    *_copies(whole, row),
                    known.year,
                    replicate + 1,
                    answers[row],
                    known.need,
                    {name: AreaData(*_copies(each, row)) for name, each in areas.items()},
                )
                answers[row] = answer = self._ask(data, limits)
                for name, limit in answer.items() if isinstance(answer, dict) else [(only, answer)]:
                    limits[name][row] = limit
            return self.grounds.spread(limits, known, self.cycle_years)

        return manage

    def _evidence(self, known: Knowledge) -> tuple[Evidence, dict[str, Evidence]]:
        """That of the Small Areas as one, over the periods that cover it; and that of each area."""
        layout = self.grounds.layout
        small = layout.of_kind("small")
        if len(small) == 1:
            whole = self.grounds.evidence(small[0], known)
        else:
            together = Area("", "large", tuple(name for area in small for name in area.sub_areas))
            complete = replace(self.grounds, layout=replace(layout, missing_parts="skip"))
            whole = complete.evidence(together, known)
        areas = {
            n: Evidence(known.year, each, known.surveys[n])
            for n, each in known.catches.items()
            if n
        }
        return whole, areas | {
            name: self.grounds.evidence(area, known) for name, area in layout.areas.items() if name
        }

    def _ask(self, data: RuleData, places: Mapping[str, Any]) -> float | dict[str, float]:
        try:
            answer = self.function(data, **self.parameters)
        except (Exception, SystemExit) as error:
            frame = extract_tb(error.__traceback__)[-1]
            place = f"on line {frame.lineno} of {frame.filename}"
            raise self._refusal(data, f"raised {type(error).__name__} ({error}) {place}") from error
        if data.areas and isinstance(answer, Mapping):
            for name in answer:
                if name not in places:
                    raise self._refusal(data, f"returned a limit for {name!r:.60}")
            return {name: self._whales(data, limit) for name, limit in answer.items()}
        if len(self.grounds.taken_in) > 1:
            raise self._refusal(data, f"returned {answer!r:.60} for several Small Areas")
        return self._whales(data, answer)

    def _whales(self, data: RuleData, answer: Any) -> float:
        limit = answer[()] if isinstance(answer, np.ndarray) and answer.ndim == 0 else answer
        if isinstance(limit, bool) or not isinstance(limit, numbers.Real):
            raise self._refusal(data, f"returned {answer!r:.60}")
        if not 0 <= float(limit) < math.inf:
            raise self._refusal(data, f"returned {float(limit):g}")
        return float(limit)

    def _refusal(self, data: RuleData, what: str) -> InputError:
        unsurveyed = "" if data.estimates.size else " No survey had been reported by then."
        wanted = "one finite number of whales, zero or more"
        if data.areas:
            wanted = f"a dict with {wanted}, for any of {', '.join(self.grounds.places)}"
        return InputError(
            f"in year {data.year} of replicate {data.replicate} the function {what}."
            f"{unsurveyed} Make it return {wanted}.",
            place=self.where,
        )


def _copies(evidence: Evidence, row: int) -> tuple[Integers, Floats, Integers, Floats, Floats]:
    surveys = evidence.surveys
    return (
        evidence.catch_years,
        evidence.catches[row].copy(),
        surveys.years.copy(),
        surveys.estimates[row].copy(),
        surveys.cvs[row].copy(),
    )
