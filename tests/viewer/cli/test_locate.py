"""``hnb locate`` on raw images: each is answered rightly, or the remedy is named."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest
import tifffile
from PIL import Image
from scipy import ndimage

from hnb_core.finding import rounds
from hnb_core.support.memory import LowMemoryError
from hnb_viewer.cli import main

TEE = np.zeros((24, 30), bool)
TEE[2:9, 2:28] = TEE[2:22, 11:19] = True


def placed(top, left):
    field = np.zeros((70, 130), bool)
    field[top : top + 24, left : left + 30] = TEE
    return field[:, :100]


def painted(*layers):
    image = np.full((*layers[0][0].shape, 3), 235, np.uint8)
    for mask, colour in layers:
        image[mask] = colour
    return image


@pytest.fixture
def locate(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    counts = np.random.default_rng(0).normal(400 + 2000 * placed(20, 40), 80)
    red, blue, holed = (220, 30, 30), (30, 30, 220), 0.1 + 0.8 * placed(20, 40)
    holed[:9, :9] = np.nan
    marks = np.zeros((70, 100), np.uint8)
    marks[10, 12:30], marks[45] = 1, 2
    Path("tees").mkdir()
    arrays = {
        "tee.png": TEE,
        "tees/a.png": TEE,
        "tees/b.png": np.pad(TEE, 7),
        "cut.png": placed(20, 80),
        "two.png": painted((placed(5, 8), red), (placed(40, 60), blue)),
        "red.png": painted((TEE, red)),
        "marks.png": marks,
        "photo.png": (counts / 12).astype(np.uint8),
        "photo-crop.png": (counts[20:44, 40:70] / 12).astype(np.uint8),
        "twins.png": np.hstack([ndimage.grey_dilation(counts, 2), counts]).astype(np.uint16),
        "tied.png": np.hstack([np.pad(np.ones((40, 40), bool), 15), placed(20, 40)]),
        "dab.png": marks == 1,
        "counts.tif": counts.astype(np.uint16),
        "crop.tif": counts[20:44, 40:70].astype(np.uint16),
        "floats.tif": counts.astype(np.float32),
        "holed.tif": holed,
        "movie.tif": np.stack([placed(20, 40) & (frame == 3) for frame in range(5)]),
    }
    for name, array in arrays.items():
        if name.endswith(".tif"):
            tifffile.imwrite(name, array)
        else:
            Image.fromarray(array).save(name)

    def run(line, status=0):
        assert main(["locate", *line.split(), "--json"]) == status
        out, error = capsys.readouterr()
        return error if status else json.loads(out)

    return run


@pytest.mark.parametrize(
    ("line", "remedy", "offset"),
    [
        ("photo.png photo-crop.png", "--auto-field", [20, 40]),
        ("counts.tif crop.tif", "--auto-field", [20, 40]),
        ("cut.png tee.png", "--overhang", [20, 80]),
        ("two.png red.png --invert", "--scribbles marks.png", [5, 8]),
    ],
)
def test_the_caveat_names_a_remedy_that_works(locate, line, remedy, offset):
    assert remedy.split()[0] in locate(line)["caveat"]
    mended = locate(f"{line} {remedy}")
    assert mended["solutions"][0]["offset"] == offset
    assert mended["fit"] > 0.9 and not mended["caveat"]


def test_the_caveat_on_all_shapes_names_flags_too(locate):
    caveat = locate("tied.png tee.png --sizes 1 --all")["caveat"]
    assert "least fit (--least-fit)" in caveat and "overhang (--overhang)" in caveat


def test_float_counts_nan_and_stacks(locate):
    assert "--auto-field" in locate("floats.tif tee.png", status=2)
    assert locate("floats.tif tee.png --auto-field")["solutions"][0]["offset"] == [20, 40]
    assert locate("holed.tif tee.png")["solutions"][0]["offset"] == [20, 40]
    assert locate("movie.tif tee.png")["solutions"][0]["offset"] == [3, 20, 40]


@pytest.mark.parametrize(("options", "count"), [("--all", 2), ("--all --most 1", 1), ("", 1)])
def test_a_folder_of_masks_and_the_files_written(locate, options, count):
    found = locate(f"two.png tees --auto-field --sizes 0.8:1.2:0.2 --out out {options}")
    assert found["solutions"][0]["label"] == "tees"
    labels = tifffile.imread("out/labels.tif")
    assert (
        labels.shape == (70, 100)
        and np.bincount(labels.ravel())[1:].tolist() == [TEE.sum()] * count
    )
    assert len(Path("out/found.csv").read_text().splitlines()) == 1 + count


@pytest.mark.parametrize("marks", ["--at 10,20", "--marks dab.png", "--at 10,20 --at 45,70"])
def test_examples_are_marked_in_the_image(locate, marks):
    found = locate(f"two.png --auto-field {marks} --all")
    assert [hit["area"] for hit in found["solutions"]] == [TEE.sum()] * 2 and not found["caveat"]


def test_a_tie_that_fits_comes_first_and_a_crop_says_where_it_is_from(locate):
    best = locate("tied.png --sizes 1 tee.png")
    assert best["solutions"][0]["offset"] == [20, 110] and best["fit"] > 0.9
    assert "was cut from (20, 140)" in locate("twins.png crop.tif --auto-field")["caveat"]
    assert "give a PRIOR" in locate("two.png", status=2)


@pytest.mark.parametrize("error", [LowMemoryError("0.0 GB is free"), MemoryError()])
def test_low_memory_keeps_the_shapes_found_so_far(locate, monkeypatch, capsys, error):
    def search(*arguments, **options):
        if not searches:
            raise error
        return searches.pop()(*arguments, **options)

    searches = [rounds.Search]
    monkeypatch.setattr(rounds, "Search", search)
    assert main(["locate", "two.png", "tee.png", "--auto-field", "--all", "--out=o", "--json"]) == 2
    out, said = capsys.readouterr()
    found = json.loads(out)
    assert found["status"] == "stopped" and len(found["solutions"]) == 1
    assert "memory ran low" in found["caveat"] and "memory ran low" in said
    assert (tifffile.imread("o/labels.tif") == 1).sum() == TEE.sum()
    assert locate("tied.png --sizes 1 tee.png")["fit"] < 0.65  # no room to look for a better tie


def test_a_volumes_spacing_is_read_and_all_its_angles_are_listed(locate):
    rod, volume = np.ones((2, 4, 16), bool), np.zeros((12, 10, 24), np.uint8)
    volume[2:10, 3:7, 9:13] = 255
    np.save("rod", rod)
    tifffile.imwrite("rods.tif", volume, imagej=True, metadata={"axes": "ZYX", "spacing": 2})
    best = locate("rods.tif rod.npy --about 1 --angles 0,90 --save run.hnb")
    assert best["fit"] > 0.9 and best["solutions"][0]["angles"] == [0, 90, 0]
    assert main(["export", "run.hnb", "table.csv", "--table"]) == 0
    (row,) = csv.DictReader(Path("table.csv").read_text().splitlines())
    assert float(row["angle_1"]) == 90


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--most 2", "needs --all"),
        ("--all --save run.hnb", "one search"),
        ("--classes", "need --at"),
        ("--overhang 1", "below 1"),
        ("--sizes 2:1:1", "do not lead"),
        ("--about 1", "three axes"),
        ("--spacing 1,1,1", "each of 2 axes"),
        ("--scribbles tee.png", "shape"),
    ],
)
def test_bad_options(locate, options, cause):
    assert cause in locate(f"cut.png tee.png {options}", status=2)
