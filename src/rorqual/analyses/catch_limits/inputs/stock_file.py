"""A stock file's catches and surveys, as the tables that a rule takes."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import block_diag

from rorqual.analyses.assessment.inputs.priors import typical_value
from rorqual.analyses.assessment.inputs.reading import Stock, read_stock
from rorqual.analyses.assessment.method.priors import LogNormal
from rorqual.analyses.assessment.method.survey_series import SurveySeries
from rorqual.analyses.catch_limits.inputs.settings import KEYS_OF_RULE, Arguments, Read
from rorqual.kernels.arrays import Floats
from rorqual.settings.reading import Scenario
from rorqual.spelling import Option
from rorqual.tables.surveys import SurveySource, read_surveys
from rorqual.tables.wording import listed, runs

_FROM_THE_FILE = (
    *("catches", "surveys", "correlation", "data_file"),
    *("abundance", "cv", "minimum_abundance"),
)
_WHOLE_STOCK = ("1+", "0+")


@dataclass(frozen=True, eq=False)
class Handover:
    """The options with the stock's tables added, and what to say of how those were made."""

    arguments: Arguments
    notes: list[str]
    warnings: list[str]

    def annotate(self, read: Read[Any]) -> None:
        """The notes on the stock's own files replace those on the tables made from them."""
        on_tables = tuple(f"{label}: " for label in read.inputs)
        read.notes[:] = [*self.notes, *(n for n in read.notes if not n.startswith(on_tables))]
        read.warnings[:0] = self.warnings


def hand_over(scenario: Scenario, options: dict[str, Any]) -> Handover:
    rule = options.get("rule", "cla")
    if rule == "strike":
        raise scenario.error(
            Option("rule"),
            "a strike limit rests on an assessment, and this is a stock file. Assess the stock, "
            f"and give its results as {Option('assessment')} in place of the file.",
        )
    for key in (key for key in _FROM_THE_FILE if key in options):
        raise scenario.error(Option(key), "the stock file gives the data. Leave this out.")
    keys = KEYS_OF_RULE.get(rule, ())
    taker = _Taker(read_stock(scenario), rule)
    tables = taker.surveys(with_correlation="correlation" in keys)
    if "catches" in keys:
        tables["catches"] = taker.catches()
    year = taker.year(options.get("year"), int(tables["surveys"]["year"].max()))
    taker.notes.append(
        "The rule has its own assumptions: the file's model and priors play no part."
    )
    values = {**options, **tables, "year": year}
    return Handover(
        Arguments(scenario.name, values, None, scenario.files), taker.notes, taker.warnings
    )


