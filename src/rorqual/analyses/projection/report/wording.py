"""A projection's removals, goal and methods in words."""

import numpy as np

from rorqual.analyses.assessment.method.biology import AgeStructuredBiology
from rorqual.analyses.projection.method.decision import Choice, Decision
from rorqual.analyses.projection.method.removals import Removal
from rorqual.analyses.projection.report.basis import Basis
from rorqual.kernels.arrays import Floats
from rorqual.results.numbers import number, percent
from rorqual.version import VERSION

_NOTABLE_FALL = 1e-3  # in one year


def option_name(amount: float | Floats) -> str:
    """The key of an option in the summary."""
    return "schedule" if isinstance(amount, np.ndarray) else f"{amount:.10g}"


def amount_in_words(choice: Choice, amount: float | Floats) -> str:
    return _amount(choice.regime.with_amount(choice.kind, amount).removal(choice.kind))


def _amount(removal: Removal) -> str:
    if isinstance(removal.amount, np.ndarray):
        return "as scheduled"
    return (
        f"{number(100 * removal.amount)}% a year"
        if removal.is_rate
        else f"{number(removal.amount)} a year"
    )


def when(decision: Decision, years: int) -> str:
    first_year = decision.outset.first_year
    return f"in {first_year + years}" if first_year else f"after {years} years"


def level_in_words(choice: Choice) -> str:
    return "MSYL" if choice.goal.level is None else f"{percent(choice.goal.level)} of K"


def goal_in_words(decision: Decision) -> str:
    choice = decision.choice
    return f"at or above {level_in_words(choice)} {when(decision, choice.goal.years)}"


def headline(decision: Decision) -> str:
    choice, at_largest = decision.choice, decision.at_largest
    has_chance = decision.has_chance
    aim = (
        f"gives a {percent(choice.goal.probability)} chance of being"
        if has_chance
        else "leaves the stock"
    )
    aim += f" {goal_in_words(decision)}"
    if at_largest is None:
        verdict = f"{'No' if decision.largest is None else 'Any'} {choice.kind} {aim}"
        return verdict + (", not even zero." if decision.largest is None else ".")
    text = f"The largest {choice.kind} that {aim} is {amount_in_words(choice, at_largest.amount)}."
    pessimistic = at_largest.by_year["depletion_q5"][: choice.goal.years + 1]
    if pessimistic[-1] < pessimistic[-2] * (1 - _NOTABLE_FALL):
        subject = "In the worst futures the stock" if has_chance else "The stock"
        text += f" {subject} is still falling by then, so that cannot last."
    return " ".join([text, *_held(choice)])


def _held(choice: Choice) -> list[str]:
    other = "bycatch" if choice.kind == "catch" else "catch"
    removal = choice.regime.bycatch if choice.kind == "catch" else choice.regime.catch
    return [f"This is beside a {other} ({_amount(removal)})."] if np.any(removal.amount) else []


def methods(decision: Decision, basis: Basis) -> str:
    choice, draws = decision.choice, len(decision.outset)
    has_ages = isinstance(basis.model.biology, AgeStructuredBiology)
    model = "BALEEN II model (Punt 1999)" if has_ages else "generalised logistic model"
    if basis.assessment is not None:
        start = (
            f"It started in {decision.outset.first_year}, after the last catch and datum, from "
            f"{draws:,} posterior draws of the assessment “{basis.assessment}”."
        )
    else:
        start = f"It started from {draws:,} draws of the priors" if draws > 1 else "It started"
        start += " with the age structure that a steady loss of ages 1+ leaves." * has_ages or "."
    sentences = [
        f"The stock was projected for {choice.years} years with Rorqual {VERSION} and the {model}.",
        start,
        *basis.notes,
        "Removals count all animals killed, struck and lost included.",
    ]
    for kind, removal in (("catch", choice.regime.catch), ("bycatch", choice.regime.bycatch)):
        if kind == choice.kind or np.any(removal.amount):
            part = f"the {choice.regime.hunt.taken_from}" if kind == "catch" else "ages 1+"
            sentences += [f"The {kind} fell evenly on {part}."] * has_ages
            if removal.cv:
                sentences.append(
                    f"The {kind} varied from year to year, log-normally about its mean with a CV "
                    f"of {removal.cv:g}, and in the same way for every option."
                )
    if choice.regime.hunt.female_share is not None:
        sentences.append(
            f"Females made up {percent(choice.regime.hunt.female_share)} of the catch."
        )
    return " ".join([*sentences, *_held(choice), "Births and natural deaths were not random."])
