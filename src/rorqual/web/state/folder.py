"""The working folder: the only place where the page reads or writes."""

import io
import os
import re
import unicodedata
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path

from rorqual.errors import InputError
from rorqual.results.transaction import replace_files
from rorqual.settings.confinement import is_inside
from rorqual.size_limits import MAX_FILE_BYTES
from rorqual.tables.source import TABLE_ENDINGS
from rorqual.web.guards import too_large
from rorqual.web.words import say

_BOOKMARK = ".rorqual-page"
_LONGEST_STEM_BYTES = 120
_MOST_IN_AN_ARCHIVE = 200
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


class Folder:
    def __init__(self, root: Path) -> None:
        self.root = root

    def path(self, name: str | Path, beside: Path | None = None) -> Path:
        """Where a name leads, from the folder or from a file in it. Outside is refused."""
        start = self.root if beside is None else beside.parent
        path = start / os.path.expanduser(str(name).replace("\\", "/"))
        if not is_inside(path, self.root):
            raise InputError(say("refused.outside", name=name))
        return path

    def name_of(self, path: Path) -> str:
        return path.relative_to(self.root).as_posix()

    def without_root(self, text: str) -> str:
        """A message, with its paths as short as the page shows them."""
        return text if self.root == Path() else text.replace(f"{self.root}{os.sep}", "")

    def settings_files(self) -> list[Path]:
        """Those in the folder and one level down, the latest first."""
        found = (*self.root.glob("*.toml"), *self.root.glob("[!.]*/*.toml"))
        files = [path for path in found if is_inside(path, self.root) and path.is_file()]
        return sorted(files, key=lambda path: -path.stat().st_mtime_ns)

    def unused(self, name: str) -> Path:
        return next(path for path in _numbered(self.root / name) if not os.path.lexists(path))

    def place_for(self, name: str, data: bytes, beside: Path) -> Path:
        """Where a copy of an uploaded table may go. It never replaces another."""
        for path in _numbered(beside.parent / table_name(name)):
            if not os.path.lexists(path) or (self._is_plain_file(path) and _holds(path, data)):
                break
        return path

    def unpack(self, uploads: Mapping[str, bytes]) -> Path:
        """Put a stock file and its tables, or a zip of them, in a new folder; return the file."""
        files: dict[Path, bytes] = {}
        for name, data in uploads.items():
            is_archive = name.lower().endswith(".zip")
            files |= _members(name, data) if is_archive else {Path(_kept_name(name)): data}
        stocks = sorted((path for path in files if path.suffix == ".toml"), key=_depth_and_length)
        if not stocks:
            raise InputError(say("refused.no_stock_file"))
        home = self.unused(plain_name(stocks[0].stem))
        replace_files({self.path(self.name_of(home / path)): data for path, data in files.items()})
        return home / stocks[0]

    @property
    def bookmark(self) -> str:
        """The address of the screen last seen, to come back to after a restart."""
        with suppress(OSError, UnicodeError, InputError):
            return self.path(_BOOKMARK).read_text(encoding="ascii")[:2000].strip()
        return ""

    @bookmark.setter
    def bookmark(self, address: str) -> None:
        if address != self.bookmark:
            with suppress(OSError, InputError):
                self.path(_BOOKMARK).write_text(address, encoding="ascii")

    def _is_plain_file(self, path: Path) -> bool:
        return is_inside(path, self.root) and path.is_file()


def plain_name(name: str) -> str:
    """The last part of a name, as every system would accept it, and never a hidden file's."""
    last = unicodedata.normalize("NFC", re.split(r"[/\\]", name)[-1])
    printable = "".join(letter if letter.isprintable() else "-" for letter in last)
    cleaned = re.sub(r'[<>:"|?*]+', "-", printable).lstrip(".~- ").rstrip(". ")
    stem, ending = os.path.splitext(cleaned)
    stem = stem.encode()[:_LONGEST_STEM_BYTES].decode(errors="ignore") or "table"
    return f"{'_' * bool(_DEVICE.match(stem))}{stem}{ending[:10]}"


def table_name(name: str) -> str:
    """With an ending that no program would run or import."""
    plain = plain_name(name)
    return plain if plain.lower().endswith(TABLE_ENDINGS) else f"{plain}.txt"


def _kept_name(name: str) -> str:
    plain = plain_name(name)
    return f"{plain[:-5]}.toml" if plain.lower().endswith(".toml") else table_name(name)


def _members(name: str, data: bytes) -> dict[Path, bytes]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [
                member
                for member in archive.infolist()
                if member.filename.lower().endswith((".toml", *TABLE_ENDINGS))
                and not member.filename.startswith("__MACOSX")
            ]
            unpacked = sum(member.file_size for member in members)
            if len(members) > _MOST_IN_AN_ARCHIVE or unpacked > MAX_FILE_BYTES:
                raise InputError(too_large(), place=plain_name(name))
            return {_member_path(member.filename): archive.read(member) for member in members}
    except InputError:
        raise
    except Exception:  # zipfile lets the errors of each decompressor through
        raise InputError(say("refused.archive"), place=plain_name(name)) from None


def _member_path(name: str) -> Path:
    *folders, last = re.split(r"[/\\]", name)
    return Path(*(plain_name(part) for part in folders[-3:] if part.strip(".")), _kept_name(last))


def _depth_and_length(path: Path) -> tuple[int, int]:
    """A stock file comes before the file of its future, whose name is longer."""
    return len(path.parts), len(path.name)


def _numbered(path: Path) -> Iterator[Path]:
    yield path
    yield from (path.with_stem(f"{path.stem}-{number}") for number in count(2))


def _holds(path: Path, data: bytes) -> bool:
    return path.stat().st_size == len(data) and path.read_bytes() == data
