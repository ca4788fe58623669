"""Threads, memory, and the cache of compiled kernels."""

import os
import re
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numba
import numpy as np
import psutil
import pytest
from numba.core.cpu import CPUTargetOptions

from hnb_core import Search, pose_problem
from hnb_core.engine.compiler import jit
from hnb_core.support import memory, parallel
from hnb_core.support.errors import InputError

KERNEL = """
from hnb_core.engine.compiler.jit import kernel

@kernel
def double(x):
    return 2 * x

print(double(21), sum(double.stats.cache_hits.values()))
"""


@pytest.mark.parametrize("bounds", ["paper", "tight"])
def test_a_long_search_is_the_same_on_any_number_of_threads(monkeypatch, bounds):
    monkeypatch.setattr(parallel, "_MIN_OPERATIONS_PER_THREAD", 1)
    random = np.random.default_rng(0)
    problem = pose_problem(random.random((40, 40)), {"p": random.random((9, 9))}, scales=[1, 1.2])
    found = []
    for count in (1, 2, 7):
        monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", count)
        search = Search(problem, bounds)
        assert search.run().cycles > 2000
        found.append([*search.trace.rows(), search.trace.first_upper, problem.evidence()])
    for other in found[1:]:
        assert all(map(np.array_equal, found[0], other))


def double(x):
    return 2 * x


def run_kernel(tmp_path, cache):
    """Run a kernel from an installation in which not even root could make a ``__pycache__``."""
    installed = tmp_path / "installed"
    installed.mkdir(exist_ok=True)
    if not (script := installed / "script.py").exists():
        script.write_text(KERNEL)
        (installed / "__pycache__").touch()
    environment = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"}
    environment |= dict.fromkeys(["HOME", "XDG_CACHE_HOME"], str(cache))
    return subprocess.check_output([sys.executable, script], env=environment, text=True).split()


@pytest.mark.skipif(sys.platform == "win32", reason="the user's cache cannot be moved")
def test_kernels_are_cached_where_the_installation_is_read_only(tmp_path):
    assert [run_kernel(tmp_path, tmp_path / "home") for _ in range(2)] == [["42", "0"], ["42", "1"]]
    assert list((tmp_path / "home").rglob("kernels/**/*.nbc"))


@pytest.mark.skipif(sys.platform == "win32", reason="the user's cache cannot be moved")
def test_kernels_run_where_nothing_can_be_written(tmp_path):
    (tmp_path / "file").touch()
    assert run_kernel(tmp_path, tmp_path / "file") == ["42", "0"]


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("damage", [lambda data: data[: len(data) // 2], lambda data: b"garbage"])
def test_a_damaged_cache_is_rebuilt(tmp_path, monkeypatch, suffix, damage):
    monkeypatch.setattr(jit, "_cache_folder", lambda package: str(tmp_path))
    assert jit.kernel(double)(21) == 42
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(damage(file.read_bytes()))
    for hits in (0, 1):
        compiled = jit.kernel(double)
        assert (compiled(21), sum(compiled.stats.cache_hits.values())) == (42, hits)


@pytest.mark.parametrize(
    "option", ["_nrt", "forceinline", "no_cpython_wrapper", "no_cfunc_wrapper"]
)
def test_kernels_do_without_an_option_that_numba_lacks(monkeypatch, option):
    (owner,) = [base for base in CPUTargetOptions.__mro__ if option in vars(base)]
    monkeypatch.delattr(owner, option)
    monkeypatch.setattr(jit, "_has_option", jit._has_option.__wrapped__)
    with pytest.warns(RuntimeWarning, match=f"lacks the option {option}, so searches are slower"):
        inlined = jit.inline(double)
    assert option not in inlined.targetoptions
    assert numba.njit(lambda x: inlined(x))(21) == 42


def test_kernels_do_without_a_cache_that_numba_lacks(monkeypatch):
    with monkeypatch.context() as lacking, pytest.warns(RuntimeWarning, match="every start"):
        lacking.delattr(numba.config, "CACHE_DIR")
        compiled = jit.kernel(double)
    assert compiled(21) == 42


def test_this_numba_has_the_private_options_and_one_file_uses_them():
    assert {"_nrt", "no_cpython_wrapper", "no_cfunc_wrapper"} < set(
        jit.inline(double).targetoptions
    )
    private = re.compile(r"llvmlite|numba\.core|_nrt|_wrapper=|CACHE_DIR")
    sources = Path(jit.__file__).parents[2].rglob("*.py")
    assert [file.name for file in sources if private.search(file.read_text("utf-8"))] == ["jit.py"]


@pytest.mark.parametrize(
    ("work", "message"),
    [
        (lambda: Search(pose_problem(np.eye(1100), {"p": np.eye(2)})), "1,207,801 hypotheses"),
        (lambda: Search(pose_problem(np.eye(300), {"p": np.eye(299)}), m=256), "90,000 pixels"),
    ],
)
def test_work_beyond_the_free_memory_is_refused_with_its_size(monkeypatch, work, message):
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=10**8))
    with pytest.raises(InputError, match=f"{message} would need about 0.2 GB .* 0.1 GB is free: "):
        work()


def test_a_search_that_runs_out_of_memory_can_go_on_later(monkeypatch):
    random = np.random.default_rng(0)
    problem = pose_problem(random.random((40, 40)), {"p": random.random((30, 30))})
    search = Search(problem)
    with monkeypatch.context() as short, pytest.raises(InputError, match="has paused at cycle"):
        short.setattr(memory, "_MIN_CHECKED_BYTES", 0)
        short.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=0))
        search.run()
    assert search.run().as_dict() == Search(problem).run().as_dict()
