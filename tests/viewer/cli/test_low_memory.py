"""A search by class that outgrows the memory: in Python, in a command and in the window."""

import re

import numpy as np
import pytest
from PIL import Image
from qtpy.QtCore import Qt

from hnb_core import InputError, Search, load, pose_problem
from hnb_core.engine.groups import mechanism
from hnb_core.support import memory
from hnb_viewer.cli import main
from tests.viewer.explorer.shown import assert_shows_its_trace

NOISE = np.random.default_rng(0).integers(0, 256, (150, 150), np.uint8)
PRIOR = np.uint8(255) * np.tri(12, dtype=np.uint8)
PAUSED = r"the search has paused at cycle ([\d,]+), because going on would need about .* is free"


@pytest.fixture
def run_short(monkeypatch):
    """Return a function after which memory is short for a search that holds over 100 kB."""

    def start(patch=monkeypatch):
        patch.setattr(mechanism, "_CYCLES_PER_MEMORY_CHECK", 50)
        patch.setattr(mechanism, "require_room_to_go_on", require)

    def require(size):
        with pytest.MonkeyPatch.context() as short:
            short.setattr(memory, "_MIN_CHECKED_BYTES", 0)
            short.setattr(memory, "free_memory", lambda: 100_000)
            original(size)

    original = mechanism.require_room_to_go_on
    return start


def noise_search():
    return Search(pose_problem(NOISE, {"prior": PRIOR}), by="class")


def test_the_search_pauses_and_its_run_can_be_saved_opened_and_finished(
    run_short, monkeypatch, tmp_path
):
    search = noise_search()
    with monkeypatch.context() as patch:
        run_short(patch)
        with pytest.raises(InputError, match=PAUSED) as raised:
            search.run()
        assert search.cycles > 100 and f"cycle {search.cycles:,}," in str(raised.value)
        search.save(tmp_path / "run.hnb")
        opened = load(tmp_path / "run.hnb")
    assert opened.state().status == "stopped"
    assert opened.run().as_dict() == search.run().as_dict() == noise_search().run().as_dict()


def test_the_command_reports_and_saves_the_run_so_far(run_short, tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Image.fromarray(NOISE).save("noise.png")
    Image.fromarray(PRIOR).save("prior.png")
    run_short()
    assert main(["locate", "noise.png", "prior.png", "--save", "run.hnb", "--json"]) == 2
    printed = capsys.readouterr()
    assert '"status": "stopped"' in printed.out and "saved in run.hnb" in printed.err
    assert re.search(PAUSED, printed.err)[1] == f"{load('run.hnb').cycles:,}"


@pytest.mark.parametrize("options", [[], ["--json"]])
def test_a_pause_is_reported_though_its_hypotheses_cannot_be_listed(
    run_short, tmp_path, capsys, monkeypatch, options
):
    def refuse_long_lists(size, what, advice):
        if what.startswith("a list") and size > 100_000:
            raise memory.LowMemoryError(f"{what} is too long")

    monkeypatch.chdir(tmp_path)
    Image.fromarray(NOISE).save("noise.png")
    Image.fromarray(PRIOR).save("prior.png")
    run_short()
    monkeypatch.setattr(mechanism, "require_memory", refuse_long_lists)
    assert main(["locate", "noise.png", "prior.png", "--save", "run.hnb", *options]) == 2
    printed = capsys.readouterr()
    assert re.search(PAUSED, printed.err) and "saved in run.hnb" in printed.err
    assert "Not decided" in (printed.err if options else printed.out)


def test_solutions_that_would_not_fit_are_refused(monkeypatch):
    result = noise_search().run(0)
    monkeypatch.setattr(memory, "_MIN_CHECKED_BYTES", 0)
    monkeypatch.setattr(memory, "free_memory", lambda: 5_000_000)
    assert len(result.indices) == 139**2
    with pytest.raises(InputError, match="a list of 19,321 solutions would need"):
        result.as_dict()


def test_the_window_says_so_and_shows_the_run_so_far(run_short, open_window):
    window, said = open_window(noise_search()), []
    window.controller.said.connect(lambda message: said.append(message.text))
    run_short()
    window.press(Qt.Key.Key_End)
    assert re.search(PAUSED, said[-1])[1] == f"{window.run.cycle:,}"
    assert_shows_its_trace(window)
