"""What a first assessment assumes: broad priors scaled to the tables, and the doubts about them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from rorqual.analyses.assessment.inputs.presets import preset_values
from rorqual.analyses.assessment.inputs.starter.sizes import (
    FEWEST_WHALES,
    Bounds,
    are_counts,
    size_priors,
)
from rorqual.analyses.assessment.inputs.starter.tables import Series, Tables
from rorqual.errors import InputError
from rorqual.kernels.arrays import Floats
from rorqual.spelling import Option
from rorqual.tables.names import words
from rorqual.tables.surveys import Surveys
from rorqual.tables.wording import quoted, runs

SurveyKind: TypeAlias = Literal["absolute", "index"]

# The bound for humpback whales in Zerbini et al. (2019), R. Soc. Open Sci. 6: 190368.
MAX_GROWTH_RATE = 0.118
MSYL = 0.6
_BEYOND_THE_DEFAULT = 1.5  # times the policy default of a life history, which for seals is 0.12
_INDEX_WORDS = {"index", "relative", "cpue", "density", "rate", "count", "counts", "sightings"}
_LAST_NEW_HUNT = 1925  # by then nearly every stock had met modern whaling


class Assumption(NamedTuple):
    key: str  # the dotted key of the stock file that would change it
    value: Any  # what the file has there, or None if it is left out
    sentence: str


@dataclass(frozen=True)
class Assumptions:
    year: int  # of the status
    # In the year of the first survey. In that of the last, a stock that has levelled off would
    # leave its size at a recent start all but undetermined, which no sampler can follow.
    abundance: Bounds
    K: Bounds  # for a recent start
    start_year: int | None
    starts_late: bool  # whether the catch table seems to begin long after the hunt
    first_survey: int
    surveys: dict[str, Surveys]  # by their names under [data]
    indices: list[str]  # those of them that are no numbers of whales
    life_history: str | None
    max_growth_rate: float
    listed: tuple[Assumption, ...] = ()

    @property
    def series(self) -> list[str]:
        return list(self.surveys)

    @property
    def review(self) -> list[str]:
        return [each.sentence for each in self.listed]


def assume(
    tables: Tables,
    surveys_are: SurveyKind | None,
    start_year: int | None,
    life_history: str | None = None,
) -> Assumptions:
    if surveys_are not in (None, "absolute", "index"):
        raise InputError(f'surveys_are: found {surveys_are!r}. Give "absolute" or "index".')
    earliest = min(tables.surveys, key=_first_year)
    first_survey = _first_year(earliest)
    if start_year is not None and start_year > first_survey:
        raise InputError(
            f"{start_year} is after the first survey, in {first_survey}. Start earlier, or leave "
            f"the early surveys out with {Option('first_year', start_year, earliest.option)}.",
            key=Option("start_year"),
        )
    indices = [each.name for each in tables.surveys if _is_index(each, surveys_are)]
    scaling = min(tables.surveys, key=lambda each: (each.name in indices, _first_year(each)))
    years, caught = _all_catches(tables)
    abundance, K = size_priors(
        scaling.read, float(caught.sum()), scaling.name in indices, first_survey
    )
    starts_late = start_year is None and _starts_late(years, caught)
    if start_year is None and (starts_late or not caught.any() or first_survey < years[0]):
        start_year = first_survey
    growth = MAX_GROWTH_RATE
    if life_history is not None:
        default = preset_values(life_history, Option("life_history"))["max_growth_rate"]
        growth = max(growth, round(_BEYOND_THE_DEFAULT * default, 3))
    assumed = Assumptions(
        year=max(years.stop, *(int(each.read.years[-1]) for each in tables.surveys)),
        abundance=abundance,
        K=K,
        start_year=start_year,
        starts_late=starts_late,
        first_survey=first_survey,
        surveys={each.name: each.read for each in tables.surveys},
        indices=indices,
        life_history=life_history,
        max_growth_rate=growth,
    )
    listed = (
        _on_the_start(assumed, years),
        *_on_catches(tables, assumed, years),
        *_on_surveys(tables, assumed, scaling),
        *_on_biology(assumed),
    )
    return replace(assumed, listed=listed)


def _first_year(series: Series[Surveys]) -> int:
    return int(series.read.years[0])


def _all_catches(tables: Tables) -> tuple[range, Floats]:
    """The years and the sum of every series, by its high values if it has them."""
    every = [each.read for each in tables.catches]
    first = min((int(each.years[0]) for each in every), default=0)
    years = range(first, max((int(each.years[-1]) + 1 for each in every), default=0))
    caught = np.zeros(len(years))
    for each in every:
        caught[each.years - first] += each.total if each.high is None else each.high
    return years, caught


def _starts_late(years: range, caught: Floats) -> bool:
    """A new hunt builds up. One that opens at its usual level was probably under way before.

    An early table that opens high and then falls away is the boom of a hunt on a fresh stock.
    """
    if np.count_nonzero(caught) < 5 or not caught[0]:
        return False
    opening, later = caught[:3].mean(), caught[3:][caught[3:] > 0]
    peak = np.convolve(caught, np.ones(3) / 3, "valid").max()
    is_level = opening >= max(0.7 * np.median(later), peak / 2.5)
    has_lasted = later[-3:].mean() >= opening / 2
    return bool(is_level and (has_lasted or years[0] > _LAST_NEW_HUNT))


def _is_index(series: Series[Surveys], surveys_are: SurveyKind | None) -> bool:
    reading, estimates = series.read.reading, series.read.estimates
    heading = reading.columns["estimate"][0]
    looks_relative = _INDEX_WORDS & set(words(heading)) or estimates.max() < FEWEST_WHALES
    is_index = surveys_are == "index" if surveys_are else bool(looks_relative)
    is_given_as_index = series.option.startswith("indices")
    if (is_index or is_given_as_index) and estimates.size < 2:
        absolute = Option("surveys") if is_given_as_index else Option("surveys_are", "absolute")
        raise InputError(
            f"column {quoted(heading)} is taken for an index, and one value of an index says "
            f"nothing. Add more or, if it counts the whole stock, give {absolute}.",
            place=reading.origin,
            remedies=[] if is_given_as_index else [absolute],
        )
    return is_index or is_given_as_index


def _on_the_start(assumed: Assumptions, years: range) -> Assumption:
    start = assumed.start_year
    if start is None:
        sentence = (
            f"The stock was at carrying capacity (K) in {years[0]}, and K has not changed since. "
            "If earlier catches are missing, or the model misses the surveys, set start_year."
        )
    else:
        sentence = (
            f"The model starts in {start}, at whatever size fits. K is today's carrying "
            "capacity, not the size before whaling, and rests on its prior unless growth slows."
        )
    if assumed.starts_late:
        sentence = (
            f"The first catches, in {years[0]}, are already as large as the later ones, so the "
            f"hunt probably began earlier and the stock was not at K then. {sentence} If the hunt "
            f"did begin in {years[0]}, delete start_year and K."
        )
    return Assumption("model.start_year", start, sentence)


def _on_catches(tables: Tables, assumed: Assumptions, years: range) -> Iterator[Assumption]:
    if not tables.catches:
        sentence = "No whales were killed, by hunting or otherwise, since the model's start."
        yield Assumption("catches.none", True, sentence)
        return
    where = "the table" if len(tables.catches) == 1 else "just one of the tables, which are added"
    yield Assumption(
        f"{tables.catches[0].key}.multiplier",
        None,
        f"Every whale killed is in {where}. Allow for those struck and lost with multiplier.",
    )
    for each in [each for each in tables.catches if each.read.high is not None][:1]:
        yield Assumption(
            f"{each.key}.fraction",
            None,
            "The true catches lie anywhere between the low and the high series, equally likely.",
        )
    unlisted = set(range(assumed.start_year or years[0], assumed.year))
    for each in tables.catches:
        unlisted -= set(each.read.years.tolist()) - set(each.read.reading.filled_years)
    if unlisted:
        lacking = "the table has no row" if len(tables.catches) == 1 else "no table has a row"
        sentence = f"No whales were killed in {runs(unlisted)}, for which {lacking}."
        yield Assumption("year", assumed.year, sentence)


def _on_surveys(
    tables: Tables, assumed: Assumptions, scaling: Series[Surveys]
) -> Iterator[Assumption]:
    for each in tables.surveys:
        column = quoted(each.read.reading.columns["estimate"][0])
        named = "" if len(tables.surveys) == 1 else f" of {each.key}"
        subject, key = f"The surveys{named} (column {column})", f"{each.key}.bias"
        if each.name in assumed.indices:
            claim = 'are an index: a fixed but unknown share of the stock (bias = "free").'
            yield Assumption(key, "free", f"{subject} {claim}")
        else:
            claim = 'estimate the whole stock without bias. For an index, set bias = "free".'
            yield Assumption(key, None, f"{subject} {claim}")
        if cv := each.settings.get("cv"):
            yield Assumption(
                f"{each.key}.cv",
                cv,
                f"Estimates{named} with no stated error have a CV of {cv:g}. The intervals depend "
                "on it.",
            )
    if scaling.name in assumed.indices:
        (low, high), year = assumed.abundance, assumed.first_survey
        sentence = (
            f"An index gives no number of whales, so the size in {year} rests much on its prior, "
            f"{low:,} to {high:,}. Add an absolute estimate, or narrow that prior."
        )
        if are_counts(scaling.read) and low > FEWEST_WHALES:
            sentence += " The index counts whales, so that prior starts near the first count."
        yield Assumption(
            "parameters.abundance", {"loguniform": [low, high], "year": year}, sentence
        )


def _on_biology(assumed: Assumptions) -> Iterator[Assumption]:
    most = assumed.max_growth_rate
    if assumed.life_history:
        yield Assumption(
            "life_history",
            assumed.life_history,
            "Survival and maturity are those of the generic life history "
            f'"{assumed.life_history}". They are assumed, not measured. A value or prior under '
            "[parameters] replaces each.",
        )
    why = ", the limit for a large whale" if most == MAX_GROWTH_RATE else ""
    yield Assumption(
        "parameters.max_growth_rate",
        {"uniform": [0, most]},
        f"The maximum growth rate may be anything up to {most} a year{why}. Narrow it only on "
        f"evidence: the {0.04 if why else 0.12} of bycatch rules is a policy default.",
    )
    sentence = f"The stock is most productive at {MSYL:.0%} of K (msyl), by convention."
    yield Assumption("parameters.msyl", MSYL, sentence)
