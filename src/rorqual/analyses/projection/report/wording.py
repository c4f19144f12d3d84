"""A projection's removals, goal and methods in words."""

import numpy as np

from rorqual.analyses.assessment.method.future_doubts import future_in_words
from rorqual.analyses.projection.method.decision import Choice, Decision
from rorqual.analyses.projection.report.basis import Basis
from rorqual.analyses.projection.report.options import amount_in_words, as_given, level_in_words
from rorqual.population.age_structured import AgeStructured
from rorqual.version import VERSION

_NOTABLE_FALL = 1e-3  # in one year
_MODELS = {True: "BALEEN II model (Punt 1999)", False: "generalised logistic model"}


def has_ages(decision: Decision) -> bool:
    return any(isinstance(part.stocks.dynamics, AgeStructured) for part in decision.outset.parts)


def when(decision: Decision, years: int) -> str:
    first_year = decision.outset.first_year
    if first_year:
        return f"in {first_year + years}"
    return f"after {years} year{'s' * (years > 1)}" if years else "at the start"


def goal_in_words(decision: Decision) -> str:
    choice = decision.choice
    return f"at or above {level_in_words(choice.goal.level)} {when(decision, choice.goal.years)}"


def headline(decision: Decision, largest: str) -> str:
    choice, at_largest = decision.choice, decision.at_largest
    has_chance = decision.has_chance
    aim = (
        f"gives a {as_given(choice.goal.probability)} chance of being"
        if has_chance
        else "leaves the stock"
    )
    aim += f" {goal_in_words(decision)}"
    if at_largest is None:
        verdict = f"{'No' if decision.largest is None else 'Any'} {choice.kind} {aim}"
        verdict += ", not even zero." if decision.largest is None else "."
        return " ".join([verdict, *_lasting(decision)])
    text = f"The largest {choice.kind} that {aim} is {largest}."
    pessimistic = at_largest.by_year["depletion_q5"][: choice.goal.years + 1]
    if pessimistic[-1] < pessimistic[-2] * (1 - _NOTABLE_FALL):
        subject = "In the worst futures the stock" if has_chance else "The stock"
        text += f" {subject} is still falling by then, so that cannot last."
    return " ".join([text, *_held(choice), *_lasting(decision)])


def _lasting(decision: Decision) -> list[str]:
    """The answer turns on whether unrecorded deaths go on."""
    stocks = [part.stocks for part in decision.outset.parts]
    lasting = dict.fromkeys(f'"{e.name}"' for t in stocks for e in t.events_ahead if e.is_lasting)
    ended = [f'"{name}"' for name in stocks[0].ended_events]
    clauses = {"go on": lasting, "end": ended}
    supposed = [
        f"the deaths of {' and '.join(names)} {verb}" for verb, names in clauses.items() if names
    ]
    return [f"This supposes that {', and '.join(supposed)}."] if supposed else []


def _held(choice: Choice) -> list[str]:
    removal = choice.regime.removal(choice.other_kind)
    amount = amount_in_words(removal.amount, removal.is_rate)
    return [f"This is beside a {choice.other_kind} ({amount})."] if np.any(removal.amount) else []


def methods(decision: Decision, basis: Basis) -> str:
    choice, draws, parts = decision.choice, len(decision.outset), decision.outset.parts
    models = dict.fromkeys(_MODELS[isinstance(p.stocks.dynamics, AgeStructured)] for p in parts)
    if basis.assessment is not None:
        start = (
            f"It started in {decision.outset.first_year}, from {draws:,} posterior draws of the "
            f"assessment “{basis.assessment}”"
        )
        start += f", pooled by weight from {len(parts)} scenarios." if len(parts) > 1 else "."
    else:
        start = (
            f"It started from {draws:,} draws of the priors" if basis.model.priors else "It started"
        )
        start += (
            " with the age structure that a steady loss of ages 1+ leaves." * has_ages(decision)
            or "."
        )
    sentences = [
        f"The stock was projected for {choice.years} years with Rorqual {VERSION} and the "
        f"{' and the '.join(models)}.",
        *[start] * (start != "It started."),
        *basis.notes,
        "Removals count all animals killed, struck and lost included.",
    ]
    hunt = choice.regime.hunt
    for kind, removal in (("catch", choice.regime.catch), ("bycatch", choice.regime.bycatch)):
        if kind == choice.kind or np.any(removal.amount):
            part = f"the {hunt.taken_from}" if kind == "catch" else "ages 1+"
            sentences += [f"The {kind} fell evenly on {part}."] * has_ages(decision)
            if removal.cv:
                sentences.append(
                    f"The {kind} varied from year to year, lognormally about its mean with a CV "
                    f"of {removal.cv:g}, and in the same way for every option."
                )
    if hunt.female_share is not None:
        sentences.append(f"Females made up {as_given(hunt.female_share)} of the catch.")
    return " ".join([*sentences, *_held(choice), *_conditions(decision)])


def _conditions(decision: Decision) -> list[str]:
    stocks = [part.stocks for part in decision.outset.parts]
    sentences = future_in_words(stocks)
    noisy = any(
        np.any(t.values.get(name, 0.0)) for t in stocks for name in ("process_sd", "birth_sd")
    )
    if (die_offs := stocks[0].die_offs).probability:
        sentences.append(
            f"Each year had a {as_given(die_offs.probability)} chance of a die-off that killed "
            f"{as_given(die_offs.mortality)} of the stock."
        )
    return sentences + ["Births and natural deaths were not random."] * (
        not noisy and not die_offs.probability
    )
