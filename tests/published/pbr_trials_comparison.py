"""Wade's trials of Potential Biological Removal beside a separate run of the same recipe."""

from functools import cache

import rorqual
from published.targets import join_published
from rorqual.analyses.example import find_example
from rorqual.settings.reading import read_settings

TITLE = "Trials of Potential Biological Removal"
NOTES = """\
Abundance over K after 100 years from 0.3 K, with a recovery factor of 1, in the four base trials of
the example `pbr-trials` and in each with twice the estimated deaths. The reference values are **not
Wade's own**: they come from 100,000 replicates of a separate program, written to the design as
later work repeats it. Ours are from 20,000 replicates with seed 1. A tolerance is four standard
errors of the difference (by bootstrap), plus rounding.
"""

SETTINGS = read_settings(find_example("pbr-trials").settings_file)


@cache
def estimates(case):
    base = case.removesuffix("-deaths-doubled")
    values = SETTINGS.scenario("reference" if base == "cetacean-cv-0.2" else base).values
    removals = values["removals"] | {"multiplier": 1 if base == case else 2}
    return rorqual.trial(values | {"removals": removals}, replicates=20_000).summary["estimates"]


def compare():
    return join_published(
        "pbr-trials.csv", lambda case, quantity, statistic: estimates(case)[quantity][statistic]
    )
