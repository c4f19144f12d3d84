"""The need file of `rorqual allocate`: a need for meat, and the species that may meet it."""

import math
from dataclasses import dataclass
from typing import Annotated, Any, Self, get_args

import numpy as np
from pydantic import Field, model_validator

from rorqual.analyses.allocation.method.hunt import Hunt, LawOrSearch
from rorqual.analyses.allocation.method.hunt_uncertainty import YieldDraws
from rorqual.analyses.allocation.method.laws import LAWS, RECOVERY_LAWS, Law
from rorqual.analyses.assessment.method.posterior_yield import YIELD_NAMES, Yield
from rorqual.analyses.assessment.saved_yields import read_yields
from rorqual.analyses.catch_limits.method.strike_limit import DEFAULT_QUANTILE, strike_limit
from rorqual.errors import InputError
from rorqual.settings.reading import Scenario
from rorqual.settings.schema import FileSettings, StrictModel, dotted, shown, suggestion
from rorqual.spelling import Option

MAX_SPECIES = 30
_DEFAULT_LAW: Law = "even_exploitation"
Amount = Annotated[float, Field(ge=0, le=1e9)]


class Species(StrictModel):
    meat_tonnes_per_whale: float = Field(ge=1e-6, le=200)
    cap_whales: Amount | None = None
    replacement_yield_whales: float | None = Field(None, ge=-1e9, le=1e9)
    knee_whales: Amount | None = None
    slope_above_knee: float | None = Field(None, ge=1e-6, le=1)
    assessment: Any = None
    cap_quantity: Yield | None = None
    cap_quantile: float | None = Field(None, gt=0, lt=1)

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        cap, knee = self.cap_whales, self.knee_whales
        if cap is None and self.assessment is None:
            raise ValueError("it has no cap. Give cap_whales, or an assessment to take it from.")
        if cap is not None and (self.cap_quantity or self.cap_quantile):
            key = "cap_quantity" if self.cap_quantity else "cap_quantile"
            raise ValueError(f"cap_whales and {key} conflict. Give one of them.")
        if self.assessment is not None and self.replacement_yield_whales is not None:
            raise ValueError("assessment and replacement_yield_whales conflict. Give one of them.")
        if (knee is None) != (self.slope_above_knee is None):
            raise ValueError("knee_whales and slope_above_knee go together. Give both or neither.")
        if cap is not None and knee is not None and knee > cap:
            raise ValueError(f"knee_whales, {knee:g}, is above cap_whales, {cap:g}. Lower it.")
        return self


class NeedFile(FileSettings):
    need_tonnes: Amount | None = None
    need_whales: dict[str, Amount] | None = None
    law: LawOrSearch | None = None
    preferred_law: Law | None = None
    ranking: list[str] | None = None
    species: dict[str, Species] = Field(min_length=1, max_length=MAX_SPECIES)


@dataclass(frozen=True, eq=False)
class Need:
    hunt: Hunt
    law: LawOrSearch
    draws: dict[str, YieldDraws]  # of the assessed species
    notes: list[str]
    warnings: list[str]


def check_law(law: object) -> LawOrSearch | None:
    """The law asked for, which may be written with hyphens."""
    choices: dict[str, LawOrSearch] = {name: name for name in get_args(Law)}
    choices["diminishing_returns"] = "diminishing_returns"
    if law is not None and str(law).replace("-", "_") not in choices:
        raise InputError(
            f"there is no law {shown(law)}. {suggestion(law, choices, 'laws')}",
            key=Option("law"),
            choices=choices,
        )
    return choices.get(str(law).replace("-", "_"))


