"""What the Catch Limit Algorithm knows about a stock."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from rorqual.analyses.catch_limits.method.series import Series
from rorqual.kernels.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class StockData:
    """Catches and surveys, all from before `year`. A year without a catch may be left out."""

    year: int  # that the limit is for
    catch_years: Integers
    catches: Floats
    survey_years: Integers  # of the positive estimates
    estimates: Floats
    information: Floats  # the inverse of the covariance matrix of the log estimates
    zero_years: Integers = field(default_factory=lambda: np.zeros(0, np.int64))
    zero_multipliers: Floats = field(default_factory=lambda: np.zeros(0))  # estimate a sighting

    def __post_init__(self) -> None:
        if (np.concatenate([self.catch_years, self.all_survey_years]) >= self.year).any():
            raise ValueError("the data must come before the year of the limit")

    @classmethod
    def independent(
        cls,
        year: int,
        catch_years: ArrayLike,
        catches: ArrayLike,
        survey_years: ArrayLike,
        estimates: ArrayLike,
        cvs: ArrayLike,
        zero_years: ArrayLike = (),
        zero_multipliers: ArrayLike = (),
    ) -> Self:
        """Uncorrelated surveys, each CV taken as the standard deviation of the log estimate."""
        return cls(
            year,
            np.asarray(catch_years, np.int64),
            np.asarray(catches, np.float64),
            np.asarray(survey_years, np.int64),
            np.asarray(estimates, np.float64),
            np.diag(np.asarray(cvs, np.float64) ** -2),
            np.asarray(zero_years, np.int64),
            np.asarray(zero_multipliers, np.float64),
        )

    @classmethod
    def of_series(cls, year: int, catch_years: Integers, catches: Floats, surveys: Series) -> Self:
        seen, unseen = surveys.kept(surveys.estimates > 0), surveys.kept(surveys.estimates == 0)
        return cls.independent(
            year, catch_years, catches, *seen[:3], unseen.years, unseen.multipliers
        )

    @property
    def all_survey_years(self) -> Integers:
        """Those of the positive estimates, then those of the zero ones."""
        return np.concatenate([self.survey_years, self.zero_years])

    @property
    def never_caught(self) -> bool:
        return not self.catches.any()

    @property
    def history(self) -> Floats:
        """The catch of each year from the first catch to the year before the limit.

        With no catch every K gives a depletion of 1, and no prior can be put on depletion. The
        Commission's routine then supposes one whale taken last year.
        """
        if self.never_caught:
            return np.ones(1)
        years, catches = self.catch_years[self.catches > 0], self.catches[self.catches > 0]
        return np.bincount(years - years.min(), catches, self.year - years.min()).astype(np.float64)

    @property
    def log_sds(self) -> Floats:
        """The standard deviation of each log estimate."""
        return np.sqrt(np.linalg.inv(self.information).diagonal())
