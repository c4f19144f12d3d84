"""Where the futures of an assessed stock, or of a bare life history, begin."""

from dataclasses import replace

import numpy as np

from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.method.solution import Solution
from rorqual.analyses.projection.method.future import Outset
from rorqual.population.herd import Herd


def first_unknown_year(model: StockModel) -> int:
    """The status year, or a later one if catches or data go on: no known catch may be skipped."""
    caught = [
        series.years[(series.landed if series.high is None else series.high).any(axis=(1, 2))]
        for series in model.catches
    ]
    after_catches = int(np.concatenate([[0], *caught]).max()) + 1
    dated = [year for _, year in model.data_needs] + ([model.target.year] if model.target else [])
    return max(model.year, after_catches, *dated)


def after_assessment(model: StockModel, draws: Solution, years: int) -> Outset:
    first = first_unknown_year(model)
    history = replace(model.history, last_year=first + years)
    later = range(first + 1, first + years + 1)
    capacity = [history.relative_capacity(draws.values, year) for year in later]
    herd = replace(draws, history=history).herd(first)
    return Outset(herd, first, model.biology.msyl_component, capacity)


def from_life_history(model: StockModel, draws: Solution, first_year: int) -> Outset:
    herd = Herd.stable(draws.stocks, draws.K, draws.start, "1+")
    return Outset(herd, first_year, model.biology.msyl_component)
