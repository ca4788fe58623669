"""Run a function in a copy of this process, which may be stopped at any of its file operations."""

import os
import shutil
import sys
import threading
import traceback
import warnings
from functools import partial
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

needs_fork = pytest.mark.skipif(sys.platform != "linux", reason="forking is safe only on Linux")

FAILED, INTERRUPTED = 1, 130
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


def killed_at_each_change(folder, work):
    """Leave `folder` as a kill before each change to a file would, and then as `work` does.

    A kill runs no `finally` and flushes no buffer, so it leaves just what a copy made at that
    moment holds. One run of `work` therefore gives every state. Yields the number of each.
    """

    def copy():
        (state := Path(states, str(len(os.listdir(states))))).mkdir()
        if folder.exists():
            shutil.copytree(folder, state / folder.name, symlinks=True)

    def child():
        _before_each_change(copy)
        work()

    with TemporaryDirectory() as states:
        assert start_child(child)() == 0
        copy()
        for number in range(len(os.listdir(states))):
            shutil.rmtree(folder, ignore_errors=True)
            if (state := Path(states, str(number), folder.name)).exists():
                shutil.move(state, folder)
            yield number


def interrupted_at_each_change(folder, work):
    """Do the same for a Ctrl+C. `work` may then tidy up, so it is run anew for each state."""

    def child(number):
        changes = count()

        def interrupt():
            if next(changes) == number:
                raise KeyboardInterrupt

        _before_each_change(interrupt)
        try:
            work()
        except KeyboardInterrupt:
            return INTERRUPTED

    with TemporaryDirectory() as before:
        shutil.copytree(folder, before, dirs_exist_ok=True)
        for number in count():
            status = start_child(partial(child, number))()
            assert status in (0, INTERRUPTED)
            yield number
            if status == 0:
                return
            shutil.rmtree(folder)
            shutil.copytree(before, folder)


def _before_each_change(callback):
    """Call it before each change to a file, except its own, for as long as this process lives."""
    busy = threading.Lock()

    def hook(event, arguments):
        writes = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)
        if (writes or event in _CHANGES) and not busy.locked():
            with busy:
                callback()

    sys.addaudithook(hook)
