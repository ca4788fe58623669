"""Movies: their timing, and what a failing encoder leaves behind."""

import sys

import imageio_ffmpeg
import numpy as np
import pytest
from PIL import Image, ImageSequence

from hnb_core import InputError, Search
from hnb_viewer import scene
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.model.run import adopt
from hnb_viewer.explorer.render.exports.formats import Export, format_of
from hnb_viewer.explorer.render.exports.movies import plan_movie
from hnb_viewer.explorer.render.exports.slide import Slide


def ended(cycles=None):
    search = Search(scene("four-hypotheses"), "paper", "potential")
    search.run(cycles)
    return Moment(adopt(search, ""), search.cycles)


@pytest.mark.parametrize(("cycles", "frames"), [(0, 60), (4, 60), (None, 60), (None, 2), (4, 3)])
def test_each_sentence_stays_long_enough_to_read(cycles, frames):
    moment, seconds = ended(cycles), {}
    shots = plan_movie(moment, frames)
    for shot in shots:
        seconds[shot.sentence] = seconds.get(shot.sentence, 0) + shot.milliseconds / 1000
    assert all(len(sentence) / held <= 20 for sentence, held in seconds.items())
    assert (shots[0].cycle, shots[-1].cycle) == (0, moment.cycle) and len(shots) <= frames


def test_the_files_last_as_long_as_planned(tmp_path):
    moment = ended()
    planned = sum(shot.milliseconds for shot in plan_movie(moment, 2))
    for name in ("run.gif", "run.mp4"):
        format_of(tmp_path / name).write(Export(moment, tmp_path / name, frames=2))
    with Image.open(tmp_path / "run.gif") as gif:
        assert sum(frame.info["duration"] for frame in ImageSequence.Iterator(gif)) == planned
        assert np.abs(np.asarray(gif.convert("RGB"), int) - Slide(moment).pixels()).mean() < 3
    seconds = imageio_ffmpeg.count_frames_and_secs(tmp_path / "run.mp4")[1]
    assert seconds == pytest.approx(planned / 1000, abs=0.5)


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in for ffmpeg is a shell script")
@pytest.mark.parametrize(
    "script",
    [
        'ulimit -f 1; exec "{ffmpeg}" "$@"',
        "cat > /dev/null; echo No space left on device >&2",
        "exit 1",
    ],
)
def test_a_failing_ffmpeg_keeps_the_old_movie(tmp_path, monkeypatch, script):
    program, out = tmp_path / "ffmpeg", tmp_path / "run.mp4"
    program.write_text("#!/bin/sh\n" + script.format(ffmpeg=imageio_ffmpeg.get_ffmpeg_exe()))
    program.chmod(0o755)
    monkeypatch.setenv("IMAGEIO_FFMPEG_EXE", str(program))
    out.write_bytes(b"the old movie")
    with pytest.raises(InputError, match=r"cannot write .*ffmpeg failed"):
        format_of(out).write(Export(ended(0), out))
    assert out.read_bytes() == b"the old movie" and set(tmp_path.iterdir()) == {program, out}
