"""A question: answers to choose among, each with its own fields, and the edit that it makes."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from rorqual.errors import InputError, within
from rorqual.settings.scenarios import _is_prior
from rorqual.spelling import as_toml
from rorqual.web.fields import Number
from rorqual.web.state.toml_edits import Changes, KeyPath, Values, dotted, value_at
from rorqual.web.words import WORDS, say


@dataclass(frozen=True)
class Answer:
    name: str
    fields: Sequence[Number] = ()
    settings: Changes = field(default_factory=dict)
    """What choosing it changes, besides giving each field its default."""


@dataclass(frozen=True)
class Question:
    topic: str
    """Its words are under this name."""
    answers: Sequence[Answer]
    chosen: str = ""
    about: str = ""
    """Which of several series it is asked of."""
    parts: Mapping[str, object] = field(default_factory=dict)
    """For the blanks in its words."""

    @classmethod
    def of(cls, topic: str, *fields: Number, **parts: object) -> "Question":
        """One with nothing to choose."""
        return cls(topic, [Answer("", fields)], parts=parts)

    def asked_of(self, about: str) -> "Question":
        return replace(self, about=about)

    @property
    def name(self) -> str:
        return f"{self.topic}-{self.about.encode().hex()}" if self.about else self.topic

    @property
    def answer(self) -> Answer:
        return next(answer for answer in self.answers if answer.name == self.chosen)

    @property
    def keys(self) -> list[KeyPath]:
        return [each.key for each in self.answer.fields]

    def words(self, key: str) -> str:
        """A text of this question's, or else the one that all questions share."""
        own, shared = WORDS["questions"][self.topic], WORDS["questions"]["any"]
        return str(own.get(key, shared.get(key, "")).format(**self.parts))

    def is_blamed_by(self, error: InputError | None) -> bool:
        setting = (error and error.setting) or ""
        return any(f"{setting}.".startswith(f"{dotted(key)}.") for key in self.keys)

    def changes(self, form: Mapping[str, Any], values: Values) -> Changes:
        """Only what the user changed, so that the rest keeps its digits and its place."""
        picked = form.get("answer", self.chosen)
        if picked != self.chosen:
            answer = next((each for each in self.answers if each.name == picked), None)
            if answer is None:
                raise InputError(say("refused.form"))
            return {**answer.settings, **{each.key: each.default for each in answer.fields}}
        changes = {}
        for each in self.answer.fields:
            old = value_at(values, each.key)
            boxes = each.boxes(old) or []
            texts = [str(form.get(box.name, box.text)) for box in boxes]
            if texts != [box.text for box in boxes]:
                try:
                    changes[each.key] = each.read(texts, old)
                except InputError as error:
                    raise within(error, self.words("ask").rstrip("?")) from None
        return changes


def yes_or_no(
    topic: str, values: Values, key: KeyPath, *fields: Number, about: str = "", **parts: object
) -> Question:
    """Whether there is anything at `key`."""
    chosen = "no" if value_at(values, key) in (None, 0) else "yes"
    answers = [Answer("no", settings={key: None}), Answer("yes", fields)]
    return Question(topic, answers, chosen, about, parts)


def other_settings(
    values: Values, covered: Iterable[KeyPath], above: KeyPath = ()
) -> Iterator[tuple[str, str]]:
    """The settings that have no control, as they stand in the file."""
    covered = list(covered)
    for name, value in values.items():
        key = (*above, name)
        if key in covered:
            continue
        if isinstance(value, Mapping) and not _is_prior(value, above):
            yield from other_settings(value, covered, key)
        else:
            yield dotted(key), as_written(value)


def as_written(value: Any) -> str:
    try:
        return as_toml(value)
    except TypeError:  # a date
        return str(value)
