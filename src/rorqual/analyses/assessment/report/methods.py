"""The methods of an assessment, written to be pasted into a paper."""

import numpy as np

from rorqual.analyses.assessment.method.biology import AgeStructuredBiology
from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.method.posterior import Posterior
from rorqual.analyses.assessment.method.priors import LogNormal
from rorqual.analyses.assessment.method.single_estimates import (
    GrowthRate,
    Minimum,
    ParameterEstimate,
    Proportion,
    SingleEstimate,
    Trend,
)
from rorqual.analyses.assessment.method.survey_series import SurveySeries
from rorqual.analyses.assessment.method.trajectories import Term
from rorqual.analyses.assessment.report.labels import COMPONENTS, in_a_sentence, label_of
from rorqual.analyses.assessment.report.upsets import describe_upsets
from rorqual.analyses.assessment.report.wording import describe_prior, listed
from rorqual.kernels.arrays import Floats
from rorqual.results.numbers import number
from rorqual.results.references import PUNT, PUNT_AND_BUTTERWORTH
from rorqual.version import VERSION

ZERBINI = (
    "Zerbini, A.N., Adams, G., Best, J., Clapham, P.J., Jackson, J.A. and Punt, A.E. 2019. "
    "Assessing the recovery of an Antarctic predator from historical exploitation. R. Soc. Open "
    "Sci. 6: 190368."
)


def references(model: StockModel) -> list[str]:
    if isinstance(model.biology, AgeStructuredBiology):
        return [PUNT, PUNT_AND_BUTTERWORTH]
    return [PUNT_AND_BUTTERWORTH, ZERBINI]


def methods(posterior: Posterior, seed: int, level: int) -> str:
    model = posterior.model
    paragraphs = (
        f"{describe_dynamics(model)} {describe_history(model)} {_scale(model)}",
        f"{_parameters(model)} {describe_likelihood(model)}",
        _sampling(posterior, seed, level),
    )
    return "\n\n".join(paragraphs)


def describe_dynamics(model: StockModel) -> str:
    biology, kind = model.biology, "" if model.has_process_error else "deterministic "
    if not isinstance(biology, AgeStructuredBiology):
        return (
            f"The stock was modelled with the {kind}generalised logistic equation, "
            "N(t+1) = N(t) + r N(t) [1 − (N(t)/K)^z] − C(t), as in Zerbini et al. (2019)."
        )
    structure = biology.structure
    oldest = "the last a plus group" if structure.plus_group else "beyond which none survive"
    regulated = "Natural mortality at every age" if structure.on_mortality else "Births"
    text = (
        f"The stock was modelled with the {kind}age- and sex-structured model BALEEN II "
        f"(Punt 1999), with ages 0 to {structure.max_age}, {oldest}. {regulated} depended on the "
        f"density of {COMPONENTS[structure.density_dependence]}. MSYR refers to an even harvest of "
        f"{COMPONENTS[biology.msyr_component]}, and MSYL to the number of "
        f"{COMPONENTS[biology.msyl_component]}."
    )
    if structure.on_mortality:
        text += (
            " The form of that dependence is eq. 2 of Johnson and Punt (2015, paper SC/66a/RMP1). "
            "The pregnancy rate was constant, and survival rates are those at K."
        )
    if structure.survival_by_age is not None:
        text += " Natural survival was given by age and sex."
    if structure.min_parturition_age != 2 or structure.min_recruitment_age != 1:
        text += (
            f" No whale gave birth before age {structure.min_parturition_age}, or was recruited "
            f"before age {structure.min_recruitment_age}."
        )
    if structure.births_floor:
        text += " Births above K were held at their number at K."
    if biology.growth_rate_formula != "true":
        text += (
            " The maximum growth rate follows eq. 23 of Punt (1999) as printed, which exceeds the "
            "rate at which the modelled stock can grow."
        )
    return text


def _catches(model: StockModel) -> str:
    landed = np.concatenate([series.landed for series in model.catches])
    years = np.concatenate([series.years for series in model.catches])
    text = f"Catches were given for {_years(int(years.min()), int(years.max()))}"
    text += f", in {len(model.catches)} series that were summed." if model.catches[1:] else "."
    if any(series.high is not None for series in model.catches):
        text += " A series with low and high estimates lay a fraction of the way between them."
    if any(series.multiplier for series in model.catches):
        text += " Multipliers for whales struck and lost were constant within a trajectory."
    if isinstance(model.biology, AgeStructuredBiology) and landed.any():
        text += f" {_catch_composition(model, landed)}"
    return text


def _catch_composition(model: StockModel, landed: Floats) -> str:
    """`landed` is by year, component (recruited, mature) and sex (female, male)."""
    by_age = any("recruitment" in name for name in model.parameters)
    components = [COMPONENTS["recruited" if by_age else "1+"], COMPONENTS["mature"]]
    taken = [words for words, n in zip(components, landed.sum(axis=(0, 2)), strict=True) if n]
    return (
        f"They were taken at the start of each year from {' or '.join(taken)}, and "
        f"{landed[..., 0].sum() / landed.sum():.0%} were female."
    )


