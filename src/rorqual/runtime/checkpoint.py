"""Finished batches on disk, so that an interrupted run resumes."""

import dataclasses
import enum
import functools
import hashlib
import os
import re
import types
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from rorqual.version import VERSION

_LONE_ARRAY = "__array__"
_BATCH_FILE = re.compile(r"[0-9a-f]{32}-\d+\.(npz|part)")


@dataclasses.dataclass(frozen=True)
class Checkpoint:
    """The saved batches of one job. Jobs with different fingerprints can share a folder."""

    folder: Path
    fingerprint: str

    @classmethod
    def of(cls, folder: str | os.PathLike[str] | None, *job: object) -> "Checkpoint | None":
        """The checkpoint of the job that `job` fixes: its inputs, seed and batch size."""
        return None if folder is None else cls(Path(folder), fingerprint(VERSION, *job))

    def load(self, index: int) -> Any:
        """The saved value of a batch, or None if it is absent or damaged."""
        try:
            with self._path(index).open("rb") as file, np.load(file, allow_pickle=False) as saved:
                arrays = {name.removeprefix("_"): saved[name] for name in saved.files}
        except (OSError, ValueError, EOFError, zipfile.BadZipFile):
            return None
        return arrays.get(_LONE_ARRAY, arrays)

    def save(self, index: int, value: Any) -> None:
        """Keep an array or a dict of arrays."""
        named = value if isinstance(value, Mapping) else {_LONE_ARRAY: value}
        # The prefix keeps names such as "file" apart from the arguments of savez.
        arrays: dict[str, Any] = {"_" + name: np.asarray(item) for name, item in named.items()}
        if isinstance(value, tuple | list) or any(a.dtype.hasobject for a in arrays.values()):
            raise TypeError("a checkpointed batch must give an array or a dict of arrays")
        self.folder.mkdir(parents=True, exist_ok=True)
        unfinished = self._path(index).with_suffix(".part")
        with unfinished.open("wb") as file:
            np.savez(file, **arrays)
        unfinished.replace(self._path(index))

    def _path(self, index: int) -> Path:
        return self.folder / f"{self.fingerprint}-{index}.npz"


def clear_checkpoints(folder: Path) -> None:
    """Delete the saved batches in a folder, and the folder if nothing else is in it."""
    with suppress(OSError):
        for path in folder.iterdir():
            if _BATCH_FILE.fullmatch(path.name):
                path.unlink()
        folder.rmdir()


def fingerprint(*values: object) -> str:
    """A digest of values that is the same in every process, and changes when any of them does.

    A user's function counts with its code, defaults, closure and the globals that it names.
    """
    digest = hashlib.sha256()
    for piece in _pieces(values, ()):
        digest.update(len(piece).to_bytes(8, "little") + piece)
    return digest.hexdigest()[:32]


def _pieces(value: Any, parents: tuple[int, ...]) -> Iterator[bytes]:
    yield type(value).__qualname__.encode()
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        yield f"{value.dtype}{value.shape}".encode()
        yield value.tobytes()
    elif id(value) not in parents:
        parts = _parts(value)
        if parts is None:
            yield repr(value).encode()
            return
        yield str(len(parts)).encode()
        for part in parts:
            yield from _pieces(part, (*parents, id(value)))


def _parts(value: Any) -> list[Any] | None:
    """What a value is made of, or None when its repr says it all."""
    value = getattr(value, "py_func", value)  # the source of a compiled function
    match value:
        case enum.Enum() | str() | bytes() | int() | float() | np.generic() | os.PathLike():
            return None
        case Mapping():
            return list(value.items())
        case list() | tuple():
            return list(value)
        case set() | frozenset():
            return sorted(fingerprint(item) for item in value)
        case np.ndarray():
            return [value.tolist()]
        case _ if hasattr(value, "to_numpy") and hasattr(value, "axes"):
            return [[axis.tolist() for axis in value.axes], value.to_numpy()]
        case _ if callable(value) or isinstance(value, types.CodeType | types.ModuleType):
            return _code_parts(value)
    return _state(value)


def _state(value: Any) -> list[Any] | None:
    if dataclasses.is_dataclass(value):
        fields = [getattr(value, field.name) for field in dataclasses.fields(value)]
        return [type(value), *fields]
    if hasattr(value, "__dict__"):
        return [type(value), vars(value)]
    return None  # a repr with an address in it never matches, so the job safely starts afresh


def _code_parts(value: Any) -> list[Any] | None:
    match value:
        case types.ModuleType():
            return [value.__name__]
        case types.CodeType():
            return [value.co_code, value.co_consts, value.co_names]
        case functools.partial():
            return [value.func, value.args, value.keywords]
        case types.MethodType():
            return [value.__func__, value.__self__]
        case types.FunctionType():
            closure = [cell.cell_contents for cell in value.__closure__ or ()]
            own = [value.__code__, value.__defaults__, value.__kwdefaults__, closure]
            return own if _is_library(value) else [*own, _named_globals(value)]
        case type() if _is_library(value):
            return None
        case type():
            members = {
                name: getattr(member, "fget", getattr(member, "__func__", member))
                for name, member in vars(value).items()
                if name == "__call__" or not name.startswith(("__", "_abc"))
            }
            return [members, value.__bases__]
    return _state(value)


def _is_library(value: Any) -> bool:
    package = (value.__module__ or "").partition(".")[0]
    return package in {"rorqual", "builtins", "typing", "abc", "numpy", "scipy", "pandas"}


def _named_globals(function: types.FunctionType) -> dict[str, Any]:
    names: set[str] = set()
    codes = [function.__code__]
    for code in codes:
        names.update(code.co_names)
        codes.extend(item for item in code.co_consts if isinstance(item, types.CodeType))
    found = {name: function.__globals__[name] for name in sorted(names & {*function.__globals__})}
    for name, module in list(found.items()):
        if isinstance(module, types.ModuleType):  # `helpers.limit(...)` counts as `limit` does
            for attribute in sorted(names & {*vars(module)}):
                if not isinstance(used := vars(module)[attribute], np.ufunc):
                    found[f"{name}.{attribute}"] = used
    return found
