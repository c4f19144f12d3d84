"""The quantities of both analyses, in words."""

import math
import re
from collections.abc import Collection, Iterable

from rorqual.results.numbers import number

_LABELS = {
    r"m_mean": "Mean natural mortality",
    r"m_age(\d+)": "Natural mortality at age {}",
    r"recruit_trend_(\d+)_(\d+)": "Recruitment trend, {} to {}",
    r"recruit_ratio_(\d+)_(\d+)": "Recruits, {} over {}",
    r"abundance_trend_(\d+)_(\d+)": "Abundance trend, {} to {}",
    r"recruits_(\d+)": "Recruits in {}",
    r"total_(\d+)": "Total abundance in {}",
    r"q": "Survey bias, q",
    r"q_(.+)": "Survey bias of {}",
    r"sel_(.+)_(\d+)": "Selectivity of {} at age {}",
    r"lambda_(.+)": "Overdispersion factor of {}",
    r"mohns_rho_recruits": "Mohn's rho for recruits",
    r"mohns_rho_total": "Mohn's rho for total abundance",
    r"chi_square": "Chi-square of the ages",
    r"neg_log_lik": "Negative log-likelihood",
    r"neg_log_lik_minus_base": "Negative log-likelihood, less the reference's",
    r"twice_neg_log_lik": "Twice the negative log-likelihood",
    r"msyr_mature": "MSYR, mature",
    r"msyr_1plus": "MSYR, ages 1+",
    r"k(\d+)_over_k1": "Carrying capacity, K{} over K1",
    r"k1_1plus": "K1, ages 1+",
    r"k1_mature_females": "K1, mature females",
    r"resilience": "Resilience, A",
    r"z": "Degree of compensation, z",
    r"max_pregnancy": "Greatest pregnancy rate",
    r"mature_female_depletion_(\d+)": "Mature females as a share of their K, {}",
    r"n_1plus_(\d+)": "Abundance, ages 1+, in {}",
    r"sigma": "Residual standard deviation",
}


def labels_for(quantities: Iterable[str]) -> dict[str, str]:
    return {
        name: label.format(*match.groups())
        for name in quantities
        for pattern, label in _LABELS.items()
        if (match := re.fullmatch(pattern, name))
    }


def main_quantities(names: Collection[str]) -> list[str]:
    """Those of an ADAPT fit that a reader looks for first."""
    compared = [name for name in names if name.startswith(("recruit_", "abundance_"))]
    by_year = (
        [name for name in names if name.startswith(stem)] for stem in ("total_", "recruits_")
    )
    latest = [name for series in by_year for name in series[-1:]]
    return [*["m_mean"] * ("m_mean" in names), *compared, *latest]


def is_rate(quantity: str) -> bool:
    """Whether it is shown in % a year. Natural mortality is instantaneous, and so is not."""
    return quantity.startswith(("recruit_trend_", "abundance_trend_", "msyr_"))


def in_figures(quantity: str, value: float, digits: int = 3) -> str:
    """Rates and shares of K as percentages, and all else to at most `digits` figures."""
    if not math.isfinite(value) or "log_lik" in quantity:
        return number(value)
    if is_rate(quantity):
        return f"{100 * value:z.1f}%" if abs(value) >= 5e-4 else f"{100 * value:z.2f}%"
    if "depletion" in quantity:
        return f"{100 * value:z.0f}%"
    return number(float(f"{value:.{digits}g}"), digits)
