"""What a stock's biological parameters mean when taken together with its [model] table."""

from math import floor

import numpy as np

from rorqual.analyses.assessment.inputs.draft import Draft
from rorqual.analyses.assessment.inputs.priors import typical_value
from rorqual.analyses.assessment.method.biology import GESTATION_YEARS, AgeStructuredBiology
from rorqual.analyses.assessment.method.priors import Prior
from rorqual.doubts import Doubt, Remedy
from rorqual.population.faults import Fault, beyond_mortality
from rorqual.spelling import Key

_TRIAL_DRAWS = 1000


def warn_of_raised_ages(draft: Draft, biology: AgeStructuredBiology) -> None:
    """A knife edge below the youngest age of its ogive acts as one at that age."""
    structure, given = biology.structure, draft.parameters
    recruitment = ("min_recruitment_age", structure.min_recruitment_age)
    maturity = ("min_parturition_age", structure.min_parturition_age - GESTATION_YEARS)
    female_spread = given.get("recruitment_spread", 0.0)
    for name, spread, (setting, youngest) in (
        ("age_at_recruitment", female_spread, recruitment),
        (
            "male_age_at_recruitment",
            given.get("male_recruitment_spread", female_spread),
            recruitment,
        ),
        ("age_at_maturity", given.get("maturity_spread", 0.0), maturity),
    ):
        age = typical_value(given.get(name, np.inf))
        if not (age < youngest - 0.5 and typical_value(spread) == 0):
            continue
        reason = f"model.{setting} is {getattr(structure, setting)}"
        if setting == "min_recruitment_age" and youngest == 1:
            reason = "the model takes calves only when the catch exceeds all recruited whales"
        mended = Key(f"parameters.{name}", youngest)
        draft.warnings.append(
            Doubt(
                f"An {name.removeprefix('male_')} of {age:g}{' for males' * ('male' in name)} "
                f"gives the same numbers as one of {youngest}, because {reason}. If that is "
                f"meant, write {mended}.",
                [Remedy(f"Use an age of {youngest}", (mended,))],
            )
        )


def refuse_negative_mortality(draft: Draft, biology: AgeStructuredBiology) -> None:
    """Refuse a productivity that density-dependent mortality cannot give to any prior draw."""
    given = {name: value for name, value in draft.parameters.items() if name in biology.ranges}
    if any(np.isnan(typical_value(value)) for value in given.values()):
        return
    rng = np.random.default_rng(0)
    varies = any(isinstance(value, Prior) for value in given.values())
    draws = _TRIAL_DRAWS if varies else 1
    values = {
        name: np.clip(value.ppf(rng.random(draws)), *biology.ranges[name])
        if isinstance(value, Prior)
        else value
        for name, value in given.items()
    }
    faults = biology.stocks(values, draws).faults
    if not (faults.all() and (faults == Fault.TOO_PRODUCTIVE).any()):
        return
    name, bounds = biology.productivity_bound(values, draws)
    bounds = bounds[(faults == Fault.TOO_PRODUCTIVE) & (bounds > 0)]
    if bounds.size:
        largest = float(bounds.max())
        remedies = [] if varies else [Key(f"parameters.{name}", floor(largest * 1e4) / 1e4)]
        raise draft.scenario.error(
            f"parameters.{name}",
            f"{beyond_mortality(name, largest, roughly=varies)} Lower it, or set "
            f"{Key('model.density_acts_on', 'births')}.",
            remedies=remedies,
        )
