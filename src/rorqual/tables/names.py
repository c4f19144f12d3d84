"""Column headings and labels, compared without regard to how they were typed."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property, lru_cache

from rorqual.tables.wording import quoted

YEAR_NAMES = (
    *("year", "years", "yr", "yyyy", "calendar year", "catch year", "survey year"),
    *("año", "ano", "année", "år", "jahr", "год", "年", "ár", "vuosi", "jaar", "anno", "年度"),
)
SEASON_NAMES = ("season", "seasons", "whaling season", "temporada", "saison", "sesong")
_UNITS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_WORD_BREAK = re.compile(r"[\W_]+|(?<=[a-z])(?=[A-Z])")


@lru_cache(maxsize=8192)
def key(name: str) -> str:
    """The form in which two headings are the same: "CV.obs" and "cv obs" are both "cvobs"."""
    letters = unicodedata.normalize("NFKD", name.casefold())
    return "".join(letter for letter in letters if letter.isalnum() or letter == "+")


def folded(label: object) -> str:
    """A label without the case, letter forms, spacing and final stop that typists vary."""
    return " ".join(unicodedata.normalize("NFKC", str(label)).casefold().rstrip(". ").split())


def keys(*names: str) -> frozenset[str]:
    return frozenset(key(name) for name in names)


def words(name: str) -> list[str]:
    return [word for word in map(key, _WORD_BREAK.split(name)) if word]


def without_units(name: str) -> str:
    return _UNITS.sub("", name).strip()


_TIME_KEYS = keys(*YEAR_NAMES, *SEASON_NAMES)


def mentions_time(name: str) -> bool:
    """As "Year or season" and "Start year" do, but not "Catch per year"."""
    return bool(_TIME_KEYS & set(words(name))) and "per" not in words(name)


def is_year_heading(cell: str) -> bool:
    return len(cell) < 40 and not cell[:1].isdigit() and key(without_units(cell)) in _TIME_KEYS


@dataclass(frozen=True)
class Heading:
    """The heading of one column. It has several parts if the header takes several rows."""

    position: int
    parts: tuple[str, ...] = ()
    over: str = ""  # the cell just above the header, which may be a title and so names nothing

    @cached_property
    def name(self) -> str:
        return " ".join(" ".join(self.parts).split())

    @cached_property
    def keys(self) -> frozenset[str]:
        spellings = (self.name, *self.parts)
        return keys(*spellings, *map(without_units, spellings)) - {""}

    @cached_property
    def words(self) -> list[str]:
        return words(self.name)

    @property
    def shown(self) -> str:
        return quoted(self.name) if self.name else str(self.position + 1)

    @property
    def reference(self) -> str | int:
        """What a user writes in a setting to mean this column."""
        return self.name or self.position + 1
