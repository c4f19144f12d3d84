"""The named outputs of a fit to recruitment."""

from dataclasses import dataclass

import numpy as np

from rorqual.analyses.catch_at_age.method.groups import Span
from rorqual.analyses.catch_at_age.method.msyr.model import Model
from rorqual.kernels.arrays import Floats
from rorqual.population.components import Component, Output

_MSYR_COMPONENTS: dict[str, Component] = {"msyr_mature": "mature", "msyr_1plus": "1+"}
_SIZES: tuple[Output, ...] = ("1+", "mature_females")


@dataclass(frozen=True)
class Wanted:
    """The years of the stock's status and of predicted recruits, and ratios of recruits."""

    status_years: tuple[int, ...] = ()
    recruit_years: tuple[int, ...] = ()
    recruit_ratios: tuple[Span, ...] = ()


def quantities(
    model: Model, wanted: Wanted, points: Floats, mortality: Floats
) -> dict[str, Floats]:
    """A value for each draw, from points of shape (parameters, draws)."""
    stocks, ratios = model.stocks(points, mortality), model.ratios(points)
    years = np.unique(
        [*model.fitted.years, *wanted.recruit_years, *np.ravel(wanted.recruit_ratios)]
    )
    years = years.astype(np.int64)
    sizes = tuple((output, year) for year in wanted.status_years for output in _SIZES)
    projection = model.project(stocks, points, model.record(years, sizes))
    recruits = dict(zip(years.tolist(), model.recruits(projection, years), strict=True))
    found = {
        name: stocks.msyr
        if component == model.component
        else stocks.msy_on(component, component)[0]
        for name, component in _MSYR_COMPONENTS.items()
    }
    found |= {f"k{row + 1}_over_k1": ratios[row] for row in range(1, len(ratios))}
    first_capacity = np.exp(points[0])
    mature_females = first_capacity * projection.share_of_K("mature_females")
    found |= {"k1_1plus": first_capacity, "k1_mature_females": mature_females}
    found |= {"resilience": stocks.resilience, "z": stocks.z, "max_pregnancy": stocks.max_pregnancy}
    for year in wanted.status_years:
        row = year - model.first_year
        capacity = mature_females * (model.capacity_shapes[:, row] @ ratios)
        found[f"mature_female_depletion_{year}"] = projection.at("mature_females", row) / capacity
        found[f"n_1plus_{year}"] = projection.at("1+", row)
    for year, base in wanted.recruit_ratios:
        found[f"recruit_ratio_{year}_{base}"] = recruits[year] / recruits[base]
    return found | {f"recruits_{year}": number for year, number in recruits.items()}
