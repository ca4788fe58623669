"""The first start: ``hnb compile``, a window's child process, and what those who wait are told."""

import math
import os
import subprocess
import sys

import psutil
import pytest
from filelock import FileLock
from numba.extending import is_jitted

from hnb_core.engine.compiler import interpreter, jit
from hnb_core.support import compiling
from hnb_viewer.cli import main, read, warm_up
from hnb_viewer.common import background_compiler
from hnb_viewer.common.jobs import COMPILING, Job
from hnb_viewer.explorer.model.scenes import FIRST_SCENE, scene


@pytest.fixture
def empty_cache(monkeypatch, tmp_path):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(jit, "find_substitute", None)  # so that it is put back
    return tmp_path


def test_the_warm_up_calls_every_kernel(monkeypatch):
    def spy(kernel):
        return lambda *arguments: called.add(kernel) or kernel(*arguments)

    warm_up.warm_up_all(1, None)  # which imports all that it needs, and would compile
    called, kernels = set(), set()
    for module in [m for name, m in sys.modules.items() if name.startswith("hnb_core.")]:
        for name, value in list(vars(module).items()):
            if is_jitted(value) and value.targetoptions.get("nogil"):
                interpreter._translated(value)  # to learn which others it calls
                kernels.add((module, name, value))
    for module, name, kernel in kernels:
        monkeypatch.setattr(module, name, spy(kernel))
    warm_up.warm_up_all(1, None)
    reached = set().union(*(interpreter._translated(kernel).kernels for kernel in called))
    assert len(kernels) > 40 and not {kernel for _, _, kernel in kernels} - reached


def test_compile_works_once_and_a_window_then_starts_no_child(empty_cache, monkeypatch, capsys):
    calls = []
    monkeypatch.setattr(warm_up, "warm_up_all", lambda *arguments: calls.append(arguments))
    for is_first in (True, False):
        assert main(["compile"]) == 0
        printed = capsys.readouterr()
        assert str(empty_cache) in printed.out and ("compiling" in printed.err) == is_first
    background_compiler.start()
    assert len(calls) == 1 and not background_compiler.is_running() and not interpreter.is_enabled()


def test_compile_names_a_cache_that_cannot_be_written(empty_cache, capsys):
    (empty_cache / "kernels").touch()
    assert main(["compile"]) == 2
    assert f"cannot keep the compiled engine in {empty_cache}" in capsys.readouterr().err


def test_windows_share_one_child_and_the_last_to_close_ends_it(empty_cache, monkeypatch):
    monkeypatch.setattr(background_compiler, "_holders", set())
    monkeypatch.setattr(background_compiler, "_CHILD", "sys.stdin.read()")
    first, child = background_compiler.hold(), background_compiler._child
    second = background_compiler.hold()
    first()
    assert background_compiler._child is child and background_compiler.is_running()
    second()
    assert not background_compiler.is_running()


def test_interpreting_ends_once_the_child_has_compiled(empty_cache, monkeypatch, qtbot):
    monkeypatch.setattr(background_compiler, "_CHILD", "sys.stdin.read(1)")
    background_compiler.start()
    assert interpreter.is_enabled()
    os.write(background_compiler._child.stdin.fileno(), b".")
    qtbot.waitUntil(lambda: not interpreter.is_enabled())


_FIRST_START = """
import os
from hnb_core.engine.bounding import loop, prior_tree, refine
from hnb_viewer.common import background_compiler
from hnb_viewer.explorer.control.controller import Controller
from hnb_viewer.explorer.model.scenes import FIRST_SCENE, scene

background_compiler.start()
controller = Controller()
controller.start(scene(FIRST_SCENE))
controller.wait()
controller.run_to_end()
controller.wait()
large = loop.run_cycles, prior_tree.summarise_roots, refine.compute_bounds, refine.bound_cells
print(background_compiler._child.pid, [kernel.signatures for kernel in large])
print([column.tolist() for column in controller.run.search.trace.rows()], flush=True)
os._exit(0)  # as in a crash, which gives the child no notice
"""


def test_the_first_scene_runs_to_its_end_with_nothing_compiled(empty_cache, qtbot):
    (empty_cache / "kernels").mkdir()
    with FileLock(empty_cache / "kernels" / "compiling.lock"):  # as if another window had it
        printed = subprocess.check_output([sys.executable, "-c", _FIRST_START], text=True)
        child, signatures, trace = printed.replace(" ", "\n", 1).splitlines()
        qtbot.waitUntil(lambda: has_ended(int(child)))
    search = scene(FIRST_SCENE).search()
    search.run()
    assert signatures == "[[], [], [], []]"
    assert trace == str([column.tolist() for column in search.trace.rows()])


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def double(x):
    return 2 * x


def test_compiling_is_announced_and_loading_is_not(monkeypatch, tmp_path, capsys):
    def handler(args):
        monkeypatch.setattr(compiling, "_last_end", -math.inf)
        jit.kernel(double)(21), jit.kernel(double)(0.5)
        statuses.append(Job("Reading").status)

    monkeypatch.setattr(jit, "_cache_folder", lambda package: str(tmp_path))
    monkeypatch.setattr(jit, "_is_ours", lambda event: True)
    monkeypatch.setattr(compiling, "_MAX_PAUSE_SECONDS", 1e9)
    monkeypatch.setattr(read, "_read", handler)
    statuses = []
    for count in (1, 0):
        assert main(["read", "any.png"]) == 0
        assert capsys.readouterr().err.count("hnb: compiling the engine") == count
    assert statuses == [COMPILING, "Reading"]
