"""Keeping the files that settings name inside one folder, when the settings are not trusted."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from rorqual.errors import InputError
from rorqual.settings.schema import shown

_folder: ContextVar[Path | None] = ContextVar("confinement", default=None)


@contextmanager
def confined(folder: Path) -> Iterator[None]:
    """Inside this block, settings may name only files under `folder`."""
    token = _folder.set(folder)
    try:
        yield
    finally:
        _folder.reset(token)


def is_inside(path: Path, folder: Path) -> bool:
    """The spelling is judged before any link is followed, lest Windows call on another host."""
    try:
        whole, home = Path(os.path.abspath(path)), folder.resolve()
        is_spelt_inside = whole.is_relative_to(os.path.abspath(folder)) or whole.is_relative_to(
            home
        )
        return is_spelt_inside and path.resolve().is_relative_to(home)
    except (OSError, ValueError, RuntimeError):
        return False


def check_confined(path: Path, written: str) -> None:
    if (folder := _folder.get()) is not None and not is_inside(path, folder):
        raise InputError(
            f"{shown(written)} is outside the working folder, and the page reads nothing there. "
            "Copy the file into that folder, and name the copy."
        )
