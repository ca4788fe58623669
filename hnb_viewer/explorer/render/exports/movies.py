"""A run as a movie: which cycles it shows, what it says and for how long, and its encoding."""

import signal
import subprocess
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image

from hnb_core import InputError
from hnb_core.analysis.curves import Curves
from hnb_core.files.atomic import atomic_path
from hnb_core.support.arrays import Array
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.render.exports.slide import Slide
from hnb_viewer.explorer.render.exports.tiles import TRANSPARENT, with_palette
from hnb_viewer.explorer.teaching.narration import narrate

FRAME_MS = 200  # every duration is a multiple of this
_CHARACTERS_A_SECOND = 20  # the reading speed that subtitles assume
_MAX_NARRATED_FRAMES = 10  # with more, a sentence on each would make the movie drag


class Shot(NamedTuple):
    """One picture of a movie."""

    cycle: int
    sentence: str
    milliseconds: int


def plan_movie(moment: Moment, frames: int) -> list[Shot]:
    """Choose a movie's cycles and sentences, so that each sentence stays long enough to be read.

    A short run has every cycle narrated. Any other has one sentence that is true throughout, and
    then the narration of its last cycle.
    """
    cycles = movie_cycles(moment.history.curves(), frames)

    def narrated(cycle: int) -> Shot:
        sentence = narrate(moment.at(cycle), interactive=False)
        return Shot(cycle, sentence, reading_time(sentence))

    if cycles[-1] + 1 == len(cycles) <= _MAX_NARRATED_FRAMES:
        return [narrated(cycle) for cycle in cycles]
    sentence = moment.kind.summary
    shots = [Shot(cycle, sentence, FRAME_MS) for cycle in cycles[:-1]]
    opening = max(5 * FRAME_MS, reading_time(sentence) - FRAME_MS * (len(shots) - 1))
    return [shots[0]._replace(milliseconds=opening), *shots[1:], narrated(cycles[-1])]


def reading_time(sentence: str) -> int:
    """Return the milliseconds that it takes to read a sentence, in whole frames."""
    return FRAME_MS * (1 + 1000 * len(sentence) // (_CHARACTERS_A_SECOND * FRAME_MS))


def movie_cycles(curves: Curves, frames: int) -> list[int]:
    """Return every cycle if they are few. Otherwise, spend the frames where something happens.

    They are evenly spaced by a mean of three shares: of the cycles, of γ's rise, and of the fall
    in the logarithm of the number that are active.
    """
    if curves.length < frames:
        return list(range(curves.length + 1))
    cycles = np.arange(curves.length + 1)
    rising = cycles, curves.gamma(cycles), -np.log(curves.active)
    progress = sum((values - values[0]) / (np.ptp(values) or 1) for values in rising)
    steps = np.diff(progress, prepend=0)
    for _ in range(3):  # a single cycle, however eventful, can use only one frame
        steps = np.minimum(steps, steps.sum() / frames)
    wanted = np.searchsorted(steps.cumsum(), np.linspace(0, steps.sum(), frames))
    return np.unique(np.r_[wanted[:-1], curves.length]).tolist()


def write_movie(moment: Moment, path: Path, progress: Callable[[float], None], frames: int) -> None:
    """Write the run as far as it has been searched, in the format of the path's suffix."""
    encode = {".gif": encode_gif, ".mp4": encode_mp4}[path.suffix.lower()]
    slide, shots = Slide(moment, brief=True), plan_movie(moment, frames)

    def pictures() -> Iterator[Array]:
        for done, shot in enumerate(shots):
            progress(done / len(shots))
            slide.show(moment.at(shot.cycle), shot.sentence)
            yield slide.pixels()

    with atomic_path(path) as temporary:
        encode(pictures(), [shot.milliseconds for shot in shots], temporary)


def encode_gif(pictures: Iterator[Array], durations: list[int], path: Path) -> None:
    """Pixels that are as in the frame before are made transparent, which compresses well."""
    frames, before = [], None
    for picture in pictures:
        # A whole slide has so many colours that the quicker methods leave bands in the scan.
        frame = with_palette(Image.fromarray(picture), Image.Quantize.MEDIANCUT)
        if before is not None:
            frame.paste(TRANSPARENT, mask=Image.fromarray((picture == before).all(axis=2)))
        frames.append(frame)
        before = picture
    layering = {"transparency": TRANSPARENT, "disposal": 1, "optimize": False}
    frames[0].save(
        path, "GIF", save_all=True, append_images=frames[1:], duration=durations, loop=0, **layering
    )


def encode_mp4(pictures: Iterator[Array], durations: list[int], path: Path) -> None:
    """Encode with ffmpeg, and raise OSError if it fails.

    ffmpeg is run directly, because imageio-ffmpeg's own writer ignores its exit status.
    """
    from imageio_ffmpeg import get_ffmpeg_exe

    try:
        program = get_ffmpeg_exe()
    except RuntimeError as error:
        raise InputError(f"cannot write an MP4 without ffmpeg: {error}") from error
    first = next(pictures)
    height, width = first.shape[:2]
    source = f"-f rawvideo -pix_fmt rgb24 -s {width}x{height} -r {1000 / FRAME_MS} -i -"
    target = "-vcodec libx264 -pix_fmt yuv420p -vf pad=ceil(iw/2)*2:ceil(ih/2)*2"
    options = f"-y -xerror -loglevel error {source} {target}".split()
    frames = (
        picture.tobytes()
        for picture, duration in zip(chain([first], pictures), durations, strict=True)
        for _ in range(duration // FRAME_MS)
    )
    _feed([program, *options, str(path)], frames)


def _feed(command: list[str], frames: Iterable[bytes]) -> None:
    process = subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.PIPE)
    assert process.stdin is not None
    try:
        with suppress(OSError):  # ffmpeg has stopped, and its message below says why
            for frame in frames:
                process.stdin.write(frame)
    except BaseException:
        process.kill()
        raise
    finally:
        complaint = process.communicate()[1].decode(errors="replace").strip()
    # Some releases of ffmpeg report a full disk, and yet end with status 0.
    if process.returncode or complaint:
        status = process.returncode
        ending = signal.strsignal(-status) if status < 0 else f"exit status {status}"
        raise OSError(f"ffmpeg failed ({complaint.splitlines()[0] if complaint else ending})")
