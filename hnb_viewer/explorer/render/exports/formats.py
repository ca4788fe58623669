"""The formats that a run is exported in. The Export menu and ``hnb export`` both follow `FORMATS`.

Every writer is atomic. `hnb --help` imports this module, so each writer imports what it needs.
"""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from hnb_core.support.errors import InputError

if TYPE_CHECKING:
    from hnb_viewer.explorer.model.moment import Moment

DEFAULT_FRAMES = 60


class Export(NamedTuple):
    """What to write, and where."""

    moment: Moment
    path: Path
    progress: Callable[[float], None] = lambda share: None
    frames: int = DEFAULT_FRAMES  # of a movie or a web page, at most


class Format(NamedTuple):
    """An entry of the Export menu, and a kind of file that ``hnb export`` writes."""

    title: str
    file_name: str  # the one that is suggested, whose suffix is the format's
    write: Callable[[Export], None]
    flag: str = ""  # the command's option that chooses it, if another format has its suffix

    @property
    def suffix(self) -> str:
        return Path(self.file_name).suffix


def _picture(export: Export) -> None:
    from hnb_viewer.common.figures import save_figure
    from hnb_viewer.explorer.render.exports.slide import Slide

    save_figure(Slide(export.moment, sharpness=2).figure, export.path)


def _movie(export: Export) -> None:
    from hnb_viewer.explorer.render.exports.movies import write_movie

    write_movie(*export)


def _page(export: Export) -> None:
    from hnb_viewer.explorer.render.exports.page import run_page, write_page

    write_page(export.path, run_page(export.moment, export.frames, export.progress))


def _trace(export: Export) -> None:
    from hnb_core.analysis.tables import write_trace

    write_trace(export.moment.history, export.path)


def _table(export: Export) -> None:
    from hnb_core.analysis.tables import write_table

    write_table(export.moment.state, export.path)


def _mask(export: Export) -> None:
    from hnb_core.files.images import write_image

    moment = export.moment
    mask = moment.problem.mask(moment.member(moment.focus))
    if mask is None or mask.ndim != 2:
        raise InputError("only the segmentation of a 2-D image can be written as a picture")
    write_image(export.path, mask)


FORMATS = (
    Format("This cycle as PNG", "cycle.png", _picture),
    Format("This cycle as SVG", "cycle.svg", _picture),
    Format("The run so far as GIF", "run.gif", _movie),
    Format("The run so far as MP4", "run.mp4", _movie),
    Format("The run so far as a web page", "run.html", _page),
    Format("The trace as CSV", "trace.csv", _trace),
    Format("The table of hypotheses as CSV", "hypotheses.csv", _table, flag="table"),
    Format("The segmentation as PNG", "mask.png", _mask, flag="mask"),
)


def format_of(path: Path, flag: str = "") -> Format:
    """Return the format that a file's suffix and a flag choose. Raises InputError if none does."""
    by_suffix = {entry.suffix: entry for entry in FORMATS if entry.flag == flag}
    if path.suffix.lower() not in by_suffix:
        raise InputError(f"{path.name}: the name must end in {', '.join(by_suffix)}")
    return by_suffix[path.suffix.lower()]
