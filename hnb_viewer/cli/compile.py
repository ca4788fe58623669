"""``hnb compile``: fill the cache of compiled kernels, so that no first use has to wait."""

import argparse
import os
import sys
import threading
from typing import Any

from hnb_core.support.errors import InputError
from hnb_core.support.progress import Progress
from hnb_viewer.cli.console import tell
from hnb_viewer.cli.options import show_progress

_NICENESS = 10  # of a window's child process, which leaves a busy core to the window


def add_commands(commands: Any) -> None:
    """Add the command to those of ``hnb``."""
    parser = commands.add_parser("compile", help="compile the engine now, and not at its first use")
    parser.set_defaults(handler=_compile)


def compile_all(workers: int | None = None, progress: Progress | None = None) -> None:
    """Compile what is not cached, by default on all cores. Other callers wait for their turn."""
    from filelock import FileLock

    from hnb_viewer.common.background_compiler import completion_stamp

    stamp = completion_stamp()
    try:
        stamp.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(stamp.with_name("compiling.lock")):
            if not stamp.exists():
                from hnb_viewer.cli.warm_up import warm_up_all

                warm_up_all(workers, progress)
                stamp.touch()
    except OSError as error:
        raise InputError(
            f"cannot keep the compiled engine in {stamp.parent}: {error.strerror or error}. "
            "Name another folder in the variable NUMBA_CACHE_DIR"
        ) from error


def compile_for_window() -> None:
    """Compile on one core at a low priority, and quit if the parent does, however it ends."""
    import psutil

    def quit_with_parent() -> None:
        os.read(sys.stdin.fileno(), 1)  # The parent writes nothing, so this waits for the end.
        os._exit(1)

    threading.Thread(target=quit_with_parent, daemon=True).start()
    process = psutil.Process()
    process.nice(getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", max(process.nice(), _NICENESS)))
    compile_all(workers=1)


def _compile(args: argparse.Namespace) -> None:
    from hnb_viewer.common.background_compiler import completion_stamp

    stamp = completion_stamp()
    if not stamp.exists():
        tell("compiling the engine, which takes about a minute")
        compile_all(progress=show_progress)
    print(f"The engine is compiled, and kept in {stamp.parent}.")
