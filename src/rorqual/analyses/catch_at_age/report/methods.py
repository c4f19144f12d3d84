"""The methods paragraphs of both reports, and their references."""

from rorqual.analyses.catch_at_age.method.adapt.analysis import Analysis as AdaptAnalysis
from rorqual.analyses.catch_at_age.method.adapt.model import Model
from rorqual.analyses.catch_at_age.method.msyr.analysis import Analysis as MsyrAnalysis
from rorqual.estimation.uncertainty import Precision
from rorqual.results.numbers import number
from rorqual.version import VERSION

ADAPT_PAPER = (
    "Butterworth, D.S., Punt, A.E., Geromont, H.F., Kato, H. and Fujise, Y. 1999. Inferences on "
    "the dynamics of Southern Hemisphere minke whales from ADAPT analyses of catch-at-age "
    "information. J. Cetacean Res. Manage. 1(1):11-32."
)
MSYR_PAPER = (
    "Butterworth, D.S. and Punt, A.E. 1999. An initial examination of possible inferences "
    "concerning MSYR for Southern Hemisphere minke whales from recruitment trends estimated in "
    "catch-at-age analyses. J. Cetacean Res. Manage. 1(1):33-39."
)


def adapt_methods(analysis: AdaptAnalysis, from_records: bool = False) -> str:
    model, job = analysis.fit.model, analysis.job
    data, assumptions = model.data, model.assumptions
    grouping = f" in groups of {data.width} years and {data.width} ages" if data.width > 1 else ""
    blocks = ", ".join(
        f"{block.name} (ages {data.ages[block.fitted_ages[0]]} to "
        f"{data.ages[block.fitted_ages[-1]]}, overdispersion factor "
        f"{number(analysis.fit.weights[block.name])})"
        for block in data.samples
    )
    series = ", ".join(
        f"{each.name} ({_kind(each.bias, each.bias_log_sd)})" for each in data.surveys
    )
    resampled = "the age samples and the surveys about their observed values"
    if job.ageing_error:
        resampled += f", with an ageing error of CV {job.ageing_error:g}"
    sentences = [
        f"Numbers at age were estimated by ADAPT (Butterworth et al. 1999) in Rorqual {VERSION}, "
        f"from catches at age for {data.years[0]} to {data.years[-1]}{grouping}.",
        "Those were made from records of single whales, by fleet, year and sex, by scaling up the "
        "ages read or through age-length keys, as in that paper's Appendix." * from_records,
        "Catches were treated as exact and as taken at the start of each period. Cohorts were "
        f"tuned up to age {model.tuned_ages[-1]} and counted up to age "
        f"{data.ages[assumptions.oldest_living]}.",
        _terminal_cells(model),
        _mortality(model),
        "Age compositions were multinomial, with selectivity constant within each block: "
        f"{blocks}.",
        "Abundance estimates were lognormal, each CV being taken as the standard deviation of the "
        f"logarithm: {series}.",
        _precision(analysis.precision, resampled),
    ]
    return " ".join(filter(None, sentences))


def _kind(bias: float, log_sd: float) -> str:
    if log_sd == 0:
        return "absolute" if bias == 1 else f"bias fixed at {bias:g}"
    return "relative" if log_sd == float("inf") else f"lognormal prior on the bias, median {bias:g}"


def _terminal_cells(model: Model) -> str:
    assumptions, sentences = model.assumptions, []
    if tied := assumptions.tied_periods:
        relation = "was in the same ratio as later to" if assumptions.ratio_periods else "equalled"
        sentences.append(
            f"Up to {model.data.years[tied - 1]}, the fraction caught at the oldest tuned age "
            f"{relation} that at the age below."
        )
    if assumptions.given_numbers:
        sentences.append(f"{len(assumptions.given_numbers)} terminal numbers were given.")
    return " ".join(sentences)


def _mortality(model: Model) -> str:
    mortality = model.assumptions.mortality
    low, high = mortality.bounds
    how = f"estimated as {mortality.form} in age, between {low:g} and {high:g} a year"
    if mortality.fixed:
        how = "fixed"
    in_time = ", and multiplied by given factors by year" if mortality.multipliers else ""
    return f"Natural mortality was {how}{in_time}."


def msyr_methods(analysis: MsyrAnalysis) -> str:
    job, model = analysis.job, analysis.job.model
    series = model.fitted
    summed = f", each summed over {series.width} years" if series.width > 1 else ""
    knots = " and ".join(", ".join(map(str, model.knots)).rsplit(", ", 1))
    capacity = f"was estimated in {knots}, joined by straight lines and level outside those years"
    if len(model.knots) == 1:
        capacity = "was constant"
    elif model.power != 1:
        capacity += f", except that its first change followed time to the power {model.power:g}"
    low, high = model.msyr_bounds
    msyr = (
        f"estimated between {low:g} and {high:g}" if model.estimates_msyr else f"fixed at {low:g}"
    )
    resampled = "normal errors about the fitted recruitments"
    if job.from_adapt is not None:
        resampled = "the data of the ADAPT analysis, which gave new recruitments and mortality"
    sentences = [
        "The age- and sex-structured BALEEN II model, as modified by Butterworth and Punt (1999), "
        f"was fitted in Rorqual {VERSION} to {series.years.size} estimates of the number aged "
        f"{series.age} from {series.years[0]} to {series.years[-1]}{summed}, by least squares from "
        f"{job.effort.starts} starts.",
        f"The stock was at its carrying capacity in {model.first_year}. Capacity {capacity}.",
        f"Natural mortality was {number(job.mortality)} a year at all ages, and half of the "
        f"females had given birth by age {model.parturition_age:g}.",
        f"Density dependence acted on births through the {model.structure.density_dependence} "
        "component"
        + (", and births stayed level above capacity." if model.structure.births_floor else "."),
        f"On the {model.component} component, MSYL was {model.msyl:g} and MSYR was {msyr}.",
        _precision(analysis.precision, resampled),
    ]
    return " ".join(filter(None, sentences))


def _precision(precision: Precision, resampled: str) -> str:
    sentences = []
    if precision.replicates is not None:
        sentences.append(
            f"Bootstrap intervals are percentiles of {precision.replicates.fitted:,} refits (of "
            f"{precision.replicates.requested:,} tried), resampling {resampled}."
        )
    if precision.profiles:
        sentences.append("Profile intervals rest on the chi-square law of the likelihood ratio.")
    return " ".join(sentences)
