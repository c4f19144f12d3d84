"""How often a stock that the model describes draws a warning of misfit.

`python -m stress.false_alarms 1000`, from tests/, gives the figures in the manual.
"""

import sys
import warnings

import numpy as np
import pandas as pd

import rorqual
from stress.simulated_stocks import YEAR, Z, simulate, survey

DESIGNS = ("4 to 7 surveys", "8 to 30 surveys", "extra scatter", "three series")


def stock_file(design, rng):
    stock = simulate("sound", rng)
    count = rng.integers(*{DESIGNS[0]: (4, 8), DESIGNS[1]: (8, 31)}.get(design, (5, 16)))
    extra_cv = rng.uniform(0, 0.4) * (design == "extra scatter")
    table = survey(stock, rng, count, (0.05, 0.3), extra_cv)
    data = {"surveys": {"type": "abundance", "file": table}}
    if extra_cv:
        data["surveys"]["additional_cv"] = {"uniform": [0, 1]}
    if design == "three series":
        for name in ("shore", "ships"):
            index = survey(stock, rng, rng.integers(5, 21), (0.1, 0.3))
            data[name] = {"type": "abundance", "file": index, "bias": "free"}
    first = table.iloc[0]
    size = {
        "loguniform": [first["estimate"] / 10, first["estimate"] * 10],
        "year": int(first["year"]),
    }
    return {
        "year": YEAR,
        "catches": {"file": stock.catches},
        "model": {"type": "logistic"},
        "parameters": {"max_growth_rate": {"uniform": [0, 0.118]}, "z": Z, "abundance": size},
        "data": data,
    }


def false_alarms(stocks):
    rows = []
    for number in range(stocks):
        design = DESIGNS[number % len(DESIGNS)]
        result = rorqual.assess(
            stock_file(design, np.random.default_rng([1, number])), ess=500, threads=1
        )
        rows.append((design, any("does not fit" in warning for warning in result.warnings)))
    return pd.DataFrame(rows, columns=["design", "warned"])


if __name__ == "__main__":
    warnings.simplefilter("ignore", rorqual.ResultWarning)
    found = false_alarms(int(sys.argv[1]))
    by_design = found.groupby("design", sort=False)["warned"].mean().round(3).to_string()
    sys.stdout.write(f"{by_design}\nAll {len(found)}: {found['warned'].mean():.1%}\n")
