"""MSYR from recruitment against Butterworth and Punt (1999)."""

from functools import cache

import rorqual
from published.targets import join_published
from rorqual.analyses.example import find_example

TITLE = "MSYR of minke whales from their recruitment"
NOTES = """\
The scenarios of the example `minke-msyr` beside Butterworth and Punt (1999). The annual catches are
not printed, so three-year totals are spread evenly, and the share of females in them (55%) is tuned
to the paper's Table 2: outputs after 1970 are therefore no independent check. The base MSYR is
within tolerance but low (13.23%, against 13.36%), perhaps because of small catches before 1970.
These figures are not reproduced, most likely because of the assumed catches, and are not among the
rows:

| Figure | Ours | Printed |
|---|---|---|
| Residual standard deviation of the four fits to 1995 (and so -ln L) | 1056, 929, 1713, 1958 | 1167, 1165, 2034, 2181 |
| Recruits 1995/1968 with MSYL 0.8, and with capacity rising to 1965 | 0.44, 0.52 | 0.393, 0.473 |
| Depletion in 1995 with MSYL 0.8 | 1.20 | 1.178 |
| Depletion in 1983 with a third capacity in 1980 | 1.11 | 1.135 |
| K3/K1 for doubled abundance, with a third capacity in 1980 | 13.8 | 12.8 |
"""  # noqa: E501
SHOWN = "case == 'base' and not quantity.str.endswith('1983')"

SETTINGS = find_example("minke-msyr").settings_file


@cache
def estimates(case):
    return rorqual.msyr(SETTINGS, scenario=case).summary["estimates"]


def compare():
    return join_published("minke-msyr.csv", lambda case, name, what: estimates(case)[name][what])
