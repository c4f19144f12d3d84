"""Checks on catch records against Kasuya (1999)."""

import rorqual
from published.targets import join_published
from rorqual.analyses.example import find_example

TITLE = "Checks on catch records"
NOTES = """\
Kasuya (1999) prints p only in bands; each is compared as its midpoint, give or take half its width.
Not reproduced: Sanriku in 1965 gives p = 0.03%, outside the printed 0.1–1%. Table 8 has 909
reported for 1960, but its rows sum to 904, and the text's 39.6% for 1961 is 39.7%. Table 6 has
20.0% reported female for 1984, but 18 of 88 is 20.5%. Table 2 is not compared, and the claims about
lactation and swapped species have no printed data.

The Taiji lengths show a cliff at 31 ft (p = 4.7e-10) but no significant heap (p = 0.31).

The share of 2,000 simulated tables in which each test raises any flag, at a stated rate of 5%
(`python -m published.audit_simulations`, run in `tests/`, which also describes the data):

| Test | Effect planted | False alarms | Found |
|---|---|---|---|
| Heap | Whales up to 2 ft short are stretched to the limit | 4.5% | 100.0% |
| Cliff | 70% of short whales go unrecorded | 3.9% | 99.1% |
| Shift among groups | Females fall from 50% to 30% in one year | 4.0% | 97.1% |
| Shift at a rule change | Females fall from 50% to 35% | 4.2% | 99.3% |
| Sample against return | One return hides 40% of its females | 0.7% | 98.1% |
| One-way errors | 30% of females get the wrong sex, and 10% of males | 4.1% | 97.9% |
"""

EXAMPLE = find_example("sperm-whale-audit").settings_file


def _totals(tables):
    for row in tables["1920-1930-overall"].itertuples():
        case = f"totals-{row.species}"
        yield case, "difference", row.difference
        yield case, "percent_difference", row.percent_difference
        yield case, "annual_percent_difference max", row.annual_max
        yield case, "annual_percent_difference min", row.annual_min
    for row in tables["logbook-annual"].itertuples():
        yield f"log-{row.species}-{row.year}", "percent_difference", row.percent_difference
    for row in tables["logbook-overall"].itertuples():
        yield f"log-{row.species}-all", "percent_difference", row.percent_difference
    for row in tables["logbook-series"].itertuples():
        yield f"corrected-{row.year}", "corrected_total", row.corrected
        yield f"corrected-{row.year}", "late_percent_difference", row.suspect_percent_difference
        yield f"corrected-{row.year}", "season_percent_difference", row.percent_difference


def _samples(tables):
    impossible, case = (
        tables["region-and-month-samples"].query("impossible"),
        "sample-exceeds-report",
    )
    reported, sampled = impossible["reported"].sum(), impossible["sampled"].sum()
    yield case, "cells", len(impossible)
    yield case, "reported", reported
    yield case, "sampled", sampled
    yield case, "sampled_females", impossible["sample_females"].sum()
    yield case, "reported_percent_of_sampled", 100 * reported / sampled
    for row in tables["region-and-year-samples"].itertuples():
        case = f"sex-{row.region.lower()}-{row.year}"
        yield case, "sample_percent_female", row.sample_percent_female
        yield case, "p", row.p
    for row in tables["month-samples"].itertuples():
        yield f"sex-month-{row.month}", "p", row.p
    for quantity, value in tables["month-samples-pooled"].iloc[0].items():
        yield "sex-pooled", quantity, value


def _individuals(tables):
    for year, row in tables["taiji-matched-sex"].set_index("year").iterrows():
        for quantity, value in row.items():
            yield f"taiji-{'both' if year == 'all' else year}", quantity, value
    shortest = "percent_in_shortest_class"
    yield "taiji-both", shortest, tables["taiji-lengths"].loc[0, shortest]


def compare():
    tables = rorqual.audit(EXAMPLE).tables
    rows = [*_totals(tables), *_samples(tables), *_individuals(tables)]
    found = {(case, quantity): value for case, quantity, value in rows}

    def ours(case, quantity, statistic):
        return found[case, f"{quantity} {statistic}" if statistic in ("min", "max") else quantity]

    return join_published("catch-records.csv", ours)
