"""How kernels are compiled and cached. No other file uses llvmlite or numba's private parts.

numba may drop a private part in any release. The kernels then compute the same without it, and a
warning says what has become slower.
"""

import hashlib
import os
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
import platformdirs
from llvmlite import binding, ir
from numba.core import event

from hnb_core.support import compiling

F = TypeVar("F", bound=Callable[..., Any])

# numba compiles a function anew for each integer type, and each plain constant, that it is given.
# Casting an argument with this makes one version serve all callers.
as_int64 = cast(Callable[[Any], int], np.int64)

# The folders of the engine whose kernels are called by kernels in other folders.
_INLINED_BY_OTHERS = ("compiler", "foam", "bounding")
# A source that holds one of these is compiled into kernels. The last two are the engine's tables.
_MARKS_OF_COMPILED_CODE = (b"@kernel", b"@inline", b"@intrinsic", b"STRATEGIES = ", b"BOUNDS = ")
_MAX_SAVE_SECONDS = 10  # Saving a kernel takes milliseconds, so an older lock is stale.

# If this is set, it is given each kernel that is called before it is compiled or loaded, and may
# return a function to call in its place. See `interpreter`.
find_substitute: Callable[[Any], Callable[..., Any] | None] | None = None


def kernel(function: F) -> F:
    """Compile a function that Python calls: cached on disk, and with the GIL released.

    Kernels allocate nothing. That lets numba leave out reference counting, which would
    otherwise cost more than a whole cycle. A kernel that another calls is inlined.
    """
    compiled = _compile(function, nogil=True)
    try:
        _allow_substitute(compiled)
        _cache_in(_cache_folder(Path(function.__code__.co_filename).parent), compiled)
    except RuntimeError:  # nowhere to write: compile at every start
        pass
    except AttributeError:
        _warn_of_missing("the cache that hnb-viewer knows", "every start compiles the engine")
    return cast(F, compiled)


def inline(function: F) -> F:
    """Compile a function that only kernels call, into the body of its callers."""
    return cast(F, _compile(function, no_cpython_wrapper=True, no_cfunc_wrapper=True))


def switch(cases: Mapping[str, Callable[..., Any]]) -> Callable[[int, tuple[Any, ...]], Any]:
    """Compile ``f(number, arguments)``, which calls the function at that place in `cases`."""
    (name, function), *others = cases.items()
    first = function if hasattr(function, "py_func") else inline(_named(name, function))
    if not others:
        return inline(_named(f"only_{name}", lambda number, arguments: first(*arguments)))
    rest = switch(dict(others))

    def call(number: int, arguments: tuple[Any, ...]) -> Any:
        return first(*arguments) if number == 0 else rest(number - 1, arguments)

    return inline(_named(f"{name}_or_later", call))


def llvm_vector(bits: int, width: int) -> Any:
    """Return LLVM's type for a vector of integers."""
    return ir.VectorType(ir.IntType(bits), width)


def call_llvm(builder: Any, name: str, result: Any, arguments: Any) -> Any:
    """Emit a call of the LLVM intrinsic of this name, whose result has the type `result`."""
    signature = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(builder.module.declare_intrinsic(name, fnty=signature), arguments)


def cache_root() -> Path:
    """Return the folder below which all kernels are cached."""
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("hnb-viewer")
    return Path(root, "kernels")


@cache
def installation_digest() -> str:
    """Digest all that decides whether numba accepts the cached kernels of this installation."""
    facts: list[object] = [sys.version, numba.__version__, binding.get_host_cpu_name()]
    for source, text in _compiled_sources(Path(__file__).parents[2]):
        facts += [source, source.stat().st_mtime, text]
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:16]


def _named(name: str, function: F) -> F:
    """Give a lambda or a closure a name of its own, because cached kernels are linked by name."""
    function.__qualname__ = name
    return function


def _compile(function: Callable[..., Any], **options: bool) -> Any:
    options |= {"_nrt": False, "forceinline": True}
    known = {name: value for name, value in options.items() if _has_option(name)}
    return numba.njit(error_model="numpy", **known)(function)


@cache
def _has_option(name: str) -> bool:
    with suppress(AttributeError):
        getattr(numba.core.cpu.CPUTargetOptions, name)
        return True
    _warn_of_missing(f"the option {name}", "searches are slower")
    return False


def _warn_of_missing(part: str, effect: str) -> None:
    warnings.warn(
        f"numba {numba.__version__} lacks {part}, so {effect}. The results are the same. "
        "A newer hnb-viewer or an older numba should mend this.",
        RuntimeWarning,
        stacklevel=1,  # With one place, Python shows each message only once.
    )


def _allow_substitute(compiled: Any) -> None:
    """Consult `find_substitute` where numba finds no machine code for a call's arguments."""
    load_or_compile = compiled._compile_for_args

    def resolve(*arguments: Any) -> Any:
        substitute = find_substitute(compiled) if find_substitute else None
        return substitute or load_or_compile(*arguments)

    compiled._compile_for_args = resolve


def _cache_in(folder: str, compiled: Any) -> None:
    """Cache a kernel in this folder, and have it compiled again if its files there are damaged."""
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder
    try:
        compiled.enable_caching()
    finally:
        numba.config.CACHE_DIR = usual
    files = compiled._cache
    load, save = files.load_overload, files.save_overload
    forget, disable = files.flush, files.disable

    def load_if_sound(*arguments: Any) -> Any:
        try:
            return load(*arguments)
        except Exception:  # numba's reader can raise nearly anything on a damaged file.
            try:
                forget()
            except OSError:
                disable()
            return None

    def save_in_turn(*arguments: Any) -> None:
        """Two processes that save at once could give one file's name to two signatures."""
        from filelock import FileLock

        lock = FileLock(Path(folder, "saving.lock"), timeout=_MAX_SAVE_SECONDS)
        with suppress(OSError, NotImplementedError), lock:  # The disk is full, or has no locks.
            save(*arguments)

    files.load_overload, files.save_overload = load_if_sound, save_in_turn


@cache
def _cache_folder(package: Path) -> str:
    """Name a folder in the user's cache after the sources that a kernel may inline.

    numba notices only changes to a kernel's own file, and its default folder is in the
    installation, which may be read-only.
    """
    digest = hashlib.sha256()
    engine = Path(__file__).parents[1]
    for folder in sorted({package, *(engine / name for name in _INLINED_BY_OTHERS)}):
        for _, text in _compiled_sources(folder):
            digest.update(text)
    return str(cache_root() / digest.hexdigest()[:16])


def _compiled_sources(folder: Path) -> Iterator[tuple[Path, bytes]]:
    for source in sorted(folder.rglob("*.py")):
        text = source.read_bytes()
        if any(mark in text for mark in _MARKS_OF_COMPILED_CODE):
            yield source, text


class _CompileListener(event.Listener):
    """Reports each function of ours that numba compiles. Loading one raises no such event."""

    def on_start(self, started: Any) -> None:
        if _is_ours(started):
            compiling.begin()

    def on_end(self, ended: Any) -> None:
        if _is_ours(ended):
            compiling.end()


def _is_ours(compile_event: Any) -> bool:
    return str(compile_event.data["dispatcher"].py_func.__module__).startswith("hnb_core.")


event.register("numba:compile", _CompileListener())
