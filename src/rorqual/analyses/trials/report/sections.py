"""The sections of a trial's report."""

from collections.abc import Mapping
from functools import partial

from rorqual.analyses.trials.method.design import Trial
from rorqual.analyses.trials.method.running import TRACED
from rorqual.analyses.trials.method.statistics import Estimates
from rorqual.analyses.trials.method.tuning import Tuned
from rorqual.analyses.trials.report import figures
from rorqual.analyses.trials.report.tables import (
    LABELS,
    Outcomes,
    paired_differences,
    percentiles,
    quantile_bands,
    side_by_side,
)
from rorqual.results.blocks import Block, Figure, Panels, Section, Table

_MOST_PANELS = 8
_AXES = {"depletion": "Depletion", "catch": "Whales killed"}
PERCENTILES = "Medians over the replicates, with the 5th and 95th percentiles."
_CROSSES = "Medians, with bars from the 5th to the 95th percentile."


def rule_sections(
    trial: Trial, outcomes: Outcomes, estimates: Mapping[str, Estimates]
) -> list[Section]:
    """For one stock under one or more rules."""
    trajectories = Section("Trajectories", _rule_trajectories(trial, outcomes))
    quantities = [name for name in LABELS if name in next(iter(estimates.values()))]
    scores = Table(side_by_side(estimates, LABELS, quantities), PERCENTILES)
    if len(outcomes) == 1:
        return [trajectories, Section("Performance", [scores])]
    crosses = [
        Figure(partial(figures.draw_trade_off, estimates, x, y, (LABELS[x], LABELS[y])), title, 3.0)
        for title, x, y in [
            ("Catch against the final state", "mean_catch", "final_depletion"),
            ("Catch against risk", "mean_catch", "lowest_depletion"),
        ]
    ]
    compared: list[Block] = [
        Panels(crosses, f"Better lies up and to the right. {_CROSSES}"),
        scores,
        _differences(outcomes, LABELS, ["mean_catch", "final_depletion", "lowest_depletion"]),
    ]
    return [Section("Trade-offs between the rules", compared), trajectories]


def _rule_trajectories(trial: Trial, outcomes: Outcomes) -> list[Block]:
    paths = {name: outcome.paths for name, outcome in list(outcomes.items())[:_MOST_PANELS]}
    blocks: list[Block] = []
    for quantity, label in _AXES.items():
        no_catch = next(iter(paths.values())).get(f"protected_{quantity}")
        top = max(float(quantile_bands(found[quantity])[2].max()) for found in paths.values())
        top = 1.15 * top if no_catch is None else max(top, 1.0)
        caption = f"{label}: the median, the middle 90% and two single replicates{_traced(trial)}."
        caption += "" if no_catch is None else " The dashed line is the median with no catch."
        panels = [
            Figure(
                partial(
                    figures.draw_paths, found[quantity], no_catch, figures.colour_of(n), label, top
                ),
                name if len(paths) > 1 else caption,
            )
            for n, (name, found) in enumerate(paths.items())
        ]
        blocks.append(Panels(panels, caption) if len(paths) > 1 else panels[0])
    if len(outcomes) > len(paths):
        blocks.append(f"The first {len(paths)} rules are drawn; trajectories.csv has them all.")
    return blocks


def need_sections(
    trial: Trial, outcomes: Outcomes, estimates: Mapping[str, Estimates], labels: Mapping[str, str]
) -> list[Section]:
    """For several species under one need."""
    names = [species.name for species in trial.species]
    paths = {law: outcome.paths for law, outcome in outcomes.items()}

    def medians(quantity: str, label: str, caption: str) -> Figure:
        no_catch = next(iter(paths.values())).get(f"protected_{quantity}")
        by_law = {law: found[quantity] for law, found in paths.items()}
        return Figure(partial(figures.draw_medians, by_law, no_catch, label), caption)

    def cross(name: str) -> Figure:
        axes = (LABELS["need_satisfied"], LABELS["final_depletion"])
        quantities = ("need_satisfied", f"final_depletion_{name}")
        return Figure(partial(figures.draw_trade_off, estimates, *quantities, axes), name)

    scored = ("mean_catch", "final_depletion", "lowest_depletion", "recovery", "above_msyl", "aav")
    quantities = ["need_satisfied", "lowest_need_satisfied"]
    quantities += [f"{quantity}_{name}" for name in names for quantity in scored]
    drawn = names[:_MOST_PANELS]
    compared: list[Block] = [
        Panels(list(map(cross, drawn)), f"Better lies up and to the right. {_CROSSES}"),
        Table(side_by_side(estimates, labels, quantities), PERCENTILES),
    ]
    if len(outcomes) > 1:
        paired = ["need_satisfied", *(f"final_depletion_{name}" for name in names)]
        compared.append(_differences(outcomes, labels, paired))
    over = f"{_traced(trial)}."
    trajectories: list[Block] = [
        Panels(
            [
                Figure(
                    partial(
                        figures.draw_paths,
                        found["satisfaction"],
                        None,
                        figures.colour_of(n),
                        LABELS["need_satisfied"],
                        1.0,
                    ),
                    law,
                )
                for n, (law, found) in enumerate(paths.items())
            ],
            f"Need met: the median, the middle 90% and two single replicates{over}",
        ),
        *(
            Panels(
                [medians(f"{quantity}_{name}", label, name) for name in drawn],
                f"{label}: the median under each law{over}",
            )
            for quantity, label in _AXES.items()
        ),
    ]
    if len(names) > len(drawn):
        trajectories.append(f"{len(drawn)} species are drawn; trajectories.csv has them all.")
    return [Section("Trade-offs between the laws", compared), Section("Trajectories", trajectories)]


def percentiles_section(estimates: Mapping[str, Estimates], labels: Mapping[str, str]) -> Section:
    return Section(
        "Percentiles",
        [
            "Over the replicates, with the mean and its Monte Carlo (MC) error.",
            *(
                Table(percentiles(found, labels), f"Under {name}", folded=len(estimates) > 1)
                for name, found in estimates.items()
            ),
        ],
    )


def tuning_section(tuned: Tuned) -> Section:
    label = f"{LABELS[tuned.goal.quantity]} ({tuned.goal.statistic})"
    caption = (
        "Each value met the same random errors. The tuned value has a Monte Carlo error of its "
        "own, which another seed shows and more replicates shrink."
    )
    return Section("Tuning", [Figure(partial(figures.draw_search, tuned, label), caption)])


def _differences(outcomes: Outcomes, labels: Mapping[str, str], quantities: list[str]) -> Table:
    return Table(
        paired_differences(outcomes, labels, quantities),
        f"The mean difference from {next(iter(outcomes))} in the same replicate, ± its Monte "
        "Carlo standard error.",
    )


def _traced(trial: Trial) -> str:
    return f", from the first {TRACED} replicates" if trial.replicates > TRACED else ""
