"""Warnings that every command shares when it carries a stock into the years ahead."""

from collections.abc import Iterator, Sequence

import numpy as np

from rorqual.analyses.assessment.method.timeline import Timeline
from rorqual.doubts import Doubt, Remedy
from rorqual.kernels.arrays import Floats
from rorqual.population.age_structured import AgeStructured
from rorqual.population.components import FEMALE
from rorqual.population.herd import Hunt, Source
from rorqual.population.projection import FROM_MATURE
from rorqual.spelling import Key

_RECENT_YEARS, _RECENT_WHALES = 10, 100  # the recent hunt goes back until it has both
_NOTABLE_SHARE, _PLAIN_SHARE = 0.05, 0.15  # between them, the size of the catch decides
NOTABLE_CHANCE = 0.01


def unlike_the_recent_hunt(
    timeline: Timeline, hunt: Hunt, given: set[str], key: str
) -> Iterator[str]:
    """Where a default for the table `key`, whose keys `given` were set, departs from the record."""
    recent = _departures(timeline, hunt)
    if recent.taken_from == "mature" and "taken_from" not in given:
        setting = Key(f"{key}.taken_from", "mature")
        yield Doubt(
            "The future catch falls on all recruited whales, but most of the recent catch was "
            f"taken from the mature alone. To go on with that hunt, set {setting}; to keep this "
            'one, "recruited".',
            [Remedy("Take mature whales, as the recent hunt did", (setting,))],
        )
    if recent.female_share is not None and "female_share" not in given:
        setting = Key(f"{key}.female_share", recent.female_share)
        yield Doubt(
            "The future catch takes the same fraction of each sex, but the recent catch did not: "
            f"it was {recent.female_share:.0%} female. To go on with that hunt, set {setting}.",
            [Remedy("Take the sexes as the recent hunt did", (setting,))],
        )


def beyond_a_yield(timeline: Timeline, year: int, yields: str) -> Iterator[str]:
    """The parts of a timeline that `yields`, which are for the status year, cannot heed."""
    if timeline.changes_capacity_after(year):
        yield (
            f"{yields} at the K of {year}, and the assessment has K change after that. For later "
            "years, use `rorqual project`."
        )
    if later := [f'"{event.name}"' for event in timeline.history.events if event.years[0] > year]:
        yield (
            f"{yields} for {year}, before the deaths of {' and '.join(later)} begin. For later "
            "years, use `rorqual project`."
        )
    recent = _departures(timeline, Hunt())
    unlike = {}
    if recent.female_share is not None:
        unlike[f"was {recent.female_share:.0%} female"] = Key(
            "catch.female_share", recent.female_share
        )
    if recent.taken_from == "mature":
        unlike["fell on the mature"] = Key("catch.taken_from", "mature")
    if unlike:
        yield (
            f"{yields} for a catch that takes the same fraction of each sex and age, but the "
            f"recent catch {' and '.join(unlike)}. See what the stock bears under that hunt with "
            f"`rorqual project` and {' and '.join(map(str, unlike.values()))}."
        )


def _departures(timeline: Timeline, future: Hunt) -> Hunt:
    """The recent hunt, with a share of females only if the `future` one would take another."""
    landed, herd = _recent_catches(timeline), timeline.at_start
    if not isinstance(timeline.dynamics, AgeStructured) or not (total := landed.sum()):
        return Hunt()
    source: Source = "mature" if landed[FROM_MATURE].sum() > total / 2 else "recruited"
    hunted, recorded = herd.size(future.taken_from), float(landed[:, FEMALE].sum() / total)
    females = herd.size("mature_females" if future.taken_from == "mature" else "recruited_females")
    natural = np.median(females[hunted > 0] / hunted[hunted > 0]) if hunted.any() else recorded
    differs = abs(recorded - natural) > np.clip(total**-0.5, _NOTABLE_SHARE, _PLAIN_SHARE)
    return Hunt(source, round(recorded, 2) if differs else None)


def _recent_catches(timeline: Timeline) -> Floats:
    """By source and sex."""
    landed = timeline.landed(range(timeline.year - len(timeline.past_catches), timeline.year))[::-1]
    landed = landed[landed.any(axis=(1, 2))]
    enough = np.searchsorted(landed.sum(axis=(1, 2)).cumsum(), _RECENT_WHALES) + 1
    return np.asarray(landed[: max(_RECENT_YEARS, int(enough))].sum(axis=0))


def plan_in_words(timeline: Timeline, first_year: int | None = None) -> str:
    """The catches from a year on: by default, from the timeline's own."""
    years = timeline.caught_from(timeline.year if first_year is None else first_year)
    span = f"{years[0]}" if len(years) == 1 else f"{years[0]} to {years[-1]}"
    return f"the {timeline.landed(years).sum():,.0f} whales in the catch table for {span}"


def overshoot_doubt(crashed: float, lost: float, futures: str) -> Iterator[str]:
    """From the shares of the `futures` that overshot, and that died out by it."""
    if crashed < NOTABLE_CHANCE / 2:
        return
    deaths = f", and {max(lost, 0.01):.0%} die out by it" if lost else ""
    yield (
        f"In {max(crashed, 0.01):.0%} of the {futures} the stock lies so far above K that one "
        f"step of the logistic model takes it below half of K with no catch{deaths}. That is an "
        "overshoot of the equation, which has no meaning there, so do not rely on those figures. "
        "Let K fall more slowly, give a lower MSYL or less process error, or use the "
        "age-structured model."
    )


def future_in_words(stocks: Sequence[Timeline]) -> list[str]:
    """For a paragraph of methods: what the stocks meet, besides their removals and die-offs."""
    sentences = ["K went on changing as in the assessment."] * any(
        t.capacity_changes for t in stocks
    )
    going_on = dict.fromkeys(f'"{event.name}"' for t in stocks for event in t.events_ahead)
    if going_on:
        sentences.append(f"The deaths of {' and '.join(going_on)} went on as in the assessment.")
    if ended := [f'"{name}"' for name in stocks[0].ended_events]:
        sentences.append(f"The deaths of {' and '.join(ended)} were taken to end at the start.")
    noisy = [
        words
        for name, words in (("process_sd", "numbers"), ("birth_sd", "births"))
        if any(np.any(each.values.get(name, 0.0)) for each in stocks)
    ]
    if noisy:
        sentences.append(
            f"Each year's {' and '.join(noisy)} met lognormal process error, at each draw's own "
            "standard deviation and in the same way whatever was caught."
        )
    return sentences