def describe_history(model: StockModel) -> str:
    """How the stock started, and the catches that it met."""
    state = "at carrying capacity, K," if model.starts_at_K else "with a stable age structure"
    if not model.starts_at_K and not isinstance(model.biology, AgeStructuredBiology):
        state = "at or below carrying capacity, K,"
    text = f"It started {state} in {model.first_year} and was projected to {model.years[-1]}."
    if model.capacity:
        years = listed([str(year) for year, _ in model.capacity])
        text += f" K changed linearly between {years}, and was constant afterwards."
    return f"{text} {_catches(model)}{describe_upsets(model)}"


def _scale(model: StockModel) -> str:
    if model.target is None:
        return "The scale of the stock was set by K (the forwards method)."
    solved = "the starting size" if "K" in model.parameters else "K"
    if model.has_process_error and model.target.year > model.first_year:
        solved += ", which therefore depends on the deviations,"
    pooling = ""
    if model.pool is not None:
        pooling = (
            f" A prior on K ({describe_prior(model.pool.K_prior)}) was pooled logarithmically with "
            "the one that this induces on K given the other parameters, with a weight of "
            f"{model.pool.share:g}; a weight of 0 is backwards and one of 1 forwards."
        )
    return (
        f"For each draw, {solved} was solved for so that the trajectory passed through the "
        f"abundance drawn for {model.target.year} (the backwards method; Punt & Butterworth 1999)."
        f"{pooling}"
    )


def _parameters(model: StockModel) -> str:
    described = [
        f"{in_a_sentence(label_of(name, model))}, {describe_prior(prior)}"
        for name, prior in model.parameters.items()
    ]
    return f"The parameters and their priors were: {'; '.join(described)}."


def describe_likelihood(model: StockModel) -> str:
    if not model.data:
        return "No data were fitted."
    terms = [describe_term(term) for term in model.data.values()]
    return f"The likelihood comprised {'; '.join(terms)}."


def describe_term(term: Term) -> str:
    if isinstance(term, SurveySeries):
        return _surveys(term)
    if isinstance(term, Minimum):
        return f"a lower bound of {number(term.animals)} whales on the lowest abundance"
    if not isinstance(term, SingleEstimate):
        return "a term supplied in Python"
    error = f"normal, SE {term.scale:g}"
    if term.df is not None:
        error = f"t with {term.df:g} degrees of freedom, scale {term.scale:g}"
    what = in_a_sentence(what_is_estimated(term)).replace(", ", " for ")
    return f"an estimate of the {what} of {term.estimate:g} ({error})"


def what_is_estimated(term: SingleEstimate | SurveySeries) -> str:
    """A short title for a datum."""
    match term:
        case SurveySeries():
            what = _counted(term.component).capitalize()
            return f"{what}, {_years(int(term.years.min()), int(term.years.max()))}"
        case Trend():
            what = "Growth rate" if isinstance(term, GrowthRate) else "Trend"
            what += "" if term.component == "1+" else f" in {COMPONENTS[term.component]}"
            return f"{what}, {_years(term.first_year, term.last_year)}"
        case Proportion():
            return f"Share of {COMPONENTS[term.of]}, {_years(term.first_year, term.last_year)}"
        case ParameterEstimate():
            return label_of(term.parameter)
    return "Estimate"


def _counted(component: str) -> str:
    return "abundance" if component == "1+" else COMPONENTS[component]


def _years(first: int, last: int) -> str:
    return str(first) if first == last else f"{first} to {last}"


def _surveys(series: SurveySeries) -> str:
    count, shape = series.years.size, series.distribution.replace("lognormal", "lognormal")
    first, last = int(series.years.min()), int(series.years.max())
    what = _counted(series.component)
    details = [shape, *["correlated"] * (series.correlation is not None)]
    if series.bias == "free":
        details.append("relative, with the log of the bias integrated out under a flat prior")
    elif isinstance(series.bias, LogNormal):
        details.append(f"with a bias that was {describe_prior(series.bias)}")
    elif isinstance(series.bias, str):
        details.append("with an estimated bias")
    elif series.bias != 1:
        details.append(f"with a bias of {series.bias:g}")
    if series.additional_cv:
        known = not isinstance(series.additional_cv, str)
        details.append(
            f"with an additional CV of {series.additional_cv}" if known else "with an additional CV"
        )
    if count == 1:
        measure = "SE" if series.distribution == "normal" else "log SE"
        details[0] += f", {measure} {number(float(series.sd[0]))}"
        lead = f"an estimate of {what} in {first} of {number(float(series.estimates[0]))}"
    else:
        lead = f"{count} estimates of {what} for {_years(first, last)}"
    return f"{lead} ({', '.join(details)})"


def _sampling(posterior: Posterior, seed: int, level: int) -> str:
    sample = posterior.sample
    source = "the prior"
    if sample.pilot_draws:
        source = "a proposal fitted to a pilot run and mixed with the prior"
    if posterior.model.has_process_error:
        source += (
            ". Each had one path of deviations, steered towards the surveys and weighted to make "
            "up for that; the prior was summarised from separate, unsteered draws"
        )
    return (
        f"The posterior was computed by importance sampling with Rorqual {VERSION} (seed {seed}), "
        f"from {sample.draws:,} draws from {source}. Draws that were biologically impossible, or "
        "in which the stock died out, had no weight. The effective sample size was "
        f"{sample.ess():,.0f}. Estimates are posterior medians, and {level}% intervals run "
        f"from the {50 - level / 2:g}% to the {50 + level / 2:g}% point."
    )
