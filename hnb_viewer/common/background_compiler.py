"""Fill the cache of compiled kernels while a window is open, before they are asked for.

numba's compiler holds the GIL, so on a thread it would make the window stutter. It runs in a child
process, `hnb_viewer.cli.compile.compile_for_window`. Until that is done, small searches are
interpreted.
"""

import subprocess
import sys
import threading
from collections.abc import Callable
from pathlib import Path

from hnb_core.engine.compiler import interpreter, jit

_CHILD = "from hnb_viewer.cli.compile import compile_for_window; compile_for_window()"

_child: subprocess.Popen[bytes] | None = None
_holders: set[object] = set()


def completion_stamp() -> Path:
    """Return the file that exists once all of this installation's kernels are compiled."""
    return jit.cache_root() / f"{jit.installation_digest()}.complete"


def is_running() -> bool:
    """Return whether the child process is at work."""
    return _child is not None and _child.poll() is None


def start() -> None:
    """Start the child, unless it runs already or all is compiled. It ends with this process."""
    global _child
    if is_running() or completion_stamp().exists():
        return
    interpreter.set_enabled(True)
    _child = subprocess.Popen(
        [sys.executable, "-P", "-c", f"import sys; sys.path[:] = {sys.path!r}; {_CHILD}"],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,  # Whatever fails there fails again where the user asks for it.
    )
    threading.Thread(target=_await_end, args=[_child], daemon=True).start()


def hold() -> Callable[..., None]:
    """Start the child, and return a function that lets go of it. The last to let go ends it."""
    holder = object()

    def release(*_: object) -> None:
        _holders.discard(holder)
        if _child is not None and not _holders:
            _child.kill()
            _child.wait()

    _holders.add(holder)
    start()
    return release


def _await_end(child: subprocess.Popen[bytes]) -> None:
    if child.wait() == 0:  # If it has failed, interpreting is still the quicker way.
        interpreter.set_enabled(False)
    assert child.stdin is not None
    child.stdin.close()
