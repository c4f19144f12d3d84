"""A trial's figures as tables, for files and for people."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from rorqual.analyses.trials.method.running import Outcome
from rorqual.analyses.trials.method.statistics import Estimates, percentile, standard_error
from rorqual.kernels.arrays import Floats
from rorqual.results.estimates import statistics_frame
from rorqual.results.numbers import number, percent
from rorqual.results.style import PALETTE

OF_A_NEED = {
    "need_satisfied": "Share of need met",
    "need_satisfied_20": "Share of need met in the first 20 years",
    "mean_need_satisfied": "Mean share of a block's need met",
    "block_variation": "Variation in catch between blocks",
    "mean_downstep": "Fall in catch between blocks",
}
OF_A_HUNT = {
    "total_catch": "Total catch over K",
    "mean_catch": "Whales killed a year",
    "continuing_catch": "Continuing catch over K",
    "final_depletion": "Final share of K",
    "lowest_depletion": "Lowest share of K",
    "recovery": "Final size over that with no catch",
    "above_msyl": "Chance of ending at or above MSYL",
    "lowest_recovery": "Lowest size over that with no catch",
    "aav": "Average annual variation in catch",
}
LABELS = {
    **OF_A_NEED,
    **OF_A_HUNT,
    "lowest_need_satisfied": "Share of need met in the worst year",
    "initial_depletion": "Share of K in year 0",
    "lowest_abundance": "Lowest number",
    "relative_increase": "Final size over that in year 0",
}
SINGLE_REPLICATES = ("replicate_1", "replicate_2")
_FINAL = "final_depletion"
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


def label_of(quantity: str) -> str:
    """A quantity's name is one of LABELS, then perhaps 1plus or 20, then perhaps a part's name."""
    stem = max((name for name in LABELS if f"{quantity}_".startswith(f"{name}_")), key=len)
    label, rest = LABELS[stem], quantity[len(stem) :]
    if f"{rest}_".startswith("_1plus_"):
        label, rest = f"{label}, ages 1+", rest.removeprefix("_1plus")
    elif rest == "_20" and stem in OF_A_NEED:
        label, rest = f"{label} in the first 20 years", ""
    return f"{label}, {rest[1:]}" if rest else label


def part_suffixes(found: Estimates) -> list[str]:
    """What ends the names of each stock's or species' quantities: nothing, for a lone stock."""
    ends = [name.removeprefix(_FINAL) for name in found if name.startswith(f"{_FINAL}_")]
    return [end for end in ends if not f"{end}_".startswith("_1plus_")] or [""]


def strategies_of(summary: Mapping[str, Any]) -> dict[str, Estimates]:
    """The statistics of each rule or law, by the name that people read."""
    if "rules" in summary:
        return dict(summary["rules"])
    return {law.replace("_", " "): found for law, found in summary["laws"].items()}


def colour_of(position: int) -> str:
    return PALETTE[position % len(PALETTE)]


def quantile_bands(paths: Floats) -> tuple[Floats, Floats, Floats]:
    """The 5th percentile, median and 95th percentile of each year."""
    ordered = np.sort(paths, axis=-1)
    return percentile(ordered, 5), np.median(ordered, axis=-1), percentile(ordered, 95)


def performance_frame(estimates: Mapping[str, Estimates], kind: str) -> pd.DataFrame:
    return statistics_frame(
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
            singles = dict(zip(SINGLE_REPLICATES, paths.T, strict=False))
            frames.append(pd.DataFrame({kind: name, "quantity": quantity, **columns, **singles}))
    return pd.concat(frames, ignore_index=True)


def cell(statistics: Mapping[str, float], *, interval: bool = True) -> str:
    """A median, with the 5th and 95th percentiles beneath if they differ; or a lone share."""
    if "median" not in statistics:
        return percent(statistics.get("pooled", statistics.get("mean")))
    median, low, high = (number(statistics[name]) for name in ("median", "q5", "q95"))
    return f"{median}\n({low} to {high})" if interval and low != high else median


def side_by_side(estimates: Mapping[str, Estimates], quantities: Sequence[str]) -> pd.DataFrame:
    """A column for each strategy."""
    rows = [[label_of(q), *(cell(found[q]) for found in estimates.values())] for q in quantities]
    return pd.DataFrame(rows, columns=["Quantity", *estimates])


def percentiles(estimates: Estimates) -> pd.DataFrame:
    """One strategy's quantities that have a distribution over the replicates."""
    rows = [
        [label_of(quantity), *(statistics[name] for name in _HEADINGS)]
        for quantity, statistics in estimates.items()
        if "median" in statistics
    ]
    return pd.DataFrame(rows, columns=["Quantity", *_HEADINGS.values()])


def paired_difference(values: ArrayLike, base: ArrayLike) -> str:
    """Taken replicate by replicate, so that shared luck cancels."""
    difference = np.subtract(values, base)
    return f"{number(float(difference.mean()))} ± {number(standard_error(difference), 2)}"


def paired_differences(outcomes: Outcomes, quantities: Sequence[str]) -> pd.DataFrame:
    """Each strategy less the first."""
    first, *others = (outcome.scores for outcome in outcomes.values())
    rows = [
        [label_of(q), *(paired_difference(other[q], first[q]) for other in others)]
        for q in quantities
    ]
    return pd.DataFrame(rows, columns=["Quantity", *list(outcomes)[1:]])
