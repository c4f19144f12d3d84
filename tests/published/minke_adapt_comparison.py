"""ADAPT against Butterworth et al. (1999)."""

from functools import cache

import rorqual
from published.targets import join_published
from rorqual.analyses.example import find_example

TITLE = "Catch-at-age analysis of minke whales"
NOTES = """\
The scenarios of the example `minke-adapt` beside Butterworth et al. (1999). The numbers aged are
not printed, so the average fractions aged stand in for them, which shifts every estimate a little.
Our intervals are from 1,000 replicates and the paper's from 100. The single-sex and four-year-group
tests need data that are not printed, and the paper's own simulations are not repeated. These
figures are not reproduced, and are not among the rows:

| Figure | Ours | Printed | Likely cause |
|---|---|---|---|
| Area V trend and ratios, Table 11 | 0.156, 1.20, 1.25 | 0.139, 1.159, 1.103 | The row contradicts the paper's Table 10a, which we meet. |
| Area V recruitments | 2% below to 11% above | Table 10a | The numbers aged. |
| Area V interval of the trend | 0.056 to 0.162 | -0.016 to 0.108 | The printed one excludes its own estimate. Half of our replicates fail: a tied cell holds 3 whales. |
| Abundance trend, halved estimates | -0.037 | -0.015 | This one entry follows from estimated mortality, the rest of its row from fixed. |
| Trend and S17, four free selectivities | 0.064, 0.72 | 0.056, 0.81 | A nearly flat likelihood, so the numbers aged matter. |
| Recruits 1995/1968: S26 = 0.8 (constant and linear M), oldest age 32, index trend | 0.68, 0.68, 0.55, 0.65 | 0.621, 0.613, 0.493, 0.588 | The numbers aged; this is the most sensitive output. |
| Abundance trend to 1989: retrospective, ages from 8 | -0.014, -0.003 | -0.018, -0.005 | The years meant are uncertain. |
| Interval of a free S26 | 0.92 to 1.15 | 0.965 to 1.172 | Unknown; perhaps the 100 replicates. |
"""  # noqa: E501
SHOWN = "case == 'iv_base' and statistic == 'estimate' and not quantity.str.startswith('recruits_')"

SETTINGS = find_example("minke-adapt").settings_file


@cache
def estimates(case):
    return rorqual.vpa(SETTINGS, scenario=case).summary["estimates"]


def compare():
    return join_published("minke-adapt.csv", lambda case, name, what: estimates(case)[name][what])
