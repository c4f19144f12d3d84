"""Retrospective runs: the same model, fitted to the data as they stood in earlier periods."""

from dataclasses import dataclass, replace

import numpy as np

from rorqual.analyses.catch_at_age.method.adapt.fitting import Fit, fit
from rorqual.analyses.catch_at_age.method.adapt.quantities import Comparisons
from rorqual.estimation.least_squares import NoFit
from rorqual.estimation.uncertainty import Effort
from rorqual.runtime.progress import progress


@dataclass(frozen=True, eq=False)
class Peel:
    last_year: int
    estimates: dict[str, float]  # empty if the model had no answer
    converged: bool
    on_bound: tuple[str, ...]


def retrospective(full: Fit, periods: int, hold_mortality: bool, effort: Effort) -> list[Peel]:
    """Drop the last period, then the last two, and so on."""
    model, mortality = full.model, full.model.assumptions.mortality
    if hold_mortality:
        rates = zip(model.tuned_ages.tolist(), full.stock.mortality.ravel().tolist(), strict=True)
        mortality = replace(mortality, fixed=dict(rates))
    peels = []
    with progress("Retrospective runs", total=periods) as bar:
        for dropped in range(1, periods + 1):
            earlier = model.first_periods(len(model.data.years) - dropped, mortality)
            last_year = int(earlier.data.years[-1])
            try:
                peel = fit(earlier, effort.starts, effort.seed)
            except NoFit:
                peels.append(Peel(last_year, {}, False, ()))
            else:
                estimates = peel.estimates(Comparisons())
                peels.append(Peel(last_year, estimates, peel.converged, peel.on_bound))
            bar.advance(1)
    return peels


def mohns_rho(full: dict[str, float], peels: list[Peel], series: str) -> float:
    """The mean relative excess of each run's last value over the full fit's for the same year."""
    names = [(peel, f"{series}_{peel.last_year}") for peel in peels if peel.converged]
    excess = [peel.estimates[name] / full[name] - 1 for peel, name in names]
    return float(np.mean(excess)) if excess else np.nan
