"""What the reports of `hit` and `fit` have in common."""

from collections.abc import Iterable, Mapping

import pandas as pd

from rorqual.analyses.assessment.method.misfit import Fitted
from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.report.bands import QUANTILES
from rorqual.analyses.assessment.report.labels import COMPONENTS, MAIN_QUANTITIES, label_of
from rorqual.analyses.assessment.report.tables import fit_table
from rorqual.analyses.assessment.report.wording import describe_prior
from rorqual.results.blocks import Section, Table

NEG_LOG_LIK_LABEL = "−ln L"

_CONVERTED = {"1plus": "1+", "recruited": "recruited", "mature": "mature"}


def label(quantity: str, model: StockModel) -> str:
    kind, _, component = quantity.partition("_")
    if kind in {"msyr", "msyl"} and component in _CONVERTED:
        return f"{kind.upper()} for a harvest of {COMPONENTS[_CONVERTED[component]]}"
    return NEG_LOG_LIK_LABEL if quantity == "neg_log_lik" else label_of(quantity, model)


def in_order(names: Iterable[str]) -> list[str]:
    """The main quantities first."""
    names = list(names)
    return list(dict.fromkeys([*(name for name in MAIN_QUANTITIES if name in names), *names]))


def best_fit_table(fitted: Fitted) -> pd.DataFrame:
    """The table "fit" of an assessment, with one value in place of each posterior."""
    table = fit_table(fitted).drop(columns=list(QUANTILES.keys() - {"median"}), errors="ignore")
    return table.rename(columns={"median": "fitted"})


def parameters_section(
    stated: StockModel, held: Mapping[str, float], treatments: Mapping[str, str]
) -> Section:
    """What became of each parameter of the stock file. `treatments` covers those not held."""
    rows = []
    for name, given in stated.parameters.items():
        words = describe_prior(given)
        used = f"Held at {held[name]:,.7g}" if name in held else treatments.get(name, "As stated")
        rows.append((label_of(name, stated), words[0].upper() + words[1:], used))
    caption = "No prior weighs on the result."
    if held:
        caption += (
            " A parameter that is held takes the median of its prior, over the draws whose biology "
            "is possible. Its uncertainty is left out. To choose the value, write a number in the "
            "stock file or in a scenario."
        )
    table = pd.DataFrame(rows, columns=["Parameter", "In the stock file", "Here"])
    return Section("Parameters", [Table(table, caption)])


def held_tables(model: StockModel, held: Mapping[str, float]) -> list[Table]:
    """For the terminal."""
    rows = [(label_of(name, model), f"{value:,.7g}") for name, value in held.items()]
    frame = pd.DataFrame(rows, columns=["Parameter", "Value"])
    return [Table(frame, "Held at the medians of their feasible priors")] * bool(held)


def describe_fixed(model: StockModel, names: Iterable[str]) -> str:
    values = [f"{name} = {model.parameters[name]:.7g}" for name in names]
    return f"These parameters were fixed: {', '.join(values)}." if values else ""
