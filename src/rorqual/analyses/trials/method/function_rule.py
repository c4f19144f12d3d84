"""A user's rule: a plain Python function, asked about one replicate at a time."""

import math
import numbers
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from traceback import extract_tb
from typing import Any, ClassVar

import numpy as np

from rorqual.analyses.trials.method.rules import Evidence, Manager
from rorqual.errors import InputError
from rorqual.kernels.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class RuleData:
    """What a user's function is given. The arrays are its own copies, oldest first."""

    year: int
    replicate: int  # counted from 1
    catch_years: Integers
    catches: Floats
    survey_years: Integers
    estimates: Floats
    cvs: Floats
    previous_limit: float | None


@dataclass(frozen=True, eq=False)
class FunctionRule:
    """Calls `function(data, **parameters)` every `cycle_years`. `where` opens its messages."""

    function: Callable[..., Any]
    where: str
    cycle_years: int = 1
    parameters: Mapping[str, Any] = field(default_factory=dict)
    is_costly: ClassVar[bool] = True

    def start(self, replicates: range) -> Manager:
        limits = np.zeros(len(replicates))

        def manage(evidence: Evidence) -> Floats:
            if evidence.year % self.cycle_years == 0:
                for row, replicate in enumerate(replicates):
                    data = RuleData(
                        evidence.year,
                        replicate + 1,
                        evidence.catch_years,
                        evidence.catches[row].copy(),
                        evidence.survey_years.copy(),
                        evidence.estimates[row].copy(),
                        evidence.cvs[row].copy(),
                        float(limits[row]) if evidence.year else None,
                    )
                    limits[row] = self._ask(data)
            return limits.copy()

        return manage

    def _ask(self, data: RuleData) -> float:
        try:
            answer = self.function(data, **self.parameters)
        except (Exception, SystemExit) as error:
            frame = extract_tb(error.__traceback__)[-1]
            place = f"on line {frame.lineno} of {frame.filename}"
            raise self._refusal(data, f"raised {type(error).__name__} ({error}) {place}") from error
        limit = answer[()] if isinstance(answer, np.ndarray) and answer.ndim == 0 else answer
        if isinstance(limit, bool) or not isinstance(limit, numbers.Real):
            raise self._refusal(data, f"returned {answer!r:.60}")
        if not 0 <= float(limit) < math.inf:
            raise self._refusal(data, f"returned {float(limit):g}")
        return float(limit)

    def _refusal(self, data: RuleData, what: str) -> InputError:
        unsurveyed = "" if data.estimates.size else " No survey had been reported by then."
        return InputError(
            f"in year {data.year} of replicate {data.replicate} the function {what}."
            f"{unsurveyed} Make it return one finite number of whales, zero or more.",
            place=self.where,
        )
