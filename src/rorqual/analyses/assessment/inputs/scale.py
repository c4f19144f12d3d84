"""What sets the size of the stock: K, an abundance to hit, the starting depletion, changes in K."""

from math import inf
from typing import Annotated, Any, Literal, TypeAlias

from pydantic import Field

from rorqual.analyses.assessment.inputs.biology import SCALE_PARAMETERS
from rorqual.analyses.assessment.inputs.draft import Draft
from rorqual.analyses.assessment.inputs.priors import UnsavedPrior, read_prior
from rorqual.analyses.assessment.method.biology import ABOVE_ZERO, Biology, LogisticBiology
from rorqual.analyses.assessment.method.model import Target
from rorqual.analyses.assessment.method.pooling import Pool
from rorqual.analyses.assessment.method.priors import Prior
from rorqual.settings.schema import StrictModel
from rorqual.spelling import Option
from rorqual.tables.source import Year

Counted: TypeAlias = Literal[
    "1+",
    "0+",
    "recruited",
    "mature",
    "mature_females",
    "recruited_females",
    "recruited_males",
    "calves",
]

_POSITIVE = (ABOVE_ZERO, inf)
_EXAMPLE = "abundance = { uniform = [500, 40000], year = 2008 }"


class _TargetSettings(StrictModel):
    year: Year
    component: Counted = "1+"


class _PoolSettings(StrictModel):
    pool: Annotated[float, Field(ge=0, le=1)]


def check_component(draft: Draft, key: str | Option, component: str, biology: Biology) -> None:
    if isinstance(biology, LogisticBiology) and component != "1+":
        raise draft.scenario.error(
            key,
            f'the logistic model has no ages or sexes, so it cannot count "{component}". '
            'Delete this, or set model.type = "age-structured".',
        )


def read_scale(
    draft: Draft, parameters: dict[str, Any], biology: Biology, *, has_start_year: bool
) -> tuple[Target | None, Pool | None]:
    """Add those of `SCALE_PARAMETERS` to the draft. The target is that of the backwards method."""
    K = parameters.get("K")
    if not (isinstance(K, dict) and "pool" in K):
        return _read_sizes(draft, parameters, biology, has_start_year), None
    scenario, key = draft.scenario, "parameters.K"
    share = scenario.parse(_PoolSettings, {"pool": K["pool"]}, key=key).pool
    if has_start_year:
        raise scenario.error(
            f"{key}.pool",
            "this conflicts with model.start_year, from which K and the abundance each keep their "
            "own prior. Delete one of them.",
        )
    if "abundance" not in parameters:
        raise scenario.error(
            f"{key}.pool",
            f"there is no parameters.abundance to pool K with. Add one, such as {_EXAMPLE}, or "
            "delete this.",
        )
    others = {name: value for name, value in parameters.items() if name != "K"}
    target = _read_sizes(draft, others, biology, has_start_year)
    assert target is not None
    stated = {name: value for name, value in K.items() if name != "pool"}
    on_K = read_prior(scenario, key, stated, biology.ranges["K"])
    on_size, pool = draft.parameters[target.parameter], None
    if isinstance(on_K, UnsavedPrior) or isinstance(on_size, UnsavedPrior):
        return target, None  # a reopened result needs only its draws
    if isinstance(on_K, Prior) and isinstance(on_size, Prior):
        pool = Pool.of(share, on_K, on_size)
    if pool is None:
        raise scenario.error(
            f"{key}.pool",
            "the priors on K and on the abundance must each have a density, which a fixed number "
            "or whole numbers do not. Give both a range, or delete one of them.",
        )
    return target, pool if share else None


def _read_sizes(
    draft: Draft, parameters: dict[str, Any], biology: Biology, has_start_year: bool
) -> Target | None:
    given = [name for name in SCALE_PARAMETERS if name in parameters]
    if fault := _fault_in_choice(given, has_start_year):
        raise draft.scenario.error("parameters", fault)
    for name in given:
        if name != "abundance":
            draft.add_parameter(name, f"parameters.{name}", parameters[name], biology.ranges[name])
    if "abundance" not in given:
        return None
    key, value = "parameters.abundance", parameters["abundance"]
    if not isinstance(value, dict) or "year" not in value:
        raise draft.scenario.error(
            key,
            f"its year is missing. Write {_EXAMPLE}, or {{ fixed = 7800, year = 2008 }} for one "
            "number; in Python, {'prior': distribution, 'year': 2008} also serves.",
        )
    prior = dict(value)
    own = {name: prior.pop(name) for name in ("year", "component") if name in prior}
    settings = draft.scenario.parse(_TargetSettings, own, key=key)
    check_component(draft, f"{key}.component", settings.component, biology)
    target = Target(settings.year, settings.component)
    draft.add_parameter(target.parameter, key, prior, _POSITIVE)
    return target


def _fault_in_choice(given: list[str], has_start_year: bool) -> str | None:
    if has_start_year:
        return (
            None
            if len(given) == 2
            else f"with model.start_year, give two of K, abundance and initial_depletion; found "
            f"{', '.join(given) or 'none'}. The usual pair is K = {{ loguniform = [5000, 50000] }} "
            f"and {_EXAMPLE}."
        )
    if "initial_depletion" in given:
        return "initial_depletion needs model.start_year. Add that, or delete it to start at K."
    if len(given) == 2:
        return (
            "K and abundance conflict, as each follows from the other in a stock that starts at K. "
            'Delete one (in a scenario, drop = ["parameters.abundance"]), or add model.start_year. '
            "To weigh the two priors against each other, add pool = 0.5 to that on K."
        )
    return None if given else f"abundance or K is missing. Add one, such as {_EXAMPLE}."


def read_capacity(
    draft: Draft, ratios: dict[str, Any], first_year: int
) -> list[tuple[int, str | None]]:
    """The knots of `History.capacity`, from K in some years over K in the first year."""
    knots: dict[int, str | None] = {}
    for written, value in ratios.items():
        key = f"model.capacity.{written}"
        if not (written.isascii() and written.isdigit() and len(written) == 4):
            raise draft.scenario.error(
                key,
                "each key here is a year. Write 1990 = 1.5 for a K half as large again by then.",
            )
        year = int(written)
        if year < first_year or (year == first_year and value != 1):
            raise draft.scenario.error(
                key, f"these are multiples of K in {first_year}, the first year. Give a later year."
            )
        if year > first_year:
            knots[year] = draft.add_parameter(f"capacity_{year}", key, value, (ABOVE_ZERO, 100))
    return [(first_year, None), *sorted(knots.items())] if knots else []
