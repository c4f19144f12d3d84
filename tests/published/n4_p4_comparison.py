"""The bowhead N4/P4 series beside Table A.1 of Punt and Butterworth (1999)."""

from importlib.resources import files

import rorqual
from published.targets import join_published

TITLE = "The N4/P4 series"
NOTES = """`rorqual index` on the example `bowhead-index`, beside Table A.1 of Punt and Butterworth
(1999): ten estimates, their errors and 45 correlations. The paper says maximum likelihood, but only
restricted maximum likelihood gives its table."""
SHOWN = "quantity.str.contains('abundance_19(?:78|85|88|93)|1978_1980|1985_1986')"

EXAMPLE = files("rorqual") / "examples" / "bowhead-index" / "bowhead-index.toml"


def compare():
    result = rorqual.index(EXAMPLE)
    correlation = result.tables["index_correlation"].set_index("year")

    def ours(case, quantity, statistic):
        kind, *years = quantity.split("_")
        if kind == "correlation":
            return correlation.loc[int(years[0]), years[1]]
        return result.summary["estimates"][quantity][statistic]

    return join_published("n4-p4.csv", ours)
