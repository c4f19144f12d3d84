"""The rules in force, and the individual catches that break them.

A table of whales has a row for each, with `year` and any of `month`, `species`, `length`, `female`
(1, 0 or NaN, as reported), `true_female` and further labels such as a station.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from rorqual.analyses.audit.method.significance import percent

BREACH_COLUMNS = ["rule", "year", "provision", "limit", "whales", "found", "flagged"]
# A total this close to its limit, as a share of it, is worth showing though it proves nothing.
AT_THE_LIMIT = 0.005


@dataclass(frozen=True)
class Rule:
    """What was allowed, and when and where. None and empty mean no restriction."""

    name: str
    first_year: int | None = None
    last_year: int | None = None
    months: Sequence[int] = ()
    where: Mapping[str, Sequence[str]] = field(default_factory=dict)
    min_length: float | None = None
    edge: float | None = None
    max_length: float | None = None
    max_female_share: float | None = None
    catch_limit: float | None = None

    def in_place(self, whales: pd.DataFrame) -> pd.DataFrame:
        """The whales of the months, species and places that the rule covers, in any year."""
        if self.months:
            whales = whales[whales["month"].isin(self.months)]
        for column, labels in self.where.items():
            whales = whales[whales[column].isin(labels)]
        return whales

    def governs(self, whales: pd.DataFrame) -> pd.DataFrame:
        return self._in_force(self.in_place(whales))

    def years_checked(self, whales: pd.DataFrame) -> list[int]:
        """Those with whales that the rule governs. A closed season is kept by having none."""
        counted = self._in_force(whales) if self.catch_limit == 0 else self.governs(whales)
        return sorted(set(counted["year"].tolist()))

    def _in_force(self, whales: pd.DataFrame) -> pd.DataFrame:
        return whales[whales["year"].between(self.first_year or -np.inf, self.last_year or np.inf)]


def each_species(whales: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    """Species are never pooled in a test: a change in their mix would pass for a real effect."""
    if "species" in whales:
        yield from ((str(species), part) for species, part in whales.groupby("species"))
    else:
        yield "", whales


def find_breaches(whales: pd.DataFrame, rules: Sequence[Rule]) -> pd.DataFrame:
    """A row for each provision and year. `found` counts the whales outside a length limit, or is
    the female share or the total; `whales` is how many could be checked."""
    rows: list[tuple[Any, ...]] = []
    for rule in rules:
        governed = rule.governs(whales)
        for year in rule.years_checked(whales):
            caught = governed[governed["year"] == year]
            rows += [(rule.name, year, *check) for check in _provisions(rule, caught)]
    return pd.DataFrame(rows, columns=BREACH_COLUMNS).astype({"flagged": bool})


def _provisions(rule: Rule, caught: pd.DataFrame) -> Iterator[tuple[str, float, int, float, bool]]:
    if rule.min_length is not None:
        short = int((caught["length"] < rule.min_length).sum())
        yield "min_length", rule.min_length, int(caught["length"].count()), short, short > 0
    if rule.max_length is not None:
        long = int((caught["length"] > rule.max_length).sum())
        yield "max_length", rule.max_length, int(caught["length"].count()), long, long > 0
    if rule.max_female_share is not None:
        sexed, share = int(caught["female"].count()), float(caught["female"].mean())
        yield "max_female_share", rule.max_female_share, sexed, share, share > rule.max_female_share
    if rule.catch_limit is not None:
        total = len(caught)
        yield "catch_limit", rule.catch_limit, total, total, total > rule.catch_limit


def compare_with_limits(seasons: pd.DataFrame) -> pd.DataFrame:
    """Set each `reported` total against its `catch_limit`."""
    excess, limit = seasons["reported"] - seasons["catch_limit"], seasons["catch_limit"]
    return seasons.assign(
        excess=excess,
        percent_of_limit=percent(seasons["reported"], limit),
        at_the_limit=(excess.abs() <= AT_THE_LIMIT * limit) & (limit > 0),
        flagged=excess > 0,
    )
