"""The [data] tables, each one term of the likelihood."""

from collections.abc import Callable
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from rorqual.analyses.assessment.inputs.draft import Draft
from rorqual.analyses.assessment.inputs.scale import Counted, check_component
from rorqual.analyses.assessment.inputs.surveys import Positive, read_abundance
from rorqual.analyses.assessment.method.biology import Biology, LogisticBiology
from rorqual.analyses.assessment.method.single_estimates import (
    GrowthRate,
    Minimum,
    ParameterEstimate,
    Proportion,
    Trend,
)
from rorqual.analyses.assessment.method.trajectories import Term
from rorqual.population.components import OUTPUTS
from rorqual.settings.schema import StrictModel, shown, suggestion
from rorqual.tables.source import Year

_LARGEST_RATE = 0.5  # beyond this it is a percentage


class _Single(StrictModel):
    type: str
    estimate: float
    se: Positive | None = None
    scale: Positive | None = None
    df: Positive | None = None

    @model_validator(mode="after")
    def _one_distribution(self) -> Self:
        given = {name for name in ("se", "scale", "df") if getattr(self, name)}
        if given not in ({"se"}, {"scale", "df"}):
            raise ValueError(
                f"found {', '.join(sorted(given)) or 'no uncertainty'}. Give se for a normal "
                "distribution, or scale and df for a t distribution."
            )
        low, high = self._possible()
        if not low <= self.estimate <= high or (self.se or self.scale or 0) > high:
            raise ValueError(
                f"the estimate and its error are fractions, and the estimate lies between {low:g} "
                f"and {high:g}. Write 0.032 for 3.2%."
            )
        return self

    def _possible(self) -> tuple[float, float]:
        return 0, 1

    @property
    def fit(self) -> dict[str, Any]:
        return {"estimate": self.estimate, "scale": self.se or self.scale, "df": self.df}


class _Rate(_Single):
    first_year: Year
    last_year: Year
    component: Counted = "1+"

    def _possible(self) -> tuple[float, float]:
        return -_LARGEST_RATE, _LARGEST_RATE


class _Proportion(_Single):
    of: Literal["calves", "mature", "mature_females", "recruited"]
    first_year: Year
    last_year: Year


class _Survival(_Single):
    parameter: Literal["adult_survival", "male_adult_survival", "juvenile_survival"] = (
        "adult_survival"
    )


class _Minimum(StrictModel):
    type: str
    haplotypes: Annotated[int, Field(ge=0, le=10**9)] | None = None
    animals: Annotated[float, Field(ge=0)] | None = None


def read_data(draft: Draft, tables: dict[str, Any], biology: Biology) -> dict[str, Term]:
    """Each term by its name. The biological parameters must be in the draft already."""
    terms: dict[str, Term] = {}
    for name, values in tables.items():
        key = draft.key_of("data", name)
        if isinstance(values, Term):
            terms[name] = _users_term(draft, key, values, biology)
            continue
        if not isinstance(values, dict):
            raise draft.scenario.error(
                key,
                f"found {shown(values)}. Give each datum a table of its own, such as "
                "[data.surveys]; in Python, an object with needs and log_likelihood also serves.",
            )
        kind = values.get("type")
        if not isinstance(kind, str) or kind not in _READERS:
            fault = "this setting is missing" if kind is None else f"found {shown(kind)}"
            advice = suggestion(kind or "", _READERS, "types")
            raise draft.scenario.error(f"{key}.type", f"{fault}. {advice}", choices=_READERS)
        terms[name] = _READERS[kind](draft, name, key, values, biology)
    return terms


def _rate(draft: Draft, name: str, key: str, values: Any, biology: Biology) -> Term:
    given = draft.scenario.parse(_Rate, values, key=key)
    check_component(draft, f"{key}.component", given.component, biology)
    if given.last_year <= given.first_year:
        raise draft.scenario.error(key, "a rate needs a last_year after its first_year.")
    kind = Trend if given.type == "trend" else GrowthRate
    return kind(
        **given.fit,
        first_year=given.first_year,
        last_year=given.last_year,
        component=given.component,
    )


def _proportion(draft: Draft, name: str, key: str, values: Any, biology: Biology) -> Term:
    given = draft.scenario.parse(_Proportion, values, key=key)
    check_component(draft, key, given.of, biology)
    if given.last_year < given.first_year:
        raise draft.scenario.error(key, "last_year is before first_year. Swap them.")
    return Proportion(
        **given.fit, of=given.of, first_year=given.first_year, last_year=given.last_year
    )


def _survival(draft: Draft, name: str, key: str, values: Any, biology: Biology) -> Term:
    given = draft.scenario.parse(_Survival, values, key=key)
    if given.parameter not in draft.parameters:
        raise draft.scenario.error(
            key,
            f"this is an estimate of {given.parameter}, which is not among the parameters. Give "
            "that a prior in an age-structured model, or delete this datum.",
        )
    return ParameterEstimate(**given.fit, parameter=given.parameter)


def _minimum(draft: Draft, name: str, key: str, values: Any, biology: Biology) -> Term:
    given = draft.scenario.parse(_Minimum, values, key=key)
    if given.haplotypes is not None and given.animals is None:
        return Minimum.from_haplotypes(given.haplotypes)
    if given.animals is not None and given.haplotypes is None:
        return Minimum(given.animals)
    raise draft.scenario.error(key, "give haplotypes or animals, and only one of them.")


def _users_term(draft: Draft, key: str, term: Term, biology: Biology) -> Term:
    possible = [output for output in OUTPUTS if output != "at_age"]
    if isinstance(biology, LogisticBiology):
        possible = ["1+", "replacement_yield"]
    needs = [] if isinstance(term, type) else list(term.needs())
    for need in needs:
        is_pair = isinstance(need, tuple) and len(need) == 2
        if not (is_pair and need[0] in possible and hasattr(need[1], "__index__")):
            raise draft.scenario.error(
                key,
                f"its needs() gave {need!r}. Give pairs of an output and a year, such as "
                f"('1+', 1993). This model has {', '.join(possible)}.",
            )
    if isinstance(term, type):
        raise draft.scenario.error(key, f"this is a class. Give an object: {term.__name__}().")
    return term


_READERS: dict[str, Callable[[Draft, str, str, Any, Biology], Term]] = {
    "abundance": read_abundance,
    "trend": _rate,
    "growth-rate": _rate,
    "proportion": _proportion,
    "survival": _survival,
    "minimum": _minimum,
}
