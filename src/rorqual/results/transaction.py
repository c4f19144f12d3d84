"""Changing several files so that either all change or none does."""

import os
import shutil
import signal
import tempfile
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

STAGING_PREFIX = ".rorqual-saving-"


def replace_files(new: Mapping[Path, bytes], stale: Sequence[Path] = ()) -> None:
    """Write the `new` files and delete the `stale` ones, or leave everything as it was.

    Every byte is on the disk before any old file moves. The old files then leave in reverse
    order and the new ones arrive in order, so the last file vouches for those before it even
    if the power fails.
    """
    created: list[Path] = []
    staging: dict[Path, Path] = {}
    try:
        for folder in dict.fromkeys(path.parent for path in (*new, *stale)):
            with _uninterrupted():
                _make_folder(folder, created)
                staging[folder] = Path(tempfile.mkdtemp(prefix=STAGING_PREFIX, dir=folder))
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
            for folder in staging.values():
                shutil.rmtree(folder, ignore_errors=True)
            for folder in reversed(created):
                with suppress(OSError):
                    folder.rmdir()  # succeeds only when nothing arrived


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
            source.replace(target)
            done.append((source, target))
    except BaseException:
        folders = dict(staging)
        staging.clear()  # should undoing fail too, the earlier files must not be swept away
        for source, target in reversed(done):
            target.replace(source)
        staging.update(folders)
        raise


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
