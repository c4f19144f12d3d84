"""The effects of a selective harvest as a summary, tables and warnings."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from rorqual.analyses.selectivity.method.harvest import Outcome, unselective_fraction
from rorqual.analyses.selectivity.method.life_cycle import STATES, LifeCycle
from rorqual.analyses.selectivity.method.patterns import PATTERNS
from rorqual.analyses.selectivity.method.study import Study
from rorqual.analyses.selectivity.report.sections import build_report
from rorqual.results.numbers import percent
from rorqual.results.result import Result

_IMPLAUSIBLE_GROWTH = 0.15
_BIRTH_MISMATCH = 0.1


def selectivity_result(study: Study, source: str) -> Result:
    cycle, chosen = study.cycle, study.chosen
    estimates = _quantities(chosen) | {
        "unselective_fraction": unselective_fraction(cycle),
        "growth_rate": cycle.growth_rate,
        "calving_factor": cycle.calving_factor,
    }
    number = next((n for n, pattern in PATTERNS.items() if pattern == chosen.pattern), None)
    patterns = _patterns(study, own=number is None)
    summary = {
        "pattern": {"number": number, **asdict(chosen.pattern), "transfer": chosen.transfer},
        "estimates": {name: {"estimate": value} for name, value in estimates.items()},
    }
    years = {
        "year": np.arange(study.sizes.size) + 1,
        "relative_size": study.sizes,
        "harvest_fraction": study.harvest_fractions,
    }
    return Result(
        "selectivity",
        summary,
        warnings=_warnings(cycle),
        tables={"patterns": patterns, "years": pd.DataFrame(years), "ages": _ages(study)},
        report=build_report(study, number, patterns, source),
    )


def _quantities(outcome: Outcome) -> dict[str, float]:
    lasting = {f"lasting_{name}": value for name, value in asdict(outcome.lasting).items()}
    return asdict(outcome.first_year) | lasting | {"harvest_rate": outcome.harvest_rate}


def _patterns(study: Study, *, own: bool) -> pd.DataFrame:
    """A pattern that cannot stop growth has its `reason` in place of figures."""
    outcomes = [(str(n), PATTERNS[n].name, outcome) for n, outcome in study.standard.items()]
    if own:
        outcomes.append(("own", study.chosen.pattern.name, study.chosen))
    rows: list[dict[str, Any]] = [
        {"pattern": key, "name": name}
        | ({"reason": outcome} if isinstance(outcome, str) else _quantities(outcome))
        for key, name, outcome in outcomes
    ]
    columns = ["pattern", "name", *_quantities(study.chosen), "reason"]
    return pd.DataFrame([{"reason": ""} | row for row in rows], columns=columns)


def _ages(study: Study) -> pd.DataFrame:
    """The share of the stock in each class, just before the season's harvest."""
    structures = {
        "unharvested": study.cycle.stable_numbers(),
        "lasting": study.chosen.lasting_numbers,
    }
    shares = {
        f"{when}_{state}s": numbers[:, place]
        for when, numbers in structures.items()
        for place, state in enumerate(STATES)
    }
    birth_rate = study.cycle.birth_rate
    return pd.DataFrame({"age": np.arange(birth_rate.size), "birth_rate": birth_rate, **shares})


def _warnings(cycle: LifeCycle) -> Iterator[str]:
    if cycle.growth_rate > _IMPLAUSIBLE_GROWTH:
        yield (
            f"The stock grows by {percent(cycle.growth_rate)} a year, more than whales can "
            "sustain. Check the life history."
        )
    if abs(cycle.birth_balance - 1) > _BIRTH_MISMATCH:
        yield (
            f"birth_rate and growth_rate disagree: that growth needs about "
            f"{1 / cycle.birth_balance:.3g} times those births. The growth rate was kept, and "
            "calving adjusted to it. Check both, or leave one out."
        )
