"""Data of the type "abundance": one estimate written in the file, or a table of them."""

from math import inf
from typing import Annotated, Any, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from rorqual.analyses.assessment.inputs.draft import Draft
from rorqual.analyses.assessment.inputs.priors import Pair, read_prior
from rorqual.analyses.assessment.inputs.scale import Counted, check_component
from rorqual.analyses.assessment.method.biology import ABOVE_ZERO, Biology
from rorqual.analyses.assessment.method.priors import LogNormal, Prior
from rorqual.analyses.assessment.method.survey_series import SurveySeries
from rorqual.doubts import Doubt, Remedy
from rorqual.settings.schema import StrictModel, shown
from rorqual.spelling import Key
from rorqual.tables.correlation import read_correlation
from rorqual.tables.source import TableSource, Year
from rorqual.tables.surveys import Surveys, SurveySource, read_surveys

Positive = Annotated[float, Field(gt=0)]

_UNCERTAINTIES = ("cv", "se", "log_se", "interval")
_LARGEST_CV = 3  # beyond this it is a percentage
_POSITIVE = (ABOVE_ZERO, inf)


class _Errors(StrictModel):
    type: Literal["abundance"]
    component: Counted = "1+"
    distribution: Literal["lognormal", "normal"] = "lognormal"
    cv_is_log_se: bool = False
    bias: Any = 1.0
    additional_cv: Any = 0.0


class _Table(_Errors, SurveySource):
    correlation: TableSource | None = None


class _Estimate(_Errors):
    year: Year
    estimate: Positive
    cv: Positive | None = None
    se: Positive | None = None
    log_se: Positive | None = None
    interval: Pair | None = None


def read_abundance(
    draft: Draft, name: str, key: str, values: dict[str, Any], biology: Biology
) -> SurveySeries:
    settings: _Table | _Estimate
    correlation = None
    if "file" in values or values.keys().isdisjoint({"year", "estimate"}):
        if "file" in values and (inline := sorted(values.keys() & {"year", "estimate"})):
            raise draft.scenario.error(
                key,
                f"file and {inline[0]} conflict. Give a table or one estimate; a scenario swaps "
                "them by dropping this datum first.",
            )
        settings = draft.scenario.parse(_Table, values, key=key)
        with draft.table_at(key):
            surveys = read_surveys(settings, of_whole_stock=False)
        draft.add_reading(key, surveys.reading)
        if surveys.part and not values.keys() & {"bias", "component"}:
            _doubt_part(draft, key, surveys, settings)
        if settings.correlation is not None:
            correlation, reading = read_correlation(settings.correlation, surveys)
            draft.add_reading(f"{key}.correlation", reading)
    else:
        settings = draft.scenario.parse(_Estimate, values, key=key)
        surveys = _one_estimate(draft, key, settings)
    check_component(draft, f"{key}.component", settings.component, biology)
    normal = settings.distribution == "normal"
    for setting in ("cv_is_log_se", "additional_cv"):
        if normal and getattr(settings, setting):
            raise draft.scenario.error(
                f"{key}.{setting}", 'this conflicts with distribution = "normal". Delete one.'
            )
    return SurveySeries(
        years=surveys.years,
        estimates=surveys.estimates,
        sd=np.asarray(surveys.se if normal else surveys.log_se(settings.cv_is_log_se)),
        distribution=settings.distribution,
        correlation=correlation,
        component=settings.component,
        bias=_bias(draft, name, f"{key}.bias", settings, surveys.years.size),
        additional_cv=_kept(
            draft,
            f"additional_cv_{name}",
            read_prior(
                draft.scenario, f"{key}.additional_cv", settings.additional_cv, (0, _LARGEST_CV)
            ),
        ),
    )


def _doubt_part(draft: Draft, key: str, surveys: Surveys, settings: _Table) -> None:
    if "part" in settings.checked:
        return
    free, origin = Key(f"{key}.bias", "free"), surveys.reading.origin
    remedies = [Remedy("Use them as an index", (free,))] if surveys.years.size > 1 else []
    remedies.append(Remedy("They count the whole stock", (Key(f"{key}.bias", 1),)))
    draft.warnings.append(
        Doubt(
            f"{origin}: {surveys.part}, but the estimates are taken for the whole stock. Give "
            f"{key}.bias as their share of it, or {free} for an index. An age-structured model can "
            'count that part itself, as with component = "calves".',
            remedies,
            origin,
        )
    )


def _one_estimate(draft: Draft, key: str, settings: _Estimate) -> Surveys:
    """Through the table reader, so that uncertainty means the same here as in a table."""
    error = draft.scenario.error
    given = {form: getattr(settings, form) for form in _UNCERTAINTIES if getattr(settings, form)}
    if len(given) != 1:
        fault = f"{' and '.join(given)} conflict" if given else "its uncertainty is missing"
        raise error(key, f"{fault}. Give one of {', '.join(_UNCERTAINTIES)}.")
    ((form, value),) = given.items()
    if form in {"cv", "log_se"} and value > _LARGEST_CV:
        raise error(f"{key}.{form}", f"found {value:g}. Give a fraction: 0.25 for 25%.")
    if form == "se" and value < settings.estimate / 1000:
        raise error(
            f"{key}.se", f"found {value:g}, too small for a number of whales. For a CV, write cv."
        )
    if form == "interval":
        if not 0 < value[0] < settings.estimate < value[1]:
            raise error(
                f"{key}.interval",
                f"found {shown(value)}. Give positive 95% limits, either side of the estimate.",
            )
        given = {"lower": value[0], "upper": value[1]}
    row = pd.DataFrame([{"year": settings.year, "estimate": settings.estimate, **given}])
    return read_surveys(SurveySource(file=row))


def _bias(
    draft: Draft, name: str, key: str, settings: _Errors, count: int
) -> float | str | LogNormal:
    error, normal = draft.scenario.error, settings.distribution == "normal"
    if isinstance(settings.bias, str):
        if settings.bias != "free":
            raise error(
                key,
                f'found {shown(settings.bias)}. Give "free" for an index, a number or a prior; '
                "leave it out for absolute estimates.",
            )
        if normal:
            raise error(key, 'a free bias conflicts with distribution = "normal". Delete one.')
        if count < 2:
            raise error(key, "an index of one estimate says nothing. Give the bias a prior.")
        return "free"
    prior = read_prior(draft.scenario, key, settings.bias, _POSITIVE)
    if isinstance(prior, LogNormal) and (prior.low, prior.high) == (0, inf) and not normal:
        return prior  # integrated out exactly
    return _kept(draft, f"bias_{name}", prior)


def _kept(draft: Draft, name: str, prior: Prior | float) -> float | str:
    """A number as it is, and a prior as the name of a new parameter."""
    if not isinstance(prior, Prior):
        return prior
    draft.parameters[name] = prior
    return name
