"""A save that is cut short anywhere, or that races another, loses nothing."""

import os
import shutil

import pytest

from hnb_core import InputError
from hnb_core.files.index import read_index
from hnb_core.pages.books.opening import open_page
from hnb_core.support.errors import catch_notes
from tests.core.pages.children import (
    interrupted_at_each_change,
    killed_at_each_change,
    needs_fork,
    start_child,
)
from tests.core.pages.saved_folders import copy_folders, work_in

pytestmark = needs_fork
REFUSED = 3


@pytest.fixture
def folders(tmp_path):
    return copy_folders(tmp_path)


@pytest.mark.parametrize(
    ("start", "cut_short"),
    [
        ("version-1", killed_at_each_change),
        ("version-2", interrupted_at_each_change),
        ("release-0.1", killed_at_each_change),
        (None, killed_at_each_change),
    ],
)
def test_a_save_that_is_cut_short_leaves_the_last_or_the_previous_state(folders, start, cut_short):
    page, out = open_page(folders / (start or "version-2")), folders / "out"
    previous, seen = work_in(page.state) if start else None, page.seen
    page.label(0, "1")
    page.delete(4)
    page.save(folders / "warm")
    page.seen, outcomes = seen, []
    if start:
        shutil.copytree(folders / start, out)
    for operation in cut_short(out, lambda: page.save(out)):
        with catch_notes() as notes:
            reopened = open_page(out) if start or (out / "page.hnbpage").exists() else None
        work = reopened and work_in(reopened.state)
        assert work in (previous, work_in(page.state)), operation
        assert all("out of date" in text for text in notes), operation
        outcomes.append(work != previous)
        if notes:  # The derived files lag behind. The next save asks nothing, and mends them.
            reopened.save(out)
            assert [row.box for row in read_index(out / "letters.csv")] == [
                letter.box for letter in page.letters
            ]
            assert not (out / ".saving").exists()
    assert outcomes == sorted(outcomes) and min(map(outcomes.count, (False, True))) > 4


def test_of_two_processes_that_save_at_once_one_is_refused(folders):
    for attempt in range(5):
        out = shutil.copytree(folders / "version-2", folders / f"race-{attempt}")
        pages, (gate, opener) = [open_page(out), open_page(out)], os.pipe()

        def save(page, out=out, gate=gate):
            os.read(gate, 1)
            try:
                page.save(out)
            except InputError as error:
                return REFUSED if "holds corrections" in str(error) else 1

        for index, page in enumerate(pages, 1):
            page.label(index, "x")
        children = [start_child(lambda page=page: save(page)) for page in pages]
        os.write(opener, b"go")
        statuses = [wait() for wait in children]
        os.close(gate)
        os.close(opener)
        assert sorted(statuses) == [0, REFUSED]
        assert open_page(out).text() == pages[statuses.index(0)].text()
