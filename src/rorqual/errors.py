"""The errors that users are meant to see."""

import copy
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from rorqual.doubts import Doubt, Remedy
from rorqual.spelling import Option, Setting


class InputError(ValueError):
    """The input cannot be used. The message names the file, the row or key, and the fix.

    Attributes
    ----------
    place
        Where the fault is, such as a file and its row. Empty if it is in an argument.
    setting
        The keyword, or the dotted key of a settings file, that would mend it; or None.
    choices
        The values that this setting could be given, where they can be listed.
    """

    def __init__(
        self,
        problem: object = "",
        *,
        place: object = "",
        key: str | Setting = "",
        setting: str | None = None,
        choices: Iterable[Any] = (),
        remedies: Iterable[Remedy | Setting] = (),
    ) -> None:
        """The message is `place: key: problem`, where `key` is the setting at fault.

        `remedies` are those that the problem's text offers. A setting with its value will do.
        The setting that would mend the fault is by default the first of theirs, or else `key`.
        """
        self.place, self.problem = str(place), str(problem)
        self.remedies = tuple(
            each if isinstance(each, Remedy) else Remedy(f"Give {each}", (each,))
            for each in remedies
        )
        offers = [setting for remedy in self.remedies for setting in remedy.settings]
        offered = offers[0].name if offers else None
        at_fault = key if isinstance(key, str) else key.name
        self.setting = setting or offered or at_fault or None
        self.choices = tuple(choices) or tuple(
            each.value for each in offers if each.name == self.setting and each.value is not None
        )
        super().__init__(_joined(place, str(key).strip("`"), problem))


class ResultWarning(UserWarning):
    """A reason not to trust a result. `Result.warnings` has the same text."""


class RunError(RuntimeError):
    """The input is sound but the run could not finish. The message says what to do."""


def conflict(first: str, second: str, fix: str = "Give one of them.") -> InputError:
    """The error for two options that cannot both be given."""
    return InputError(f"{Option(first)} and {Option(second)} conflict. {fix}", setting=first)


def within(error: InputError, place: object, key: str = "") -> InputError:
    """The same error, as met in a file or under a key that whoever raised it did not know."""
    placed = copy.copy(error)
    placed.args = (_joined(place, key, error),)
    placed.place = _joined(place, key, error.place) if error.place else str(place)
    placed.setting = error.setting or key or None
    return placed


def under_key(error: InputError, key: str) -> InputError:
    """A table's error, for a file in which that table stands at this dotted key."""
    moved = copy.copy(error)
    moved.remedies = tuple(remedy.under(key) for remedy in error.remedies)
    moved.setting = f"{key}.{error.setting}" if error.setting else key
    return moved


def with_remark(error: InputError, remark: str) -> InputError:
    """The same error, with one more sentence."""
    longer = copy.copy(error)
    longer.args, longer.problem = (f"{error} {remark}",), f"{error.problem} {remark}"
    return longer


def as_doubt(error: InputError) -> Doubt:
    """The refusal as a question, for a front that asks it in place of stopping."""
    return Doubt(str(error), error.remedies, error.place)


@contextmanager
def located(place: object, key: str = "") -> Iterator[None]:
    """Put a place before the errors of an analysis, which knows nothing of files."""
    try:
        yield
    except InputError as error:
        raise within(error, place, key) from None


def _joined(*parts: object) -> str:
    return ": ".join(filter(None, map(str, parts)))
