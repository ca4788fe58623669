"""What the command does when its output, its memory or its shell lets it down."""

import errno
import io
import json
import os
import subprocess
import sys

import numpy as np
import pytest

from hnb_core.files.images import write_image
from hnb_viewer.cli import _parse, locate, main

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it needs /dev/full and ulimit")


def in_shell(line):
    """Run a line of the shell, in which ``"$0"`` is Python. Return the status and its errors."""
    ended = subprocess.run(["sh", "-c", line, sys.executable], capture_output=True, text=True)
    return ended.returncode, ended.stderr.splitlines()


class Failing(io.StringIO):
    def __init__(self, code):
        super().__init__()
        self.code = code

    def write(self, text):
        raise OSError(self.code, os.strerror(self.code))


@pytest.fixture
def scans(tmp_path, print_lines):
    (tmp_path / "scans").mkdir()
    for name in ("a.png", "b.png"):
        write_image(tmp_path / "scans" / name, print_lines("north")[0])
    return tmp_path / "scans"


@pytest.mark.parametrize(("code", "status"), [(errno.ENOSPC, 2), (errno.EPIPE, 141), (None, 2)])
def test_results_are_saved_when_nothing_can_be_printed(scans, capsys, monkeypatch, code, status):
    out = scans.with_name("out")
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", code and Failing(code))
        assert main(["page", str(scans), "--out", str(out), "--json"]) == status
    assert (out / "a" / "letters.csv").exists() and (out / "b" / "letters.csv").exists()
    assert capsys.readouterr().err.count("cannot write to standard output") == (status == 2)


def test_with_nothing_to_save_the_command_stops(scans, capsys, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", Failing(errno.ENOSPC))
        assert main(["page", str(scans)]) == 2
    assert "b.png" not in capsys.readouterr().err


def test_a_closed_standard_error_leaves_the_json_clean(scans, capsys, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stderr", None)
        assert main(["page", str(scans), "--json"]) == 0
    assert len(json.loads(capsys.readouterr().out)["pages"]) == 2


@on_linux
@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('"$0" -m hnb_viewer --help > /dev/full', "No space left"),
        ('"$0" -m hnb_viewer --help >&-', "it is closed"),
        ('ulimit -v 200000; "$0" -m hnb_viewer page a.png', "`ulimit -v` allows 205 MB"),
        ('ulimit -d 100000; "$0" -m hnb_viewer page a.png', "`ulimit -d` allows 102 MB"),
    ],
)
def test_one_line_from_a_real_process(line, cause):
    status, errors = in_shell(line)
    assert status == 2 and len(errors) == 1 and cause in errors[0]


@on_linux
@pytest.mark.parametrize(
    ("ending", "status", "said"),
    [
        ("os.write(2, b'Memory allocation still failed') and os._exit(1)", 2, "not enough memory"),
        ("os.abort()", 2, "a library crashed"),
        ("os.write(2, b'a remark') and 0", 0, "a remark"),
    ],
)
def test_a_library_that_ends_the_process_under_a_limit(ending, status, said):
    code = f"import os, hnb_viewer.cli as c; c.locate._locate = lambda _: {ending}; exit(c.main())"
    ended, errors = in_shell(f'ulimit -c 0; ulimit -v 900000; "$0" -c "{code}" locate a b')
    assert ended == status and len(errors) == 1 and said in errors[0]


@on_linux
@pytest.mark.parametrize("option", ["-v", "-d"])
def test_work_of_a_known_size_is_refused_under_ulimit(option):
    code = "import hnb_core.support.memory as m; m.require_memory(5.1e8, str(1), str(2))"
    assert "would need about 0.5 GB" in in_shell(f'ulimit {option} 500000; "$0" -c "{code}"')[1][-1]


@pytest.mark.parametrize(
    "error",
    [
        MemoryError(),
        ImportError("libx.so: failed to map segment from shared object"),
        RuntimeError("can't start new thread"),
    ],
)
def test_running_out_of_memory_is_one_line(monkeypatch, capsys, error):
    def fail(_):
        raise error

    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    monkeypatch.setattr("hnb_viewer.cli.limits.process_limits", lambda: {"ulimit -v": (10**9, 0)})
    monkeypatch.setattr(locate, "_locate", fail)
    assert main(["locate", "a", "b"]) == 2
    assert "not enough memory: `ulimit -v` allows 1,000 MB" in capsys.readouterr().err
    error = RuntimeError("a mistake in the code")
    with pytest.raises(RuntimeError):
        main(["locate", "a", "b"])


@pytest.mark.parametrize(
    ("pattern", "names"),
    [
        ("p*.tif", ["p1.tif", "p2.tif", "p10.tif", "p[1].tif"]),
        ("p[1].tif", ["p[1].tif"]),
        ("p[12].tif", ["p1.tif", "p2.tif"]),
        ("book [1534]/*.tif", [os.path.join("book [1534]", "a.tif")]),
        ("*.png", ["*.png"]),
    ],
)
def test_patterns_are_expanded(tmp_path, monkeypatch, pattern, names):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "book [1534]").mkdir()
    for name in ("p10.tif", "p2.tif", "p1.tif", "p[1].tif", "book [1534]/a.tif"):
        (tmp_path / name).touch()
    assert _parse(["page", pattern]).sources == names
    assert _parse(["priors", "build", pattern, "--out", "x"]).sources == names
    assert _parse(["locate", "field.png", pattern]).priors == names


def test_a_pattern_without_matches_is_named(tmp_path, capsys):
    np.save(tmp_path / "field.npy", np.zeros((4, 4)))
    assert main(["locate", str(tmp_path / "field.npy"), str(tmp_path / "*.png")]) == 2
    assert "*.png" in capsys.readouterr().err
