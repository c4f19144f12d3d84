"""Simulated catch records, honest under each test's null or with an effect planted in them."""

import numpy as np
import pandas as pd

from rorqual.analyses.audit.method.records import Records, check_records
from rorqual.analyses.audit.method.rules import Rule
from rorqual.analyses.audit.method.samples import compare_samples
from rorqual.analyses.audit.method.sex_ratio import (
    match_sexes,
    shifts_among_groups,
    shifts_at_rule_changes,
)

RATE = 0.05


def _length_tests(lengths):
    whales = pd.DataFrame({"year": 1960, "length": lengths})
    return check_records(Records(whales, [Rule("limit", min_length=35)]), RATE).lengths


def heap(rng, planted):
    """600 whales spread evenly over 30-44 ft; those of 33 and 34 ft are stretched to 35"""
    lengths = rng.integers(30, 45, 600)
    stretched = planted & (lengths >= 33) & (lengths < 35)
    return _length_tests(np.where(stretched, 35, lengths))["heap_flagged"]


def cliff(rng, planted):
    """The same lengths; 70% of those under 35 ft go unrecorded"""
    lengths = rng.integers(30, 45, 600)
    discarded = planted & (lengths < 35) & (rng.random(600) < 0.7)
    return _length_tests(lengths[~discarded])["cliff_flagged"]


def _sexes(rng, chances):
    years = np.repeat(np.arange(1960, 1966), 150)
    return pd.DataFrame({"year": years, "female": rng.binomial(1, np.repeat(chances, 150)) * 1.0})


def shift_among_groups(rng, planted):
    """6 years of 150 whales, half female; one year falls to 30%"""
    whales = _sexes(rng, [0.5, 0.5, 0.3 if planted else 0.5, 0.5, 0.5, 0.5])
    return shifts_among_groups(whales, ["year"], RATE)["flagged"]


def shift_at_a_rule_change(rng, planted):
    """The same years; 35% female from the year a rule begins"""
    whales = _sexes(rng, [0.5] * 3 + [0.35 if planted else 0.5] * 3)
    return shifts_at_rule_changes(whales, [Rule("new", first_year=1963)], RATE)["flagged"]


def sample_against_return(rng, planted):
    """6 returns of 500 whales, 60% female, 100 of each examined; one hides 40% of its females"""
    females = rng.binomial(500, 0.6, 6)
    seen = rng.hypergeometric(females, 500 - females, 100)
    females[0] -= rng.binomial(females[0], 0.4 * planted)
    counts = {"sample_females": seen, "sample_males": 100 - seen, "sampled": 100}
    counts |= {"reported_females": females, "reported_males": 500 - females, "reported": 500}
    return compare_samples(pd.DataFrame(counts), RATE).cells["flagged"]


def one_way_errors(rng, planted):
    """300 whales, 70% female, 10% given the wrong sex; for females that rises to 30%"""
    true = rng.random(300) < 0.7
    wrong = rng.random(300) < np.where(true & planted, 0.3, 0.1)
    whales = pd.DataFrame({"year": 1984, "true_female": true * 1.0, "female": (true ^ wrong) * 1.0})
    return match_sexes(whales, RATE)["flagged"]


CHECKS = [
    heap,
    cliff,
    shift_among_groups,
    shift_at_a_rule_change,
    sample_against_return,
    one_way_errors,
]


def share_flagged(check, *, planted, replicates):
    """The share of simulated tables in which the check raises any flag."""
    rng = np.random.default_rng(1)
    return float(np.mean([check(rng, planted).any() for _ in range(replicates)]))


if __name__ == "__main__":
    for check in CHECKS:
        rates = (share_flagged(check, planted=each, replicates=2000) for each in (False, True))
        name = check.__name__.replace("_", " ").capitalize()
        print(f"| {name} | {check.__doc__} | {' | '.join(f'{rate:.1%}' for rate in rates)} |")
