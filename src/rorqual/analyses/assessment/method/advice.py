"""Warnings about the data: each names the pattern seen, and the models that can make it."""

from collections.abc import Iterator
from dataclasses import replace
from math import expm1

import numpy as np

from rorqual.analyses.assessment.method import remedies
from rorqual.analyses.assessment.method.misfit import SUGGESTIVE, Fitted, Misfit, Series
from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.method.residuals import Pattern
from rorqual.analyses.assessment.method.single_estimates import Trend
from rorqual.doubts import Doubt, Remedy
from rorqual.kernels.arrays import Floats
from rorqual.spelling import Key

_LEVEL = 0.0005  # a year


def p_in_words(p_value: float) -> str:
    return "p < 0.0001" if p_value < 1e-4 else f"p = {p_value:.2g}"


def uncounted(fitted: Fitted) -> Iterator[Doubt]:
    if not fitted.model.data:
        yield Doubt(
            "There are no data, so the result only restates the priors. Add a survey estimate.",
            place="data",
        )
    elif not fitted.counts_whales:
        indices = len(fitted.model.surveys) == len(fitted.model.data)
        what = (
            "The only data are indices, which give no number of whales"
            if indices
            else "The data give no number of whales, as indices, trends, shares and bounds do not"
        )
        yield Doubt(
            f"{what}, so the size of the stock may rest on its prior. Add an absolute estimate, or "
            "see how the answer moves with that prior.",
            place="data",
        )


def misfit_doubt(fitted: Fitted, misfit: Misfit, *, with_process_error: bool = True) -> Doubt:
    """Process error is left out of the remedies for an analysis that cannot estimate it."""
    seen, found = _explained(fitted, misfit)
    if misfit.kind not in {"scatter", "offset", "conflict"} and with_process_error:
        found += _process_error(fitted)
    advice = remedies.in_words(found) or "Check the data and the priors."
    names = ", ".join(f'"{name}"' for name in misfit.names)
    return Doubt(
        f"The model does not fit the data {names} ({p_in_words(misfit.p_value)}), so do not rely "
        f"on this result. {f'{seen} {advice}'.strip()}",
        found,
        place=f"data.{misfit.names[0]}",
    )


def _explained(fitted: Fitted, misfit: Misfit) -> tuple[str, list[Remedy]]:
    series, pattern, name = misfit.series, misfit.pattern, misfit.names[0]
    if series is None:
        return _conflict(fitted, name)
    years = series.residuals.years
    if misfit.kind == "scatter":
        term = fitted.model.surveys[name]
        remedy = remedies.extra_scatter(name, is_normal=term.distribution == "normal")
        seen = "The estimates scatter more than their errors allow, with no pattern in time."
        return seen, [] if isinstance(term.additional_cv, str) else [remedy]
    if pattern is None:
        runs = series.residuals.runs
        seen = (
            f"The estimates lie above and below the model in long runs: {runs.found}, where "
            f"chance would give about {runs.expected:.0f}."
        )
        return seen, []
    if pattern.shape == "offset":
        return _offset(fitted, series, pattern)
    first, last, falls = pattern.first_year, int(years[-1]), pattern.size < 0
    seen = _in_time(series, pattern)
    if pattern.shape == "bend" and not falls:  # a fall that has since been made good
        return seen, _die_off(fitted.model, int(years[years < first][-1]), first)
    if not falls:
        return seen, _for_a_rise(fitted, int(years[0]), last)
    sudden = _die_off(fitted.model, first, pattern.last_year) if pattern.shape == "step" else []
    seen += " Deaths that are not in the catches, or a fall in K, would do that."
    found = [*sudden, *_for_a_fall(fitted.model, first, last)]
    # A model that is already at K misses a recovery that levels off in just the same way.
    drift = series.residuals.patterns["drift"]
    rises = drift.size > 0 and drift.p_value < SUGGESTIVE
    if pattern.shape == "bend" and rises and fitted.model.starts_at_K:
        seen += " But over all their years they rise against it, as in a recovery that it misses."
        found = [*_recent_start(fitted), *found]
    return seen, found


def _in_time(series: Series, pattern: Pattern) -> str:
    years, (_, size, _, first, last) = series.residuals.years, pattern
    if pattern.shape == "step":
        return (
            f"Between {first} and {last} the estimates {'fall' if size < 0 else 'rise'} by "
            f"{abs(expm1(size)):.0%} against the model, in a step that it does not follow."
        )
    if pattern.shape == "bend":
        return (
            f"From {first} the estimates {'fall' if size < 0 else 'rise'} against the model, in a "
            "turn that it does not follow."
        )
    modelled = _slope(years - years.mean(), np.log(series.predicted))
    return (
        f"The residuals drift: from {first} to {last} the estimates {_moving(modelled + size)}, "
        f"while the model's values {_moving(modelled)}."
    )


