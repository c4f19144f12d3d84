"""What `simulate` does with a file for `vpa`."""

import os

from rorqual.analyses.catch_at_age.inputs.future import FutureInputs
from rorqual.analyses.catch_at_age.inputs.vpa import VpaInputs
from rorqual.analyses.catch_at_age.method.adapt.diagnostics import warnings_for
from rorqual.analyses.catch_at_age.method.adapt.fitting import fit
from rorqual.analyses.catch_at_age.method.adapt.future import Side, simulate_future
from rorqual.analyses.catch_at_age.report.future import future_result
from rorqual.analyses.catch_at_age.vpa import no_stock
from rorqual.estimation.least_squares import NoFit
from rorqual.estimation.replicates import Workers
from rorqual.results.result import Result
from rorqual.runtime.progress import progress


def further_sampling(
    inputs: FutureInputs,
    replicates: int,
    workers: Workers,
    checkpoint: str | os.PathLike[str] | None,
) -> Result:
    own, true = inputs.estimator, inputs.truth
    with progress("Fitting"):
        sides = {each: _fitted(inputs, each) for each in dict.fromkeys([own, true])}
    seed = own.job.effort.seed
    gains = simulate_future(
        inputs.plan, sides[true], sides[own], replicates, seed, workers, checkpoint
    )
    if gains.numbers.size < 2:
        raise own.scenario.error(
            "future",
            f"fewer than two of the {replicates:,} futures could be fitted. Check that the stock "
            "can bear the catch, and see the warnings of `rorqual vpa` with a bootstrap.",
        )
    warnings = [
        warning if each is own else f'The truth, "{each.scenario.name}", warns: {warning}'
        for each, side in sides.items()
        for warning in [*warnings_for(side.fit, each.job.effort.starts), *each.remarks.warnings]
    ]
    said, truth = own.remarks, None if true is own else true.scenario.name
    assumed = list(dict.fromkeys([*said.assumed, *true.remarks.assumed]))
    return future_result(inputs.plan, gains, truth, said.tables, assumed, said.notes, warnings)


def _fitted(inputs: FutureInputs, side: VpaInputs) -> Side:
    job = side.job
    try:
        best = fit(job.model, job.effort.starts, job.effort.seed)
    except NoFit:
        raise no_stock(side.scenario) from None
    return Side(best, job.comparisons, inputs.survey_log_sd(side), job.ageing_error)