def read_need(scenario: Scenario, law: LawOrSearch | None) -> Need:
    """`law`, if given, takes the place of the file's."""
    file = scenario.parse(NeedFile)
    caps = {name: species.cap_whales for name, species in file.species.items()}
    yields = {name: species.replacement_yield_whales for name, species in file.species.items()}
    draws, notes, years = {}, [], set()
    warnings: list[str] = []
    for name, species in file.species.items():
        if species.assessment is None:
            continue
        key = dotted(("species", name, "assessment"))
        quantity: Yield = "replacement_yield"
        if species.cap_whales is None:
            quantity = species.cap_quantity or "q0"
        surplus, bound = read_yields(
            scenario, key, species.assessment, "replacement_yield", quantity
        )
        yields[name], cap_draws = surplus.quantile(0.5), None
        note = (
            f"The replacement yield of {name} is the posterior median in the assessment "
            f"“{surplus.assessment}”"
        )
        if species.cap_whales is None:
            quantile = species.cap_quantile or DEFAULT_QUANTILE
            caps[name], cap_draws = strike_limit(bound, quantile).limit, bound.draws
            note += f", and the cap is the {quantile:g} quantile of its {YIELD_NAMES[quantity]}"
        draws[name] = YieldDraws(cap_draws, surplus.draws)
        notes.append(f"{note}.")
        warnings += surplus.warnings
        years |= {surplus.year} - {None}
    if len(years) > 1:
        warnings.append(
            f"The assessments are for different years ({', '.join(sorted(map(str, years)))}). "
            "Run them for the same one."
        )
    everyone = file.species.values()
    hunt = Hunt(
        species=tuple(file.species),
        need=_need_tonnes(scenario, file),
        meat=np.array([species.meat_tonnes_per_whale for species in everyone]),
        cap=np.array(list(caps.values()), dtype=np.float64),
        knee=np.array([np.inf if s.knee_whales is None else s.knee_whales for s in everyone]),
        slope=np.array([species.slope_above_knee or 1.0 for species in everyone]),
        replacement_yield=np.array(list(yields.values()), dtype=np.float64),
        ranking=_ranking(scenario, file),
        preferred_law=file.preferred_law or _DEFAULT_LAW,
    )
    law = law or file.law or ("diminishing_returns" if hunt.has_knees else _DEFAULT_LAW)
    _require_inputs(scenario, hunt, law)
    if file.preferred_law:
        _require_inputs(scenario, hunt, "diminishing_returns")
        _require_inputs(scenario, hunt, file.preferred_law)
    return Need(hunt, law, draws, notes, warnings)


def _need_tonnes(scenario: Scenario, file: NeedFile) -> float:
    if file.need_whales is None:
        if file.need_tonnes is None:
            raise scenario.error("need_tonnes", "this setting is missing. Add it, or need_whales.")
        return file.need_tonnes
    _require_species(scenario, file, "need_whales", list(file.need_whales))
    tonnes = math.fsum(
        whales * file.species[name].meat_tonnes_per_whale
        for name, whales in file.need_whales.items()
    )
    if file.need_tonnes is not None and not math.isclose(tonnes, file.need_tonnes):
        raise scenario.error(
            "need_whales",
            f"these whales give {tonnes:g} tonnes, but need_tonnes is {file.need_tonnes:g}. "
            "Give one of the two.",
        )
    return tonnes


def _ranking(scenario: Scenario, file: NeedFile) -> tuple[int, ...] | None:
    if file.ranking is None:
        return None
    _require_species(scenario, file, "ranking", file.ranking)
    for name in file.species:
        if (count := file.ranking.count(name)) != 1:
            fault = f"is named {count} times" if count else "is left out"
            raise scenario.error("ranking", f"{shown(name)} {fault}. Name each species once.")
    return tuple(map(list(file.species).index, file.ranking))


def _require_species(scenario: Scenario, file: NeedFile, key: str, names: list[str]) -> None:
    for name in names:
        if name not in file.species:
            advice = suggestion(name, file.species, "species")
            raise scenario.error(
                key, f"there is no species {shown(name)}. {advice}", choices=file.species
            )


def _require_inputs(scenario: Scenario, hunt: Hunt, law: LawOrSearch) -> None:
    if law in hunt.laws:
        return
    if law in RECOVERY_LAWS:
        name = hunt.species[np.isnan(hunt.replacement_yield).argmax()]
        key = dotted(("species", name, "replacement_yield_whales"))
        raise scenario.error(key, f"the law {law} needs this setting. Add it, or an assessment.")
    if law in LAWS:
        raise scenario.error(
            "ranking", "the law needs it. List the species, the most wanted first."
        )
    raise scenario.error(
        "species",
        "diminishing_returns and preferred_law need a species with knee_whales and "
        "slope_above_knee. Add them, or choose a law with `law`.",
    )
