"""A settings file as the page last read it, and edits that never overwrite another's in silence."""

import hashlib
import re
import threading
import tomllib
from collections import defaultdict
from collections.abc import Hashable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from rorqual.errors import InputError
from rorqual.results.transaction import replace_files
from rorqual.settings.decoding import decode
from rorqual.settings.scenarios import resolve_scenarios
from rorqual.settings.toml_file import LARGEST_FILE_BYTES, _with_plain_spaces, read_toml
from rorqual.web.state.folder import Folder
from rorqual.web.state.toml_edits import KeyPath, leaves
from rorqual.web.words import say

_MOST_UNDONE = 50
_LONGEST_PATH = 1000


class ConflictError(InputError):
    """The file is no longer the one that the form was made from."""


@dataclass(frozen=True)
class Document:
    folder: Folder
    path: Path
    data: bytes | None
    """None until the first edit writes the file."""
    stamp: Hashable
    text: str
    values: dict[str, Any]
    error: InputError | None
    """Why it cannot be read, if it cannot."""

    @property
    def name(self) -> str:
        return self.folder.name_of(self.path)

    @property
    def version(self) -> str:
        return _version(self.data)

    @property
    def source(self) -> Path | dict[str, Any]:
        """What to give a public function."""
        return self.values if self.data is None else self.path

    @cached_property
    def files(self) -> dict[KeyPath, Path]:
        """The files in the working folder that its settings name."""
        return dict(self._files())

    @cached_property
    def fingerprint(self) -> Hashable:
        """It changes whenever the file or one of its tables is written."""
        return self.path, self.stamp, self.text, tuple(map(stamp_of, self.files.values()))

    def _files(self) -> Iterator[tuple[KeyPath, Path]]:
        for key, value in leaves(self.values):
            if isinstance(value, str) and len(value) < _LONGEST_PATH and key[-1] != "name":
                with suppress(InputError, OSError):
                    if (path := self.folder.path(value, self.path)).is_file():
                        yield key, path


class _Step(NamedTuple):
    subject: str
    before: str
    after: str  # a version


class Documents:
    def __init__(self, folder: Folder) -> None:
        self.folder = folder
        self.lock = threading.RLock()
        self._steps: dict[Path, list[_Step]] = defaultdict(list)

    def read(self, path: Path, default: str = "") -> Document:
        """`default` is the text of a file that is not there yet."""
        with self.lock:
            stamp, data = stamp_of(path), _bytes_of(path)
            try:
                values = tomllib.loads(default) if data is None else read_toml(path)
                text = default if data is None else _as_text(data, path)
            except InputError as error:
                return Document(self.folder, path, data, stamp, "", {}, error)
        return Document(self.folder, path, data, stamp, text, values, None)

    def write(self, old: Document, text: str, subject: str = "") -> None:
        """Edits of one `subject` in a row, as a moving slider makes, are undone together."""
        if old.error is not None:
            raise old.error
        try:
            resolve_scenarios(tomllib.loads(text), old.name)
        except tomllib.TOMLDecodeError:
            raise InputError(say("refused.layout", keys="scenarios")) from None
        with self.lock:
            after = self._replace(old, text)
            steps = self._steps[old.path]
            if not self.can_undo(old):
                steps.clear()
            if subject and steps and steps[-1].subject == subject:
                steps[-1] = steps[-1]._replace(after=after)
            elif text != old.text:
                steps[:] = [*steps[1 - _MOST_UNDONE :], _Step(subject, old.text, after)]

    def can_undo(self, document: Document) -> bool:
        """Only the page's own last edit, so never one made by hand since."""
        steps = self._steps[document.path]
        return bool(steps) and steps[-1].after == document.version and bool(steps[-1].before)

    def undo(self, document: Document) -> None:
        with self.lock:
            if self.can_undo(document):
                self._replace(document, self._steps[document.path][-1].before)
                self._steps[document.path].pop()

    def _replace(self, old: Document, text: str) -> str:
        if _bytes_of(old.path) != old.data:
            raise conflict(old)
        ending = "\r\n" if b"\r\n" in (old.data or b"") else "\n"
        data = text.replace("\n", ending).encode(errors="replace")
        if len(data) > LARGEST_FILE_BYTES:
            raise InputError(say("refused.long_text"))
        if data != old.data:
            replace_files({old.path: data})
        return _version(data)


def conflict(document: Document) -> ConflictError:
    return ConflictError(say("refused.conflict", name=document.name))


def stamp_of(path: Path) -> Hashable:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


def _bytes_of(path: Path) -> bytes | None:
    try:
        with path.open("rb") as file:
            return file.read(LARGEST_FILE_BYTES + 1)
    except FileNotFoundError:
        return None


def _version(data: bytes | None) -> str:
    return "new" if data is None else hashlib.sha256(data).hexdigest()[:16]


def _as_text(data: bytes, path: Path) -> str:
    return _with_plain_spaces(re.sub(r"\r+\n|\r", "\n", decode(data, str(path))).rstrip("\x1a"))
