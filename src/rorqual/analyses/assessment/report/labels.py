"""What each quantity of an assessment is, in words."""

import math
import re

from rorqual.analyses.assessment.method.biology import AgeStructuredBiology
from rorqual.analyses.assessment.method.model import StockModel
from rorqual.results.numbers import number, percent

MAIN_QUANTITIES = (
    "K",
    "abundance",
    "depletion",
    "mature_female_depletion",
    "abundance_over_msyl",
    "min_abundance",
    "trend",
    "max_growth_rate",
    "msyr",
    "msy",
    "replacement_yield",
    "q0",
)

COMPONENTS = {
    "1+": "whales aged 1+",
    "0+": "whales of all ages",
    "all_ages": "whales of all ages",
    "recruited": "recruited whales",
    "mature": "mature whales",
    "mature_females": "mature females",
    "recruited_females": "recruited females",
    "recruited_males": "recruited males",
    "calves": "calves",
}

_PLAIN = {
    "K": "Carrying capacity, K",
    "min_abundance": "Lowest abundance",
    "min_depletion": "Lowest share of K",
    "trend": "Trend",
    "max_growth_rate": "Maximum growth rate",
    "msyr": "MSYR",
    "msyl": "MSYL",
    "msy": "MSY",
    "z": "Degree of compensation, z",
    "resilience": "Resilience, A",
    "initial_depletion": "Starting share of K",
    "max_pregnancy_rate": "Maximum pregnancy rate",
    "max_realised_pregnancy_rate": "Greatest pregnancy rate reached",
    "min_calving_interval": "Shortest calving interval",
    "maturity_spread": "Years from 50% to 95% mature",
    "recruitment_spread": "Years from 50% to 95% recruited",
    "male_recruitment_spread": "Years from 50% to 95% recruited, males",
    "process_sd": "Process error, SD",
    "process_variance": "Process error, variance",
    "birth_sd": "Process error in births, SD",
    "catch_multiplier": "Killed for each whale landed",
    "catch_fraction": "Place between low and high catches",
}
_IN_STATUS_YEAR = {
    "abundance": "Abundance{}",
    "depletion": "Share of K{}",
    "mature_female_depletion": "Mature females' share of K{}",
    "abundance_over_msyl": "Abundance over MSYL{}",
    "replacement_yield": "Replacement yield{}",
    "q0": "Q0{}",
}
_OF_A_SERIES = {
    "catch_multiplier": _PLAIN["catch_multiplier"],
    "catch_fraction": _PLAIN["catch_fraction"],
    "best_bias": "Best-fitting bias",
    "bias": "Bias",
    "additional_cv": "Additional CV",
    "event_mortality": "Share killed each year",
}
_PERCENTAGES = re.compile(
    r"\w*depletion(_\d+)?|trend|max_growth_rate|msy[rl](_\w+)?|event_mortality_.+"
)
_WHALES = re.compile(
    r"K|min_abundance|msy|q0|(abundance|replacement_yield)(_\d+)?|(all_ages|calves|(mature|recruited)(_females|_males)?)_\d+"
)


def label_of(quantity: str, model: StockModel | None = None) -> str:
    """With a model, the label gives the years and components that the quantity refers to."""
    if quantity in _IN_STATUS_YEAR:
        return _IN_STATUS_YEAR[quantity].format(f" in {model.year}" if model else "")
    if quantity in _PLAIN:
        return _PLAIN[quantity] + (_qualifier(quantity, model) if model else "")
    for prefix, words in _OF_A_SERIES.items():
        if quantity.startswith(f"{prefix}_"):
            return f"{words}: {quantity[len(prefix) + 1 :]}"
    if dated := re.fullmatch(r"(\w+)_(\d{4})", quantity):
        stem, year = dated.groups()
        if stem == "capacity":
            return f"K in {year} over the first K"
        return f"{COMPONENTS.get(stem, '').capitalize() or label_of(stem)} in {year}"
    return quantity.replace("_", " ").capitalize()


def _qualifier(quantity: str, model: StockModel) -> str:
    biology = model.biology
    if quantity == "trend" and model.trend_years:
        return ", {} to {}".format(*model.trend_years)
    if quantity == "K" and model.capacity:
        return f", in {model.first_year}"
    if not isinstance(biology, AgeStructuredBiology):
        return ""
    if quantity == "max_growth_rate" and biology.growth_rate_formula != "true":
        return " (printed formula)"
    component = {"msyr": biology.msyr_component, "msyl": biology.msyl_component}.get(quantity)
    return f" ({component})" if component else ""


def in_a_sentence(label: str) -> str:
    return label if label.split()[0].rstrip(",").isupper() else label[0].lower() + label[1:]


def is_percentage(quantity: str) -> bool:
    return bool(_PERCENTAGES.fullmatch(quantity))


def in_words(quantity: str, value: float) -> str:
    """For a sentence: rates and depletions as percentages, and whales to three figures."""
    if _PERCENTAGES.fullmatch(quantity):
        return percent(value)
    if abs(value) >= 10:
        return number(float(f"{value:.3g}") if abs(value) >= 100 else round(value))
    return f"{value:z.1f}".removesuffix(".0") if _WHALES.fullmatch(quantity) else number(value)


def in_figures(quantity: str, value: float, error: float = 0.0) -> str:
    """For a table: rates and shares as percentages, and no digit beyond a Monte Carlo `error`."""
    scale = 100 if is_percentage(quantity) else 1
    value, error = scale * value, scale * error
    if not math.isfinite(value) or abs(value) >= 1e15:
        return number(value)
    magnitude = math.floor(math.log10(abs(value))) if value else 0
    decimals = max(2 - magnitude, 0)
    if _WHALES.fullmatch(quantity) or scale > 1:
        decimals = min(decimals, 2 if scale > 1 and abs(value) < 10 else 1)
    elif value == round(value) or abs(value) < 1e-5:
        return number(value)
    if 0 < error < math.inf:
        # A quantile errs by about twice as much as the mean. Two figures always stay.
        decimals = min(decimals, max(-math.floor(math.log10(4 * error)), 1 - magnitude))
    return f"{round(value, decimals):z,.{max(decimals, 0)}f}" + "%" * (scale > 1)
