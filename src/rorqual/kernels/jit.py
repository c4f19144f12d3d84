"""How every compiled kernel is built."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

from rorqual.kernels.lanes import LANES

Function = TypeVar("Function", bound=Callable[..., Any])

# Fused multiply-add is the only liberty taken: NaN and the order of sums keep their meaning.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}}
_INTERNAL: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}

# Wraps a constant argument, which numba would otherwise compile the callee afresh for.
variable = cast(Callable[[int], int], np.int64)


@cache
def source_digest(*folders: Path) -> str:
    digest = hashlib.sha256()
    for path in sorted(path for folder in set(folders) for path in folder.glob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:8]


def kernel(function: Function) -> Function:
    """Compile on first use, release the GIL, and keep the machine code on disk if possible.

    numba notices a change only in the kernel's own file, so after an upgrade it could run the old
    code of a subroutine. The cache is therefore named after the source of the kernel's folder and
    of this one. A kernel must call nothing from elsewhere.
    """
    folder = Path(function.__code__.co_filename).parent
    function.__qualname__ += f"_{source_digest(Path(__file__).parent, folder)}_{LANES}"
    compiled = numba.njit(**_OPTIONS)(function)
    with suppress(RuntimeError):  # neither the package nor the user's cache folder can be written
        compiled._cache = _ForgivingCache(function)
    return cast(Function, compiled)


class _ForgivingCache(FunctionCache):
    """A cache that is damaged or full costs a compilation, and never the analysis."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        # numba would first load all that its compiler knows, which takes longer than a whole
        # assessment. Machine code that is ready needs only the runtime.
        try:
            rtsys.initialize(context)
            return self._load_overload(signature, context)
        except Exception:  # unpickling damaged bytes may raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, *arguments: Any) -> None:
        with suppress(Exception):
            super().save_overload(*arguments)


def subroutine(function: Function) -> Function:
    """Compile a part of a kernel, which Python never calls itself."""
    return cast(Function, numba.njit(**_OPTIONS, **_INTERNAL)(function))


def inlined(function: Function) -> Function:
    """Compile a part of a kernel into each of its callers."""
    return cast(Function, numba.njit(forceinline=True, **_OPTIONS, **_INTERNAL)(function))
