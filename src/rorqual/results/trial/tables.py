"""A trial's figures as tables, for files and for people."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from rorqual.management.trials.running import Outcome
from rorqual.management.trials.statistics import Estimates, percentile, standard_error
from rorqual.population.arrays import Floats
from rorqual.results.numbers import number, percent

LABELS = {
    "need_satisfied": "Share of need met",
    "lowest_need_satisfied": "Share of need met in the worst year",
    "total_catch": "Total catch over K",
    "mean_catch": "Whales killed a year",
    "continuing_catch": "Continuing catch over K",
    "final_depletion": "Final depletion",
    "lowest_depletion": "Lowest depletion",
    "recovery": "Final size over that with no catch",
    "above_msyl": "Chance of ending at or above MSYL",
    "aav": "Average annual variation in catch",
}

Outcomes = Mapping[str, Outcome]


def labels_for(species: Sequence[str]) -> dict[str, str]:
    return LABELS | {
        f"{quantity}_{name}": f"{label}, {name}"
        for name in filter(None, species)
        for quantity, label in LABELS.items()
    }


def quantile_bands(paths: Floats) -> tuple[Floats, Floats, Floats]:
    """The 5th percentile, median and 95th percentile of each year."""
    ordered = np.sort(paths, axis=-1)
    return percentile(ordered, 5), np.median(ordered, axis=-1), percentile(ordered, 95)


def performance_frame(estimates: Mapping[str, Estimates], kind: str) -> pd.DataFrame:
    return pd.DataFrame(
        {kind: name, "quantity": quantity, **statistics}
        for name, found in estimates.items()
        for quantity, statistics in found.items()
    )


def replicates_frame(outcomes: Outcomes, kind: str) -> pd.DataFrame:
    frames = []
    for name, outcome in outcomes.items():
        frame = pd.DataFrame(outcome.scores)
        frame.insert(0, "replicate", frame.index + 1)
        frame.insert(0, kind, name)
        frames.append(frame)
    return pd.concat(frames, ignore_index=True)


def trajectories_frame(outcomes: Outcomes, kind: str) -> pd.DataFrame:
    frames = []
    for name, outcome in outcomes.items():
        for quantity, paths in outcome.paths.items():
            low, median, high = quantile_bands(paths)
            columns = {"year": np.arange(len(paths)), "q5": low, "median": median, "q95": high}
            frames.append(pd.DataFrame({kind: name, "quantity": quantity, **columns}))
    return pd.concat(frames, ignore_index=True)


def side_by_side(
    estimates: Mapping[str, Estimates], labels: Mapping[str, str], quantities: Sequence[str]
) -> pd.DataFrame:
    """A column for each strategy: medians, with the 5th and 95th percentiles beneath."""

    def entry(statistics: Mapping[str, float]) -> str:
        if "median" not in statistics:
            return percent(statistics.get("pooled", statistics.get("mean")))
        ends = f"{number(statistics['q5'])} to {number(statistics['q95'])}"
        return f"{number(statistics['median'])}\n({ends})"

    rows = [[labels[q], *(entry(found[q]) for found in estimates.values())] for q in quantities]
    return pd.DataFrame(rows, columns=["Quantity", *estimates])


def paired_differences(
    outcomes: Outcomes, labels: Mapping[str, str], quantities: Sequence[str]
) -> pd.DataFrame:
    """Each strategy less the first, replicate by replicate, so that shared luck cancels."""
    first, *others = (outcome.scores for outcome in outcomes.values())

    def entry(difference: Floats) -> str:
        return f"{number(float(difference.mean()))} ± {number(standard_error(difference), 2)}"

    rows = [[labels[q], *(entry(other[q] - first[q]) for other in others)] for q in quantities]
    return pd.DataFrame(rows, columns=["Quantity", *list(outcomes)[1:]])
