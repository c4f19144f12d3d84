"""Survey effort and counts by year, area and sighting conditions, and their design matrices."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from rorqual.errors import InputError
from rorqual.kernels.arrays import Floats, Integers

AREA, YEAR, COVARIATE = "area", "year", "covariate"
FEWEST_YEARS = 3

# A main effect has one name and an interaction two.
Term = tuple[str, ...]


@dataclass(frozen=True)
class Strata:
    """One value a row; every row has some effort. The first level of a factor is its reference."""

    year: Integers
    effort: Floats
    animals: Floats
    factors: Mapping[str, pd.Categorical]  # the area, if there is one, and the conditions
    sightings: Floats | None = None
    covariate: Floats | None = None

    @property
    def years(self) -> Integers:
        return np.unique(self.year)

    @property
    def year_number(self) -> Integers:
        """Each row's position in `years`."""
        return np.searchsorted(self.years, self.year)

    @property
    def areas(self) -> list[str]:
        """The names of the areas; one empty name if the survey is not divided."""
        return list(self.factors[AREA].categories) if AREA in self.factors else [""]

    @property
    def area_number(self) -> Integers:
        """Each row's position in `areas`."""
        if AREA not in self.factors:
            return np.zeros_like(self.year)
        return self.factors[AREA].codes.astype(np.int64)

    def yearly_total(self, values: Floats) -> Floats:
        return np.bincount(self.year_number, values).astype(float)

    def yearly_mean(self, values: Floats) -> Floats:
        """Weighted by effort."""
        return self.yearly_total(values * self.effort) / self.yearly_total(self.effort)

    @property
    def factor_terms(self) -> list[Term]:
        """The factors that take more than one level."""
        return [(name,) for name, factor in self.factors.items() if len(factor.categories) > 1]

    def columns(self, term: Term) -> Floats:
        """Treatment contrasts of a factor, the centred year, or their products."""
        block = np.ones((self.year.size, 1))
        for name in term:
            if name == YEAR:
                part = (self.year - self.years.mean())[:, None]
            else:
                factor = self.factors[name]
                part = np.eye(len(factor.categories))[factor.codes, 1:]
            block = (block[:, :, None] * part[:, None, :]).reshape(self.year.size, -1)
        return block

    def labels(self, term: Term) -> list[str]:
        """A name for each of `columns`."""
        labels = [""]
        for name in term:
            parts = [YEAR]
            if name != YEAR:
                parts = [f"{name} {level}" for level in self.factors[name].categories[1:]]
            labels = [f"{label} × {part}" if label else part for label in labels for part in parts]
        return labels

    def design(self, terms: Iterable[Term]) -> Floats:
        """The intercept, then the columns of each term."""
        return np.hstack([self.columns(term) for term in [(), *terms]])

    def year_contrasts(self) -> Floats:
        """Columns that give every year after the first an effect of its own."""
        return np.eye(self.years.size)[self.year_number, 1:]

    def in_reference_conditions(self) -> "Strata":
        """The same rows, had every condition been at its first level."""
        factors = {
            name: factor
            if name == AREA
            else pd.Categorical.from_codes(np.zeros(len(factor), dtype=int), dtype=factor.dtype)
            for name, factor in self.factors.items()
        }
        return replace(self, factors=factors)


def can_estimate(design: Floats) -> bool:
    """Whether every column can be told from the others, with something left to measure error."""
    rows, columns = design.shape
    return rows > columns and int(np.linalg.matrix_rank(design)) == columns


def require_estimable(strata: Strata) -> None:
    """Refuse a survey from which no trend can be told."""
    if strata.years.size < FEWEST_YEARS:
        raise InputError(
            f"too few years for a trend: {strata.years.size} with effort, and at least "
            f"{FEWEST_YEARS} are needed to tell a trend from a difference between years. "
            "Add survey years."
        )
    if not strata.animals.any():
        raise InputError("no animal was seen in any row, so there is no trend to estimate.")
    terms = [*strata.factor_terms, (YEAR,)]
    rows, effects = strata.design(terms).shape
    if rows <= effects:
        raise InputError(
            f"{rows} rows cannot estimate {effects} effects and their error. Add years, or use "
            "fewer conditions or classes."
        )
    for count, (name,) in enumerate(terms, start=1):
        if not can_estimate(strata.design(terms[:count])):
            earlier = " and ".join(term[0] for term in terms[: count - 1])
            raise InputError(
                f"the effect of {name} cannot be told from that of {earlier}, because they change "
                "together. Leave a condition out, or merge some of its classes."
            )
