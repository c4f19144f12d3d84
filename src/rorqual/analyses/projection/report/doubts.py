"""What makes a projection's answer less than it seems."""

from collections.abc import Iterator

from rorqual.analyses.assessment.method.future_doubts import NOTABLE_CHANCE, overshoot_doubt
from rorqual.analyses.assessment.report.wording import listed
from rorqual.analyses.projection.method.decision import Decision
from rorqual.analyses.projection.report.basis import Basis
from rorqual.analyses.projection.report.options import amount_in_words, odds
from rorqual.analyses.projection.report.wording import goal_in_words
from rorqual.doubts import Doubt, Remedy
from rorqual.results.numbers import number, percent
from rorqual.spelling import Key, Option

_FEWEST_DRAWS_IN_TAIL = 20
_LEAST_FEASIBLE = 0.9


def doubts(decision: Decision, basis: Basis, largest: str) -> Iterator[str]:
    yield from _of_the_goal(decision, largest)
    worst = max(decision.outcomes, key=lambda outcome: outcome.overshot)
    yield from overshoot_doubt(worst.overshot, worst.lost_to_overshoot, "futures")
    yield from _shortfalls(decision)
    goal = decision.choice.goal
    tail = min(goal.probability, 1 - goal.probability) * basis.effective_draws
    if decision.has_chance and tail < _FEWEST_DRAWS_IN_TAIL:
        remedy = "replicates" if basis.assessment is None else f"{Option('ess')} of the assessment"
        yield (
            f"Only about {number(round(tail))} effective draws decide the largest "
            f"{decision.choice.kind}, so it is imprecise. Raise {remedy}, or give a less extreme "
            "probability."
        )
    if basis.feasible < _LEAST_FEASIBLE:
        yield (
            f"Only {percent(basis.feasible)} of the prior draws describe a possible stock, so "
            "those projected do not follow the priors as written. Check that they fit together."
        )


def _of_the_goal(decision: Decision, largest: str) -> Iterator[str]:
    choice, goal, at_largest = decision.choice, decision.choice.goal, decision.at_largest
    if decision.largest is None:
        chance = decision.outcomes[0].by_year["at_goal_probability"][goal.years]
        aim = goal_in_words(decision)
        even_so = f"the chance of being {aim} is {odds(chance, goal.probability)}"
        events = (event for part in decision.outset.parts for event in part.stocks.events_ahead)
        lasting = list(dict.fromkeys(event.name for event in events if event.is_lasting))
        ended = Key("ended_events", [*decision.outset.parts[0].stocks.ended_events, *lasting])
        yield Doubt(
            f"The goal cannot be met. Even with no {choice.kind}, "
            f"{even_so if decision.has_chance else f'the stock is not {aim}'}. Allow more years, "
            "or lower the goal."
            + f" To see what ending the lasting deaths would do, set {ended}."
            * bool(lasting),
            [Remedy("See the futures if the lasting deaths end", (ended,))] * bool(lasting),
        )
    elif at_largest is None:
        yield f"No {choice.kind} is too large for this goal, so it sets no limit. Raise the goal."
    elif (lost := at_largest.by_year["extinction_probability"][-1]) > NOTABLE_CHANCE:
        yield (
            f"The largest {choice.kind}, {largest}, leaves a "
            f"{percent(lost)} chance that the stock dies out within {choice.years} years. Raise "
            "the goal's probability, or its years."
        )


def _shortfalls(decision: Decision) -> Iterator[str]:
    """A stock that dies out speaks for itself. One that lives may only seem to bear a removal."""
    choice = decision.choice
    is_rate, kind = choice.regime.removal(choice.kind).is_rate, choice.kind

    def seems_borne(shortfall: float, died: float) -> bool:
        return shortfall - died > max(1 - choice.goal.probability, NOTABLE_CHANCE)

    unmet = [
        amount_in_words(outcome.amount, is_rate)
        for outcome in decision.outcomes
        if seems_borne(outcome.shortfall[kind], outcome.by_year["extinction_probability"][-1])
    ]
    if unmet:
        yield (
            f"A {kind} {'of ' * (unmet != ['as scheduled'])}{listed(unmet)} cannot be taken in "
            "full, as the whales that it falls on run short. Its figures are for the smaller "
            f"{kind} that was taken, and do not show that the stock can bear it."
        )
    held = decision.at_largest or decision.outcomes[0]
    if seems_borne(held.shortfall[choice.other_kind], held.by_year["extinction_probability"][-1]):
        yield (
            f"The {choice.other_kind} beside the options cannot be taken in full, as the whales "
            "that it falls on run short. The figures are for what was taken. Lower it."
        )
