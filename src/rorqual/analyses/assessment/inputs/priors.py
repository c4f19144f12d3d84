"""A number or a prior, as a stock file writes it."""

from collections.abc import Callable
from math import ceil, floor, inf
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from rorqual.analyses.assessment.method import priors
from rorqual.analyses.assessment.method.biology import Range
from rorqual.analyses.assessment.method.priors import Prior
from rorqual.errors import InputError
from rorqual.kernels.arrays import Floats
from rorqual.settings.reading import Scenario
from rorqual.settings.schema import StrictModel, shown

Pair = Annotated[list[float], Field(min_length=2, max_length=2)]

_FORMS = ("fixed", "uniform", "loguniform", "integers", "normal", "lognormal", "beta", "mixture")
_BOUNDED: dict[str, Callable[..., Prior]] = {
    "normal": priors.Normal,
    "lognormal": priors.LogNormal,
    "beta": priors.Beta,
}
_LEVELS = (np.arange(200) + 0.5) / 200
_ROUNDING = 1e-9
_LARGEST_CV = 3  # beyond this it is a percentage or a number of whales, as in a survey
_SURELY_A_COUNT = 50
_LEAST_BETA_SHAPE = 0.25


class UnsavedPrior:
    """Stands for a Python object in a reopened result, which has its draws but not the object."""

    def ppf(self, unit: Floats, /) -> Floats:
        raise InputError(
            "a prior of this assessment was a Python object, which results do not keep. "
            "Give the settings again, with that object."
        )


class _PriorTable(StrictModel):
    fixed: float | None = None
    uniform: Pair | None = None
    loguniform: Pair | None = None
    integers: Pair | None = None
    normal: Pair | None = None
    lognormal: Pair | None = None
    beta: Pair | None = None
    mixture: list[dict[str, Any]] | None = None
    prior: Any = None
    min: float = -inf
    max: float = inf


def read_prior(
    scenario: Scenario, key: str, value: Any, possible: Range = (-inf, inf)
) -> Prior | float:
    """The number or prior at a dotted key, whose values must lie within `possible`."""
    if isinstance(value, dict):
        return _from_table(scenario, key, value, possible)
    if isinstance(value, Prior):
        return _checked(scenario, key, _tried(scenario, key, value), possible)
    if type(value) not in {int, float} or not abs(value) < 1e300:
        raise scenario.error(key, _not_a_prior(value))
    return _checked(scenario, key, float(value), possible)


def typical_value(prior: Prior | float) -> float:
    """The median; NaN for a prior that was not saved."""
    parts = prior.parts if isinstance(prior, priors.Mixture) else [prior]
    if any(isinstance(part, UnsavedPrior) for part in parts):
        return np.nan
    with np.errstate(over="ignore"):  # its spread may not have been checked yet
        return float(np.median(prior.ppf(_LEVELS)) if isinstance(prior, Prior) else prior)


def _not_a_prior(value: Any) -> str:
    if isinstance(value, str) and value.startswith("<Python object"):
        return "this was a Python object, which results do not keep. Put it back in the settings."
    example = shown(value) if isinstance(value, list) and len(value) == 2 else "[0.4, 0.8]"
    unquoted = " without quotes" if isinstance(value, str) else ""
    return (
        f"found {shown(value)}. Give a finite number{unquoted}, or a prior such as "
        f"{{ uniform = {example} }}."
    )


def _from_table(scenario: Scenario, key: str, value: Any, possible: Range) -> Prior | float:
    table = scenario.parse(_PriorTable, value, key=key)
    forms = [form for form in (*_FORMS, "prior") if form in value]
    if len(forms) != 1:
        fault = f"{' and '.join(forms)} conflict" if forms else "this names no distribution"
        raise scenario.error(key, f"{fault}. Give one of {', '.join(_FORMS)}.")
    (form,) = forms
    if form in {"fixed", "mixture", "prior"} and not value.keys().isdisjoint({"min", "max"}):
        fix = "Bound each of its parts." if form == "mixture" else "Delete them."
        raise scenario.error(key, f"min and max do not go with {form}. {fix}")
    if form in {"fixed", "prior"}:
        return read_prior(scenario, f"{key}.{form}", value[form], possible)
    if table.mixture is not None:
        return _mixture(scenario, f"{key}.mixture", table.mixture, possible)
    with scenario.blamed(key):
        prior = _distribution(form, getattr(table, form), table.min, table.max)
    _checked(scenario, key, prior, possible)
    if slip := _slip_in_spread(prior, possible):
        raise scenario.error(key, slip)
    return prior


