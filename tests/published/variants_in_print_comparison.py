"""Further published figures: bowhead variants, trials on mortality and future sampling."""

import pandas as pd

from published import variant_cases

TITLE = "Further published figures"
NOTES = """\
Every figure here is printed in a paper.

- `M1-…` and `M2-…` are Table 5a of Johnson and Punt (2015, SC/66a/RMP10): the scenarios of the
  example `rmp-trials` in which density acts on mortality. That cannot give an MSYR of 4% on ages
  1+, so the three `M1` trials at that rate use 3.95%. The Commission's program moves MSYL instead.
- `future-simple` is the first column of Table 12 of Butterworth et al. (1999), beside
  `rorqual simulate minke-adapt.toml --replicates 400`. Its other columns were not tried.
- The rest are from Tables 3, 7, 10 and 11 of Punt & Butterworth (1999), beside variants of the
  bowhead example at `--ess 20000`.

The upper limits of the `forwards-…` cases are left out. In the paper's forwards run of that size
one draw carried 2% of the weight, and two of them are missed: MSYR, 0.042 against our 0.034, and
the depletion of mature females, 0.61 against 0.55. `growth-lowest` is the mean of eight runs at
`--ess 200000`: its 97.5% point of K, about 20,430, is only just within tolerance of the printed
21,022, and a single run can miss it.

**One row of Table 11 is missed: the age at maturity.** The printed figure equals our age at first
parturition, a year later, which is probably what was tabulated."""
SHOWN = (
    "(quantity == 'final_depletion' and statistic == 'median' and case.str.contains('R'))"
    " or (quantity == 'm_mean') or (quantity == 'K' and statistic == 'median')"
)


def compare():
    maturity = variant_cases.compare(file="bowhead-maturity.csv")
    return pd.concat([variant_cases.compare(in_print=True), maturity], ignore_index=True)
