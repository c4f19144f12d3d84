"""The same assessment as it would have stood before its latest data."""

from collections.abc import Mapping
from dataclasses import replace

from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.method.survey_series import SurveySeries
from rorqual.analyses.assessment.method.trajectories import Term


def data_years(model: StockModel) -> list[int]:
    """The years in which a datum became known, latest first."""
    years: set[int] = set()
    for term in model.data.values():
        needed = [year for _, year in term.needs()]
        years.update(needed if isinstance(term, SurveySeries) else sorted(needed)[-1:])
    return sorted(years, reverse=True)


def with_data_until(model: StockModel, year: int) -> StockModel:
    """Without the data of later years. The catches, the priors and the years reported stay."""

    def known(term: Term) -> Term | None:
        if isinstance(term, SurveySeries):
            return term.until(year)
        return term if all(needed <= year for _, needed in term.needs()) else None

    kept = {name: part for name, term in model.data.items() if (part := known(term)) is not None}
    return replace(model, data=kept)


def mohns_rho(shortened: Mapping[int, float], full: Mapping[int, float]) -> float:
    """The mean relative difference from the full assessment, each in the last year of its data."""
    return sum(value / full[year] - 1 for year, value in shortened.items()) / len(shortened)
