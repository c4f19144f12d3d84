"""Steering forwards draws of K onto the ridge where they meet the best survey.

A recent abundance is very steep in K, so with a prior on K the posterior is a thin, curved ridge
that no simple proposal fits. For each draw of the other parameters, this finds the two K that
bracket the survey, and stretches the uniform numbers behind K so that many fall between them.
The stretch is a change of variables, and its Jacobian goes into the weights: the prior on K, the
posterior and the evidence all stay what they were.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from rorqual.analyses.assessment.method.hitting import Hitting
from rorqual.analyses.assessment.method.model import StockModel, Target
from rorqual.analyses.assessment.method.priors import Integers, LogNormal, Mixture, Prior, support
from rorqual.analyses.assessment.method.solution import Solution
from rorqual.kernels.arrays import Floats, spread

_HALF_WIDTH = 1.0  # in standard errors of the survey
_NARROWEST = 1e-12
_LEVELS = np.linspace(1e-9, 1 - 1e-9, 16_385)


@dataclass(frozen=True, eq=False)
class Ridge:
    prior: Prior
    quantiles: Floats  # of the prior on K, at `_LEVELS`
    survey: Target
    abundance: float
    cv: float

    @classmethod
    def of(cls, model: StockModel) -> Self | None:
        """None unless the model is forwards, with a smooth prior on K and an absolute survey."""
        prior = model.priors.get("K")
        if model.target is not None or prior is None or isinstance(prior, Integers | Mixture):
            return None
        if support(prior)[0] < 0:  # moving K must not change which draws are out of range
            return None
        candidates = []
        for series in model.surveys.values():
            bias = series.bias.median if isinstance(series.bias, LogNormal) else series.bias
            if not isinstance(bias, str) and series.estimates.min() > 0:
                cvs = series.sd / (series.estimates if series.distribution == "normal" else 1)
                best = int(cvs.argmin())
                survey = Target(int(series.years[best]), series.component)
                candidates.append((float(cvs[best]), float(series.estimates[best] / bias), survey))
        if not candidates:
            return None
        cv, abundance, survey = min(candidates)
        return cls(prior, prior.ppf(_LEVELS), survey, abundance, min(cv, 0.5))

    def steer(self, solution: Solution, unit: Floats) -> tuple[Solution, Floats]:
        """Replace K, whose uniform numbers were `unit`. Also gives the log Jacobian."""
        hitting = Hitting(
            solution.stocks,
            solution.forcing(),
            self.survey.component,
            self.survey.year - solution.history.first_year,
            spread(self.abundance * np.exp(-_HALF_WIDTH * self.cv), len(solution)),
            start=solution.start,
        )
        # Any bracket that depends on the other parameters alone is valid, so a rough one will do.
        least = hitting.root(rough=0.3 * self.cv)
        higher = replace(hitting, abundance=hitting.abundance * np.exp(2 * _HALF_WIDTH * self.cv))
        most = higher.root((least + 0.1 * self.cv, spread(10, len(solution))), rough=0.3 * self.cv)
        low, high = (np.interp(np.exp(root), self.quantiles, _LEVELS) for root in (least, most))
        found = high - low > _NARROWEST
        centre, width = np.where(found, (low + high) / 2, 0.5), np.where(found, high - low, 1.0)
        # A hyperbolic sine is dense on the ridge, yet thins out slowly enough to cover the prior.
        first, last = np.arcsinh(-centre / width), np.arcsinh((1 - centre) / width)
        angle = first + unit * (last - first)
        moved, stretch = centre + width * np.sinh(angle), width * (last - first) * np.cosh(angle)
        K = self.prior.ppf(np.clip(moved, 1e-16, 1 - 1e-16))
        return replace(solution, K=K, values={**solution.values, "K": K}), np.log(stretch)
