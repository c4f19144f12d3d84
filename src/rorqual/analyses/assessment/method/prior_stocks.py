"""Stocks drawn from the priors of a life history, with no catches or data to weigh them."""

from dataclasses import replace

import numpy as np

from rorqual.analyses.assessment.method.biology import Biology
from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.method.solution import Solution
from rorqual.errors import InputError
from rorqual.kernels.arrays import Floats, Integers, pack, spread
from rorqual.population.faults import EXPLANATIONS, REMEDIES, Fault
from rorqual.runtime.parallel import random_generator

_BATCH = 8192
_LEAST_FEASIBLE_SHARE = 0.002


def draw_stocks(model: StockModel, count: int, seed: int) -> tuple[Solution, float]:
    """`count` feasible stocks, and the share of prior draws that was feasible."""
    if not model.priors:
        solution = _stable(model, np.empty((0, count)))
        if not len(solution):
            raise impossible(solution.faults)
        return solution, 1.0
    kept, tried = np.empty((len(model.priors), 0)), 0
    while kept.shape[1] < count:
        unit = random_generator(seed, 0, tried).random((len(model.priors), _BATCH))
        solution = _stable(model, unit)
        kept, tried = np.hstack([kept, unit[:, solution.draws]]), tried + _BATCH
        if kept.shape[1] < _LEAST_FEASIBLE_SHARE * tried:
            raise impossible(solution.faults)
    return _stable(model, kept[:, :count]), kept.shape[1] / tried


def central_values(biology: Biology, draws: Solution) -> dict[str, float]:
    """The median of each biological parameter, or the nearest draw if together they cannot be."""
    names = [name for name in draws.values if name in biology.ranges]
    table = pack(*(draws.values[name] for name in names), draws=len(draws))
    medians = np.quantile(table, 0.5, axis=1, method="inverted_cdf")  # whole ages stay whole
    if biology.stocks(dict(zip(names, medians, strict=True)), 1).faults.any():
        distances = (table.T - medians) / (table.std(axis=1) + 1e-9)
        medians = table[:, np.argmin((distances**2).sum(axis=1))]
    return dict(zip(names, medians.tolist(), strict=True))


def impossible(faults: Integers, which: str = "these") -> InputError:
    """The error for parameters that describe no stock, from their commonest fault."""
    fault = Fault(int(np.bincount(faults[faults > 0]).argmax()))
    return InputError(
        f"parameters: no stock can have {which}: {EXPLANATIONS[fault]}. {REMEDIES[fault]}"
    )


def _stable(model: StockModel, unit: Floats) -> Solution:
    """Given two of K, abundance and initial_depletion, start as steady bycatch leaves a stock."""
    values = model.values_at(unit)
    depletion = values.pop("initial_depletion", None)
    if depletion is None and {"K", "abundance"} <= values.keys():
        depletion = values["abundance"] / values["K"]
    elif depletion is not None and "abundance" in values:
        values["K"] = values["abundance"] / depletion
    solution = replace(model, parameters=dict.fromkeys(values, 0.0)).calibrate(
        values, unit.shape[1]
    )
    if depletion is None:
        return solution
    wanted = spread(depletion, unit.shape[1])
    solution = solution.without(wanted[solution.draws] > 1, Fault.ABOVE_K)
    start = solution.stocks.density_at(wanted[solution.draws], harvest="1+")
    return replace(solution, start=start).without(~(start > 0), Fault.NO_START)
