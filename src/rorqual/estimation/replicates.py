"""Bootstrap replicates: running them in batches, and counting those that fail."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from rorqual.estimation.least_squares import Bounds, Solutions
from rorqual.estimation.levels import LEVELS
from rorqual.kernels.arrays import Flags, Floats, Integers
from rorqual.runtime.parallel import Scheduler, run_batches
from rorqual.runtime.progress import progress
from rorqual.spelling import Option

_ROUNDING = 1e-12  # a relative spread below this is that of a constant
_FEW = 100


class Workers(NamedTuple):
    threads: int | None = None
    scheduler: Scheduler = None


class Outcomes(NamedTuple):
    """One batch, with a value for each replicate."""

    values: dict[str, Floats]
    possible: Flags
    converged: Flags
    on_bound: Flags

    @classmethod
    def of(cls, solved: Solutions, bounds: Bounds, values: dict[str, Floats]) -> Self:
        on_bound = np.asarray(bounds.touched(solved.points).any(axis=1))
        possible = np.asarray(np.isfinite([solved.squares, *values.values()]).all(axis=0))
        return cls(values, possible, solved.converged & possible, on_bound)


@dataclass(frozen=True, eq=False)
class Replicates:
    """`values` hold the replicates that were fitted, and no others; `numbers` count from 1."""

    values: dict[str, Floats]
    numbers: Integers
    requested: int
    impossible: int
    unconverged: int
    on_bound: int

    @property
    def fitted(self) -> int:
        return self.requested - self.impossible - self.unconverged

    def counts(self) -> dict[str, int]:
        return {
            "replicates": self.requested,
            "fitted": self.fitted,
            "failed": self.requested - self.fitted,
            "impossible": self.impossible,
            "unconverged": self.unconverged,
            "on_bound": self.on_bound,
        }

    def statistics(self) -> dict[str, dict[str, float]]:
        if self.fitted < 2:
            return {}
        table = np.array(list(self.values.values()))
        mean, sd = table.mean(axis=1), table.std(axis=1, ddof=1)
        sd[sd < _ROUNDING * np.abs(mean)] = 0.0
        columns = {"mean": mean, "sd": sd, "cv": sd / np.where(mean == 0, np.nan, np.abs(mean))}
        percentiles = np.percentile(table, [100 * level for level in LEVELS.values()], axis=1)
        columns |= dict(zip(LEVELS, percentiles, strict=True))
        return {
            name: {statistic: float(column[row]) for statistic, column in columns.items()}
            for row, name in enumerate(self.values)
        }

    def warnings(self, why_impossible: str) -> list[str]:
        found = []
        if self.fitted < self.requested:
            causes = {why_impossible: self.impossible, "did not converge": self.unconverged}
            told = " and ".join(f"{count:,} {why}" for why, count in causes.items() if count)
            found.append(
                f"{self.requested - self.fitted:,} of {self.requested:,} bootstrap replicates "
                f"could not be fitted and are left out of the intervals: {told}. The larger their "
                "share, the less the intervals can be trusted; compare them with a likelihood "
                "profile."
            )
        if self.fitted < _FEW:
            found.append(
                f"Only {self.fitted} bootstrap replicates were fitted, too few for steady "
                f"percentiles. Use {Option('bootstrap', 1000)}."
            )
        return found


def gather(
    task: Callable[[int], Outcomes],
    replicates: int,
    batch_size: int,
    workers: Workers,
) -> Replicates:
    """Any surplus of the last batch is dropped, so a longer run begins with a shorter one."""
    batches: list[Outcomes] = []
    numbers = range(-(-replicates // batch_size))
    with progress("Bootstrap replicates", total=replicates) as bar:
        for batch in run_batches(
            task, numbers, threads=workers.threads, scheduler=workers.scheduler
        ):
            batches.append(batch)
            bar.update(completed=min(len(batches) * batch_size, replicates))
    possible, converged, on_bound = np.hstack([batch[1:] for batch in batches])[:, :replicates]
    values = {
        name: np.concatenate([batch.values[name] for batch in batches])[:replicates][converged]
        for name in batches[0].values
    }
    failures = int(np.sum(~possible)), int(np.sum(possible & ~converged))
    kept = np.flatnonzero(converged) + 1
    return Replicates(values, kept, replicates, *failures, int(np.sum(on_bound & converged)))
