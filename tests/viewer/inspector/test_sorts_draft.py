"""A draft of a book's sorts that an earlier release wrote."""

import shutil
from pathlib import Path

import numpy as np

from hnb_core.pages.storage.scans import PageScan
from hnb_viewer.inspector.book_files import BookFiles
from hnb_viewer.inspector.sorts.keeper import SortsKeeper


def test_version_1_opens_as_unsaved_work():
    files = BookFiles(PageScan(np.zeros((4, 4), np.uint8)), "scan", None)
    shutil.copytree(Path(__file__).parent / "sorts-draft-1", files.early_sorts)
    keeper = SortsKeeper(files, None)
    assert list(keeper.decisions.names.values()) == ["δ"] and keeper.unsaved
    assert keeper._seen_saved == {"0123"}
