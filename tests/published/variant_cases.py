"""Our figure for each row of remaining-variants.csv, which two comparisons share."""

import re
from functools import cache, partial

import numpy as np
import pandas as pd

import rorqual
from made_up_stock import bowhead
from published import rmp_trials_comparison
from published.targets import join_published
from rorqual.analyses.catch_at_age.method.ageing import spread_over_ages
from rorqual.analyses.example import find_example
from rorqual.analyses.trials.inputs.stock import StockSettings, read_stocks
from rorqual.population.calibration import largest_msyr
from rorqual.population.projection import Forcing, Record
from rorqual.settings.reading import read_settings

ESS = 20_000
_IN_PRINT = r"(?:Punt & Butterworth|Butterworth et al\.|Johnson and Punt) \d{4}"

MORTALITY = {"model.density_acts_on": "mortality"}
_FIXED = {
    "parameters": {
        "adult_survival": 0.985,
        "min_calving_interval": 3,
        "last_juvenile_age": 5,
        "age_at_maturity": 20,
        "msyl": 0.6,
        "msyr": 0.02,
        "abundance": {"fixed": 8200, "year": 1993},
    }
}
_COMPONENTS = {"report_years": [1914, 1998], "report_components": ["mature", "calves"]}


def pooled(share):
    return {"parameters.K": {"loguniform": [7000, 31000], "pool": share}}


# The scenario of the bowhead example, and the changes to its file.
_BOWHEADS = {
    "bowhead-mortality": (None, MORTALITY),
    "pooled-0.5": (None, pooled(0.5)),
    "pooled-1": (None, pooled(1)),
    "forwards-plus-group": ("forwards", {"model.plus_group": True}),
    "forwards-survival-0.999": ("forwards", {"parameters.adult_survival.max": 0.999}),
    "forwards-calving-2": ("forwards", {"parameters.min_calving_interval.uniform": [2, 4]}),
    "growth-lowest": (
        "growth-low",
        {"scenarios.growth-low.parameters.max_growth_rate.uniform": [0, 0.051]},
    ),
    "start-1960": ("start-1970", {"scenarios.start-1970.model.start_year": 1960}),
}


def assessed(settings, scenario=None, ess=ESS, seed=1):
    summary = rorqual.assess(settings, scenario=scenario, ess=ess, seed=seed).summary
    found = summary["posterior"] | {f"prior.{k}": row for k, row in summary["prior"].items()}
    if "msy_by_component" in summary:
        found["msyr_mature"] = summary["msy_by_component"]["mature"]["msyr"]
    return found


def _bowhead(case):
    scenario, changes = _BOWHEADS.get(case, (case, None))
    if case != "growth-lowest":
        return assessed(bowhead(changes), scenario)
    # One limit of this case lies about one Monte Carlo error of a long run inside its tolerance.
    runs = [assessed(bowhead(changes), scenario, 10 * ESS, seed) for seed in range(1, 9)]
    return {name: pd.DataFrame([run[name] for run in runs]).mean().to_dict() for name in runs[0]}


def _fixed(changes, _case):
    (found,) = rorqual.hit(bowhead(_FIXED | changes)).summary["hits"]
    return {name: {"estimate": value} for name, value in found.items()}


def _dolphins(case):
    file, offshore = find_example("striped-dolphin").settings_file, case.endswith("offshore")
    survey = pd.read_csv(file.with_name("striped-dolphin-surveys.csv")).iloc[int(offshore)]
    limit = rorqual.limit(rule="pbr", abundance=float(survey.estimate), cv=float(survey.cv))
    found = assessed(file, "with-offshore" if offshore else None)
    return found | {"pbr": limit.summary["estimates"]["limit"]}


def _trial_stock(case):
    _, counted, *percent = case.split("-")
    component, msyr = counted.replace("plus", "+"), int(percent[0][0]) / 100 if percent else 0.01
    components = dict.fromkeys(("msyr_component", "msyl_component"), component)
    given = {"density_acts_on": "mortality", "density_dependence": component, **components}
    settings = StockSettings(depletion=0.3, msyr=msyr, **given)
    hunted = read_stocks(read_settings({}).scenario(), "stock", settings)
    stock = hunted.dynamics
    found = {
        "resilience": stock.resilience,
        "z": stock.z,
        "max_growth_rate": stock.max_growth_rate(),
        "msyr_1plus": stock.msy_on("1+", "1+")[0],
        "largest_msyr": largest_msyr(stock.life, msyl=0.6, **components),
    }
    state, years = hunted.herd().state, (10, 25, 50)
    record = Record(("mature", year) for year in years)
    left = stock.project(1e4, Forcing(np.zeros((1, 50, 2, 2))), record, state=state)
    at_K = 1e4 * left.share_of_K("mature")
    found |= {f"mature_depletion_year_{year}": left.at("mature", year) / at_K for year in years}
    return {name: {"estimate": value[0]} for name, value in found.items()}


def _ageing(case):
    aged = [(1, age, 7) for age in (5, 5, 8, 11)] + [(1, age, 9) for age in (11, 14, 14, 17, 17)]
    whales = np.array([*aged, (6, np.nan, 7), (30, np.nan, 8), (15, np.nan, 9)])
    by_age, _ = spread_over_ages(*whales.T, 1 if case.endswith("key") else None, 17)
    return {f"catch_age{age}": {"estimate": number} for age, number in enumerate(by_age)}


def _future(_case):
    file = find_example("minke-adapt").settings_file
    return rorqual.simulate(file, scenario="iv_base", replicates=400).summary["estimates"]


_MAKERS = {
    r"M\d-": rmp_trials_comparison.estimates,
    "mortality-": _trial_stock,
    "fixed-mortality": partial(_fixed, MORTALITY),
    "fixed-births": partial(_fixed, _COMPONENTS),
    "ageing-": _ageing,
    "future-": _future,
    "dolphin-": _dolphins,
    "": _bowhead,
}


@cache
def estimates(case):
    return next(maker for start, maker in _MAKERS.items() if re.match(start, case))(case)


def compare(cases=None, in_print=None, file="remaining-variants.csv"):
    """The rows of some cases, or those that are, or are not, printed in a paper."""
    rows = join_published(file, {})
    if cases is not None:
        rows = rows[rows["case"].isin(cases)]
    if in_print is not None:
        rows = rows[rows["source"].str.match(_IN_PRINT) == in_print]
    ours = [estimates(row.case)[row.quantity][row.statistic] for row in rows.itertuples()]
    return rows.assign(ours=np.array(ours, dtype=float))
