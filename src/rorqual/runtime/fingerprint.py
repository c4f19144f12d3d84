"""A digest of a job, by which saved batches are known to be its own.

Values count as they pickle. A library's code counts by its name alone. A user's code counts with
the values that it names, and with the Python files in its folder, which it might import.
"""

import hashlib
import pickle
import site
import sys
import sysconfig
import types
from functools import cache
from pathlib import Path
from typing import Any

MOST_OBJECTS = 1_000_000
MOST_BYTES = 1_000_000_000
_MOST_SOURCE_FILES = 500
_NOT_OF_A_CLASS = {"__dict__", "__weakref__", "_abc_impl", "__dataclass_fields__", "__slotnames__"}
_NOT_OF_A_CLASS |= {"__annotate_func__", "__annotations_cache__"}  # from Python 3.14


def fingerprint(*values: object) -> str | None:
    """The same in every process, and changed when any value is; None if that cannot be had."""
    digest = _Digest()
    try:
        _Pickler(digest).dump(values)
    except Exception:  # a user's objects may raise anything, or be too many
        return None
    return digest.hash.hexdigest()[:32]


class _Digest:
    def __init__(self) -> None:
        self.hash, self._size = hashlib.sha256(), 0

    def write(self, data: Any) -> None:
        view = memoryview(data)
        self._size += view.nbytes
        if self._size > MOST_BYTES:
            raise OverflowError
        self.hash.update(view if view.c_contiguous else view.tobytes())


class _Pickler(pickle.Pickler):
    def __init__(self, digest: _Digest) -> None:
        super().__init__(digest, protocol=4)
        self.fast = True  # or equal values would differ by which of their parts are shared
        self._count = 0
        self._seen: dict[int, Any] = {}

    def persistent_id(self, value: Any) -> Any:
        """What stands for a value that pickle would store by name, or in no fixed order."""
        self._count += 1
        if self._count > MOST_OBJECTS:
            raise OverflowError
        if hasattr(type(value), "recompile"):  # a compiled function counts as its source does
            value = value.py_func
        match value:
            case set() | frozenset():
                return sorted(map(repr, value))
            case types.CodeType():
                return value.co_code, value.co_consts, value.co_names
            case property():
                return [value.fget]
            case staticmethod() | classmethod():
                return [value.__func__]
            case types.FunctionType() | types.ModuleType() | type():
                name = getattr(value, "__qualname__", value.__name__)
                is_new = id(value) not in self._seen
                self._seen[id(value)] = value
                return [name, _contents(value)] if is_new else name
        return None


def _contents(value: Any) -> Any:
    if isinstance(value, types.FunctionType):
        closure = [cell.cell_contents for cell in value.__closure__ or ()]
        file = value.__code__.co_filename
        if _is_library(file):
            return value.__module__, closure
        own = value.__code__, value.__defaults__, value.__kwdefaults__, closure
        return own, _named_globals(value), _sources_beside(file)
    module = value if isinstance(value, types.ModuleType) else sys.modules.get(value.__module__)
    file = getattr(module, "__file__", None) or ""
    if module and (_is_library(file) or module.__name__ in sys.builtin_module_names):
        return module.__name__
    if value is module:
        return _sources_beside(file)
    members = {name: item for name, item in vars(value).items() if name not in _NOT_OF_A_CLASS}
    return members, value.__bases__


def _named_globals(function: types.FunctionType) -> dict[str, Any]:
    names: set[str] = set()
    codes = [function.__code__]
    for code in codes:
        names.update(code.co_names)
        codes.extend(item for item in code.co_consts if isinstance(item, types.CodeType))
    return {name: function.__globals__[name] for name in sorted(names & {*function.__globals__})}


def _sources_beside(file: str) -> list[bytes]:
    if not Path(file).is_file():
        return []
    paths = [Path(file), *sorted(Path(file).parent.glob("*.py"))[:_MOST_SOURCE_FILES]]
    return [hashlib.sha256(path.read_bytes()).digest() for path in paths if path.is_file()]


@cache
def _is_library(file: str) -> bool:
    paths = sysconfig.get_paths()
    ours = Path(__file__).parents[1]
    folders = (
        paths["stdlib"],
        paths["platstdlib"],
        *site.getsitepackages(),
        site.getusersitepackages(),
        ours,
    )
    return file.startswith("<frozen ") or any(Path(file).is_relative_to(str(f)) for f in folders)
