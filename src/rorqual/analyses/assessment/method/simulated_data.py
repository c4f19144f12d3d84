"""Data that a known stock might have given."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Protocol, runtime_checkable

import numpy as np

from rorqual.analyses.assessment.method.single_estimates import Minimum, SingleEstimate
from rorqual.analyses.assessment.method.survey_series import SurveySeries
from rorqual.analyses.assessment.method.trajectories import Need, Term, Trajectories
from rorqual.errors import InputError
from rorqual.kernels.arrays import Floats, Integers


@runtime_checkable
class Simulating(Protocol):
    def simulated(self, model: Trajectories, draw: int, rng: np.random.Generator, /) -> Term:
        """The same term, with data that this draw might have given."""


def check_simulable(data: Mapping[str, Term]) -> None:
    if not any(not isinstance(term, Minimum) for term in data.values()):
        raise InputError("there are no data to simulate. Add a survey estimate under [data].")
    for name, term in data.items():
        if not isinstance(term, Simulating | Minimum):
            raise InputError(
                f'the data "{name}" are a Python object that cannot make new data. Give it a '
                "method simulated(trajectories, draw, rng) that returns a copy with new data."
            )


def simulate_data(
    data: Mapping[str, Term], truth: Trajectories, draw: int, rng: np.random.Generator
) -> dict[str, Term]:
    """One new data set. A lower bound on abundance has no error, and stays as it is."""
    return {
        name: term.simulated(truth, draw, rng) if isinstance(term, Simulating) else term
        for name, term in data.items()
    }


def with_observations(term: Term, observed: Term) -> Term:
    """`term` keeps its own assumptions about errors and bias, and takes the other's estimates."""
    if isinstance(term, SurveySeries) and isinstance(observed, SurveySeries):
        return replace(term, estimates=observed.estimates)
    if isinstance(term, SingleEstimate) and isinstance(observed, SingleEstimate):
        return replace(term, estimate=observed.estimate)
    return term if isinstance(term, Minimum) else observed


@dataclass(frozen=True, eq=False)
class DataSets:
    """Many versions of one term, so that each draw of a batch can meet its own."""

    versions: Sequence[Term]
    observations: Floats | None  # the last axis runs over the versions

    @classmethod
    def of(cls, versions: Sequence[Term]) -> "DataSets":
        observed = [term.estimates for term in versions if isinstance(term, SurveySeries)]
        observed += [np.array(t.estimate) for t in versions if isinstance(t, SingleEstimate)]
        return cls(versions, np.stack(observed, axis=-1) if observed else None)

    def for_draws(self, owners: Integers) -> Term:
        """`owners` gives each draw's version."""
        first = self.versions[0]
        if self.observations is None:
            return first if isinstance(first, Minimum) else _OneByOne(self.versions, owners)
        field = "estimates" if isinstance(first, SurveySeries) else "estimate"
        return replace(first, **{field: self.observations[..., owners]})  # type: ignore[type-var]


@dataclass(frozen=True, eq=False)
class _OneByOne:
    """For a user's term, which can hold only one data set."""

    versions: Sequence[Term]
    owners: Integers

    def needs(self) -> list[Need]:
        return list(self.versions[0].needs())

    def log_likelihood(self, model: Trajectories, /) -> Floats:
        found = np.empty(len(model))
        for owner in np.unique(self.owners):
            own = self.owners == owner
            found[own] = self.versions[owner].log_likelihood(model)[own]
        return found
