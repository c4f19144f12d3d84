"""How far each observation moves the estimates: DFBETA, as in SPiCT."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rorqual.analyses.assessment.method.learning import moments
from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.method.posterior import Posterior
from rorqual.analyses.assessment.method.single_estimates import Minimum
from rorqual.analyses.assessment.method.survey_series import SurveySeries
from rorqual.analyses.assessment.method.trajectories import Term
from rorqual.estimation.sampling.weights import effective_size, normalised, quantiles
from rorqual.runtime.progress import progress

QUANTITIES = ("K", "abundance", "depletion", "msyr")

# With this share of the draws still effective, weighting them again is as good as a new run.
_ENOUGH_LEFT = 0.3


class Influence(NamedTuple):
    data: str
    year: int | None
    quantity: str
    without: float  # the median
    sd_without: float
    dfbeta: float


def dfbeta(full: float, without: float, sd_without: float) -> float:
    return (full - without) / sd_without if sd_without > 1e-9 * abs(without) else 0.0


def influences(posterior: Posterior, sample: Callable[[StockModel], Posterior]) -> list[Influence]:
    """`sample` runs the assessment again, for an observation that the posterior leans on."""
    model = posterior.model
    solution, trajectories = posterior.solution.project(model.data_needs)
    whole = model.log_likelihoods(trajectories)
    drawn = {name: posterior.resample[name][solution.draws] for name in QUANTITIES}
    omissions, found = list(_omissions(model)), []
    with progress("Influence of each datum", len(omissions)) as task:
        for name, year, rest in omissions:
            log_weights = np.broadcast_to(
                (rest.log_likelihood(trajectories) if rest else 0) - whole[name], len(solution)
            )
            values, weights = drawn, normalised(log_weights)
            # The draws hold nothing of what a bound, or a user's own term, may have ruled out.
            rules_out = isinstance(model.data[name], Minimum) or not hasattr(
                model.data[name], "p_value"
            )
            if rules_out or effective_size(log_weights) < _ENOUGH_LEFT * len(solution):
                data = {key: rest if key == name else term for key, term in model.data.items()}
                kept = {key: term for key, term in data.items() if term is not None}
                again = sample(replace(model, data=kept)).sample
                values, weights = {key: again.values(key) for key in QUANTITIES}, again.weights()
            for quantity in QUANTITIES:
                median = float(quantiles(values[quantity], weights, [0.5])[0])
                sd = moments(values[quantity], weights)[1]
                moved = dfbeta(float(np.median(drawn[quantity])), median, sd)
                found.append(Influence(name, year, quantity, median, sd, moved))
            task.advance()
    return found


def _omissions(model: StockModel) -> Iterator[tuple[str, int | None, Term | None]]:
    """Each observation, with what is left of its datum without it."""
    for name, term in model.data.items():
        if not isinstance(term, SurveySeries):
            yield name, None, None
            continue
        for place, year in enumerate(term.years.tolist()):
            kept = np.delete(np.arange(term.years.size), place)
            correlation = None if term.correlation is None else term.correlation[np.ix_(kept, kept)]
            rest = replace(
                term,
                years=term.years[kept],
                estimates=term.estimates[kept],
                sd=term.sd[kept],
                correlation=correlation,
            )
            yield name, year, rest if kept.size else None
