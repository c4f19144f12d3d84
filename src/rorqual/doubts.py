"""A warning that is also data: where it arose, and what would answer it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Self

from rorqual.spelling import Key, Setting


@dataclass(frozen=True)
class Remedy:
    """One way to answer a doubt or a refusal, which a front may offer as a button."""

    label: str
    """What it does, in a few plain words."""
    settings: tuple[Setting, ...] = ()
    """All of these are to be set. A stock file's keys are dotted, from the top of the file."""
    drop: tuple[str, ...] = ()
    """The dotted keys that must go first."""

    def record(self) -> dict[str, Any]:
        settings = {setting.name: setting.value for setting in self.settings}
        return {"label": self.label, "settings": settings, "drop": list(self.drop)}

    def under(self, key: str) -> "Remedy":
        """A table's remedy, for a file in which that table stands at this dotted key."""
        settings = (
            Key(f"{key}.{each.name}", each.value) if isinstance(each, Key) else each
            for each in self.settings
        )
        drop = (f"{key}.{name}" for name in self.drop)
        return replace(self, settings=tuple(settings), drop=tuple(drop))


class Doubt(str):
    """The sentence that a user reads. It goes wherever a warning's text does."""

    place: str
    remedies: tuple[Remedy, ...]

    def __new__(cls, text: str, remedies: Iterable[Remedy] = (), place: str = "") -> Self:
        doubt = super().__new__(cls, text)
        doubt.remedies, doubt.place = tuple(remedies), place
        return doubt

    def under(self, key: str) -> "Doubt":
        return Doubt(self, (remedy.under(key) for remedy in self.remedies), self.place)
