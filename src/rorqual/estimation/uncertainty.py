"""What a fit is asked about its own precision, and the answers gathered by quantity."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from rorqual.errors import InputError
from rorqual.estimation.profiles import Profile
from rorqual.estimation.replicates import Replicates
from rorqual.spelling import Option

_MOST_LISTED = 4


@dataclass(frozen=True)
class Effort:
    """How hard to search, and which measures of precision to work out."""

    starts: int
    bootstrap: int = 0
    profile: tuple[str, ...] = ()
    seed: int = 1


@dataclass(frozen=True, eq=False)
class Precision:
    standard_errors: dict[str, float]
    profiles: dict[str, Profile]
    replicates: Replicates | None

    def statistics(self, estimates: Mapping[str, float]) -> dict[str, dict[str, float]]:
        found = {name: {"estimate": value} for name, value in estimates.items()}
        for name, error in self.standard_errors.items():
            found[name]["se"] = error
        if self.replicates is not None:
            for name, statistics in self.replicates.statistics().items():
                found[name] |= statistics
        for name, profile in self.profiles.items():
            for level, (lower, upper) in profile.intervals.items():
                found[name][f"profile{level}_lower"] = lower.value
                found[name][f"profile{level}_upper"] = upper.value
        return found

    def warnings(self, why_impossible: str) -> list[str]:
        found = [] if self.replicates is None else self.replicates.warnings(why_impossible)
        for name, profile in self.profiles.items():
            open_ends = [
                f"the {side} end of the {level}% interval ({limit.value:.4g})"
                for level, limits in profile.intervals.items()
                for side, limit in zip(("lower", "upper"), limits, strict=True)
                if limit.is_open
            ]
            if open_ends:
                found.append(
                    f"The profile of {name} stops at a bound or levels off, so the data do not set "
                    f"{listed(open_ends)}. Quote such an end as open."
                )
            if not profile.converged:
                found.append(
                    f"Some points on the profile of {name} did not converge, so its interval may "
                    f"be too narrow. Compare it with {Option('bootstrap', 1000)}."
                )
            if profile.rises.min() < -0.01:
                found.append(
                    f"The profile of {name} found a better fit than the one reported. Run again "
                    f"with more {Option('starts')}."
                )
        return found


def check_profiled(wanted: Sequence[str], known: Mapping[str, object]) -> None:
    """Refuse a name that is not among the quantities of the fit."""
    for name in wanted:
        if name not in known:
            raise InputError(
                f'profile: there is no quantity "{name}" to profile. Give one of '
                f"{', '.join(known)}."
            )


def listed(names: Sequence[str]) -> str:
    """For a sentence: "a, b and c", with a long list cut short."""
    if len(names) > _MOST_LISTED + 1:
        names = [*names[:_MOST_LISTED], f"{len(names) - _MOST_LISTED} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
