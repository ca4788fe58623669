"""Small pieces of work that together call every kernel, with the types of real work."""

from collections.abc import Callable

import numpy as np
from PIL import Image, ImageDraw

from hnb_core import Search, custom_problem, letter_problem, open_page, pose_problem
from hnb_core.files.images import read_image
from hnb_core.support.data import data_path
from hnb_core.support.errors import catch_notes
from hnb_core.support.processes import in_processes
from hnb_core.support.progress import Progress
from hnb_viewer.explorer.model.run import adopt

_LETTER = data_path("letters/degraded-letter.png")
_LARGE_SIDE = 400  # pixels, of a support that needs sums in 64 bits


def warm_up_all(workers: int | None, progress: Progress | None) -> None:
    """Do every piece. The first letter is the longest wait, so it comes first."""
    pieces = [_letter, _small_supports, _page, _own_bounds, _large_supports]
    in_processes(_do, pieces, workers, progress)


def _do(piece: Callable[[], None], poll: Callable[[], None]) -> None:
    with catch_notes():
        piece()


def _explore(search: Search) -> None:
    search.run(1)
    adopt(search, "")


def _letter() -> None:
    struck_out = read_image(_LETTER).copy()
    struck_out[42:45] = 0
    _explore(Search(letter_problem(struck_out, (19, 19, 67, 66), "upper"), by="class"))
    _explore(Search(pose_problem(np.eye(80), {"": np.eye(70)}), by="class"))


def _small_supports() -> None:
    _explore(Search(pose_problem(np.eye(8), {"": np.eye(4)})))


def _large_supports() -> None:
    _explore(Search(pose_problem(np.eye(_LARGE_SIDE + 1), {"": np.eye(_LARGE_SIDE)})))


def _own_bounds() -> None:
    _explore(Search(custom_problem("ab", lambda h: iter([(0.0, 2.0), (1.0, 1.0)]))))


def _page() -> None:
    sheet = Image.new("L", (480, 130), "white")
    ImageDraw.Draw(sheet).text((20, 20), "many women were here\nmore came home soon", font_size=36)
    page = open_page(np.asarray(sheet))
    page.read()
    page.retype(0, "many more women here")
