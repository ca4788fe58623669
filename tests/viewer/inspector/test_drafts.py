"""Drafts and learned type, through kills, moves and other windows. A keeper stands for a window."""

import random
import shutil

import pytest

from hnb_core import InputError
from hnb_core.pages.books.learned_type import LEARNED_TYPE
from hnb_core.pages.books.opening import find_scan, open_page
from hnb_core.pages.state import fingerprint
from hnb_core.priors.library import load_library
from hnb_core.support.errors import catch_notes
from hnb_viewer.inspector.book import BookPage
from hnb_viewer.inspector.book_files import BookFiles
from hnb_viewer.inspector.draft_files import DraftFile, DraftIndex
from hnb_viewer.inspector.drafts import DraftKeeper
from tests.core.pages.children import killed_at_each_change, needs_fork, start_child
from tests.core.pages.saved_folders import work_in


@pytest.fixture(autouse=True)
def notes():
    with catch_notes() as notes:
        yield notes


def window_on(source):
    return DraftKeeper(find_scan(source), source)


def correct(keeper, index, label):
    keeper.page.label(index, label)
    keeper.keep()


@pytest.fixture
def scan(folders):
    """The generated scan, with a draft in which it has been read."""
    keeper = window_on(folders / "generated.png")
    keeper.page.commit(open_page(folders / "version-2").state, "reading")
    keeper.keep()
    return folders / "generated.png"


@needs_fork
@pytest.mark.parametrize("action", ["draft", "first save", "later save"])
def test_a_kill_at_any_moment_leaves_the_last_or_the_previous_state(scan, tmp_path, action):
    keeper, out = window_on(scan), tmp_path / "data" / "out"
    if action == "later save":
        keeper.save(out, overwrite=False)
    correct(keeper, 1, "1")
    previous, outcomes = work_in(keeper.page.state), []
    keeper.page.label(1, "2")
    work = keeper.keep if action == "draft" else lambda: keeper.save(out, overwrite=False)
    for operation in killed_at_each_change(tmp_path / "data", work):
        found = work_in(window_on(scan).page.state)
        assert found in (previous, work_in(keeper.page.state)), operation
        outcomes.append(found != previous)
    assert outcomes == sorted(outcomes) and not outcomes[0] and outcomes[-1]


@needs_fork
def test_two_processes_correct_one_page_at_once(scan):
    def work(indices):
        keeper = window_on(scan)
        for index in indices:
            correct(keeper, index, "x")

    children = [start_child(lambda first=first: work(range(first, 12, 2))) for first in (0, 1)]
    assert [wait() for wait in children] == [0, 0]
    assert window_on(scan).page.text() == "xxxxx\nxxx xxxx"


@pytest.mark.parametrize("seed", range(4))
def test_windows_that_correct_save_and_reopen_at_random_lose_nothing(scan, folders, seed):
    """Each window has letters of its own, and the model has the label last given to each."""
    rng, out, model = random.Random(seed), folders / "out", {}
    keepers = [window_on(scan) for _ in range(3)]
    for step in range(40):
        place, action = rng.randrange(3), rng.choice(["correct"] * 3 + ["save", "reopen"])
        keeper = keepers[place]
        if action == "correct":
            correct(keeper, index := 3 * rng.randrange(2) + place, str(step))
            model[index] = str(step)
        elif action == "save":
            try:
                keeper.save(out, overwrite=False)
            except InputError:
                keeper.merge_folder(out)
                keeper.save(out, overwrite=False)
        else:
            keepers[place] = window_on(rng.choice([scan, out]) if out.exists() else scan)
        letters = window_on(scan).page.letters
        assert {index: letters[index].label for index in model} == model, (step, action)


def test_a_draft_is_merged_with_what_a_colleague_has_saved_since(folders, notes):
    folder = folders / "version-2"
    correct(window_on(folder), 1, "1")
    colleague = open_page(folder)
    colleague.label([1, 2], "x")
    colleague.save(folder)
    keeper = window_on(folder)
    assert keeper.page.text().startswith("ß1x") and "Where yours differ" in notes[-1]
    with pytest.raises(InputError, match="holds corrections"):
        keeper.save(folder, overwrite=False)
    assert keeper.page.undo() and keeper.page.text() == colleague.text()


def test_drafts_follow_a_scan_and_results_that_are_moved(scan, folders):
    keeper = window_on(scan)
    correct(keeper, 1, "1")
    scan = scan.rename(folders / "renamed.png")
    assert DraftIndex().may_hold(BookPage("", scan))
    assert not DraftIndex().may_hold(BookPage("", folders / "version-1" / "mask.png"))
    keeper = window_on(scan)
    keeper.save(folders / "out", overwrite=False)
    correct(keeper, 2, "2")
    correct(window_on((folders / "out").rename(folders / "moved")), 3, "3")
    assert window_on(scan).page.text().startswith("ß123")
    scan.unlink()
    assert window_on(folders / "moved").page.text().startswith("ß123")
    assert window_on(folders / "version-1").page.text().startswith("ßrea")


def test_a_draft_of_version_1_opens(folders):
    scan = find_scan(folders / "generated.png")
    shutil.copytree(folders / "version-1", path := DraftFile(scan, None).path)
    keeper = DraftKeeper(scan)
    assert work_in(keeper.page.state) == work_in(open_page(folders / "version-1").state) != set()
    correct(keeper, 1, "1")
    assert [file.name for file in path.iterdir()] == ["page.hnbpage"]
    assert len(DraftKeeper(scan).page.state.reader.library.priors) == len(
        keeper.page.state.reader.library.priors
    )


@pytest.mark.parametrize("saved", [False, True])
def test_the_learned_type_follows_a_book_that_is_renamed(folders, saved):
    book = BookFiles(find_scan(folders / "generated.png"), "")
    book.store_type(library := open_page(folders / "version-2").learn(), None, None)
    if saved:
        book.remember_results(folders / "mine")
    renamed = folders.rename(folders.with_name("renamed"))
    path = BookFiles(find_scan(renamed / "generated.png"), "").learned_type()
    assert len(load_library(path).priors) == len(library.priors)
    assert (path == renamed / "mine" / LEARNED_TYPE) == saved


def test_type_that_two_windows_learn_stays_with_the_results(folders, monkeypatch, tmp_path):
    learned = set()
    for name, label in (("version-1", "1"), ("version-2", "2")):
        page = open_page(folders / name)
        page.label(1, label)
        BookFiles(page.scan, "", folders).store_type(library := page.learn(), None, page.folder)
        learned |= set(map(fingerprint, library.priors))
    monkeypatch.setenv("HNB_DATA_DIR", str(tmp_path / "another machine"))
    path = BookFiles(page.scan, "").learned_type(page.folder)
    assert set(map(fingerprint, load_library(path).priors)) == learned
