"""Selective harvests of humpback whales against Friday and Smith (2003)."""

import rorqual
from published.targets import join_published
from rorqual.analyses.example import find_example

TITLE = "Selective harvest"
NOTES = """\
Friday and Smith (2003) do not print their birth rates, so ours are assumed: flat from age 6, half
as large at age 5, and scaled to the growth rate. That half was chosen for its fit to pattern 5, so
pattern 5 is no independent check. With wholly flat birth rates and nothing tuned, the impact of
pattern 5 is missed by 1.6 percentage points, and the other ten are met to 0.15.

The printed harvest fractions are those of the first year. The lasting ones are not published.
"""
SHOWN = "quantity == 'impact' and source.str.endswith('Table 2')"

EXAMPLE = find_example("harvest-selectivity").settings_file


def compare():
    results = rorqual.selectivity(EXAMPLE, all_scenarios=True).scenarios

    def ours(case, quantity, statistic):
        return results[case].summary["estimates"][quantity][statistic]

    return join_published("harvest-selectivity.csv", ours)
