"""Running the replicates of a trial in batches, and gathering what they give."""

from collections import defaultdict
from dataclasses import dataclass
from functools import partial
from os import PathLike

import numpy as np

from rorqual.analyses.trials.method.closed_loop import run_replicates
from rorqual.analyses.trials.method.design import Trial
from rorqual.analyses.trials.method.statistics import Estimates, summarise
from rorqual.kernels.arrays import Floats
from rorqual.runtime.parallel import Checkpoint, Scheduler, run_batches

TRACED = 400  # replicates whose paths are kept, so that memory stays flat
_COSTLY_BATCH, _CHEAP_BATCH = 100, 1024  # replicates; no result depends on them


@dataclass(frozen=True)
class Workers:
    """Where batches run, and the folder that keeps the finished ones. No number depends on it."""

    threads: int | None = None
    scheduler: Scheduler = None
    checkpoint: str | PathLike[str] | None = None


@dataclass(frozen=True, eq=False)
class Performance:
    """One species, or the need, under one strategy. Replicates lie along the last axis."""

    scores: dict[str, Floats]
    paths: dict[str, Floats]


@dataclass(frozen=True, eq=False)
class Outcome:
    """How one strategy did for each species by name, for the need, and for the parts of an ocean.

    `further` has the scores that only a trial of one species keeps.
    """

    species: dict[str, Performance]
    need: Performance | None
    further: Performance | None
    stocks: dict[str, Performance]
    sub_areas: dict[str, Performance]

    @property
    def scores(self) -> dict[str, Floats]:
        """Each replicate's scores, under the names that they have in `estimates`."""
        return {
            name + suffix: values
            for suffix, part in self._parts()
            for name, values in part.scores.items()
        }

    @property
    def paths(self) -> dict[str, Floats]:
        """The traced replicates' paths, named as the scores are."""
        return {
            name + suffix: values
            for suffix, part in self._parts()
            for name, values in part.paths.items()
        }

    def estimates(self) -> Estimates:
        """The name of a species, a stock or a sub-area ends those of its quantities."""
        return {
            name + suffix: statistics
            for suffix, part in self._parts()
            for name, statistics in summarise(part.scores).items()
        }

    def _parts(self) -> list[tuple[str, Performance]]:
        named = [("", self.need), *self.species.items(), ("", self.further)]
        named += [*self.stocks.items(), *self.sub_areas.items()]
        return [(f"_{name}" if name else "", part) for name, part in named if part is not None]


def run_trial(
    trial: Trial, workers: Workers | None = None, description: str | None = "Replicates"
) -> dict[str, Outcome]:
    """The outcome of each strategy, by name."""
    workers = workers or Workers()
    costly = any(rule.is_costly for strategy in trial.strategies for rule in strategy.rules)
    stocks = max(len(species.ocean.stocks) for species in trial.species)
    size = _COSTLY_BATCH if costly else max(_CHEAP_BATCH // stocks, _COSTLY_BATCH)
    replicates = range(trial.replicates)
    pieces: dict[str, list[Floats]] = defaultdict(list)
    for batch in run_batches(
        partial(run_replicates, trial, traced=TRACED),
        [replicates[first : first + size] for first in replicates[::size]],
        threads=workers.threads,
        scheduler=workers.scheduler,
        checkpoint=Checkpoint.of(workers.checkpoint, trial, size, TRACED),
        description=description,
    ):
        for key, values in batch.items():
            if values.size:
                pieces[key].append(values)

    parts: dict[str, Performance] = defaultdict(lambda: Performance({}, {}))
    for key in list(pieces):
        owner, _, name = key.rpartition("/")
        values = np.concatenate(pieces.pop(key), axis=-1)
        (parts[owner].scores if values.ndim == 1 else parts[owner].paths)[name] = values
    ocean = trial.species[0].ocean
    return {
        strategy.name: Outcome(
            {species.name: parts[f"{number}/{n}"] for n, species in enumerate(trial.species)},
            parts.get(f"{number}/need"),
            parts.get(f"{number}/further"),
            {name: parts[f"{number}/stock {n}"] for n, name in enumerate(ocean.stocks) if name},
            {name: parts[f"{number}/area {n}"] for n, name in enumerate(ocean.sub_areas) if name},
        )
        for number, strategy in enumerate(trial.strategies)
    }
