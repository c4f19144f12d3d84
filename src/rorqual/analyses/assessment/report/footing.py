"""The assumptions on which an assessment's answer most rests, to stand beside that answer."""

from collections.abc import Iterator

import pandas as pd

from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.report.wording import describe_prior
from rorqual.results.blocks import Table


def footing(model: StockModel) -> list[str]:
    """Read from the model itself, so that an edited stock file is never misdescribed."""
    return [_start(model), _catches(model), *_surveys(model), *_growth(model)]


def footing_table(sentences: list[str]) -> Table:
    return Table(pd.DataFrame({"This answer assumes that": sentences}))


def _start(model: StockModel) -> str:
    if model.starts_at_K:
        return f"The stock was unhunted, at K, in {model.first_year}."
    prior = model.parameters.get("K")
    K = "" if prior is None else f" K is taken to be {describe_prior(prior)} before the data."
    return f"The stock may have been below K in {model.first_year}.{K}"


def _catches(model: StockModel) -> str:
    if not any(series.landed.any() or series.high is not None for series in model.catches):
        return "No whales were killed."
    if any(series.multiplier for series in model.catches):
        return "The catches, with their multiplier, cover every whale killed."
    return "The catches include every whale killed: none was struck and lost, or left unrecorded."


def _surveys(model: StockModel) -> Iterator[str]:
    whole = [
        name for name, each in model.surveys.items() if each.bias == 1 and each.component == "1+"
    ]
    indices = [name for name, each in model.surveys.items() if each.bias == "free"]
    for names, claim in (
        (whole, "the whole stock, without bias"),
        (indices, "a fixed share of it"),
    ):
        if names:
            claim = claim if whole else claim.replace("of it", "of the stock")
            shown = ", ".join(f'"{name}"' for name in names)
            yield f"The estimates of {shown} count {claim}."


def _growth(model: StockModel) -> Iterator[str]:
    for name, words in (("max_growth_rate", "The maximum growth rate"), ("msyr", "MSYR")):
        if name in model.parameters:
            yield f"{words} is {describe_prior(model.parameters[name])} before the data."
