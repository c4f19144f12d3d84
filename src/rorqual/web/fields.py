"""Controls: how a setting is shown in boxes and sliders, and how what was typed becomes one."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple

from rorqual.errors import InputError
from rorqual.web.state.toml_edits import KeyPath
from rorqual.web.words import say

_LOG_STEP = 0.02
_GROUPED = re.compile(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_LARGEST = 1e15


class Unit(NamedTuple):
    """What is shown is `(value - offset) * factor`."""

    sign: str = ""
    factor: float = 1
    offset: float = 0
    is_grouped: bool = False

    def shown(self, value: float) -> float:
        return float(f"{(value - self.offset) * self.factor:.10g}")

    def text(self, value: float) -> str:
        return f"{self.shown(value):{',' * self.is_grouped}.10g}"

    def read(self, text: str) -> float:
        """A comma groups thousands in a count, and is otherwise a decimal mark."""
        plain = re.sub(r"[\s'’]", "", text).replace("−", "-")
        is_percentage = plain.endswith("%") and not self.sign and not self.is_grouped
        plain = plain.removesuffix("%") if is_percentage or self.sign == "%" else plain
        groups = self.is_grouped and _GROUPED.fullmatch(plain)
        if self.is_grouped and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", plain):
            raise InputError(say("refused.thousands", text=text, whole=plain.replace(".", "")))
        try:
            number = float(plain.replace(",", "" if groups else "."))
        except ValueError:
            number = math.nan
        if not abs(number) < _LARGEST:
            raise InputError(say("refused.number" if plain else "refused.empty", text=text[:40]))
        value = float(f"{number / (100 if is_percentage else self.factor) + self.offset:.12g}")
        return int(value) if value.is_integer() else value


PLAIN, COUNT, PERCENT = Unit(), Unit(is_grouped=True), Unit("%", 100)
PERCENT_MORE = Unit("%", 100, 1)


class Scale(NamedTuple):
    """A slider's ends, as shown. With no step it is logarithmic."""

    low: float
    high: float
    step: float | None = None

    def position(self, shown: float) -> float:
        return shown if self.step else math.log10(max(shown, self.low / 10))

    def share(self, shown: float) -> float:
        """How far along the slider a value lies."""
        low, high = self.position(self.low), self.position(self.high)
        return (self.position(shown) - low) / ((high - low) or 1)

    @property
    def attributes(self) -> dict[str, float]:
        ends = {"min": self.position(self.low), "max": self.position(self.high)}
        return {name: round(end, 6) for name, end in ends.items()} | {
            "step": self.step or _LOG_STEP
        }


class Box(NamedTuple):
    name: str
    text: str
    shown: float | None = None


@dataclass(frozen=True)
class Number:
    """One number. It may be left empty only if it has no default."""

    kind: ClassVar[str] = "number"
    name: str
    key: KeyPath
    default: Any = None
    unit: Unit = PLAIN
    scale: Scale | None = None

    def boxes(self, value: Any) -> list[Box] | None:
        """None, if the file holds a kind of value that this control cannot show."""
        if value is None:
            return [Box(self.name, "")]
        return [self._box(self.name, value)] if _is_number(value) else None

    def read(self, texts: Sequence[str], old: Any) -> Any:
        return None if self.default is None and not texts[0].strip() else self.unit.read(texts[0])

    def _box(self, name: str, value: float) -> Box:
        return Box(name, self.unit.text(value), self.unit.shown(value))


@dataclass(frozen=True)
class Range(Number):
    """A flat prior between two ends. Equal ends fix the value."""

    kind: ClassVar[str] = "range"
    quantity: str = ""
    """Its name in a result, whose posterior is sketched over it."""

    def boxes(self, value: Any) -> list[Box] | None:
        ends = _ends(value)
        names = (f"{self.name}-low", f"{self.name}-high")
        return None if ends is None else list(map(self._box, names, ends))

    def read(self, texts: Sequence[str], old: Any) -> Any:
        low, high = map(self.unit.read, texts)
        if low > high:
            raise InputError(say("refused.order", low=texts[0], high=texts[1]))
        table = old if isinstance(old, Mapping) else {}
        rest = {k: v for k, v in table.items() if k not in {"uniform", "loguniform", "fixed"}}
        if low == high:
            return {"fixed": low, **rest} if rest else low
        return {self.distribution(old): [low, high], **rest}

    def distribution(self, value: Any) -> str:
        for each in (value, self.default):
            for name in ("uniform", "loguniform"):
                if isinstance(each, Mapping) and name in each:
                    return name
        return "uniform"


@dataclass(frozen=True)
class Estimate(Number):
    """An estimate and its CV, as a lognormal prior with that median."""

    kind: ClassVar[str] = "estimate"

    def boxes(self, value: Any) -> list[Box] | None:
        match value:
            case {"lognormal": [int() | float() as median, int() | float() as sd], **rest} if (
                not rest and sd < 10
            ):
                cv = round(math.sqrt(math.expm1(sd**2)), 5)
            case int() | float():
                median, cv = value, 0
            case _:
                return None
        return [self._box(self.name, median), Box(f"{self.name}-cv", PLAIN.text(cv))]

    def read(self, texts: Sequence[str], old: Any) -> Any:
        median, cv = self.unit.read(texts[0]), PLAIN.read(texts[1])
        if cv < 0:
            raise InputError(say("refused.negative", text=texts[1]))
        return {"lognormal": [median, round(math.sqrt(math.log1p(cv**2)), 7)]} if cv else median


@dataclass(frozen=True)
class Numbers(Number):
    """A list, such as of years."""

    kind: ClassVar[str] = "text"

    def boxes(self, value: Any) -> list[Box] | None:
        if isinstance(value, list) and all(map(_is_number, value)):
            return [Box(self.name, ", ".join(map(self.unit.text, value)))]
        return None

    def read(self, texts: Sequence[str], old: Any) -> Any:
        return [self.unit.read(part) for part in re.split(r"[,;\s]+", texts[0].strip(",; "))]


@dataclass(frozen=True)
class Text(Number):
    """Free text or, with `options`, one of those."""

    kind: ClassVar[str] = "text"
    options: Mapping[str, str] = field(default_factory=dict)

    def boxes(self, value: Any) -> list[Box] | None:
        fits = value in list(self.options) if self.options else isinstance(value, str | None)
        return [Box(self.name, value or "")] if fits else None

    def read(self, texts: Sequence[str], old: Any) -> Any:
        return " ".join(texts[0].split()) or None


def _is_number(value: Any) -> bool:
    return type(value) in {int, float} and abs(value) < _LARGEST


def _ends(value: Any) -> Sequence[float] | None:
    if not isinstance(value, Mapping):
        return (value, value) if _is_number(value) else None
    ends = value.get("uniform") or value.get("loguniform") or [value.get("fixed")] * 2
    is_plain = isinstance(ends, list) and len(ends) == 2 and not value.keys() & {"min", "max"}
    return ends if is_plain and all(map(_is_number, ends)) else None
