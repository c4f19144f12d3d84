"""Changing several files so that either all change or none does."""

import os
import secrets
import shutil
import signal
import sys
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO

STAGING_PREFIX = ".rorqual-saving-"
_CLAIM = "in-use"
_SECONDS_TO_CLAIM = 5
_PAUSES = (0.05, 0.15, 0.5)  # a virus scanner or a sync client holds a file for a moment


def replace_files(new: Mapping[Path, bytes], stale: Sequence[Path] = ()) -> None:
    """Write the `new` files and delete the `stale` ones, or leave everything as it was.

    Every byte is on the disk before any old file moves. The old files then leave in reverse
    order and the new ones arrive in order, so the last file vouches for those before it even
    if the power fails.
    """
    created: list[Path] = []
    staging: dict[Path, Path] = {}
    folders, claims = list(dict.fromkeys(path.parent for path in (*new, *stale))), ExitStack()
    try:
        for folder in folders:
            with _uninterrupted():
                _make_folder(folder, created)
                # Not mkdtemp: on Windows, files moved out of its folder admit only their owner.
                place = folder / f"{STAGING_PREFIX}{secrets.token_hex(4)}"
                place.mkdir()
                staging[folder] = place
                _claim(claims.enter_context((place / _CLAIM).open("wb")))
        arrivals = [(staging[path.parent] / f"new-{path.name}", path) for path in new]
        for staged, path in arrivals:
            _write(staged, new[path])
        departures = [
            (path, staging[path.parent] / f"old-{path.name}")
            for path in (*reversed(list(new)), *stale)
            if path.exists() or path.is_symlink()
        ]
        with _uninterrupted():
            _move_all([*departures, *arrivals], staging)
    finally:
        with _uninterrupted():
            claims.close()
            for folder in staging.values():
                shutil.rmtree(folder, ignore_errors=True)
            for folder in reversed(created):
                with suppress(OSError):
                    folder.rmdir()  # succeeds only when nothing arrived
    for folder in folders:
        _sweep(folder)


def _claim(file: IO[bytes]) -> bool:
    """Mark a staging folder as in use, for as long as this file is open and its process lives."""
    if sys.platform == "win32":
        return True  # an open file cannot be deleted there
    import fcntl

    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        return False
    return True


def _sweep(folder: Path) -> None:
    """Remove what saves that were killed left behind, now that the folder holds a whole run."""
    for place in folder.glob(f"{STAGING_PREFIX}*"):
        with suppress(OSError):
            is_young = time.time() - place.stat().st_mtime < _SECONDS_TO_CLAIM
            if place.is_symlink() or (is_young and set(os.listdir(place)) <= {_CLAIM}):
                continue
            with (place / _CLAIM).open("ab") as file:
                is_abandoned = _claim(file)
            if is_abandoned:
                (place / _CLAIM).unlink()
                shutil.rmtree(place)


def _make_folder(folder: Path, created: list[Path]) -> None:
    for missing in reversed([path for path in (folder, *folder.parents) if not path.exists()]):
        missing.mkdir(exist_ok=True)
        created.append(missing)


def _write(path: Path, data: bytes) -> None:
    with path.open("wb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


def _move_all(moves: Sequence[tuple[Path, Path]], staging: dict[Path, Path]) -> None:
    done = []
    try:
        for source, target in moves:
            _move(source, target)
            done.append((source, target))
    except BaseException:
        folders = dict(staging)
        staging.clear()  # should undoing fail too, the earlier files must not be swept away
        for source, target in reversed(done):
            _move(target, source)
        staging.update(folders)
        raise


def _move(source: Path, target: Path) -> None:
    for pause in _PAUSES:
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(pause)
    source.replace(target)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and a request to terminate until the block ends."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    held: list[int] = []
    handlers = {
        number: signal.signal(number, lambda number, _: held.append(number))
        for number in (signal.SIGINT, signal.SIGTERM)
        if signal.getsignal(number) is not None
    }
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if held:
            signal.raise_signal(held[0])
