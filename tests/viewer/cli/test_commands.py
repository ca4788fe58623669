"""``hnb view`` without a window, ``locate``, ``experiment`` and ``export``."""

import csv
import json
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from imageio_ffmpeg import count_frames_and_secs
from PIL import Image

from hnb_core import Search, load
from hnb_core.analysis.history import SearchHistory
from hnb_core.experiments.synthetic import planted_problem
from hnb_viewer.cli import display, main
from hnb_viewer.explorer.render.exports.movies import movie_cycles


@pytest.fixture
def hnb(tmp_path, monkeypatch, capsys):
    """Run a command in a folder that holds a field and priors, with no display."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "platform", "linux")
    for name in ("DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    ell = np.zeros((12, 9))
    ell[:, :3] = ell[9:] = 1
    field = np.pad(ell, [(5, 14), (17, 4)])
    arrays = {"L": ell, "ring": np.pad(np.zeros((4, 4)), 3, constant_values=1), "field": field}
    arrays |= {"blank": 0 * field, "nan": np.where(field, np.nan, 0), "big": np.ones((50, 50))}
    arrays |= {"solid": np.ones((3, 3, 3)), "volume": np.pad(np.ones((3, 3, 3)), [(2, 4)] * 3)}
    for name, array in arrays.items():
        np.save(f"{name}.npy", array)

    def run(line, status=0):
        assert main(line.split()) == status
        return capsys.readouterr()

    return run


def test_help_loads_neither_numba_nor_napari():
    command = [sys.executable, "-X", "importtime", "-m", "hnb_viewer", "--help"]
    ended = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "locate" in ended.stdout and "hnb_viewer.cli" in ended.stderr
    assert "numba" not in ended.stderr and "napari" not in ended.stderr


def test_locate_in_two_and_three_dimensions(hnb):
    found = json.loads(hnb("locate field.npy L.npy ring.npy --json --save run.hnb").out)
    best = found["solutions"][0]
    assert (found["status"], best["label"], best["offset"]) == ("optimal", "L", [5, 17])
    assert load("run.hnb").cycles == found["cycles"]
    assert "solid (2, 2, 2) is the best" in hnb("locate volume.npy solid.npy").out


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("locate blank.npy L.npy", "blank"),
        ("locate nan.npy L.npy", "NaN"),
        ("locate field.npy big.npy", "larger than"),
        ("locate field.npy solid.npy", "3 axes"),
        ("locate absent.npy L.npy", "absent.npy"),
        ("locate field.npy L.npy --m 0", "m must be"),
        ("view --scene nothing", "no scene"),
        ("view absent.hnb", "absent.hnb"),
        ("view --box 1,2,3,4", "need an image"),
        ("experiment 6", "invalid choice"),
        ("experiment 1 --out field.npy", "cannot make the folder"),
        ("export field.npy out.gif", "field.npy"),
        ("export four-hypotheses out.avi", "must end in"),
        ("export four-hypotheses out.png --cycle 99", "cycle 99"),
        ("export four-hypotheses no/out.png", "cannot write"),
    ],
)
def test_bad_input_gets_one_line(hnb, line, cause):
    out, error = hnb(line, status=2)
    lines = [text for text in error.splitlines() if "without a window" not in text]
    assert not out and len(lines) == 1 and cause in lines[0]


def test_without_a_window_the_scene_is_run_and_drawn(hnb, monkeypatch):
    out, error = hnb("")
    assert "no display" in error and out.startswith("Proved in 34 cycles")
    assert np.array(Image.open("hnb-summary.png")).std() > 30
    monkeypatch.setenv("DISPLAY", "not a display")
    monkeypatch.setenv("QT_QPA_PLATFORM", "no such platform")
    assert display.why_no_window().startswith("Qt cannot start")
    monkeypatch.setattr(display, "find_spec", lambda name: None)
    out, error = hnb("--scene volume")
    assert "no Qt binding" in error and "ring" in out


def test_experiment_prints_and_draws(hnb, tmp_path):
    (row,) = json.loads(hnb("experiment 2 --json").out)["rows"]
    assert row["hypotheses"] == 148_225 and row["paper"]["tau"] == 1.78
    assert row["tight_upper"]["tau"] < row["tau"]
    lines = hnb("experiment 1 --out figures").out.splitlines()
    assert [line.split()[-1] for line in lines[3:5]] == ["22.00", "35.00"]
    assert len(list(tmp_path.glob("figures/*.png"))) == 5


def test_export_writes_each_format(hnb, tmp_path):
    cycles = json.loads(hnb("locate field.npy L.npy --json --save run.hnb").out)["cycles"]
    for name in ("gif", "mp4", "svg", "csv", "png --cycle 2 --overlay"):
        hnb(f"export run.hnb out.{name} --frames 3")
    assert Image.open("out.gif").n_frames == 3 and count_frames_and_secs("out.mp4")[0] > 3
    assert ElementTree.parse("out.svg").getroot().tag.endswith("svg")
    assert Image.open("out.png").width == 2304
    assert len((tmp_path / "out.csv").read_text().splitlines()) == cycles + 1
    hnb("export run.hnb table.csv --table")
    rows = csv.DictReader((tmp_path / "table.csv").read_text().splitlines())
    assert [(r["offset_0"], r["offset_1"]) for r in rows if r["state"] == "best"] == [("5", "17")]


def test_a_movie_dwells_on_what_happens():
    search = Search(planted_problem("translations"), "paper", "potential")
    search.run(59)
    assert movie_cycles(SearchHistory(search).curves(), 60) == list(range(60))
    search.run()
    cycles = np.array(movie_cycles(SearchHistory(search).curves(), 60))
    assert (cycles[0], cycles[-1]) == (0, search.cycles) and 45 < len(cycles) <= 60
    assert (np.diff(cycles) > 0).all()
    assert (cycles > 0.8 * search.cycles).mean() > 0.5  # where this search finds its winner
