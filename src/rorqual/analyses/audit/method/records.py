"""Every check that one table of individual catches allows. See `rules` for the table."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from rorqual.analyses.audit.method.lengths import count_at_edge, false_heap_risk, length_classes
from rorqual.analyses.audit.method.rules import Rule, each_species, find_breaches
from rorqual.analyses.audit.method.sex_ratio import (
    match_sexes,
    shifts_among_groups,
    shifts_at_rule_changes,
)
from rorqual.analyses.audit.method.significance import flag


@dataclass(frozen=True)
class Records:
    whales: pd.DataFrame
    rules: Sequence[Rule] = ()
    by: Sequence[str] = ("year",)
    length_unit: str = "ft"
    class_width: float = 1.0


@dataclass(frozen=True)
class LengthProfile:
    """The lengths of one species under one minimum. `counts` is indexed by each class's start."""

    rule: str
    species: str
    min_length: float
    edge: float
    counts: "pd.Series[int]"


@dataclass(frozen=True)
class RecordChecks:
    """A table is empty if the records do not allow its check. `cautions` say what was left out."""

    profiles: list[LengthProfile]
    lengths: pd.DataFrame
    breaches: pd.DataFrame
    shifts: pd.DataFrame
    rule_changes: pd.DataFrame
    matched: pd.DataFrame
    cautions: list[str]


def check_records(records: Records, rate: float) -> RecordChecks:
    whales, rules, nothing = records.whales, records.rules, pd.DataFrame()
    cautions = [
        f"rule {rule.name} covers none of the whales, so it was not checked. Check its years, "
        "months and labels"
        for rule in rules
        if not rule.years_checked(whales)
    ]
    profiles, lengths, length_cautions = _check_lengths(records, rate)
    sexed = "female" in whales
    return RecordChecks(
        profiles,
        lengths,
        find_breaches(whales, rules),
        shifts_among_groups(whales, records.by, rate) if sexed else nothing,
        shifts_at_rule_changes(whales, rules, rate) if sexed else nothing,
        match_sexes(whales, rate) if sexed and "true_female" in whales else nothing,
        cautions + length_cautions,
    )


def _check_lengths(
    records: Records, rate: float
) -> tuple[list[LengthProfile], pd.DataFrame, list[str]]:
    profiles, rows, cautions = [], [], []
    width = records.class_width
    for rule in records.rules:
        if rule.min_length is None:
            continue
        edge = rule.min_length if rule.edge is None else rule.edge
        for species, caught in each_species(rule.governs(records.whales)):
            lengths = caught["length"].dropna().to_numpy(float)
            if not lengths.size:
                continue
            classes, numbers = np.unique(length_classes(lengths, edge, width), return_counts=True)
            counts = pd.Series(numbers, index=np.round(edge + classes * width, 6))
            profiles.append(LengthProfile(rule.name, species, rule.min_length, edge, counts))
            near = count_at_edge(lengths, edge, width)
            subject = f"rule {rule.name}" + (f" ({species})" if species else "")
            risk = false_heap_risk(lengths, width, records.length_unit)
            if risk:
                cautions.append(f"{subject} was not tested for a heap or a cliff: {risk}")
            elif not near.first and counts.index[0] > edge:
                cautions.append(
                    f"{subject}: no whale lies in the class at {edge:g} {records.length_unit}. To "
                    f"test where the lengths begin, set edge = {counts.index[0]:g}"
                )
            rows.append(
                {
                    "rule": rule.name,
                    "species": species,
                    "min_length": rule.min_length,
                    "edge": edge,
                    "whales": lengths.size,
                    "below_limit": int((lengths < rule.min_length).sum()),
                    "shortest_class": counts.index[0],
                    "percent_in_shortest_class": 100 * numbers[0] / lengths.size,
                    "class_below_edge": near.below,
                    "class_at_edge": near.first,
                    "next_three_classes": near.following,
                    "heap_ratio": near.heap_ratio,
                    "heap_p": np.nan if risk else near.heap_p,
                    "cliff_p": np.nan if risk else near.cliff_p,
                }
            )
    table = pd.DataFrame(rows)
    for test in ("heap", "cliff") if rows else ():
        verdicts = flag(pd.DataFrame({"p": table[f"{test}_p"]}), rate)
        table = table.join(verdicts[["adjusted_p", "flagged"]].add_prefix(f"{test}_"))
    return profiles, table, cautions
