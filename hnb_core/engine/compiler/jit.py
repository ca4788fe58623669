"""How kernels are compiled and cached."""

import hashlib
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
import platformdirs

F = TypeVar("F", bound=Callable[..., Any])

# numba compiles a function anew for each integer type, and each plain constant, that it is given.
# Casting an argument with this makes one version serve all callers.
as_int64 = cast(Callable[[Any], int], np.int64)

# The folders of the engine whose kernels are called by kernels in other folders.
_INLINED_BY_OTHERS = ("compiler", "foam", "bounding")


def kernel(function: F) -> F:
    """Compile a function that Python calls: cached on disk, and with the GIL released.

    Kernels allocate nothing. That lets numba leave out reference counting, which would
    otherwise cost more than a whole cycle. A kernel that another calls is inlined.
    """
    compiled = numba.njit(nogil=True, error_model="numpy", _nrt=False, forceinline=True)(function)
    usual = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = _cache_folder(Path(function.__code__.co_filename).parent)
    try:
        compiled.enable_caching()
    except RuntimeError:  # nowhere to write: compile at every start
        pass
    finally:
        numba.config.CACHE_DIR = usual
    return cast(F, compiled)


def inline(function: F) -> F:
    """Compile a function that only kernels call, into the body of its callers."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "forceinline": True}
    return cast(F, numba.njit(error_model="numpy", _nrt=False, **options)(function))


@cache
def _cache_folder(package: Path) -> str:
    """Name a folder in the user's cache after the sources that a kernel may inline.

    numba notices only changes to a kernel's own file, and its default folder is in the
    installation, which may be read-only.
    """
    digest = hashlib.sha256()
    engine = Path(__file__).parents[1]
    for folder in sorted({package, *(engine / name for name in _INLINED_BY_OTHERS)}):
        for source in sorted(folder.rglob("*.py")):
            text = source.read_bytes()
            if b"@kernel" in text or b"@inline" in text or b"@intrinsic" in text:
                digest.update(text)
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("hnb-viewer")
    return os.path.join(root, "kernels", digest.hexdigest()[:16])
