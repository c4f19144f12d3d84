"""Running the replicates of a trial in batches, and gathering what they give."""

from collections import defaultdict
from dataclasses import dataclass
from functools import partial
from os import PathLike

import numpy as np

from rorqual.analyses.trials.method.chance import BLOCK
from rorqual.analyses.trials.method.closed_loop import run_replicates
from rorqual.analyses.trials.method.design import Trial
from rorqual.analyses.trials.method.statistics import Estimates, summarise
from rorqual.kernels.arrays import Floats
from rorqual.runtime.parallel import Checkpoint, Scheduler, run_batches

TRACED = 400  # replicates whose paths are kept, so that memory stays flat
_CHEAP_BATCH = 16 * BLOCK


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
    """How one strategy did for each species by name, and for the need."""

    species: dict[str, Performance]
    need: Performance | None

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
        """Among several species, each one's name ends those of its quantities."""
        return {
            name + suffix: statistics
            for suffix, part in self._parts()
            for name, statistics in summarise(part.scores).items()
        }

    def _parts(self) -> list[tuple[str, Performance]]:
        parts = [(f"_{name}" if name else "", part) for name, part in self.species.items()]
        return parts if self.need is None else [("", self.need), *parts]


def run_trial(
    trial: Trial, workers: Workers | None = None, description: str = "Replicates"
) -> dict[str, Outcome]:
    """The outcome of each strategy, by name."""
    workers = workers or Workers()
    costly = any(rule.is_costly for strategy in trial.strategies for rule in strategy.rules)
    size = BLOCK if costly else _CHEAP_BATCH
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
    return {
        strategy.name: Outcome(
            {species.name: parts[f"{number}/{n}"] for n, species in enumerate(trial.species)},
            parts.get(f"{number}/need"),
        )
        for number, strategy in enumerate(trial.strategies)
    }
