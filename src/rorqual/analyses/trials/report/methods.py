"""What was simulated, in sentences that a user can paste into a paper."""

from statistics import NormalDist

import numpy as np

from rorqual.analyses.allocation.method.laws import RECOVERY_LAWS
from rorqual.analyses.trials.method.area_rules import AreaRule, ConstantCatch, Grounds
from rorqual.analyses.trials.method.cla_rule import Cla
from rorqual.analyses.trials.method.design import Species, Trial
from rorqual.analyses.trials.method.function_rule import FunctionRule
from rorqual.analyses.trials.method.rules import Interim, Pbr, Rule
from rorqual.analyses.trials.method.schedule import Schedule
from rorqual.analyses.trials.method.stocks import counted_component
from rorqual.analyses.trials.method.survey_models import CommissionErrors, LognormalErrors
from rorqual.population.age_structured import AgeStructured
from rorqual.results.numbers import number, percent

_BALEEN = (
    "Punt, A. E. 1999. A full description of the standard BALEEN II model and some variants "
    "thereof. Journal of Cetacean Research and Management 1 (Suppl.): 267-276."
)
_RMP = (
    "International Whaling Commission. 1994. The Revised Management Procedure (RMP) for baleen "
    "whales. Report of the International Whaling Commission 44: 145-152."
)
_WADE = "Wade, P. R. 1998. Marine Mammal Science 14: 1-37, as repeated in later trials of PBR."
_WITTING = (
    "Witting, L. A note on the development of Catch Control Laws for multi-species subsistence "
    "whaling. Journal of Cetacean Research and Management."
)


def references(trial: Trial) -> list[str]:
    rules = {
        type(getattr(rule, "procedure", rule))
        for strategy in trial.strategies
        for rule in strategy.rules
    }
    cited = {
        _BALEEN: any(isinstance(each.stocks.dynamics, AgeStructured) for each in trial.species),
        _RMP: Cla in rules,
        _WADE: Pbr in rules,
        _WITTING: trial.need is not None,
    }
    return [reference for reference, is_used in cited.items() if is_used]


def methods(trial: Trial) -> str:
    paragraphs = [
        f"Management was simulated for {trial.years} years in {trial.replicates:,} replicates "
        f"(seed {trial.seed}), with the same random errors under every "
        f"{'rule' if trial.need is None else 'law'}. Percentiles are order statistics.",
        *map(_species, trial.species),
    ]
    if trial.need is None:
        rules = [
            f'Rule "{each.name}" was {_rule(each.rules[0])}{_areas(each.rules[0])}.'
            for each in trial.strategies
        ]
        if trial.envelope is not None:
            rules.append(f"Each was capped by a need of {_schedule(trial.envelope, ' a year')}.")
        return "\n\n".join([*paragraphs, " ".join(rules)])
    parts = zip(trial.species, trial.strategies[0].rules, trial.need.meat_per_whale, strict=True)
    sentences = [
        f"Each year a need of {_schedule(trial.need.tonnes, ' tonnes')} was shared among the "
        "species by the laws of Witting, within the limit of each one's own rule.",
        *(
            f"For {species.name} ({meat:g} tonnes a whale) this was {_rule(rule)}."
            for species, rule, meat in parts
        ),
    ]
    if any(strategy.law in RECOVERY_LAWS for strategy in trial.strategies):
        sentences.append(
            "Even recovery was given the true replacement yields, in error by the same factor as "
            "the latest survey, which is more than a real assessment would know."
        )
    return "\n\n".join([*paragraphs, " ".join(sentences)])


def _species(species: Species) -> str:
    stocks, dynamics = species.stocks, species.stocks.dynamics
    model = "logistic"
    if isinstance(dynamics, AgeStructured):
        acts_on = "natural mortality" if dynamics.life.structure.on_mortality else "births"
        model = (
            f"age-structured (BALEEN II, with density dependence in {acts_on}; MSYR on the "
            f"{dynamics.msyr_component} animals)"
        )
    counted, herd = counted_component(dynamics), stocks.herd()
    if not species.ocean.is_lone:
        shared = (
            f"Each stock was {model}, with MSYR {percent(float(dynamics.msyr[0]))} and MSYL "
            f"{number(float(dynamics.msyl[0]), 2)} ({stocks.msyl_component}). Its share of K, or "
            f"depletion, counts the "
            f"{counted} animals."
        )
        return " ".join([shared, *_ocean(species), _surveys(species), *_misfortunes(species)])
    origin = "with assumed values:"
    if stocks.assessment is not None:
        origin = (
            f"taken from {len(dynamics):,} posterior draws, year 0 being "
            f"{stocks.year}, with these medians:"
        )
    depletion = herd.depletion(counted)
    stock = (
        f"{f'The {species.name} stock' if species.name else 'The stock'} was {model}, {origin} "
        f"K {number(float(np.median(stocks.K)))} aged 1+, MSYR "
        f"{percent(float(np.median(dynamics.msyr)))}, MSYL "
        f"{number(float(np.median(dynamics.msyl)), 2)} ({stocks.msyl_component}) and a "
        f"share of K (depletion) in year 0 of {number(float(np.median(depletion)), 2)}. That "
        f"share, and the K that catches are divided by, count the {counted} animals."
    )
    return " ".join([stock, _surveys(species), *_misfortunes(species)])


