"""Write a moment, or its whole run, to a file. Every writer is atomic."""

from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from PIL import Image

from hnb_core import InputError
from hnb_core.analysis import tables
from hnb_core.analysis.curves import Curves
from hnb_core.arrays import Array
from hnb_core.files.atomic import atomic_path
from hnb_viewer.model.moment import Moment
from hnb_viewer.render.exports.sheet import Sheet
from hnb_viewer.render.plots.saving import save_figure

Progress = Callable[[float], None]
FRAMES = 60
_FRAME_MS, _LAST_FRAME_MS = 300, 2400


def write_run(moment: Moment, path: Path, progress: Progress) -> None:
    moment.run.search.save(path)


def write_trace(moment: Moment, path: Path, progress: Progress) -> None:
    tables.write_trace(moment.history, path)


def write_table(moment: Moment, path: Path, progress: Progress) -> None:
    tables.write_table(moment.state, path)


def write_mask(moment: Moment, path: Path, progress: Progress) -> None:
    from hnb_core.files.images import write_image

    mask = moment.problem.mask(moment.focus)
    if mask is None or mask.ndim != 2:
        raise InputError("only the segmentation of a 2-D image can be written as a picture")
    write_image(path, mask)


def write_picture(moment: Moment, path: Path, progress: Progress) -> None:
    if path.suffix.lower() not in (".png", ".svg"):
        raise InputError(f"{path.name}: a picture must be a .png or .svg file")
    sheet = Sheet(moment.run.shapes is not None, sharpness=2)
    sheet.show(moment)
    save_figure(sheet.figure, path)


def write_movie(moment: Moment, path: Path, progress: Progress, frames: int = FRAMES) -> None:
    """Write the run as far as it has been searched, as a GIF or an MP4."""
    write = {".gif": _write_gif, ".mp4": _write_mp4}.get(path.suffix.lower())
    if write is None:
        raise InputError(f"{path.name}: a movie must be a .gif or .mp4 file")
    sheet, cycles = (
        Sheet(moment.run.shapes is not None),
        movie_cycles(moment.history.curves(), frames),
    )

    def pictures() -> Iterator[Array]:
        for done, cycle in enumerate(cycles):
            progress(done / len(cycles))
            sheet.show(moment.at(cycle))
            yield sheet.pixels()

    with atomic_path(path) as temporary:
        write(pictures(), temporary)


def movie_cycles(curves: Curves, frames: int) -> list[int]:
    """Return every cycle if they are few. Else, spend the frames where something happens.

    They are evenly spaced by a mean of three shares: of the cycles, of γ's rise, and of the fall
    of log |A|.
    """
    if curves.length < frames:
        return list(range(curves.length + 1))
    cycles = np.arange(curves.length + 1)
    rising = cycles, curves.gamma(cycles), -np.log(curves.active)
    progress = sum((values - values[0]) / (np.ptp(values) or 1) for values in rising)
    wanted = np.searchsorted(progress, np.linspace(0, np.max(progress), frames))
    return np.unique(np.minimum(wanted, curves.length)).tolist()


def _write_gif(pictures: Iterator[Array], path: Path) -> None:
    frames = [
        Image.fromarray(picture).quantize(method=Image.Quantize.FASTOCTREE) for picture in pictures
    ]
    durations = [_FRAME_MS] * (len(frames) - 1) + [_LAST_FRAME_MS]
    frames[0].save(path, "GIF", save_all=True, append_images=frames[1:], duration=durations, loop=0)


def _write_mp4(pictures: Iterator[Array], path: Path) -> None:
    from imageio_ffmpeg import write_frames

    picture = next(pictures)
    movie = write_frames(str(path), picture.shape[1::-1], fps=1000 / _FRAME_MS, macro_block_size=2)
    try:
        movie.send(None)
        movie.send(picture.tobytes())
        for picture in pictures:
            movie.send(picture.tobytes())
        for _ in range(_LAST_FRAME_MS // _FRAME_MS - 1):
            movie.send(picture.tobytes())
    except RuntimeError as error:
        raise InputError(f"cannot write an MP4 without ffmpeg: {error}") from error
    finally:
        movie.close()
