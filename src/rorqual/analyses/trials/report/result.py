"""The result of a trial."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from rorqual.analyses.assessment.method.future_doubts import overshoot_doubt
from rorqual.analyses.trials.method.design import Trial
from rorqual.analyses.trials.method.statistics import Estimates
from rorqual.analyses.trials.method.tuning import Tuned
from rorqual.analyses.trials.report import sections, tables
from rorqual.analyses.trials.report.methods import methods, references
from rorqual.results.blocks import Report, Table
from rorqual.results.numbers import number, percent
from rorqual.results.result import Result
from rorqual.spelling import Option

_FEWEST_REPLICATES = 100


def trial_result(
    trial: Trial, outcomes: tables.Outcomes, tuned: Tuned | None, warnings: Sequence[str]
) -> Result:
    """`estimates` are those of the first rule or law; `rules` or `laws` has those of each."""
    kind = "rule" if trial.need is None else "law"
    estimates = {name: outcome.estimates() for name, outcome in outcomes.items()}
    summary: dict[str, Any] = {
        "years": trial.years,
        "replicates": trial.replicates,
        "estimates": next(iter(estimates.values())),
        f"{kind}s": estimates,
    }
    frames = {
        "performance": tables.performance_frame(estimates, kind),
        "replicates": tables.replicates_frame(outcomes, kind),
        "trajectories": tables.trajectories_frame(outcomes, kind),
    }
    if tuned is not None:
        goal = tuned.goal
        summary["tuning"] = {
            "rule": tuned.strategy.name,
            "parameter": goal.parameter,
            "value": tuned.value,
            "quantity": goal.quantity,
            "statistic": goal.statistic,
            "target": goal.target,
            "achieved": tuned.achieved,
        }
        frames["tuning"] = pd.DataFrame(sorted(tuned.tried.items()), columns=["value", "achieved"])
    return Result(
        "trial",
        summary,
        warnings=[*warnings, *_overshoots(outcomes), *_doubts(trial, tuned)],
        tables=frames,
        report=_report(trial, outcomes, estimates, tuned),
    )


def _overshoots(outcomes: tables.Outcomes) -> Iterator[str]:
    """For each species, under the strategy in which it overshoots most."""
    for name in next(iter(outcomes.values())).species:
        crashed, lost = max(
            (scores["overshot"].mean(), scores["lost_to_overshoot"].mean())
            for scores in (outcome.species[name].scores for outcome in outcomes.values())
        )
        yield from overshoot_doubt(crashed, lost, f"replicates of {name}" if name else "replicates")


def _doubts(trial: Trial, tuned: Tuned | None) -> list[str]:
    doubts = []
    if trial.replicates < _FEWEST_REPLICATES:
        doubts.append(
            f"With fewer than {_FEWEST_REPLICATES} replicates the 5th and 95th percentiles rest on "
            f"a handful of values. Use 400 or more ({Option('replicates')}) before quoting them."
        )
    if tuned is not None and not tuned.is_on_target:
        doubts.append(
            f"The tuning reached {number(tuned.achieved)}, not {tuned.goal.target:g}, because the "
            "statistic jumps across the target. Use more replicates, or a smoother statistic."
        )
    return doubts


def _report(
    trial: Trial, outcomes: tables.Outcomes, estimates: Mapping[str, Estimates], tuned: Tuned | None
) -> Report:
    species = [each.name for each in trial.species]
    labels = tables.labels_for(species)
    if trial.need is not None:
        outcomes = {law.replace("_", " "): outcome for law, outcome in outcomes.items()}
        estimates = dict(zip(outcomes, estimates.values(), strict=True))
    found = next(iter(estimates.values()))
    highlights = {}
    if trial.need is None:
        headline = _rules_headline(trial, estimates)
        parts = sections.rule_sections(trial, outcomes, estimates)
        compared = ["final_depletion", "mean_catch", "lowest_depletion", "above_msyl", "aav"]
        if len(estimates) == 1:
            highlights = {
                "Final depletion, median": number(found["final_depletion"]["median"]),
                "Lowest depletion, 5th percentile": number(found["lowest_depletion"]["q5"]),
                "Whales killed a year, median": number(found["mean_catch"]["median"]),
                "Ends at or above MSYL": percent(found["above_msyl"]["mean"]),
            }
    else:
        headline = _need_headline(trial, estimates)
        parts = sections.need_sections(trial, outcomes, estimates, labels)
        compared = ["need_satisfied", *(f"final_depletion_{name}" for name in species[:5])]
    if tuned is not None:
        headline = f"{_tuning_sentence(tuned)} {headline}"
        parts.insert(0, sections.tuning_section(tuned))
    return Report(
        headline,
        [*parts, sections.percentiles_section(estimates, labels)],
        methods(trial),
        references(trial),
        labels,
        highlights,
        [Table(tables.side_by_side(estimates, labels, compared), sections.PERCENTILES)],
        compared,
        lists_estimates=False,
    )


def _tuning_sentence(tuned: Tuned) -> str:
    goal = tuned.goal
    return (
        f"With {goal.parameter} = {number(tuned.value, 4)}, {tuned.strategy.name} gives "
        f"{number(tuned.achieved)} for the {goal.statistic} of {goal.quantity}; the target was "
        f"{goal.target:g}."
    )


def _rules_headline(trial: Trial, estimates: Mapping[str, Estimates]) -> str:
    whole = "K" if trial.species[0].changes.are_none else "its size if never hunted"
    if len(estimates) > 1:
        return (
            f"After {trial.years} years the stock's median size, as a share of {whole}, is "
            f"{_span(estimates, 'final_depletion', share=True)}. The median number of whales "
            f"killed a year is {_span(estimates, 'mean_catch', share=False)}."
        )
    ((name, found),) = estimates.items()
    final = found["final_depletion"]
    return (
        f'After {trial.years} years under the rule "{name}" the stock is at a median of '
        f"{percent(final['median'])} of {whole}, and between {percent(final['q5'])} and "
        f"{percent(final['q95'])} in 90% of replicates. A median of "
        f"{number(found['mean_catch']['median'])} whales a year are killed."
    )


def _need_headline(trial: Trial, estimates: Mapping[str, Estimates]) -> str:
    def lowest(name: str) -> float:
        return min(found[f"final_depletion_{name}"]["median"] for found in estimates.values())

    weakest = min((species.name for species in trial.species), key=lowest)
    return (
        f"Over {trial.years} years the median share of need met is "
        f"{_span(estimates, 'need_satisfied', share=True)}. The median final depletion is lowest "
        f"for {weakest}: {_span(estimates, f'final_depletion_{weakest}', share=True)}."
    )


def _span(estimates: Mapping[str, Estimates], quantity: str, *, share: bool) -> str:
    ranked = sorted((found[quantity]["median"], name) for name, found in estimates.items())
    low, high = (percent(value) if share else number(value) for value, _ in (ranked[0], ranked[-1]))
    if low == high:
        return low + " throughout" * (len(ranked) > 1)
    return f"from {low} ({ranked[0][1]}) to {high} ({ranked[-1][1]})"
