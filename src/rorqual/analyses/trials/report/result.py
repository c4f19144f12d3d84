"""The result of a trial."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from rorqual.analyses.assessment.method.future_doubts import overshoot_doubt
from rorqual.analyses.trials.method.design import Trial
from rorqual.analyses.trials.method.statistics import Estimates
from rorqual.analyses.trials.method.tuning import Tuned
from rorqual.analyses.trials.method.verdicts import JUDGED, TUNINGS, Judgement
from rorqual.analyses.trials.report import sections, tables
from rorqual.analyses.trials.report.headline import headline
from rorqual.analyses.trials.report.methods import methods, references
from rorqual.analyses.trials.report.quilt import Quilt
from rorqual.results.blocks import Plot, Report, Section, Table
from rorqual.results.numbers import number, percent
from rorqual.results.result import Result
from rorqual.spelling import Option

_FEWEST_REPLICATES = 100
_MOST_COMPARED = 5  # stocks or species
_OF_EACH_SPECIES = ("mean_catch", "final_depletion", "lowest_depletion", "recovery", "above_msyl")


def trial_result(
    trial: Trial,
    outcomes: tables.Outcomes,
    tuned: Tuned | None,
    judgement: Judgement | None,
    notes: Sequence[str],
    warnings: Sequence[str],
    inputs: Mapping[str, pd.DataFrame],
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
    if notes:
        summary["input_notes"] = list(notes)
    if len(estimates) > 1:
        quilt = Quilt.of(estimates)
        summary["dominated_by"], frames["quilt"] = quilt.dominated_by, quilt.frame(kind)
    if judgement is not None:
        summary["verdicts"], frames["verdicts"] = _verdicts(judgement), _verdicts_frame(judgement)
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
        inputs=inputs,
        report=_report(trial, outcomes, tables.strategies_of(summary), tuned, judgement, notes),
    )


def _verdicts(judgement: Judgement) -> dict[str, Any]:
    return {
        rule: {
            "verdict": judgement.of_rule(rule),
            "stocks": {stock: judgement.of_stock(rule, stock) for stock in marks},
        }
        for rule, marks in judgement.marks.items()
    }


def _verdicts_frame(judgement: Judgement) -> pd.DataFrame:
    return pd.DataFrame(
        {"rule": rule, "stock": stock, "verdict": judgement.of_stock(rule, stock)}
        | {f"{name}_q5": own[name] for name in JUDGED}
        | {
            f"{name}_q5_alone_at_{tuning}": judgement.yardsticks[stock][tuning][name]
            for tuning in TUNINGS
            for name in JUDGED
        }
        for rule, marks in judgement.marks.items()
        for stock, own in marks.items()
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


def _quantities(trial: Trial, found: Estimates) -> tuple[list[str], list[str]]:
    """Those of the report's main table, and the few that the terminal and comparisons show."""
    parts, ocean = tables.part_suffixes(found), trial.species[0].ocean
    finals = [f"final_depletion{part}" for part in parts[:_MOST_COMPARED]]
    if trial.need is not None:
        shown = ["need_satisfied", "lowest_need_satisfied"]
        shown += [name + part for part in parts for name in (*_OF_EACH_SPECIES, "aav")]
        return shown, ["need_satisfied", *finals]
    shown = [name for name in tables.OF_A_HUNT if name in found]
    compared = [*finals, "mean_catch", "lowest_depletion", "above_msyl", "aav"]
    if not ocean.is_lone:
        own = ("initial_depletion", "final_depletion", "lowest_depletion", "lowest_recovery")
        shown = [name + part for part in parts for name in own]
        shown += ["mean_catch", *(f"mean_catch_{name}" for name in ocean.sub_areas), "aav"]
        compared = [*finals, "mean_catch", "aav"]
    if trial.envelope is not None:
        shown = [*tables.OF_A_NEED, *shown, "final_depletion_1plus", "relative_increase_1plus"]
        compared = ["need_satisfied", *compared]
    return shown, compared


def _report(
    trial: Trial,
    outcomes: tables.Outcomes,
    estimates: Mapping[str, Estimates],
    tuned: Tuned | None,
    judgement: Judgement | None,
    notes: Sequence[str],
) -> Report:
    outcomes = dict(zip(estimates, outcomes.values(), strict=True))
    found, kind = next(iter(estimates.values())), "rule" if trial.need is None else "law"
    shown, compared = _quantities(trial, found)
    paired = [name for name in compared if "median" in found[name]]
    parts = [
        sections.performance_section(kind, outcomes, estimates, shown, paired),
        sections.trajectories_section(has_need="need_satisfied" in found),
    ]
    terminal = [Table(tables.side_by_side(estimates, compared), sections.PERCENTILES)]
    highlights = {}
    if len(estimates) == 1:
        parts.reverse()
        if tables.part_suffixes(found) == [""]:
            highlights = {
                "Final share of K, median": number(found["final_depletion"]["median"]),
                "Lowest share of K, 5th percentile": number(found["lowest_depletion"]["q5"]),
                "Whales killed a year, median": number(found["mean_catch"]["median"]),
                "Ends at or above MSYL": percent(found["above_msyl"]["mean"]),
            }
    if judgement is not None:
        parts.insert(0, sections.verdicts_section(judgement))
        terminal.insert(0, sections.verdicts_table(judgement))
    if tuned is not None:
        parts.insert(0, Section("Tuning", [Plot("tuning")]))
    return Report(
        headline(trial, estimates, tuned, judgement),
        [
            *parts,
            sections.percentiles_section(estimates),
            Section("How the tables were read", notes),
        ],
        methods(trial),
        references(trial),
        {name: tables.label_of(name) for name in found},
        highlights,
        terminal,
        compared,
        lists_estimates=False,
    )