def _slip_in_spread(prior: Prior, possible: Range) -> str | None:
    """Why a prior's spread must be in the wrong unit, if it must."""
    low, high = possible
    match prior:
        case priors.LogNormal(log_sd=sd) if sd > _LARGEST_CV:
            return (
                f"its second number, {sd:g}, is the SD of the logarithm, which is a fraction much "
                "like a CV. Write 0.25 for 25%; for an SD in the parameter's own unit, use normal; "
                "for a very wide prior, use loguniform."
            )
        case priors.Normal(mean=mean, sd=sd) if high == inf:
            if mean >= _SURELY_A_COUNT and sd < max(mean / 1000, 1):
                return (
                    f"its second number, {sd:g}, is an SD in whales, and leaves no uncertainty. "
                    f"For a CV of {sd:g}, write normal = [{mean:g}, {mean * sd:g}]; to fix the "
                    f"value, write fixed = {mean:g}."
                )
            if low >= 0 and sd > _LARGEST_CV * mean >= _LARGEST_CV / 2:
                return _percentage(sd)
        case priors.Normal(sd=sd) if sd >= round(high - low, 9):
            return _percentage(sd)
        case priors.Beta(a=a, b=b) if max(a, b) < 1 and min(a, b) < _LEAST_BETA_SHAPE:
            return (
                f"{a:g} and {b:g} are read as the two shapes, which put nearly all of this prior "
                f"at 0 and 1. For a mean and an SD, write normal = [{a:g}, {b:g}]."
            )
    return None


def _percentage(sd: float) -> str:
    return (
        f"its second number, {sd:g}, is an SD in the parameter's own unit, and is too large to be "
        f"meant. Write {sd / 100:g} for {sd:g}%; for a very wide prior, use uniform."
    )


def _distribution(form: str, pair: list[float], least: float, most: float) -> Prior:
    if least >= most:
        raise InputError(f"min ({least:g}) is not below max ({most:g}). Swap them.")
    if form in _BOUNDED:
        bounds = {"low": least, "high": most}
        finite = {side: bound for side, bound in bounds.items() if abs(bound) < inf}
        return _BOUNDED[form](*pair, **finite)
    kinds = {"uniform": priors.Uniform, "loguniform": priors.LogUniform}
    kind = kinds.get(form, priors.Integers)
    kind(*pair)  # refuses ends that are wrong as written, before they are narrowed
    low, high = max(pair[0], least), min(pair[1], most)
    if form == "integers":
        low, high = ceil(low), floor(high)
    if low > high:
        raise InputError("min and max leave none of the distribution. Widen them.")
    return kind(low, high)


def _mixture(scenario: Scenario, key: str, parts: list[dict[str, Any]], possible: Range) -> Prior:
    weights, read = [], []
    for place, part in enumerate(parts, start=1):
        where, rest = f"{key} (item {place})", dict(part)
        weight = rest.pop("weight", None)
        if type(weight) not in {int, float} or not 0 < weight <= 1:
            raise scenario.error(
                where,
                "each part needs a weight above 0 and at most 1, as in "
                "{ weight = 0.95, uniform = [1, 1.2] }.",
            )
        weights.append(float(weight))
        read.append(_from_table(scenario, where, rest, possible))
    with scenario.blamed(key):
        return priors.Mixture(weights, read)


def _tried(scenario: Scenario, key: str, prior: Prior) -> Prior:
    """A user's object, once it has been seen to work."""
    if isinstance(prior, UnsavedPrior):
        return prior
    advice = "It must turn an array of numbers between 0 and 1 into as many finite values."
    try:
        values = np.asarray(prior.ppf(_LEVELS), dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise scenario.error(key, f"this object's ppf failed ({error}). {advice}") from error
    if values.shape != _LEVELS.shape or not np.isfinite(values).all():
        raise scenario.error(key, f"this object's ppf gave something else. {advice}")
    return prior


def _checked(scenario: Scenario, key: str, prior: Prior | float, possible: Range) -> Prior | float:
    """A prior with tails may spill over the possible range; those draws are infeasible."""
    low, high = possible
    if isinstance(prior, float):
        fault = None if low <= prior <= high else f"{prior:g} is impossible"
    elif isinstance(prior, priors.Uniform | priors.Integers):
        inside = prior.low >= low - _ROUNDING and prior.high <= high + _ROUNDING
        fault = None if inside else f"this prior runs from {prior.low:g} to {prior.high:g}"
    else:
        middle = typical_value(prior)
        spills = middle < low or middle > high
        fault = f"most of this prior is impossible (median {middle:g})" if spills else None
    if fault is None:
        return prior
    fractions = " Rates and shares are fractions: write 0.05 for 5%." if high <= 1 else ""
    raise scenario.error(key, f"{fault}. Keep the values {_in_words(possible)}.{fractions}")


def _in_words(possible: Range) -> str:
    low, high = (round(end, 9) for end in possible)
    lower = f"at {low:g} or above" if low == possible[0] else f"above {low:g}"
    if high == inf:
        return lower
    return f"{lower}, and " + (f"at most {high:g}" if high == possible[1] else f"below {high:g}")
