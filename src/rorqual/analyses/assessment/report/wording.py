"""The answer of an assessment, and its priors, in plain words."""

from collections.abc import Mapping
from math import inf

from rorqual.analyses.assessment.method import priors
from rorqual.analyses.assessment.method.biology import AgeStructuredBiology
from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.method.priors import Prior
from rorqual.analyses.assessment.report.labels import in_words
from rorqual.results.numbers import percent

Statistics = Mapping[str, Mapping[str, float]]


def with_interval(statistics: Statistics, quantity: str, lead: str = "", unit: str = "") -> str:
    """As in "71% (53% to 87%)"."""
    median, low, high = (
        in_words(quantity, statistics[quantity][s]) for s in ("median", "q5", "q95")
    )
    return median + unit + ("" if low == high else f" ({lead}{low} to {high})")


def chance(probability: float) -> str:
    """A sample cannot show certainty."""
    if probability > 0.99:
        return "over 99%"
    return "under 1%" if probability < 0.01 else percent(probability, 0)


def headline(model: StockModel, statistics: Statistics, above_msyl: float) -> str:
    counted = " aged 1 and over" if isinstance(model.biology, AgeStructuredBiology) else ""
    if model.capacity:
        baseline = "its carrying capacity in that year"
    else:
        meaning = f"size in {model.first_year}" if model.starts_at_K else "carrying capacity"
        baseline = f"its {meaning}, about {in_words('K', statistics['K']['median'])}"
    steady = statistics["replacement_yield"]
    if steady["median"] >= 0.5:
        outlook = (
            f"A catch of {with_interval(statistics, 'replacement_yield')} that year would have "
            "held it steady."
        )
    else:
        outlook = "Its surplus that year was under one whale, so any catch would have reduced it."
    return (
        f"At the start of {model.year} the stock had about "
        f"{with_interval(statistics, 'abundance', '90% interval ', f' whales{counted}')}. That is "
        f"{with_interval(statistics, 'depletion')} of {baseline}. The probability that it was "
        f"above its most productive level (MSYL) is {chance(above_msyl)}. {outlook}"
    )


def highlights(year: int, statistics: Statistics, above_msyl: float) -> dict[str, str]:
    def median(quantity: str) -> str:
        return in_words(quantity, statistics[quantity]["median"])

    return {
        f"Abundance in {year}": median("abundance"),
        "Share of carrying capacity": median("depletion"),
        "Probability above MSYL": chance(above_msyl),
        "Replacement yield": median("replacement_yield"),
    }


def describe_prior(prior: Prior | float) -> str:
    """A phrase in lower case, such as "uniform from 0.4 to 0.8"."""
    match prior:
        case int() | float():
            return f"fixed at {_exact(prior)}"
        case priors.Uniform():
            kind = "log-uniform" if isinstance(prior, priors.LogUniform) else "uniform"
            return f"{kind} from {_exact(prior.low)} to {_exact(prior.high)}"
        case priors.Integers():
            return f"whole numbers from {_exact(prior.low)} to {_exact(prior.high)}, equally likely"
        case priors.Normal():
            shape = f"normal with mean {_exact(prior.mean)} and SD {_exact(prior.sd)}"
            return shape + _bounds(prior.low, prior.high, -inf, inf)
        case priors.LogNormal():
            shape = (
                f"log-normal with median {_exact(prior.median)} and log SD {_exact(prior.log_sd)}"
            )
            return shape + _bounds(prior.low, prior.high, 0, inf)
        case priors.Beta():
            shape = f"beta with shapes {_exact(prior.a)} and {_exact(prior.b)}"
            return shape + _bounds(prior.low, prior.high, 0, 1)
        case priors.Mixture():
            parts = zip(prior.weights, prior.parts, strict=True)
            return ", or ".join(f"{describe_prior(p)} with probability {w:g}" for w, p in parts)
    return "a distribution supplied in Python"


def _bounds(low: float, high: float, least: float, most: float) -> str:
    if low > least and high < most:
        return f", kept between {_exact(low)} and {_exact(high)}"
    if low > least:
        return f", at least {_exact(low)}"
    return f", at most {_exact(high)}" if high < most else ""


def _exact(value: float) -> str:
    return f"{value:,.7g}"


def listed(items: list[str]) -> str:
    """As in "a, b and c"."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
