"""A generated scan of "Bread / and Milk", with a folder of results of each version."""

import shutil
from pathlib import Path

FOLDERS = Path(__file__).parent / "folders"


def copy_folders(tmp_path):
    """Return a copy that a test may change. Its name has to be escaped in XML."""
    return Path(shutil.copytree(FOLDERS, tmp_path / "a&b"))


def work_in(state):
    """Return what a user has done to a page, in a form that can be compared."""
    work = {("label", x.box, x.label) for x in state.letters if x.confirmed}
    work |= {("mask", x.box, x.mask.tobytes()) for x in state.letters if x.shaped}
    work |= {("rejected", x.box, x.mask.tobytes()) for x in state.rejected}
    lines = [(line, letters) for line, letters in state.lines_with_letters() if letters]
    for line, letters in lines:
        if line.corrected:
            work.add(("line", line.box, line.typed, *((x.box, x.word) for x in letters)))
    if state.reordered:
        work.add(("order", *(line.box for line, _ in lines)))
    return work | ({("scribbles", state.marks().tobytes())} if state.scribbles else set())
