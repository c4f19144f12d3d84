"""A correlated series of estimates, in the files that a stock file takes."""

import numpy as np
import pandas as pd

from rorqual.kernels.arrays import Floats, Integers
from rorqual.results.blocks import Section, Table

Z_95 = 1.959964
_FRAGMENT = """\
# Add this to a stock file, and put the two tables beside that file.
[data.index]
type = "abundance"
file = "index.csv"
correlation = "index_correlation.csv"
"""
_RELATIVE = """\
bias = "free"   # a relative index: its scale is estimated
# additional_cv = { uniform = [0, 0.5] }   # if the share of the stock in the area varies by year
"""


def series_tables(years: Integers, estimate: Floats, covariance: Floats) -> dict[str, pd.DataFrame]:
    """`covariance` is that of the logarithms."""
    log_se = np.sqrt(np.diag(covariance))
    matrix = (covariance + covariance.T) / 2 / np.outer(log_se, log_se)
    np.fill_diagonal(matrix, 1.0)
    correlation = pd.DataFrame(matrix, columns=[str(year) for year in years])
    correlation.insert(0, "year", years)
    return {
        "index": pd.DataFrame({"year": years, "estimate": estimate, "log_se": log_se}),
        "index_correlation": correlation,
    }


def stock_fragment(*, relative: bool) -> dict[str, str]:
    return {"stock-fragment.toml": _FRAGMENT + _RELATIVE * relative}


def limits_95(series: pd.DataFrame) -> tuple[Floats, Floats]:
    estimate, factor = series["estimate"].to_numpy(), np.exp(Z_95 * series["log_se"].to_numpy())
    return estimate / factor, estimate * factor


def series_table(series: pd.DataFrame, heading: str, caption: str = "") -> Table:
    low, high = limits_95(series)
    columns = {"Year": series["year"], heading: series["estimate"], "SE of log": series["log_se"]}
    return Table(pd.DataFrame(columns | {"2.5%": low, "97.5%": high}), caption)


def assessment_section(correlation: pd.DataFrame, caution: str) -> Section:
    shown = correlation.set_index("year").rename_axis("Year").map(lambda value: f"{value:z.3f}")
    return Section(
        "Using the series in an assessment",
        [
            "Copy index.csv and index_correlation.csv from the folder of results to the folder of "
            f"a stock file, and add to that file the lines of stock-fragment.toml. {caution}",
            Table(shown, "Correlations among the log estimates", folded=True),
        ],
    )
