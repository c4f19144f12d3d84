"""Shifts in the sex ratio, and reported against true sex. See `rules` for the table."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from rorqual.analyses.audit.method.rules import Rule, each_species
from rorqual.analyses.audit.method.significance import flag, percent, shares_differ

_SHARES = ["whales", "females", "other_whales", "other_females", "p"]


def shifts_among_groups(whales: pd.DataFrame, by: Sequence[str], rate: float) -> pd.DataFrame:
    """Test each year, month or place against all the others. Null: one chance of a female."""
    rows: list[tuple[Any, ...]] = []
    for species, sexed in each_species(whales.dropna(subset="female")):
        for factor in by:
            counts = sexed.groupby(factor)["female"].agg(["count", "sum"]).astype(int)
            total, females = counts.sum()
            for position, (level, count, female) in enumerate(counts.itertuples()):
                # Of two groups, the second's test would be the first's again.
                repeat = len(counts) == 2 and position == 1
                rest = (total - count, females - female)
                p = np.nan if repeat else shares_differ(female, count, rest[1], rest[0])
                label = f"{level:g}" if isinstance(level, float) else str(level)
                rows.append((species, factor, label, count, female, *rest, p))
    return flag(_with_percentages(rows, ["species", "by", "group"]), rate)


def shifts_at_rule_changes(
    whales: pd.DataFrame, rules: Sequence[Rule], rate: float
) -> pd.DataFrame:
    """Test the years from each change of rule against those before, up to the adjacent changes."""
    changes = [(rule, rule.first_year, "begins") for rule in rules if rule.first_year]
    changes += [(rule, rule.last_year + 1, "has ended") for rule in rules if rule.last_year]
    rows: list[tuple[Any, ...]] = []
    done = set()
    for species, sexed in each_species(whales.dropna(subset="female")):
        relevant = [change for change in changes if len(change[0].in_place(sexed))]
        years = [year for _, year, _ in relevant]
        for rule, year, event in sorted(relevant, key=lambda change: change[1]):
            start = max((other for other in years if other < year), default=-np.inf)
            stop = min((other for other in years if other > year), default=np.inf)
            span = rule.in_place(sexed[sexed["year"].between(start, stop, inclusive="left")])
            after, before = span[span["year"] >= year], span[span["year"] < year]
            # One rule often ends as the next begins: the same whales need only one test.
            key = (species, year, tuple(rule.months), repr(rule.where))
            if len(after) and len(before) and key not in done:
                done.add(key)
                now, then = int(after["female"].sum()), int(before["female"].sum())
                p = shares_differ(now, len(after), then, len(before))
                change = f"{rule.name} {event}"
                rows.append((species, change, year, len(after), now, len(before), then, p))
    return flag(_with_percentages(rows, ["species", "change", "year"]), rate)


def _with_percentages(rows: list[tuple[Any, ...]], labels: list[str]) -> pd.DataFrame:
    table = pd.DataFrame(rows, columns=labels + _SHARES).astype({"p": float})
    p = table.pop("p")
    return table.assign(
        percent_female=percent(table["females"], table["whales"]),
        other_percent_female=percent(table["other_females"], table["other_whales"]),
        p=p,
    )


def match_sexes(whales: pd.DataFrame, rate: float) -> pd.DataFrame:
    """Cross true with reported sex, by year and for "all" years.

    The pooled row tests whether the errors lean one way. Null: a female is as likely to be
    misreported as a male.
    """
    rows: list[tuple[Any, ...]] = []
    for species, matched in each_species(whales.dropna(subset=["female", "true_female"])):
        years = [(str(year), part) for year, part in matched.groupby("year")]
        for year, part in [*years, ("all", matched)] if years else []:
            true, reported = part["true_female"] == 1, part["female"] == 1
            females, males = int(true.sum()), int((~true).sum())
            as_male, as_female = int((true & ~reported).sum()), int((~true & reported).sum())
            p = shares_differ(as_male, females, as_female, males) if year == "all" else np.nan
            shares = (100 * true.mean(), 100 * reported.mean())
            rows.append((species, year, len(part), females, as_male, as_female, *shares, p))
    columns = ["species", "year", "whales", "true_females"]
    columns += ["females_reported_as_male", "males_reported_as_female"]
    columns += ["true_percent_female", "reported_percent_female", "p"]
    return flag(pd.DataFrame(rows, columns=columns), rate)
