"""Warnings that every command shares when it carries a stock into the years ahead."""

from collections.abc import Iterator

import numpy as np

from rorqual.analyses.assessment.method.timeline import Timeline
from rorqual.doubts import Doubt, Remedy
from rorqual.population.age_structured import AgeStructured
from rorqual.population.components import FEMALE
from rorqual.population.herd import Hunt
from rorqual.population.projection import FROM_MATURE
from rorqual.spelling import Key

_RECENT_YEARS, _RECENT_WHALES = 10, 100  # the recent hunt goes back until it has both
_NOTABLE_SHARE, _PLAIN_SHARE = 0.05, 0.15  # between them, the size of the catch decides
NOTABLE_CHANCE = 0.01


def unlike_the_recent_hunt(
    timeline: Timeline, hunt: Hunt, given: set[str], key: str
) -> Iterator[str]:
    """Where a default for the table `key`, whose keys `given` were set, departs from the record."""
    landed = _recent_catches(timeline)
    if not isinstance(timeline.dynamics, AgeStructured) or not (total := landed.sum()):
        return
    mature = landed[FROM_MATURE].sum() / total
    if "taken_from" not in given and mature > 0.5:
        setting = Key(f"{key}.taken_from", "mature")
        yield Doubt(
            f"The future catch falls on all recruited whales, but {mature:.0%} of the recent catch "
            f"was taken from the mature alone. To go on with that hunt, set {setting}; to keep "
            'this one, "recruited".',
            [Remedy("Take mature whales, as the recent hunt did", (setting,))],
        )
    herd, recorded = timeline.at_start, landed[:, FEMALE].sum() / total
    living = herd.size(hunt.taken_from) > 0
    if "female_share" in given or not living.any():
        return
    females = herd.size("mature_females" if hunt.taken_from == "mature" else "recruited_females")
    natural = float(np.median(females[living] / herd.size(hunt.taken_from)[living]))
    if abs(recorded - natural) > np.clip(total**-0.5, _NOTABLE_SHARE, _PLAIN_SHARE):
        setting = Key(f"{key}.female_share", round(float(recorded), 2))
        yield Doubt(
            f"The future catch takes the same fraction of each sex, which makes it {natural:.0%} "
            f"female, but the recent catch was {recorded:.0%} female. To go on with that hunt, "
            f"set {setting}.",
            [Remedy("Take the sexes as the recent hunt did", (setting,))],
        )


def _recent_catches(timeline: Timeline) -> np.ndarray:
    """By source and sex."""
    landed = timeline.landed(range(timeline.year - len(timeline.past_catches), timeline.year))[::-1]
    landed = landed[landed.any(axis=(1, 2))]
    enough = np.searchsorted(landed.sum(axis=(1, 2)).cumsum(), _RECENT_WHALES) + 1
    return np.asarray(landed[: max(_RECENT_YEARS, int(enough))].sum(axis=0))


def plan_in_words(timeline: Timeline) -> str:
    years = timeline.planned_years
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
