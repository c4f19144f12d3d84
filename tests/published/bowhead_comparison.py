"""Every analysis of the bowhead example beside Punt & Butterworth (1999)."""

import rorqual
from published.targets import join_published
from rorqual.analyses.example import find_example

TITLE = "Bowhead assessment"
NOTES = """\
`rorqual assess bowhead.toml --all-scenarios --ess 20000` beside Tables 3, 7, 9, 10 and 11
of Punt & Butterworth (1999), J. Cetacean Res. Manage. 1(1): 53-71. The tolerances allow for the
paper's rounding and for the Monte Carlo error of both samples.

The paper has two apparent errors. Both are inferred from recomputation, and its authors have not
confirmed them.

1. **Its "90%" intervals run from the 5% to the 97.5% point.** Its lower limits match our 5% points,
   but its upper limits match our 97.5% points and not our 95% points. They are compared here as
   97.5% points. Rorqual's own 90% intervals run from 5% to 95%.
2. **Its maximum growth rate is faster than its stock can grow.** It follows eq. 23 of Punt (1999)
   as printed, which counts calves of both sexes as daughters and has one power of λ too many. In
   the reference case that formula gives a posterior median of 5.1% a year, as published, while a
   nearly empty stock in the same model grows at 3.3%. Rorqual reports the true rate. The scenarios
   that put a prior on this rate (Tables 7 and 11) set `growth_rate_formula = "punt-1999"`."""
SHOWN = "case == 'reference' and quantity in ['K', 'depletion', 'msyr', 'replacement_yield']"

ESS = 20_000
STOCK_FILE = find_example("bowhead").settings_file


def beside_the_paper(summaries):
    """The published rows of the scenarios in `summaries`."""

    def ours(case, quantity, statistic):
        if case not in summaries:
            return None
        group, _, name = quantity.rpartition(".")
        return summaries[case][group or "posterior"][name][statistic]

    return join_published("bowhead.csv", ours)


def compare():
    result = rorqual.assess(STOCK_FILE, all_scenarios=True, ess=ESS)
    return beside_the_paper(result.summary["scenarios"])
