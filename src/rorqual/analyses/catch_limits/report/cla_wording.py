"""A limit of the Catch Limit Algorithm in words."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from rorqual.analyses.catch_limits.method.cla.adjustments import Sexes, phase_out
from rorqual.analyses.catch_limits.method.cla.advice import Advice
from rorqual.analyses.catch_limits.method.cla.tuning import TUNED_PROBABILITIES, Tuning
from rorqual.analyses.catch_limits.report.counts import allowed
from rorqual.results.numbers import number, percent

LABELS = {
    "limit": "Limit",
    "limit_before_phase_out": "Limit before adjustments",
    "control_law": "Catch that the control law allows",
    "depletion": "Share of K",
    "abundance": "Abundance",
    "K": "Carrying capacity",
    "productivity": "Productivity, μ",
}
SETTINGS = {
    "probability": "Quantile of the control law",
    "min_productivity": "Least productivity",
    "max_productivity": "Greatest productivity",
    "min_depletion": "Least share of K",
    "max_depletion": "Greatest share of K",
    "min_bias": "Least survey bias",
    "max_bias": "Greatest survey bias",
    "scale": "Down-weighting of the surveys",
    "protection_level": "Protection level",
    "slope": "Slope of the control law",
    "grace_years": "Years before phase-out",
    "phase_out_rate": "Share phased out each year",
    "cycle_years": "Years for which a limit stands",
}
REFERENCES = (
    "International Whaling Commission (1994). The Revised Management Procedure (RMP) for baleen "
    "whales. Report of the International Whaling Commission 44: 145–152.",
)


def headline(advice: Advice) -> str:
    year, limit = advice.years[0], advice.limits[0]
    if reason := why_zero(advice):
        return f"The catch limit for {year} is zero. {reason}"
    words = f"The catch limit for {year} is {allowed(limit)} whales"
    if limit != advice.unadjusted.limit:
        words += f", adjusted down from {allowed(advice.unadjusted.limit)}"
    if advice.limits[-1] == limit:
        return f"{words}. It stands until the end of {advice.years[-1]}."
    return (
        f"{words}. Without a new survey, phase-out lowers it to {allowed(advice.limits[-1])} "
        f"by {advice.years[-1]}."
    )


def why_zero(advice: Advice) -> str | None:
    if advice.limits[0] > 0:
        return None
    if advice.explanation is None:
        return "No survey saw any whales, and the algorithm needs one positive estimate."
    if advice.unadjusted.limit == 0:
        return _why_protected(advice.unadjusted.protected_probability, advice.request.tuning)
    steps = advice.phase_out[0], advice.sex_ratio, advice.request.other_deaths
    return why_adjusted_to_zero(advice.last_survey, advice.unadjusted.limit, *steps)


def why_adjusted_to_zero(
    last_survey: int | None, limit: float, standing: float, sex_ratio: float, deaths: float
) -> str:
    if standing == 0:
        return (
            f"The last survey was in {last_survey}, and phase-out has removed all of the "
            f"{allowed(limit)} whales that the algorithm would allow."
        )
    return (
        f"Other human-caused deaths, {number(deaths)} a year, use up the "
        f"{allowed(limit * standing * sex_ratio)} whales allowed."
    )


def _why_protected(probability: float, tuning: Tuning) -> str:
    bounds = tuning.min_depletion, tuning.max_depletion
    prior = float(np.interp(tuning.protection_level, bounds, (0, 1)))
    cause = (
        f"The catches are large for the abundance found: that chance is {percent(prior)} before "
        "the surveys are used."
        if probability > prior + 0.01
        else f"It is {percent(prior)} before the surveys, and they are too imprecise, or the "
        "estimates too small beside the catches, to lower it enough."
    )
    return (
        f"The chance that the stock is at or below {percent(tuning.protection_level)} of K is "
        f"{percent(probability, 1)}, and a catch needs less than "
        f"{100 * tuning.probability:g}%. {cause}"
    )


def adjustments(advice: Advice) -> str:
    request, tuning = advice.request, advice.request.tuning
    sentences = [f"The last survey was in {advice.last_survey}."]
    if request.applies_phase_out:
        sentences.append(
            f"Once it is more than {number(tuning.grace_years)} years old, the limit loses "
            f"{percent(tuning.phase_out_rate)} of its full value each year."
        )
    else:
        sentences.append("The data file turns phase-out off.")
    if request.sexes is None:
        sentences.append("No adjustment is made for the sex ratio of the catch.")
    else:
        effect = f"multiplies the limit by {number(advice.sex_ratio)}"
        share, first, last = request.sexes
        sentences.append(
            f"Females were {percent(share, 1)} of the whales of known sex caught "
            f"{f'in {last}' if first == last else f'from {first} to {last}'}, which "
            f"{effect if advice.sex_ratio < 1 else 'needs no adjustment'}."
        )
    if request.other_deaths:
        sentences.append(f"{number(request.other_deaths)} other deaths a year are subtracted last.")
    return " ".join(sentences)


def reasoning(advice: Advice) -> str:
    tuning = advice.request.tuning
    return (
        "Each productivity μ and share of K, D, gives one history of the stock, ending at an "
        f"abundance P. The control law allows it a catch of {tuning.slope:g} μ "
        f"(D − {tuning.protection_level:g}) P, or none if D is {tuning.protection_level:g} or "
        "less. Weighted by their fit to the surveys, the histories that allow none have "
        f"{percent(advice.unadjusted.protected_probability, 1)} of the probability. The "
        f"{tuning.probability:g} quantile of the catches allowed is the limit: "
        f"{allowed(advice.unadjusted.limit)} whales before any adjustment."
    )


def warnings(advice: Advice) -> Iterator[str]:
    request = advice.request
    yield from doubts_of_data(advice)
    if request.sexes and advice.sex_ratio < 1:
        yield unverified_sex_ratio(request.sexes, advice.sex_ratio)
    due = phase_out(advice.years - advice.last_survey, request.tuning)
    if not request.applies_phase_out and due.min() < 1:
        yield (
            "The data file turns phase-out off, which would otherwise lower the limit from "
            f"{advice.years[due < 1][0]}. Set its switch to 1 to apply it."
        )
    yield from doubts_of_tuning(request.tuning)


def doubts_of_data(advice: Advice) -> Iterator[str]:
    data, unadjusted = advice.request.data, advice.unadjusted
    if not unadjusted.converged:
        yield (
            f"The integration had not settled on the finest grid, where the limit moved by "
            f"{number(unadjusted.error, 2)} whales. Check for very small CVs, and trust no finer "
            "digit."
        )
    if data.never_caught and advice.explanation:
        yield (
            f"There is no catch, so one whale is assumed taken in {data.year - 1}, as in "
            "the Commission's routine. If whales were caught, give those catches."
        )


def unverified_sex_ratio(sexes: Sexes, factor: float) -> str:
    return (
        f"The limit is multiplied by {number(factor)} for the excess of females in the catches up "
        f"to {sexes.last_year}. That formula has not been verified against the Commission's text: "
        "check it before giving advice, or set sex_ratio_years to 0."
    )


def doubts_of_tuning(tuning: Tuning) -> Iterator[str]:
    if _tuning_name(tuning) == "0.66":
        yield (
            "The probability of the 0.66 tuning, 0.46, was found by simulation and is not an "
            "official value. If you have the Commission's, give it as the probability."
        )


def algorithm(tuning: Tuning) -> str:
    name = _tuning_name(tuning)
    return (
        "The limit was computed with Rorqual's independent implementation of the Catch Limit "
        "Algorithm of the Revised Management Procedure (International Whaling Commission 1994)"
        f"{f', at the {name} tuning' if name else ''}. Priors were uniform on productivity "
        f"({tuning.min_productivity:g} to {tuning.max_productivity:g}), current share of K "
        f"({tuning.min_depletion:g} to {tuning.max_depletion:g}) and survey bias "
        f"({tuning.min_bias:g} to {tuning.max_bias:g}). Each survey's CV was taken as the standard "
        "deviation of its log estimate, and the log-likelihood was divided by "
        f"{tuning.scale**2:g}. The limit is the {tuning.probability:g} quantile of the posterior "
        f"of a control law with slope {tuning.slope:g} and protection level "
        f"{tuning.protection_level:g}, found by numerical integration."
    )


def _tuning_name(tuning: Tuning) -> str | None:
    standard = replace(tuning, grace_years=Tuning.grace_years, cycle_years=Tuning.cycle_years)
    return next((name for name, p in TUNED_PROBABILITIES.items() if standard == Tuning(p)), None)
