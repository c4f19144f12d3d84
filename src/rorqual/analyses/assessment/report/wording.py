"""The answer of an assessment, and its priors, in plain words."""

from collections.abc import Mapping
from math import inf
from typing import NamedTuple

from rorqual.analyses.assessment.method import priors
from rorqual.analyses.assessment.method.biology import AgeStructuredBiology
from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.method.priors import Prior
from rorqual.analyses.assessment.report.bands import ENDS, USUAL_LEVEL
from rorqual.analyses.assessment.report.labels import COMPONENTS, in_words
from rorqual.results.numbers import percent

Statistics = Mapping[str, Mapping[str, float]]


_SURE = 0.99  # a sentence with no "probably" in it is true of this much of the posterior


class Chances(NamedTuple):
    """Of the status year: above MSYL; a surplus of a whale or more; a fall with no catch."""

    above_msyl: float
    surplus: float
    falling: float


def with_interval(
    statistics: Statistics, quantity: str, level: int = USUAL_LEVEL, unit: str | None = None
) -> str:
    """As in "71% (53% to 87%)". With a `unit`, the interval's level is named too."""
    median, low, high = (
        in_words(quantity, statistics[quantity][s]) for s in ("median", *ENDS[level])
    )
    lead = "" if unit is None else f"{level}% interval "
    return median + (unit or "") + ("" if low == high else f" ({lead}{low} to {high})")


def chance(probability: float) -> str:
    """A sample cannot show certainty."""
    if probability > 0.99:
        return "over 99%"
    return "under 1%" if probability < 0.01 else percent(probability, 0)


def counted(model: StockModel) -> str:
    """What an abundance counts."""
    return "whales" + " aged 1 and over" * isinstance(model.biology, AgeStructuredBiology)


def headline(model: StockModel, statistics: Statistics, chances: Chances, level: int) -> str:
    if model.capacity:
        baseline = "its carrying capacity in that year"
    else:
        meaning = f"size in {model.first_year}" if model.starts_at_K else "carrying capacity"
        baseline = f"its {meaning}, about {with_interval(statistics, 'K', level)}"
    component = model.biology.msyl_component
    subject = (
        "it was above its" if component == "1+" else f"the {COMPONENTS[component]} were above their"
    )
    return (
        f"At the start of {model.year} the stock had about "
        f"{with_interval(statistics, 'abundance', level, f' {counted(model)}')}. That is "
        f"{with_interval(statistics, 'depletion', level)} of {baseline}. The probability that "
        f"{subject} most productive level (MSYL) is {chance(chances.above_msyl)}. "
        f"{_outlook(model, statistics, chances, level)}"
    )


def _outlook(model: StockModel, statistics: Statistics, chances: Chances, level: int) -> str:
    """The replacement yield steadies the recruited, who need not be all those aged 1 and over."""
    by_age = any("recruitment" in name for name in model.parameters)
    it = "the number of recruited whales" if by_age else "it"
    when = "in an ordinary year" if model.has_process_error else "that year"
    steady = with_interval(statistics, "replacement_yield", level)
    if statistics["replacement_yield"][ENDS[level][0]] >= 1:
        return f"A catch of {steady} {when} would have held {it} steady."
    if chances.falling > _SURE:
        return (
            f"Even with no catch, {it} would have fallen {when}: the replacement yield was "
            f"{steady}."
        )
    if chances.surplus < 1 - _SURE:
        return f"The surplus {when} was under one whale, so any catch would have reduced {it}."
    text = f"The catch that would have held {it} steady {when} is {steady}"
    if chances.falling > 1 - _SURE:
        return (
            f"{text}, and the probability of a fall even with no catch is "
            f"{chance(chances.falling)}."
        )
    return f"{text}, and the probability that it is one whale or more is {chance(chances.surplus)}."


def highlights(year: int, statistics: Statistics, above_msyl: float) -> dict[str, str]:
    def median(quantity: str) -> str:
        return in_words(quantity, statistics[quantity]["median"])

    return {
        f"Abundance in {year}": median("abundance"),
        "Share of K": median("depletion"),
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
                f"lognormal with median {_exact(prior.median)} and log SD {_exact(prior.log_sd)}"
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
