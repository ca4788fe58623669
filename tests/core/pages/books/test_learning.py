"""What a book keeps of its learning: in its folder, in its priors, and for undo."""

import gc
import weakref
from concurrent.futures import CancelledError

import numpy as np
import pytest

from hnb_core import open_book, open_page
from hnb_core.pages.books.learned_type import LEARNED_TYPE
from hnb_core.priors.library import load_library
from tests.core.pages.saved_folders import copy_folders


@pytest.fixture
def folders(tmp_path):
    return copy_folders(tmp_path)


@pytest.fixture
def book(folders):
    return open_book([folders / "version-1", folders / "version-2"])


def test_what_was_learned_is_saved_and_reads_later_pages(book, folders, tmp_path):
    book.pages[0].label(8, "δ")
    book.learn()
    book.save(results := tmp_path / "results")
    later, other = open_book(results), open_book(results)
    page = open_page(book.pages[0].scan.pixels[50:])
    later.add(page)
    later.read()
    assert "δ" in page.state.reader.library.labels

    # A save replaces the priors that its book began with, and keeps those learned elsewhere.
    book.pages[0].label(8, "λ")
    other.library = book.pages[0].learn()
    other.save()
    later.save()
    labels = load_library(results / LEARNED_TYPE).labels
    assert "λ" in labels and "δ" not in labels
    book.pages[0].label(8, "μ")
    book.learn()
    book.save()
    assert {"λ", "μ"} <= set(load_library(results / LEARNED_TYPE).labels)

    (results / LEARNED_TYPE).write_bytes(b"damaged")
    with pytest.warns(UserWarning, match=f"not used.*{LEARNED_TYPE}"):
        assert open_book(results).library is None


def test_a_slip_on_any_page_is_unlearned(book):
    first, second = book.pages
    first.confirm(1)
    second.label(8, "%")
    assert "%" in (library := second.learn()).labels
    second.label(8, "ω")
    assert "%" not in (library := book.learn(library)).labels and "ω" in library.labels
    assert first.undo() and second.undo()
    second.label(8, "M")
    assert "ω" not in book.learn(library).labels


def test_a_letter_that_was_painted_on_bare_paper_teaches_nothing(book):
    page = book.pages[0]
    letter = page.letters[8]
    page.paint(8, np.ones((4, 5), bool), (letter.box[2] + 3, letter.box[1]))
    page.erase(letter.mask | letter.ink, letter.box[:2], 8)
    page.label(8, "§")
    page.label(1, "ω")
    assert not page.letters[8].ink.any()
    for library in (book.learn(), page.learn()):
        assert "ω" in library.labels and "§" not in library.labels


def test_learning_reports_its_progress_and_stops_within_a_page(book):
    book.pages[0].confirm(1)
    steps, before = [], book.pages[0].state
    polls = iter([False, False, True])  # after the first pass over both pages
    book.sorts()
    with pytest.raises(CancelledError):
        book.learn(cancel=lambda: next(polls))
    assert book.pages[0].state is before
    book.learn(progress=lambda done, total: steps.append(done / total))
    assert steps == [0.25, 0.5, 0.75, 1]


def test_undo_keeps_only_the_latest_libraries_alive(folders, monkeypatch):
    monkeypatch.setattr("hnb_core.pages.books.editable._MAX_LIBRARIES", 2)
    page = open_page(folders / "version-2")
    libraries = []
    for _ in range(5):
        page.label(1, "rx"[len(libraries) % 2])
        libraries.append(weakref.ref(page.learn()))
    gc.collect()
    assert libraries[0]() is None and sum(iter(page.undo, False)) == 4
