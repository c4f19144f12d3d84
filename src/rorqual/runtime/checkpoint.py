"""Finished batches on disk, so that an interrupted run resumes."""

import hashlib
import io
import logging
import os
import secrets
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from rorqual.runtime.fingerprint import fingerprint
from rorqual.version import VERSION

_LONE_ARRAY = "__array__"
_DIGEST_BYTES = 32
_log = logging.getLogger("rorqual")
_opened: ContextVar["list[Checkpoint] | None"] = ContextVar("opened", default=None)


@dataclass(frozen=True)
class Checkpoint:
    """The saved batches of one job. Jobs with different fingerprints can share a folder."""

    folder: Path
    fingerprint: str

    @classmethod
    def of(cls, folder: str | os.PathLike[str] | None, *job: object) -> "Checkpoint | None":
        """The checkpoint of the job that `job` fixes: its inputs, seed and batch size."""
        if folder is None:
            return None
        if (digest := fingerprint(VERSION, *job)) is None:
            _log.warning("This run holds objects that cannot be compared, so it cannot be resumed.")
            return None
        checkpoint, opened = cls(Path(folder), digest), _opened.get()
        if opened is not None:
            if checkpoint in opened:  # the same job again within one run
                return checkpoint
            opened.append(checkpoint)
        if count := sum(path.suffix == ".npz" for path in checkpoint._files()):
            _log.warning(
                "Resuming an earlier run, from %d saved batch(es). To start afresh, as you must if "
                "a file that your own code reads has changed, delete %s.",
                count,
                folder,
            )
        return checkpoint

    def load(self, index: int) -> Any:
        """The saved value of a batch, or None if it is absent or damaged."""
        try:
            data = self._path(index).read_bytes()
            packed, digest = data[:-_DIGEST_BYTES], data[-_DIGEST_BYTES:]
            if hashlib.sha256(packed).digest() != digest:
                return None
            with np.load(io.BytesIO(packed), allow_pickle=False) as saved:
                arrays = {name.removeprefix("_"): saved[name] for name in saved.files}
        except (OSError, ValueError):
            return None
        return arrays.get(_LONE_ARRAY, arrays)

    def save(self, index: int, value: Any) -> None:
        """Keep an array or a dict of arrays. A batch that cannot be kept costs only a rerun."""
        named = value if isinstance(value, Mapping) else {_LONE_ARRAY: value}
        # The prefix keeps names such as "file" apart from the arguments of savez.
        arrays: dict[str, Any] = {"_" + name: np.asarray(item) for name, item in named.items()}
        if isinstance(value, tuple | list) or any(a.dtype.hasobject for a in arrays.values()):
            raise TypeError("a checkpointed batch must give an array or a dict of arrays")
        np.savez(buffer := io.BytesIO(), **arrays)
        packed = buffer.getvalue()
        unfinished = self._path(index).with_suffix(f".{secrets.token_hex(4)}.part")
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            unfinished.write_bytes(packed + hashlib.sha256(packed).digest())
            unfinished.replace(self._path(index))
        except OSError:
            with suppress(OSError):
                unfinished.unlink()

    def clear(self) -> None:
        """Delete this job's batches, and the folder if nothing else is in it."""
        for path in self._files():
            with suppress(OSError):
                path.unlink()
        with suppress(OSError):
            self.folder.rmdir()

    def _files(self) -> list[Path]:
        try:
            return list(self.folder.glob(f"{self.fingerprint}-*"))
        except OSError:  # a run beside this one has just removed the folder
            return []

    def _path(self, index: int) -> Path:
        return self.folder / f"{self.fingerprint}-{index}.npz"


@contextmanager
def cleared_on_success() -> Iterator[None]:
    """Delete the batches of the jobs run inside this block, and of no others, if it ends well."""
    opened: list[Checkpoint] = []
    token = _opened.set(opened)
    try:
        yield
    finally:
        _opened.reset(token)
    for checkpoint in opened:
        checkpoint.clear()
