"""Changes to a stock file that let its model follow the data, each complete as it stands.

A remedy's label is the name of the scenario that `init` writes for it.
"""

import re
from collections.abc import Iterable, Sequence

from rorqual.doubts import Remedy
from rorqual.spelling import Key, as_toml

ADDITIONAL_CV = {"uniform": [0, 1]}

_PROCESS_SD = {"uniform": [0, 0.2]}
_CV_BESIDE_PROCESS_ERROR = {"uniform": [0, 0.35]}
_YEARLY_DEATHS = {"uniform": [0, 0.15]}
_MOST_LOST_IN_A_DIE_OFF = 0.8


def datum_key(name: str, setting: str) -> str:
    return f"data.{name if re.fullmatch(r'[A-Za-z0-9_-]+', name) else as_toml(name)}.{setting}"


def extra_scatter(series: str, *, is_normal: bool = False) -> Remedy:
    lognormal = [Key(datum_key(series, "distribution"), "lognormal")] * is_normal
    return Remedy(
        "extra-scatter", (*lognormal, Key(datum_key(series, "additional_cv"), ADDITIONAL_CV))
    )


def process_error(series: Iterable[str]) -> Remedy:
    """Each series gets an additional CV, or its scatter would be taken for the stock's own."""
    scatter = (Key(datum_key(name, "additional_cv"), _CV_BESIDE_PROCESS_ERROR) for name in series)
    return Remedy("process-error", (Key("parameters.process_sd", _PROCESS_SD), *scatter))


def unrecorded_deaths(first_year: int) -> Remedy:
    return Remedy(
        "unrecorded-deaths",
        (
            Key("events.unrecorded.first_year", first_year),
            Key("events.unrecorded.mortality", _YEARLY_DEATHS),
        ),
    )


def die_off(after: int, before: int) -> Remedy:
    """Between two surveys, which cannot tell in which year it fell."""
    return Remedy(
        "die-off",
        (
            Key("events.die-off.years", [(after + before - 1) // 2]),
            Key("events.die-off.mortality", {"uniform": [0, _MOST_LOST_IN_A_DIE_OFF]}),
        ),
    )


def changing_capacity(model_start: int, first_year: int, last_year: int, *, falls: bool) -> Remedy:
    level = [Key(f"model.capacity.{first_year}", 1)] * (first_year > model_start)
    ratio = {"loguniform": [0.1, 1] if falls else [1, 10]}
    return Remedy(
        "falling-capacity" if falls else "rising-capacity",
        (*level, Key(f"model.capacity.{last_year}", ratio)),
    )


def in_words(remedies: Sequence[Remedy]) -> str:
    """As in 'Try the scenario "die-off" (events.die-off.years = [2005], …).'."""

    def one(remedy: Remedy) -> str:
        # The additional CV that goes with process error is no remedy for a pattern in itself.
        beside = remedy.label == "process-error"
        told = [s for s in remedy.settings if not (beside and s.name.endswith(".additional_cv"))]
        dropped = [str(Key("drop", list(remedy.drop)))] * bool(remedy.drop)
        return f'"{remedy.label}" ({", ".join([*map(str, told), *dropped])})'

    return f"Try the scenario {', or '.join(map(one, remedies))}." if remedies else ""
