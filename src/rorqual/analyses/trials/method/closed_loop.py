"""The loop of a trial: survey, set limits, catch and grow, block after block."""

import numpy as np

from rorqual.analyses.allocation.method.laws import RECOVERY_LAWS, Law, share_need
from rorqual.analyses.trials.method.design import Need, Strategy, Trial
from rorqual.analyses.trials.method.fishery import Fishery
from rorqual.analyses.trials.method.scores import need_scores
from rorqual.analyses.trials.method.setting import Setting
from rorqual.kernels.arrays import Floats


def run_replicates(trial: Trial, replicates: range, traced: int) -> dict[str, Floats]:
    """Scores, and the paths of replicates below `traced`, with replicates along the last axis.

    Keys are "STRATEGY/OWNER/NAME". A strategy goes by its position, and so does an owner that is a
    species; the others are those of `Fishery.scores`.
    """
    settings = [Setting(species, trial, replicates) for species in trial.species]
    kept = slice(max(traced - replicates.start, 0))
    found: dict[str, Floats] = {}
    for number, strategy in enumerate(trial.strategies):
        for owner, values in _manage(trial, strategy, settings).items():
            for name, array in values.items():
                is_path = array.ndim > 1
                found[f"{number}/{owner}/{name}"] = (array[:, kept] if is_path else array).copy()
    return found


def _manage(
    trial: Trial, strategy: Strategy, settings: list[Setting]
) -> dict[str, dict[str, Floats]]:
    pairs = zip(settings, strategy.rules, strict=True)
    fisheries = [Fishery(setting, rule, trial.envelope) for setting, rule in pairs]
    need, year, landed = trial.need, 0, []
    while year < trial.years:
        limits = [fishery.limits(year) for fishery in fisheries]
        if need is not None and strategy.law is not None:
            limits = _shared(need, strategy.law, fisheries, limits, year)
        taken = [each.take(limit, year) for each, limit in zip(fisheries, limits, strict=True)]
        if need is not None:
            landed.append(sum(t * meat for t, meat in zip(taken, need.meat_per_whale, strict=True)))
        year += len(limits[0])
    scores = {
        owner or str(n): values
        for n, fishery in enumerate(fisheries)
        for owner, values in fishery.scores(in_full=need is None).items()
    }
    if need is not None:
        scores["need"] = need_scores(np.vstack(landed)[:, 0], need.tonnes.over(range(trial.years)))
    return scores


def _shared(
    need: Need, law: Law, fisheries: list[Fishery], caps: list[Floats], year: int
) -> list[Floats]:
    """This year's catch of each species, which is a lone stock."""
    yields = None
    if law in RECOVERY_LAWS:
        yields = np.stack([fishery.replacement_yield(year) for fishery in fisheries], axis=-1)
    shared = share_need(
        law,
        need.tonnes.at(year),
        need.meat_per_whale,
        np.stack([cap[0, 0] for cap in caps], axis=-1),
        replacement_yield=yields,
        ranking=need.ranking,
    )
    return list(shared.catch.T[:, None, None])
