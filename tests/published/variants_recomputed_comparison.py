"""Variants for which no result is published, beside separate programs."""

from published import variant_cases

TITLE = "Variants checked against separate programs"
NOTES = """\
**None of these figures is published.** They show only that two programs agree.

- `mortality-…`: A, z and the recovery of the trials' stock where density acts on mortality. Five
  rows are from the Commission's program (MANTST version 14), and the rest from a separate prototype
  of our derivation.
- `fixed-…`, `bowhead-mortality` and `pooled-…`: the bowhead with mortality, its components through
  time, and its priors on K and on abundance pooled. All are from that prototype.
- `ageing-…`: catch at age from made-up records, by arithmetic.
- `dolphin-…`: the example `striped-dolphin`, whose priors are assumed, by quadrature.

For `mortality-mature-1pc` the Commission's program gives A = 0.2067 and z = 2.400, probably because
its search has not settled. It also starts the catches with one year of the depleted stock's
survival, which makes its K 1 to 2% low. Rorqual copies neither."""
SHOWN = "quantity in ['K', 'largest_msyr'] and statistic in ['median', 'estimate']"


def compare():
    return variant_cases.compare(in_print=False)
