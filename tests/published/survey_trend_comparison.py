"""Survey trends and their power beside Forney (1999)."""

from importlib.resources import files

import numpy as np
import pandas as pd

import rorqual
from published.targets import DATA, join_published
from rorqual.analyses.surveys.method.significance import Correlation, FTest

TITLE = "Survey trend and power"
NOTES = """Forney (1999) prints neither the counts by sighting conditions nor the temperatures, so
its fits cannot be repeated. The `power` cases are the example `porpoise-power`, with **assumed**
effects and a residual SD chosen to give the printed SE of the slope. The other rows test
the reporting only. The `ancova` cases run `rorqual trend` on rows built to have the printed slope
and F values; the `gam` and `correlation` cases turn a printed F or r into p; `central-1995` sums
Table 1."""
SHOWN = "case.str.match('power|ancova')"

EXAMPLES = files("rorqual") / "examples"
PRINTED_SLOPES = {"central": -0.060, "central-and-northern": -0.050}
PRINTED_CORRELATIONS = {"levels": Correlation(-0.567, 8), "changes": Correlation(-0.744, 7)}


def central_totals():
    """The trend in Table 1's totals by area and year."""
    survey = {
        "file": DATA / "forney-1999-effort-and-counts.csv",
        "where": {"area": [1, 2]},
        "covariate": "pct_good_conditions",
    }
    return rorqual.trend({"survey": survey, "model": {"stepwise": False}})


def rows_with(printed, slope):
    """Rows of equal effort whose log rate has this slope, and the printed df and F values."""
    rng = np.random.default_rng(1)
    classes = [range(printed.df[term] + 1) for term in ("area", "sea_state", "cloud")]
    names = ["year", "area", "sea_state", "cloud"]
    rows = pd.MultiIndex.from_product([range(1986, 1994), *classes], names=names).to_frame()
    rows = rows.sample(printed.df["model"] + printed.df["error"] + 1, random_state=rng)
    factors = pd.get_dummies(rows[names[1:]].astype(str), drop_first=True, dtype=float)
    ones = np.ones(len(rows))
    # Orthonormal: the mean, the factors, what is left of the year, and one direction of error.
    basis, scale = np.linalg.qr(
        np.column_stack([ones, factors, rows.year, rng.normal(size=len(rows))])
    )
    year = slope * scale[-2, -2]
    variance = year**2 / printed.F["year"]
    factor = np.sqrt(printed.df["model"] * printed.F["model"] * variance - year**2)
    error = np.sqrt(printed.df["error"] * variance)
    log_rate = basis[:, [1, -2, -1]] @ [factor, year, error]
    return rows.reset_index(drop=True).assign(km=100, animals=100 * (np.exp(log_rate) - 0.001))


def compare():
    last = central_totals().tables["years"].set_index("year").loc[1995]
    totals = {"km": "effort", "sightings": "sightings", "porpoises": "animals"}
    totals["percent_good_conditions"] = "covariate"
    ours = {("central-1995", name): last[column] for name, column in totals.items()}

    ancova = pd.read_csv(DATA / "forney-1999-ancova-table.csv", index_col=["region", "term"])
    for region, slope in PRINTED_SLOPES.items():
        survey = {
            "file": rows_with(ancova.loc[region], slope),
            "conditions": ["sea_state", "cloud"],
        }
        found = rorqual.trend({"survey": survey, "model": {"stepwise": False}}).summary["estimates"]
        ours[f"ancova-{region}", "year_p"] = found["annual_change"]["p"]
        ours[f"ancova-{region}", "r_squared"] = found["r_squared"]["estimate"]
        ours[f"ancova-{region}", "annual_change_percent"] = 100 * found["annual_change"]["estimate"]

    additive = pd.read_csv(DATA / "forney-1999-gam-table.csv", index_col=["model", "term"])
    for (model, term), row in additive.iterrows():
        ours[f"gam-{model}", f"{term}_p"] = FTest(row.F, row.df, additive.df[model, "residual"]).p
    for name, correlation in PRINTED_CORRELATIONS.items():
        ours[f"correlation-{name}", "p"] = correlation.p

    power = rorqual.power(EXAMPLES / "porpoise-power" / "porpoise-power.toml").tables["power"]
    for row in power.itertuples():
        case = f"power-{'minus' if row.change < 0 else 'plus'}{abs(100 * row.change):g}"
        ours[case, f"power_alpha_{row.level}"] = row.power
        ours[case, "wrong_sign_probability"] = row.wrong_sign_probability
    return join_published("survey-trend.csv", lambda case, quantity, _: ours.get((case, quantity)))
