"""One pattern in full, beside the eleven standard ones on the same life history."""

from dataclasses import dataclass

from rorqual.analyses.selectivity.method.harvest import Outcome, settle, stop_growth
from rorqual.analyses.selectivity.method.life_cycle import LifeCycle
from rorqual.analyses.selectivity.method.patterns import PATTERNS, Pattern
from rorqual.errors import InputError
from rorqual.kernels.arrays import Floats
from rorqual.runtime.progress import progress

# Two lifetimes show the stock settle; more than this would hide the first years in a figure.
_MOST_YEARS = 200


@dataclass(frozen=True)
class Study:
    """`standard` holds, for each numbered pattern, its outcome or the reason that it has none."""

    cycle: LifeCycle
    chosen: Outcome
    standard: dict[int, Outcome | str]
    sizes: Floats
    harvest_fractions: Floats


def study_harvest(cycle: LifeCycle, pattern: Pattern, *, transfer: bool) -> Study:
    chosen = stop_growth(cycle, pattern, transfer=transfer)
    standard: dict[int, Outcome | str] = {}
    with progress("Comparing patterns", total=len(PATTERNS)) as task:
        for number, other in PATTERNS.items():
            try:
                standard[number] = stop_growth(cycle, other, transfer=transfer)
            except InputError as reason:
                standard[number] = str(reason)
            task.advance()
    years = min(2 * cycle.rates.last_age, _MOST_YEARS)
    return Study(cycle, chosen, standard, *settle(cycle, chosen, years))
