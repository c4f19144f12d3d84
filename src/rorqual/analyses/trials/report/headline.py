"""The answer of a trial in plain words."""

from collections.abc import Mapping

from rorqual.analyses.trials.method.design import Trial
from rorqual.analyses.trials.method.statistics import Estimates
from rorqual.analyses.trials.method.tuning import Tuned
from rorqual.analyses.trials.method.verdicts import Judgement
from rorqual.analyses.trials.report.tables import part_suffixes
from rorqual.results.numbers import number, percent


def headline(
    trial: Trial,
    estimates: Mapping[str, Estimates],
    tuned: Tuned | None,
    judgement: Judgement | None,
) -> str:
    first = next(iter(estimates.values()))
    sentences = [] if tuned is None else [_tuning(tuned)]
    if judgement is not None:
        sentences += [_verdict(judgement, rule) for rule in judgement.marks]
    if "need_satisfied" in first:
        met = _span(estimates, "need_satisfied", share=True)
        sentences.append(f"Over {trial.years} years the median share of need met is {met}.")
    if part_suffixes(first) == [""]:
        return " ".join([*sentences, _lone_stock(trial, estimates)])
    sentences.append(_weakest(estimates))
    return " ".join(sentences + ([_catch(estimates)] if "mean_catch" in first else []))


def _tuning(tuned: Tuned) -> str:
    goal = tuned.goal
    return (
        f"With {goal.parameter} = {number(tuned.value, 4)}, {tuned.strategy.name} gives "
        f"{number(tuned.achieved)} for the {goal.statistic} of {goal.quantity}; the target was "
        f"{goal.target:g}."
    )


def _verdict(judgement: Judgement, rule: str) -> str:
    verdict = judgement.of_rule(rule)
    worst = [stock for stock in judgement.yardsticks if judgement.of_stock(rule, stock) == verdict]
    whom = "every stock" if len(worst) == len(judgement.yardsticks) else ", ".join(worst)
    return f'The rule "{rule}" is {verdict} for {whom}.'


def _lone_stock(trial: Trial, estimates: Mapping[str, Estimates]) -> str:
    whole = "K" if trial.species[0].changes.are_none else "its size if never hunted"
    if len(estimates) > 1:
        return (
            f"After {trial.years} years the stock's median size, as a share of {whole}, is "
            f"{_span(estimates, 'final_depletion', share=True)}. {_catch(estimates)}"
        )
    ((name, found),) = estimates.items()
    final = found["final_depletion"]
    return (
        f'After {trial.years} years under the rule "{name}" the stock is at a median of '
        f"{percent(final['median'])} of {whole}, and between {percent(final['q5'])} and "
        f"{percent(final['q95'])} in 90% of replicates. A median of "
        f"{number(found['mean_catch']['median'])} whales a year are killed."
    )


def _catch(estimates: Mapping[str, Estimates]) -> str:
    catch = _span(estimates, "mean_catch", share=False)
    return f"The median number of whales killed a year is {catch}."


def _weakest(estimates: Mapping[str, Estimates]) -> str:
    def lowest(suffix: str) -> float:
        return min(found[f"final_depletion{suffix}"]["median"] for found in estimates.values())

    weakest = min(part_suffixes(next(iter(estimates.values()))), key=lowest)
    span = _span(estimates, f"final_depletion{weakest}", share=True)
    return f"The median final share of K is lowest for {weakest[1:]}: {span}."


def _span(estimates: Mapping[str, Estimates], quantity: str, *, share: bool) -> str:
    ranked = sorted((found[quantity]["median"], name) for name, found in estimates.items())
    low, high = (percent(value) if share else number(value) for value, _ in (ranked[0], ranked[-1]))
    if low == high:
        return low + " throughout" * (len(ranked) > 1)
    return f"from {low} ({ranked[0][1]}) to {high} ({ranked[-1][1]})"
