"""The sections of a trial's report."""

from collections.abc import Mapping, Sequence

import pandas as pd

from rorqual.analyses.trials.method.statistics import Estimates
from rorqual.analyses.trials.method.verdicts import JUDGED, TUNINGS, Judgement
from rorqual.analyses.trials.report.quilt import Quilt
from rorqual.analyses.trials.report.tables import (
    Outcomes,
    label_of,
    paired_differences,
    percentiles,
    side_by_side,
)
from rorqual.results.blocks import Block, Plot, Section, Table
from rorqual.results.numbers import number

PERCENTILES = "Medians over the replicates, with the 5th and 95th percentiles."


def performance_section(
    kind: str,
    outcomes: Outcomes,
    estimates: Mapping[str, Estimates],
    shown: Sequence[str],
    paired: Sequence[str],
) -> Section:
    scores = Table(side_by_side(estimates, shown), PERCENTILES)
    if len(outcomes) == 1:
        return Section("Performance", [scores])
    differences = Table(
        paired_differences(outcomes, paired),
        f"The mean difference from {next(iter(outcomes))} in the same replicate, ± its Monte "
        "Carlo standard error.",
    )
    quilt: list[Block] = [Plot("quilt"), Quilt.of(estimates).sentence()]
    return Section(
        f"Trade-offs between the {kind}s", [Plot("trade-offs"), *quilt, scores, differences]
    )


def trajectories_section(*, has_need: bool) -> Section:
    return Section("Trajectories", [*[Plot("need")] * has_need, Plot("depletion"), Plot("catch")])


def verdicts_table(judgement: Judgement) -> Table:
    rows = [
        [rule, judgement.of_rule(rule), *(judgement.of_stock(rule, stock) for stock in marks)]
        for rule, marks in judgement.marks.items()
    ]
    frame = pd.DataFrame(rows, columns=["Rule", "Verdict", *judgement.yardsticks])
    return Table(frame, "The verdict on each rule, and on each stock under it. The worst decides.")


def verdicts_section(judgement: Judgement) -> Section:
    rows = [
        [stock, source, *(number(marks[name]) for name in JUDGED)]
        for stock, yardsticks in judgement.yardsticks.items()
        for source, marks in (
            *((f"Alone, at the {tuning} tuning", yardsticks[tuning]) for tuning in TUNINGS),
            *((f"Under {rule}", own[stock]) for rule, own in judgement.marks.items()),
        )
    ]
    frame = pd.DataFrame(rows, columns=["Stock", "Trial", *map(label_of, JUDGED)])
    return Section(
        "Verdicts",
        [
            verdicts_table(judgement),
            "Each stock is compared with a trial of that stock alone under the Catch Limit "
            "Algorithm, from the same share of K and with the same biology. It is acceptable if "
            "either figure below is as high as at the 0.72 tuning, borderline if either is as high "
            "as at the 0.60 tuning, and otherwise unacceptable. Where the figures are close, "
            "another seed may change a verdict.",
            Table(frame, "The 5th percentiles on which the verdicts rest."),
        ],
    )


def percentiles_section(estimates: Mapping[str, Estimates]) -> Section:
    return Section(
        "Percentiles",
        [
            "Over the replicates, with the mean and its Monte Carlo (MC) error.",
            *(
                Table(frame, f"Under {name}", folded=len(estimates) > 1 or len(frame) > 25)
                for name, frame in zip(estimates, map(percentiles, estimates.values()), strict=True)
            ),
        ],
    )
