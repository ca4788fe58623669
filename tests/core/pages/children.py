"""Run a function in a copy of this process, which may be killed at any of its file operations."""

import os
import sys
import traceback
import warnings
from itertools import count

import pytest

needs_fork = pytest.mark.skipif(sys.platform != "linux", reason="forking is safe only on Linux")

KILLED, FAILED = 9, 1
_CHANGES = {"os.rename", "os.remove", "os.mkdir", "os.rmdir", "os.chmod", "os.truncate"}


def start_child(work):
    """Fork, and return a function that waits for the child's status: what `work` returned, or 0."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # about threads, which are idle here
        pid = os.fork()
    if pid == 0:
        status = FAILED
        try:
            status = work() or 0
        except BaseException:
            traceback.print_exc()
        finally:
            os._exit(status)
    return lambda: os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])


def run_until(operation, work, interrupt=False):
    """Run `work` in a child that ends just before its nth change to a file. Say if it finished.

    It is killed, so that no `finally` runs, or with `interrupt` it gets a Ctrl+C.
    """
    changes = count()

    def stop(event, arguments):
        writes = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)
        if (writes or event in _CHANGES) and next(changes) == operation:
            if interrupt:
                raise KeyboardInterrupt
            os._exit(KILLED)

    def child():
        sys.addaudithook(stop)
        try:
            work()
        except KeyboardInterrupt:
            return KILLED

    status = start_child(child)()
    assert status in (0, KILLED)
    return status == 0
