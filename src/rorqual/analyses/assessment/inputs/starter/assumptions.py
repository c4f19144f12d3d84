"""What a first assessment assumes: broad priors scaled to the tables, and the doubts about them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, TypeAlias

from rorqual.analyses.assessment.inputs.starter.tables import Tables
from rorqual.errors import InputError
from rorqual.spelling import Option
from rorqual.tables.names import words
from rorqual.tables.surveys import Surveys
from rorqual.tables.wording import quoted, runs

SurveyKind: TypeAlias = Literal["absolute", "index"]
Bounds: TypeAlias = tuple[int, int]

# The bound for humpback whales in Zerbini et al. (2019), R. Soc. Open Sci. 6: 190368.
MAX_GROWTH_RATE = 0.118
MSYL = 0.6
_INDEX_WORDS = {"index", "relative", "cpue", "density", "rate", "count", "counts", "sightings"}
_LEAST_PRIOR_FACTOR = 5  # either side of the first estimate
_GREATEST_PRIOR_FACTOR = 1000
_PRIOR_STANDARD_ERRORS = 5
_FEWEST_WHALES = 20
_LEAST_UPPER_BOUND = 10_000  # for an index, when the catches give no scale


@dataclass(frozen=True)
class Assumptions:
    year: int  # of the status
    is_index: bool
    # In the year of the first survey. In that of the last, a stock that has levelled off would
    # leave its size at a recent start all but undetermined, which no sampler can follow.
    abundance: Bounds
    K: Bounds  # for a recent start
    start_year: int | None
    first_survey: int
    series: list[str]  # the names of the surveys under [data]
    review: list[str]


def assume(tables: Tables, surveys_are: SurveyKind | None, start_year: int | None) -> Assumptions:
    catches, surveys = tables.catches, tables.surveys
    first_survey, last_survey = int(surveys.years[0]), int(surveys.years[-1])
    caught = float((catches.total if catches.high is None else catches.high).sum())
    is_index = _is_index(tables, surveys_are)
    abundance, K = _sizes(tables.surveys, caught, is_index)
    if start_year is not None and start_year > first_survey:
        raise InputError(
            f"{start_year} is after the first survey, in {first_survey}. Start earlier, or leave "
            f"the early surveys out with {Option('first_year', start_year, 'surveys')}.",
            key=Option("start_year"),
        )
    if start_year is None and (first_survey < catches.years[0] or not caught):
        start_year = first_survey
    year = max(last_survey, int(catches.years[-1]) + 1)
    review = [
        *_on_catches(tables, start_year, year),
        *_on_surveys(tables, is_index, abundance, first_survey),
        f"The maximum growth rate may be anything up to {MAX_GROWTH_RATE} a year, the limit for a "
        "large whale. Narrow it only on evidence: the 0.04 of bycatch rules is a policy default.",
        f"The stock is most productive at {MSYL:.0%} of K (msyl), by convention.",
    ]
    return Assumptions(year, is_index, abundance, K, start_year, first_survey, ["surveys"], review)


def _is_index(tables: Tables, surveys_are: SurveyKind | None) -> bool:
    if surveys_are not in (None, "absolute", "index"):
        raise InputError(f'surveys_are: found {surveys_are!r}. Give "absolute" or "index".')
    reading, estimates = tables.surveys.reading, tables.surveys.estimates
    heading = reading.columns["estimate"][0]
    looks_relative = _INDEX_WORDS & set(words(heading)) or estimates.max() < _FEWEST_WHALES
    is_index = surveys_are == "index" if surveys_are else bool(looks_relative)
    if is_index and estimates.size < 2:
        raise InputError(
            f"column {quoted(heading)} is taken for an index, and one value of "
            "an index says nothing. Add more or, if it counts the whole stock, give "
            f"{Option('surveys_are', 'absolute')}.",
            place=reading.origin,
            remedies=[Option("surveys_are", "absolute")],
        )
    return is_index


def _sizes(surveys: Surveys, caught: float, is_index: bool) -> tuple[Bounds, Bounds]:
    """The bounds of the priors on the abundance at the first survey, and on K."""
    first, largest = surveys.estimates[0], surveys.estimates.max()
    if is_index:
        least = max(first if _are_counts(surveys) else 0, _FEWEST_WHALES)
        most = max(2 * caught, _LEAST_UPPER_BOUND, 100 * largest if _are_counts(surveys) else 0)
        return _rounded(least, most), _rounded(least, 2 * most)
    spread = math.exp(_PRIOR_STANDARD_ERRORS * surveys.log_se()[0])
    factor = min(max(spread, _LEAST_PRIOR_FACTOR), _GREATEST_PRIOR_FACTOR)
    # No stock was ever larger than what is left of it and all that was taken.
    most = max(_LEAST_PRIOR_FACTOR * largest, first * factor, largest + caught)
    return _rounded(first / factor, first * factor), _rounded(first / factor, most)


def _are_counts(surveys: Surveys) -> bool:
    """Whether an index looks like whales seen, of which the stock must have at least as many."""
    estimates = surveys.estimates
    return bool((estimates % 1 == 0).all() and estimates[0] not in (100, 1000))


def _rounded(low: float, high: float) -> Bounds:
    """Outwards, to one figure below and two above."""
    low, high = max(low, 1), max(high, 10)
    down, up = 10 ** math.floor(math.log10(low)), 10 ** (math.floor(math.log10(high)) - 1)
    return math.floor(low / down) * down, math.ceil(high / up) * up


def _on_catches(tables: Tables, start_year: int | None, year: int) -> Iterator[str]:
    catches = tables.catches
    first, last = int(catches.years[0]), int(catches.years[-1])
    if start_year is None:
        yield (
            f"The stock was at carrying capacity (K) in {first}, and K has not changed since. If "
            "earlier catches are missing, or the model misses the surveys, set start_year."
        )
    else:
        yield (
            f"The model starts in {start_year}, at whatever size fits. K is today's carrying "
            "capacity, not the size before whaling, and rests on its prior unless growth slows."
        )
    yield "Every whale killed is in the table. Allow for those struck and lost with multiplier."
    if catches.high is not None:
        yield "The true catches lie anywhere between the low and the high series, equally likely."
    start = start_year or first
    unlisted = [*range(start, first), *catches.reading.filled_years, *range(last + 1, year)]
    if unlisted := [each for each in unlisted if each >= start]:
        yield f"No whales were killed in {runs(unlisted)}, for which the table has no row."


def _on_surveys(tables: Tables, is_index: bool, abundance: Bounds, year: int) -> Iterator[str]:
    column = tables.surveys.reading.columns["estimate"][0]
    subject = f"The surveys (column {quoted(column)})"
    if is_index:
        yield (f'{subject} are an index: a fixed but unknown share of the stock (bias = "free").')
        yield (
            f"An index gives no number of whales, so the size in {year} rests much on its prior, "
            f"{abundance[0]:,} to {abundance[1]:,}. Add an absolute estimate, or narrow that prior."
        )
        if _are_counts(tables.surveys) and abundance[0] > _FEWEST_WHALES:
            yield "The index counts whales, so that prior starts near the first count."
    else:
        yield (f'{subject} estimate the whole stock without bias. For an index, set bias = "free".')
    if cv := tables.settings["surveys"].get("cv"):
        yield f"Estimates with no stated error have a CV of {cv:g}. The intervals depend on it."