def _ocean(species: Species) -> list[str]:
    ocean, sentences = species.ocean, []
    for name, K, shares in zip(ocean.stocks, species.stocks.K, ocean.mixing, strict=True):
        places = zip(ocean.sub_areas, shares, strict=True)
        spread = ", ".join(f"{percent(share)} in {place}" for place, share in places if share)
        sentences.append(f"{name} had an assumed K of {number(float(K))} aged 1+, with {spread}.")
    sentences.append("A sub-area's catch fell on the stocks in proportion to their numbers there.")
    if ocean.dispersal is not None:
        moves = ", ".join(
            f"{percent(share)} of {ocean.stocks[row]} to {ocean.stocks[column]}"
            for (row, column), share in np.ndenumerate(ocean.dispersal)
            if share and row != column
        )
        sentences.append(f"Each year whales moved for good: {moves}.")
    return sentences + [
        f"In {name} a catch of {_schedule(catch)} a year lay outside the rule."
        for name, catch in species.removals.fixed.items()
    ]


def _surveys(species: Species) -> str:
    plan, years = species.surveys, species.surveys.years
    gaps = set(np.diff(years).tolist())
    when = f"in year{'s' * (len(years) > 1)} {', '.join(map(str, years))}"
    if len(years) > 2 and len(gaps) == 1:
        when = f"at intervals of {_years(gaps.pop())} from year {years[0]} to {years[-1]}"
    how = "the Commission's errors, scaled to the CVs of each sub-area's real surveys"
    if isinstance(errors := next(iter(plan.errors.values())), CommissionErrors):
        how = (
            f"the Commission's errors (reported CV {_schedule(errors.cv)} at 0.6 K, process error "
            f"{errors.process_error:g})"
        )
    elif isinstance(errors, LognormalErrors):
        how = f"lognormal errors (CV {_schedule(errors.true_cv)}, stated as {_schedule(errors.cv)})"
    bias = "no bias" if plan.bias.is_always(1) else f"a bias of {_schedule(plan.bias)}"
    ready = f"{_years(plan.delay)} later" if plan.delay else "at once"
    what = "It was" if species.ocean.is_lone else f"{', '.join(plan.errors)} were"
    return f"{what} surveyed {when}, with {how} and {bias}; estimates were ready {ready}."


def _misfortunes(species: Species) -> list[str]:
    removals, changes, sentences = species.removals, species.changes, []
    if not removals.multiplier.is_always(1):
        sentences.append(f"Deaths were {_schedule(removals.multiplier)} times the reported catch.")
    if removals.past_multiplier != 1:
        sentences.append(f"Past deaths were {removals.past_multiplier:g} times those reported.")
    if removals.cv:
        sentences.append(f"Deaths varied from year to year with a CV of {removals.cv:g}.")
    if removals.hunt.taken_from == "mature":
        sentences.append("The catch fell on the mature.")
    if removals.hunt.female_share is not None:
        sentences.append(f"Females made up {percent(removals.hunt.female_share)} of the catch.")
    if species.stocks.capacity_changes:
        sentences.append("K went on changing as in the assessment; shares are of each year's K.")
    for name, schedule in {"K": changes.K, "MSYR": changes.msyr}.items():
        if not schedule.is_always(1):
            sentences.append(f"{name} was multiplied by {_schedule(schedule)}.")
    if changes.die_offs.probability:
        sentences.append(
            f"Each year had a {percent(changes.die_offs.probability)} chance of a die-off that "
            f"killed {percent(changes.die_offs.mortality)} of the stock."
        )
    if not changes.are_none:
        sentences.append("In shares of K, K is a stock never hunted under the same changes.")
    return sentences


def _rule(rule: Rule) -> str:
    match rule:
        case AreaRule(Cla(tuning)):
            return (
                f"an independent implementation of the Catch Limit Algorithm (probability "
                f"{tuning.probability:.4g}, slope {tuning.slope:.5g}, protection level "
                f"{tuning.protection_level:.3g}), run at intervals of {_years(tuning.cycle_years)}"
            )
        case AreaRule(Pbr(growth, factor, z)):
            return (
                f"Potential Biological Removal (Rmax {growth:.3g}, recovery factor {factor:.3g}, "
                f"the {NormalDist().cdf(-z):.2f} quantile of the latest estimate)"
            )
        case AreaRule(Interim(weighted, cycle_years)):
            return (
                f"the interim Strike Limit Algorithm on the {'weighted' if weighted else 'latest'} "
                f"estimate, run at intervals of {_years(cycle_years)}"
            )
        case ConstantCatch(catches):
            return f"a constant {number(sum(catches.values()))} whales a year"
        case FunctionRule(function, _, _, cycle_years, arguments):
            name = getattr(function, "__name__", type(function).__name__)
            given = ", ".join(f"{key} = {value!s:.20}" for key, value in arguments.items())
            return f"the function {name}({given}), asked at intervals of {_years(cycle_years)}"
    return type(rule).__name__


def _areas(rule: Rule) -> str:
    grounds: Grounds | None = getattr(rule, "grounds", None)
    if grounds is None or grounds.sub_areas == ("",) or isinstance(rule, ConstantCatch):
        return ""
    areas = "; ".join(
        f"{area.title} ({', '.join(area.sub_areas)})"
        + (f", taken in {', '.join(hunted) or 'none'}" if hunted != area.sub_areas else "")
        for name, area in grounds.layout.areas.items()
        for hunted in [grounds.taken_in.get(name, area.sub_areas)]
    )
    return f", with {areas}"


def _schedule(schedule: Schedule, unit: str = "") -> str:
    if schedule.is_always(schedule.values[0]):
        return f"{schedule.values[0]:g}{unit}"
    knots = zip(schedule.years, schedule.values, strict=True)
    return ", moving to ".join(f"{value:g}{unit} in year {year}" for year, value in knots)


def _years(count: int) -> str:
    return "1 year" if count == 1 else f"{count} years"
