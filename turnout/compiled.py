"""How kernels are compiled, and where their machine code is kept."""

import hashlib
import os
import re
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray
from platformdirs import user_cache_path

Array: TypeAlias = NDArray[Any]
Record: TypeAlias = Any
"""One row of a structured array. Kernels read and write its fields as attributes."""

NONE = -1
"""No such index or time."""
NEVER = 2**22 - 1
"""A time later than any other. It fits the 22 bits that a queue key gives a time."""

_SHAPES_KERNELS = re.compile(rb"^@(\w*kernel|inner|intrinsic)|= record\(|^def kernel", re.MULTILINE)
"""Marks the files that hold kernels, or the records and constants that they use."""

_Function = TypeVar("_Function", bound=Callable[..., Any])


def record(**fields: type) -> np.dtype[np.void]:
    return np.dtype(list(fields.items()), align=True)


def kernel(function: _Function) -> _Function:
    """Compiles a function that may allocate and be called from Python, with the GIL released."""
    return _compiled(function, nogil=True)


def quick_kernel(function: _Function) -> _Function:
    """One that keeps the GIL, as it is over before another thread could have taken that."""
    return _compiled(function, nogil=False)


def _compiled(function: _Function, *, nogil: bool) -> _Function:
    # numba reads the folder when it decorates. Put back the setting of the program around us.
    theirs, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(_cache_folder())
    try:
        return cast(_Function, numba.njit(cache=True, nogil=nogil, error_model="numpy")(function))
    finally:
        numba.config.CACHE_DIR = theirs


def inner(function: _Function) -> _Function:
    """Compiles a part of a kernel. It cannot allocate, and costs nothing to call.

    Without `_nrt=False`, every call would count references to each array of its arguments.
    """
    options = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(_Function, numba.njit(forceinline=True, error_model="numpy", **options)(function))


@cache
def _cache_folder() -> Path:
    """A writable folder named after all kernel sources.

    numba alone would serve stale code when a callee in another file changes, and unchecked code
    under `NUMBA_BOUNDSCHECK=1`.
    """
    digest = hashlib.sha256(f"{numba.__version__} {numba.config.BOUNDSCHECK}".encode())
    for path in sorted(Path(__file__).parent.rglob("*.py")):
        source = path.read_bytes()
        if _SHAPES_KERNELS.search(source):
            digest.update(source)
    folder = user_cache_path("turnout") / "kernels" / digest.hexdigest()[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return Path(tempfile.mkdtemp(prefix="turnout-"))
    return folder if os.access(folder, os.W_OK) else Path(tempfile.mkdtemp(prefix="turnout-"))
