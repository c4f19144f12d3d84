"""Sizes before whaling against Woodby & Botkin (1993)."""

import pandas as pd

import rorqual
from published.targets import join_published
from rorqual.analyses.example import find_example

TITLE = "Size before whaling"
NOTES = """\
The `spread` cases are the size at the largest residual less that at the smallest. That does not
depend on the kills, so they are run with made-up ones over the printed years.

These figures of Woodby & Botkin (1993) are not reproduced:

- The upper bound of 22,074 rests on a kill of 19,071, but Table 10.1 sums to 20,070 by 1914. From
  1849, with 3,000 left, we get 23,052; the rounded 23,000 holds.
- The Spitsbergen, Davis Strait and Hudson Bay sizes of Table 10.3: their annual catches appear only
  in a figure.
- The catch-effort, lagged logistic and Leslie matrix ranges of Table 10.2: no effort series,
  equations or full sets of parameters are printed. Our forms of the first two are assumed, and are
  tested on made-up inputs.
- Mitchell's Bering peak decade (8,852 landed) predates Table 10.1, so it is given as an input.
"""

EXAMPLE = find_example("bowhead-prewhaling").settings_file
KILLS = {
    "file": EXAMPLE.with_name("bowhead-prewhaling-kills.csv"),
    "columns": {"catch": "total_kill"},
}
# Table 10.3: the years, and the least and greatest residuals.
SPREADS = {
    "spitsbergen": (1675, 1719, [100, 3000]),
    "davis-strait": (1820, 1911, [100, 3000]),
    "hudson-bay": (1860, 1912, [10, 300]),
}
# Table 10.4: landed in the peak decade, the loss rate and the residual.
PEAKS = {
    "spitsbergen": (12112, 0.2, 10000),
    "davis-strait": (8510, 0.15, 1000),
    "hudson-bay": (341, 0.2, 150),
    "hudson-bay-1977": (425, 0.2, 150),
    "bering": (8852, 0.24, 6353),
    "okhotsk": (3506, 0.24, 2000),
}


def bering(**flags):
    flags = {"first_year": 1849, "last_year": 1914, "recruitment": 0.05} | flags
    return rorqual.prewhaling(catches=KILLS, **flags).summary["initial_size"]


def compare():
    ours = {}
    for residual in (100, 1000, 3000):
        ours[f"bering-residual-{residual}", "initial_size", "estimate"] = bering(residual=residual)
    for year in (1914, 1991):
        kill = bering(first_year=1848, last_year=year, recruitment=0, residual=0)
        ours["bering-kills", f"cumulative_kill_{year}", "estimate"] = kill
    for stock, (first, last, residual) in SPREADS.items():
        catches = pd.DataFrame({"year": range(first, last + 1), "catch": 50})
        found = rorqual.prewhaling(catches=catches, recruitment=0.05, residual=residual).summary
        spread = found["upper_bound"] - found["lower_bound"]
        ours[f"spread-{stock}", "initial_size_spread", "estimate"] = spread
    for stock, (landed, loss_rate, residual) in PEAKS.items():
        given = {
            "loss_rate": loss_rate,
            "peak_decade": {"landed": landed, "residual": [0, residual]},
        }
        found = rorqual.prewhaling({"stocks": {stock: given}}).summary
        ours[f"mitchell-{stock}", "peak_kill", "estimate"] = found["lower_bound"]
        ours[f"mitchell-{stock}", "initial_size", "rounded"] = found["upper_bound"]
    rice = rorqual.prewhaling(EXAMPLE).summary["stocks"]["Bering"]["methods"]["rice"]
    ours["rice-bering", "initial_size", "range_midpoint"] = rice["lower_bound"]
    return join_published("pre-whaling-size.csv", ours)
