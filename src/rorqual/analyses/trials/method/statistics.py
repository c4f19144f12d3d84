"""From the scores of the replicates to the figures that are quoted."""

from collections.abc import Mapping
from math import ceil

import numpy as np

from rorqual.kernels.arrays import Floats

PERCENTILES = {"q5": 5, "q10": 10, "q25": 25, "q95": 95}
_PARTS_OF_AAV = ("catch_changes", "catch_before_changes")
UNQUOTED = (*_PARTS_OF_AAV, "overshot", "lost_to_overshoot")  # scores with no statistics

Estimates = dict[str, dict[str, float]]


def percentile(ordered: Floats, percent: int) -> Floats:
    """The Commission's order statistic along the last axis: of 400, the 20th or the 381st."""
    count = ordered.shape[-1]
    from_the_end = ceil(count * min(percent, 100 - percent) / 100)
    return np.asarray(ordered[..., from_the_end - 1 if percent < 50 else count - from_the_end])


def standard_error(values: Floats) -> float:
    """The Monte Carlo error of a mean."""
    return float(values.std(ddof=1) / np.sqrt(values.size)) if values.size > 1 else float("nan")


def summarise(scores: Mapping[str, Floats]) -> Estimates:
    """The statistics of each score of one species, or of the need."""
    found: Estimates = {}
    for name, values in scores.items():
        if name == "above_msyl":
            found[name] = {"mean": float(values.mean()), "mcse": standard_error(values)}
        elif name not in UNQUOTED:
            ordered = np.sort(values)
            found[name] = {
                "median": float(np.median(ordered)),
                **{key: float(percentile(ordered, share)) for key, share in PERCENTILES.items()},
                "mean": float(values.mean()),
                "mcse": standard_error(values),
                "q20": float(percentile(ordered, 20)),
            }
    if _PARTS_OF_AAV[0] in scores:
        changes, catches = (float(scores[part].sum()) for part in _PARTS_OF_AAV)
        found["aav"] = {"pooled": changes / catches if catches else float("nan")}
    return found