@dataclass
class _Taker:
    stock: Stock
    rule: str
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def year(self, given: Any, last_survey: int) -> Any:
        first = last_survey + (self.rule != "pbr")
        if given is None:
            year = max(self.stock.model.year, first)
            if year != self.stock.model.year:
                self.notes.append(f"The limit is for {year}, the first year after every survey.")
            return year
        if isinstance(given, int | float) and given < first:
            raise self.stock.scenario.error(
                Option("year"),
                f"the file has a survey of {last_survey}. Give {first} or later, or leave that "
                "survey out with last_year in its table.",
            )
        return given

    def catches(self) -> pd.DataFrame:
        """The whales killed in every year on record, also before the model's own start."""
        keys = [key for key in self.stock.readings if key.startswith("catches")]
        frames = []
        for key, series in zip(keys, self.stock.model.catches, strict=True):
            self._cite(key)
            killed = series.landed
            if series.high is not None:
                fraction = self._value(series.fraction, f"{key}.fraction")
                killed = killed + fraction * (series.high - killed)
            multiplier = self._value(series.multiplier or 1.0, f"{key}.multiplier")
            female, male = multiplier * killed.sum(axis=1).T
            frame = pd.DataFrame({"male": male, "female": female, "unknown": 0.0}, series.years)
            table = self.stock.readings[key].table
            if "female" in table:
                frame[:] = multiplier * table[list(frame)].to_numpy()
            elif np.allclose(female, male):
                frame = frame.assign(male=0.0, female=0.0, unknown=female + male)
            frames.append(frame)
        total = pd.concat(frames).groupby(level=0).sum()
        if not total[["male", "female"]].to_numpy().any():
            total = total[["unknown"]].rename(columns={"unknown": "catch"})
        return total.rename_axis("year").reset_index()

    def surveys(self, *, with_correlation: bool) -> dict[str, pd.DataFrame]:
        """The estimates of the whole stock's size, one a year."""
        model, keys = self.stock.model, self.stock.data_keys
        used = {
            name: series
            for name, series in model.surveys.items()
            if series.bias != "free" and series.component in _WHOLE_STOCK
        }
        if not used:
            raise self.stock.scenario.error(
                "data",
                "a limit needs an estimate of the whole stock's abundance, and there is none: an "
                "index or a count of one part will not do. Add one, or assess the stock and take "
                "the rule strike.",
            )
        if others := [keys[name] for name in model.data if name not in used]:
            self.warnings.append(
                f"The limit does not use {listed(others)}: the rule takes only estimates of the "
                "whole stock's abundance."
            )
        years = np.concatenate([series.years for series in used.values()])
        estimates, covariances = zip(*map(self._unbiased, used, used.values()), strict=True)
        logs, covariance = np.log(np.concatenate(estimates)), block_diag(*covariances)
        distinct, counts = np.unique(years, return_counts=True)
        if counts.max() > 1:
            self.notes.append(
                f"The estimates of one year ({runs(distinct[counts > 1].tolist())}) are combined, "
                "each weighted by its precision."
            )
        # Generalised least squares, which only sorts the estimates if no year has two.
        design = (years[:, None] == distinct).astype(np.float64)
        weighted = np.linalg.solve(covariance, design)
        covariance = np.linalg.inv(design.T @ weighted)
        sizes, cvs = np.exp(covariance @ (logs @ weighted)), np.sqrt(covariance.diagonal())
        rounded = {"estimate": _without_rounding_error(sizes), "cv": _without_rounding_error(cvs)}
        tables = {"surveys": pd.DataFrame({"year": distinct, **rounded})}
        if any(series.correlation is not None for series in used.values()):
            if with_correlation:
                matrix = (covariance / np.outer(cvs, cvs)).round(12)
                index = pd.Index(distinct, name="year")
                tables["correlation"] = pd.DataFrame(matrix, index, distinct.tolist()).reset_index()
            elif self.rule != "pbr":
                self.warnings.append("This rule does not use the correlations among the surveys.")
        return tables

    def _unbiased(self, name: str, series: SurveySeries) -> tuple[Floats, Floats]:
        """One series' estimates, and the covariance of their logs as the rule takes CVs."""
        key, values = self.stock.data_keys[name], self.stock.scenario.values["data"][name]
        if "file" in values:
            self._cite(key)
            own = {k: value for k, value in values.items() if k in SurveySource.model_fields}
            surveys = read_surveys(self.stock.scenario.parse(SurveySource, own, key=key))
            cvs = surveys.cv if self.rule == "pbr" else surveys.log_se(cv_is_log_se=True)
        elif "cv" in values or "se" in values:
            cvs = np.array([values.get("cv") or values["se"] / values["estimate"]])
        elif series.distribution == "normal":
            cvs = series.sd / series.estimates
        else:
            cvs = np.sqrt(np.expm1(series.sd**2)) if self.rule == "pbr" else series.sd
        correlation = np.eye(cvs.size) if series.correlation is None else series.correlation
        additional = series.additional_cv
        if isinstance(additional, str):
            self.warnings.append(
                f"The limit does not use the prior on {key}.additional_cv, and so trusts the "
                "stated CVs. To allow for more scatter, give that setting a number."
            )
            additional = 0.0
        elif additional:
            self.notes.append(f"The CVs of {key} include its additional CV of {additional:g}.")
        covariance = correlation * np.outer(cvs, cvs) + additional**2 * np.eye(cvs.size)
        return series.estimates / self._value(series.bias, f"{key}.bias"), covariance

    def _value(self, given: float | str | LogNormal | None, key: str) -> float:
        """A number, or the median of a prior, which a rule cannot carry."""
        prior = self.stock.model.parameters[given] if isinstance(given, str) else given
        assert prior is not None
        value = typical_value(prior)
        if not isinstance(prior, int | float):
            self.warnings.append(
                f"The rule cannot use the prior on {key}, and takes its median, {value:.3g}. To "
                "see what that hides, give a number in a scenario."
            )
        elif value != 1:
            self.notes.append(f"The data allow for {key} = {value:g}.")
        return value

    def _cite(self, key: str) -> None:
        reading = self.stock.readings[key]
        self.notes.append(
            " ".join([f"{key}: {reading.origin}, {reading.overview()}.", *reading.notes()])
        )
        self.warnings += reading.warnings


def _without_rounding_error(values: Floats) -> list[float]:
    return [float(f"{value:.13g}") for value in values]
