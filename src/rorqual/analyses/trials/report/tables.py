"""A trial's figures as tables, for files and for people."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from rorqual.analyses.trials.method.running import Outcome
from rorqual.analyses.trials.method.statistics import Estimates, percentile, standard_error
from rorqual.kernels.arrays import Floats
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
    "lowest_recovery": "Lowest size over that with no catch",
    "aav": "Average annual variation in catch",
}
_HEADINGS = {
    "q5": "5%",
    "q10": "10%",
    "q25": "25%",
    "median": "Median",
    "q95": "95%",
    "mean": "Mean",
    "mcse": "MC error",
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


def cell(statistics: Mapping[str, float], *, interval: bool = True) -> str:
    """A median, with the 5th and 95th percentiles beneath if they differ; or a lone share."""
    if "median" not in statistics:
        return percent(statistics.get("pooled", statistics.get("mean")))
    median, low, high = (number(statistics[name]) for name in ("median", "q5", "q95"))
    return f"{median}\n({low} to {high})" if interval and low != high else median


def side_by_side(
    estimates: Mapping[str, Estimates], labels: Mapping[str, str], quantities: Sequence[str]
) -> pd.DataFrame:
    """A column for each strategy."""
    rows = [[labels[q], *(cell(found[q]) for found in estimates.values())] for q in quantities]
    return pd.DataFrame(rows, columns=["Quantity", *estimates])


def percentiles(estimates: Estimates, labels: Mapping[str, str]) -> pd.DataFrame:
    """One strategy's quantities that have a distribution over the replicates."""
    rows = [
        [labels[quantity], *(statistics[name] for name in _HEADINGS)]
        for quantity, statistics in estimates.items()
        if "median" in statistics and quantity in labels
    ]
    return pd.DataFrame(rows, columns=["Quantity", *_HEADINGS.values()])


def paired_difference(values: ArrayLike, base: ArrayLike) -> str:
    """Taken replicate by replicate, so that shared luck cancels."""
    difference = np.subtract(values, base)
    return f"{number(float(difference.mean()))} ± {number(standard_error(difference), 2)}"


def paired_differences(
    outcomes: Outcomes, labels: Mapping[str, str], quantities: Sequence[str]
) -> pd.DataFrame:
    """Each strategy less the first."""
    first, *others = (outcome.scores for outcome in outcomes.values())
    rows = [
        [labels[q], *(paired_difference(other[q], first[q]) for other in others)]
        for q in quantities
    ]
    return pd.DataFrame(rows, columns=["Quantity", *list(outcomes)[1:]])
