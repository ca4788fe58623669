"""The tables of strategies and of kinds of bounds, and the note on settings that are ignored."""

import subprocess
import sys

import numba
import numpy as np
import pytest

from hnb_core import InputError, Search, load, pose_problem
from hnb_core.engine.compiler.jit import switch
from hnb_core.engine.foam.foam import start_foam
from hnb_core.support.errors import InputNote, catch_notes
from hnb_core.support.parallel import Workers


@pytest.fixture(scope="module")
def problem():
    random = np.random.default_rng(0)
    return pose_problem(random.random((8, 8)), {name: random.random((4, 4)) for name in "ab"})


def test_the_tables_are_read_without_numba():
    code = "import sys, hnb_core.engine.foam.strategies, hnb_core.engine.bounding.kinds"
    subprocess.run([sys.executable, "-c", f"{code}; assert 'numba' not in sys.modules"], check=True)


def test_a_switch_calls_each_entry_of_a_table():
    call = switch({"next": lambda x: x + 1, "twice": lambda x: 2 * x, "minus": lambda x: -x})
    compiled = numba.njit(lambda number: call(number, (10,)))
    assert [compiled(number) for number in range(3)] == [11, 20, -10]


def test_a_name_that_is_in_no_table_is_refused(problem):
    for name in ("bounds", "strategy", "by"):
        with pytest.raises(InputError, match=f"{name} must be .* not 'other'"):
            Search(problem, **{name: "other"})
    with pytest.raises(KeyError):
        start_foam(np.zeros(2), np.ones(2), np.ones(2, bool), "other", 0.9, 0.25)


@pytest.mark.parametrize(
    ("given", "named"),
    [(("tight",), "bounds"), ((None, None, 2), "m"), (("paper", "upper", 3), "bounds and m")],
)
def test_a_search_by_class_notes_what_it_ignores(problem, given, named):
    with pytest.warns(InputNote, match=f"by class ignores {named}, which"):
        search = Search(problem, *given, by="class")
    assert search.run().solutions == Search(problem, by="class").run().solutions


def test_settings_that_are_only_passed_on_get_no_note(problem, tmp_path):
    with pytest.warns(InputNote):
        search = Search(problem, "paper", m=3, by="class")
    search.run()
    search.save(tmp_path / "run.hnb")
    with catch_notes() as notes:
        Search(problem, strategy="upper", by="class")
        Search(problem, "paper", m=3).branch(0, by="class")
        assert load(tmp_path / "run.hnb").settings == search.branch(1).settings == search.settings
        assert not notes
        search.branch(1, m=4)
        assert len(notes) == 1


def test_searches_on_other_threads_give_their_note_once(problem, monkeypatch):
    monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", 2)
    with pytest.warns(InputNote) as warned:
        given = Workers().map(lambda m: Search(problem, m=m, by="class").settings.m, [1, 2, 3])
    assert given == [1, 2, 3]
    assert len([w for w in warned if w.category is InputNote]) == 1
