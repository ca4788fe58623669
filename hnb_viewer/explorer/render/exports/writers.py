"""Write a moment, or its whole run, to a file. Every writer is atomic."""

from collections.abc import Callable, Iterator
from pathlib import Path

from hnb_core import InputError
from hnb_core.analysis import tables
from hnb_core.files.atomic import atomic_path
from hnb_core.support.arrays import Array
from hnb_viewer.common.figures import save_figure
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.render.exports.movies import encode_gif, encode_mp4, plan_movie
from hnb_viewer.explorer.render.exports.page import lesson_page, run_page
from hnb_viewer.explorer.render.exports.slide import Slide
from hnb_viewer.explorer.teaching.lessons import Lesson

Progress = Callable[[float], None]
FRAMES = 60


def write_run(moment: Moment, path: Path, progress: Progress) -> None:
    moment.run.search.save(path)


def write_trace(moment: Moment, path: Path, progress: Progress) -> None:
    tables.write_trace(moment.history, path)


def write_table(moment: Moment, path: Path, progress: Progress) -> None:
    tables.write_table(moment.state, path)


def write_mask(moment: Moment, path: Path, progress: Progress) -> None:
    from hnb_core.files.images import write_image

    mask = moment.problem.mask(moment.member(moment.focus))
    if mask is None or mask.ndim != 2:
        raise InputError("only the segmentation of a 2-D image can be written as a picture")
    write_image(path, mask)


def write_picture(moment: Moment, path: Path, progress: Progress) -> None:
    if path.suffix.lower() not in (".png", ".svg"):
        raise InputError(f"{path.name}: a picture must be a .png or .svg file")
    save_figure(Slide(moment, sharpness=2).figure, path)


def write_movie(moment: Moment, path: Path, progress: Progress, frames: int = FRAMES) -> None:
    """Write the run as far as it has been searched, as a GIF or an MP4."""
    encode = {".gif": encode_gif, ".mp4": encode_mp4}.get(path.suffix.lower())
    if encode is None:
        raise InputError(f"{path.name}: a movie must be a .gif or .mp4 file")
    slide, shots = Slide(moment, brief=True), plan_movie(moment, frames)

    def pictures() -> Iterator[Array]:
        for done, shot in enumerate(shots):
            progress(done / len(shots))
            slide.show(moment.at(shot.cycle), shot.sentence)
            yield slide.pixels()

    with atomic_path(path) as temporary:
        encode(pictures(), [shot.milliseconds for shot in shots], temporary)


def write_page(moment: Moment, path: Path, progress: Progress, frames: int = FRAMES) -> None:
    """Write the run as far as it has been searched, as one web page."""
    with atomic_path(path) as temporary:
        temporary.write_text(run_page(moment, frames, progress), "utf-8")


def write_lesson_page(lesson: Lesson, path: Path, progress: Progress) -> None:
    """Write every step of a lesson as one web page."""
    with atomic_path(path) as temporary:
        temporary.write_text(lesson_page(lesson, progress), "utf-8")
