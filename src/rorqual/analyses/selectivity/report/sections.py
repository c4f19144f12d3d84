"""The report: one pattern in full, then the standard patterns on the same life history."""

from dataclasses import asdict

import pandas as pd

from rorqual.analyses.selectivity.method.harvest import Outcome, unselective_fraction
from rorqual.analyses.selectivity.method.life_cycle import LifeCycle
from rorqual.analyses.selectivity.method.study import Study
from rorqual.analyses.selectivity.report import wording
from rorqual.results.blocks import Block, Plot, Report, Section, Table
from rorqual.results.numbers import number, percent


def build_report(study: Study, pattern: int | None, patterns: pd.DataFrame, source: str) -> Report:
    """`pattern` is the number of the chosen pattern, or None for the user's own."""
    first, lasting = study.chosen.first_year, study.chosen.lasting
    unselective = unselective_fraction(study.cycle)
    subject = f"Pattern {pattern} ({study.chosen.pattern.name})" if pattern else "Your pattern"
    takes = _takes(study.chosen)
    ranking = _ranking(patterns.sort_values("harvest_fraction", kind="stable"))
    settling: list[Block] = [wording.FIRST_AND_LASTING, Plot("settling"), Plot("ages")]
    return Report(
        headline=f"{subject} stops the stock's growth by landing {_share(first.harvest_fraction)} "
        f"of it in the first year, and {_share(lasting.harvest_fraction)} a year once its ages "
        f"and sexes have settled. An unselective harvest would land {_share(unselective)}.",
        sections=[
            Section("This harvest", [_hunted(study.chosen), takes, *settling]),
            Section("The patterns side by side", [Plot("patterns"), ranking, wording.IMPACT]),
            Section("Life history", _life_history(study.cycle, source)),
        ],
        methods=wording.METHODS,
        references=wording.REFERENCES,
        labels=wording.LABELS,
        highlights={
            "Landed in the first year": _share(first.harvest_fraction),
            "Landed once settled": _share(lasting.harvest_fraction),
            "Landed if unselective": _share(unselective),
            "Sex-ratio multiplier, first year": f"{first.sex_ratio_multiplier:.2f}",
        },
        terminal=[takes, ranking],
        compared=["harvest_fraction", "lasting_harvest_fraction", "impact", "sex_ratio_multiplier"],
    )


def _share(fraction: float) -> str:
    return percent(fraction, 2) if fraction >= 0.001 else percent(fraction)


def _cell(quantity: str, value: float) -> str:
    if pd.isna(value):
        return number(value)
    if quantity.endswith("multiplier"):
        return f"{value:.2f}"
    if quantity.endswith("impact"):
        return f"{value:+z.1%}"
    return _share(value) if quantity.endswith("fraction") else percent(value, 1)


def _hunted(outcome: Outcome) -> str:
    pattern = outcome.pattern
    chances = {
        "males": pattern.males,
        "females without a calf": pattern.females,
        "cows": pattern.cows,
        "calves": 0 if pattern.linked else pattern.calves,
    }
    scale = outcome.harvest_rate / max(chances.values())
    taken = [f"{percent(scale * each, 1)} of {name}" for name, each in chances.items() if each]
    sentences = [f"Each season the hunt takes {' and '.join(taken)}."]
    if pattern.first_age > 1 or pattern.last_age:
        oldest = f"to {pattern.last_age}" if pattern.last_age else "and over"
        sentences.append(f"Calves apart, it takes only ages {pattern.first_age} {oldest}.")
    if pattern.linked:
        sentences.append("Each cow's calf is landed with her.")
    elif pattern.cows:
        sentences.append("Orphaned calves die and are not landed.")
    if chances["calves"]:
        sooner = "sooner" if outcome.transfer else "no sooner"
        sentences.append(f"A cow that loses her calf breeds {sooner} for it.")
    return " ".join(sentences)


def _takes(outcome: Outcome) -> Table:
    first, lasting = asdict(outcome.first_year), asdict(outcome.lasting)
    rows = [
        (label, _cell(name, first[name]), _cell(name, lasting[name]))
        for name, label in wording.TAKE.items()
    ]
    frame = pd.DataFrame(rows, columns=["Quantity", "First year", "Lasting"])
    return Table(frame, "The harvest that just stops growth")


def _ranking(ranked: pd.DataFrame) -> Table:
    headings = {
        "harvest_fraction": "Landed, first year",
        "lasting_harvest_fraction": "Landed, lasting",
        "impact": "Impact, first year",
        "sex_ratio_multiplier": "Sex-ratio multiplier",
    }
    columns = {
        heading: [_cell(name, value) for value in ranked[name]]
        for name, heading in headings.items()
    }
    names = ranked["name"].where(ranked["reason"] == "", ranked["name"] + " (cannot stop growth)")
    frame = pd.DataFrame({"Pattern": ranked["pattern"], "Hunted": names, **columns})
    return Table(frame, "Each pattern on this life history, the most harmful per whale first")


def _life_history(cycle: LifeCycle, source: str) -> list[Block]:
    rates = cycle.rates
    births = rates.birth_rate or [cycle.birth_rate[-1]]
    rows = [
        ("Survival, from age 0", ", ".join(f"{value:g}" for value in rates.survival)),
        ("First calving age", str(rates.first_calving_age)),
        ("Last age", str(rates.last_age)),
        ("Chance that a cow survives and calves next year", f"{rates.one_year_interval:g}"),
        (
            "Calves per female, from the first calving age"
            + " (assumed flat, and fitted to the growth rate)" * (rates.birth_rate is None),
            ", ".join(f"{value:.4g}" for value in births),
        ),
        (
            "Growth rate" + " (from survival and births)" * (rates.growth_rate is None),
            f"{cycle.growth_rate:.4g}",
        ),
        ("Female share of births", f"{rates.female_share_of_births:g}"),
    ]
    caption = "The life history. The last value of a list holds at all later ages"
    table = Table(pd.DataFrame(rows, columns=["Rate", "Value"]), caption)
    return [table, *([f"Source: {source}"] if source else []), wording.LIMITS]
