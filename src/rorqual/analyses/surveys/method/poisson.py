"""Quasi-Poisson regression of counts on effort, with smoothing splines by local scoring."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from statsmodels.genmod.families import Poisson
from statsmodels.regression.linear_model import WLS

from rorqual.analyses.surveys.method.splines import Spline
from rorqual.kernels.arrays import Floats

_MOST_ROUNDS = 100
_TOLERANCE = 1e-9
# A class with no sightings has no finite effect. Its expected count stops here.
_LEAST_LOG_COUNT = -25.0


@dataclass(frozen=True)
class PoissonFit:
    """Coefficients are those of the design, then those of each spline."""

    coefficients: Floats
    covariance: Floats
    fitted: Floats
    deviance: float
    pearson: float
    nominal_df: int  # columns of the design, and the stated df of each spline
    spent_df: float  # tr(2H - H²): by how many dispersions the fit lowers the deviance by chance
    converged: bool

    @property
    def error_df(self) -> float:
        return self.fitted.size - self.spent_df

    @property
    def dispersion(self) -> float:
        return self.pearson / self.error_df


def fit_poisson(
    counts: Floats, effort: Floats, design: Floats, splines: Sequence[Spline] = ()
) -> PoissonFit:
    """Log link with offset ln(effort). Each round retunes the penalties to the working weights."""
    family, offset = Poisson(), np.log(effort)
    columns = np.hstack([design, *(spline.columns() for spline in splines)])
    fitted, deviance, converged = family.starting_mu(counts), np.inf, False
    for _ in range(_MOST_ROUNDS):
        penalties = np.concatenate(
            [np.zeros(design.shape[1]), *(spline.penalties(fitted) for spline in splines)]
        )
        # A ridge penalty is one more row of data for each coefficient, saying that it is zero.
        step = WLS(
            np.append(np.log(fitted) - offset + counts / fitted - 1, np.zeros(penalties.size)),
            np.vstack([columns, np.eye(penalties.size)]),
            weights=np.append(fitted, penalties),
            hasconst=True,
        ).fit()
        weights = fitted
        fitted = np.exp(np.maximum(columns @ step.params + offset, _LEAST_LOG_COUNT))
        previous, deviance = deviance, float(family.deviance(counts, fitted))
        if converged := abs(previous - deviance) <= _TOLERANCE * (1 + deviance):
            break
    influence = step.normalized_cov_params @ (columns.T * weights) @ columns
    spent_df = float(2 * np.trace(influence) - (influence * influence.T).sum())
    pearson = float(((counts - fitted) ** 2 / fitted).sum())
    return PoissonFit(
        coefficients=step.params,
        covariance=pearson / (counts.size - spent_df) * influence @ step.normalized_cov_params,
        fitted=fitted,
        deviance=deviance,
        pearson=pearson,
        nominal_df=design.shape[1] + sum(spline.df for spline in splines),
        spent_df=spent_df,
        converged=converged,
    )
