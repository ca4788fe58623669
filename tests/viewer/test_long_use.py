"""Doing more of the same takes no more memory."""

import gc
import weakref
from dataclasses import replace

import numpy as np

from hnb_core import Search, letter_problem, pose_problem
from hnb_core.analysis.history import SearchHistory
from hnb_core.pages.layout.upright import Upright
from hnb_core.pages.reading.ink_reader import InkReader
from hnb_core.priors.library import Library, load_library
from hnb_core.support.caches import cache_by_bytes, weak_lru_cache
from hnb_core.support.data import data_path
from hnb_viewer.explorer.control.branches import choose
from hnb_viewer.explorer.control.controller import Controller
from hnb_viewer.explorer.model.run import adopt
from hnb_viewer.explorer.model.scenes import scene
from tests.viewer.live_memory import live_memory


def test_branches_out_of_sight_hold_only_their_choices_and_come_back_whole():
    controller, traces, searches = Controller(), {}, []
    controller.start(scene("playground"))
    controller.wait()
    for row in range(12):
        controller.show(controller.runs[0])
        controller.seek(row)
        controller.wait()
        choose(controller, int(np.flatnonzero(controller.moment.state.refinable)[row]))
        controller.wait()
        controller.run_to_end()
        controller.wait()
        traces[controller.run] = [column.tolist() for column in controller.run.search.trace.rows()]
        searches.append(weakref.ref(controller.run.search))
    assert all(run.unsaved and run.title for run in traces) and len(controller.runs) == 13
    gc.collect()
    assert [search() is not None for search in searches] == [False] * 11 + [True]
    for run, trace in traces.items():
        controller.show(run)
        assert [column.tolist() for column in run.search.trace.rows()] == trace and run.ended


def test_a_search_that_a_script_holds_stays_the_same_object():
    search = scene("by-hand").search()
    run = adopt(search, "")
    run.shelve()
    assert run.search is search


def test_new_libraries_do_not_pile_up():
    def read_with_new_libraries(count):
        for _ in range(count):
            priors = tuple(replace(p, rates=p.rates.copy()) for p in 5 * shipped.priors)
            letter_problem(scan, (19, 19, 67, 66), "all", priors=Library(priors))
        return live_memory().array_bytes

    shipped, scan = load_library(), data_path("letters/degraded-letter.png")
    filled = read_with_new_libraries(9)
    assert read_with_new_libraries(4) - filled < 1e6


def test_a_few_cached_priors_do_not_keep_their_whole_library():
    scan, path = data_path("letters/degraded-letter.png"), data_path("letters/roman.hnbp")
    pixels = []
    for _ in range(8):
        library = load_library(path)
        letter_problem(scan, (19, 19, 67, 66), "digits", priors=library)
        rates = next(prior.rates for prior in library.priors if not prior.label.isdigit())
        pixels.append(weakref.ref(rates if rates.base is None else rates.base))
    assert [array() is None for array in pixels] == [True] * 4 + [False] * 4


def test_the_readers_that_undo_keeps_hold_no_matchers():
    readers = [
        InkReader(np.eye(9), Library(load_library().priors[:3]), Upright((9, 9))) for _ in range(5)
    ]
    matchers = [weakref.ref(reader._matcher) for reader in readers]
    assert [matcher() is not None for matcher in matchers] == [False] * 3 + [True] * 2


def test_a_history_keeps_many_small_partitions_and_few_large_ones():
    for side, count in ((8, 16), (600, 8)):
        history = SearchHistory(Search(pose_problem(np.eye(side + 3), {"": np.eye(side)})))
        partitions = [weakref.ref(history.partition(h, 0)) for h in range(16)]
        assert sum(partition() is not None for partition in partitions) == count


def test_a_cache_by_bytes_drops_the_oldest_results():
    made = []
    array = cache_by_bytes(1000, len)(lambda size: made.append(size) or bytes(size))
    for size in (400, 500, 400, 300, 400, 500, 5000, 5000):
        array(size)
    assert made == [400, 500, 300, 500, 5000]


def test_a_weak_cache_lets_go_of_its_first_argument():
    made = []
    count = weak_lru_cache(2)(lambda search, extra: made.append(extra) or search.cycles + extra)
    search = scene("by-hand").search()
    assert [count(search, 1), count(search, 2), count(search, 1)] == [1, 2, 1] and made == [1, 2]
    search = weakref.ref(search)
    assert search() is None