def _slope(time: Floats, values: Floats) -> float:
    return float((time * values).sum() / (time**2).sum())


def _moving(slope: float) -> str:
    if abs(slope) < _LEVEL:
        return "stay level"
    return f"{'fall' if slope < 0 else 'rise'} by {abs(expm1(slope)):.1%} a year"


def _offset(fitted: Fitted, series: Series, offset: Pattern) -> tuple[str, list[Remedy]]:
    subject = "The estimates lie" if len(series.residuals) > 1 else "The estimate lies"
    seen = (
        f"{subject} {abs(expm1(offset.size)):.0%} {'below' if offset.size < 0 else 'above'} the "
        "model, in conflict with the other data or the priors."
    )
    others = [
        int(year)
        for name, term in fitted.model.surveys.items()
        if name not in series.names
        for year in term.years
    ]
    if not others or min(others) <= offset.last_year <= max(others):
        return seen, []
    is_later = offset.last_year > max(others)
    first, last = (max(others), offset.last_year) if is_later else (offset.last_year, max(others))
    if is_later == (offset.size < 0):
        return seen, _for_a_fall(fitted.model, first, last)
    return seen, _for_a_rise(fitted, first, last)


def _conflict(fitted: Fitted, name: str) -> tuple[str, list[Remedy]]:
    term = fitted.model.data[name]
    if not isinstance(term, Trend):
        return "", []
    modelled = float(np.median(fitted.predicted[name]))
    seen = (
        f"By this estimate the numbers {_moving(term.estimate)}; the model's {_moving(modelled)}."
    )
    if term.estimate < modelled:
        return seen, _for_a_fall(fitted.model, term.first_year, term.last_year)
    return seen, _for_a_rise(fitted, term.first_year, term.last_year)


def _die_off(model: StockModel, after: int, before: int) -> list[Remedy]:
    tried = any(event.name == "die-off" for event in model.events)
    return [] if tried else [remedies.die_off(after, before)]


def _for_a_fall(model: StockModel, first_year: int, last_year: int) -> list[Remedy]:
    tried = any(event.is_lasting or event.name == "unrecorded" for event in model.events)
    found = [] if tried else [remedies.unrecorded_deaths(first_year)]
    if not model.capacity:
        found.append(
            remedies.changing_capacity(model.first_year, first_year, last_year, falls=True)
        )
    return found


def _for_a_rise(fitted: Fitted, first_year: int, last_year: int) -> list[Remedy]:
    model = fitted.model
    if model.capacity:
        return []
    start = _recent_start(fitted) if model.starts_at_K else []
    return start or [
        remedies.changing_capacity(model.first_year, first_year, last_year, falls=False)
    ]


def _recent_start(fitted: Fitted) -> list[Remedy]:
    """A start at the first datum, with priors scaled to the stock that was fitted."""
    model = fitted.model
    start = min(year for _, year in model.data_needs)
    if min([model.year, *model.report_years, *(one.years[0] for one in model.events)]) < start:
        return []
    settings = [Key("model.start_year", start)]
    prior = _wide_prior(fitted, start)
    settings += [] if "K" in model.parameters else [Key("parameters.K", prior)]
    # The late size of a stock that has levelled off says almost nothing about its starting size.
    if model.target is None or model.target.year != start:
        settings.append(Key("parameters.abundance", {**prior, "year": start}))
    return [Remedy("recent-start", tuple(settings))]


def _wide_prior(fitted: Fitted, year: int) -> dict[str, list[int]]:
    size = float(f"{np.median(fitted.trajectories.size('1+', year)):.1g}")
    return {"loguniform": [round(max(size / 10, 1)), round(size * 10)]}


def _process_error(fitted: Fitted) -> list[Remedy]:
    model = fitted.model
    if model.has_process_error:
        return []
    plain = [
        name
        for name, term in model.surveys.items()
        if term.distribution == "lognormal" and not term.additional_cv and term.years.size > 2
    ]
    remedy = remedies.process_error(plain)
    if model.starts_at_K or model.target is None or model.target.year == model.first_year:
        return [remedy]
    # A noisy stock forgets its start, so that cannot be solved for from a later abundance.
    at_start = {**_wide_prior(fitted, model.first_year), "year": model.first_year}
    return [replace(remedy, settings=(*remedy.settings, Key("parameters.abundance", at_start)))]
