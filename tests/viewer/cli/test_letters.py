import json
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from PIL import Image

from hnb_core.files.images import read_image, write_image
from hnb_viewer.cli import main
from sample_data.letters.synthetic import generate_letter

FONT = Path(matplotlib.get_data_path()) / "fonts" / "ttf" / "STIXGeneral.ttf"


@pytest.fixture
def letter(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    letter = generate_letter("K", FONT, seed=0)
    write_image("k.png", letter.image)
    write_image("blank.png", np.full((60, 60), 200, np.uint8))
    return letter


def printed_json(capsys, *words):
    assert main([*words, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_read(letter, capsys):
    result = printed_json(capsys, "read", "k.png", "--alphabet", "upper", "--mask", "mask.png")
    assert (result["hypotheses"], result["solutions"][0]["label"]) == (471_900, "K")
    assert (result["by"], result["typeface"], result["caveat"]) == ("class", "roman", "")
    assert np.mean((read_image("mask.png") == 255) != letter.mask) < 0.01


def test_build_priors_then_read_with_them(letter, capsys):
    build = ["priors", "build", str(FONT), "--characters", "KЖ字", "--per-class", "1"]
    assert main([*build, "--out", "mine.hnbp", "--gallery", "gallery.png"]) == 0
    assert "no source has 字" in capsys.readouterr().err
    assert read_image("gallery.png").min() < 50
    result = printed_json(capsys, "read", "k.png", "--priors", "mine.hnbp")
    assert (result["hypotheses"], result["solutions"][0]["label"]) == (2 * 25 * 121, "K")


def test_evaluate_counts_what_it_cannot_read_as_wrong(letter, capsys):
    box = ",".join(map(str, letter.box))
    rows = ["k.png,K", "k.png,X", "k.png,k", "blank.png,A", "lost.png,A"]
    lines = ["file,label,top,left,bottom,right", *(f"{row},{box}" for row in rows)]
    Path("index.csv").write_text("\n".join(lines))
    figures = printed_json(capsys, "evaluate", "index.csv", "--alphabet", "upper", "--out", "out")
    assert [figures[key] for key in ("letters", "unread", "P1")] == [4, 2, 0.25]
    assert Path("out/confusion-1.csv").read_text().splitlines()[-1] == "X,0,0,1,0"
    assert len(Path("out/misread.csv").read_text().splitlines()) == 4
    assert read_image("out/misread.png").min() < 100
    assert main(["evaluate", "index.csv", "--alphabet", "upper"]) == 0
    assert "P1    25.00%" in capsys.readouterr().out


def test_evaluate_follows_pages_and_says_what_it_leaves_out(letter, capsys):
    blank, page = (Image.fromarray(x) for x in (np.full_like(letter.image, 200), letter.image))
    blank.save("two.tif", save_all=True, append_images=[page])
    box = ",".join(map(str, letter.box))
    rows = [f"two.tif,{label},{box},1" for label in "K7"]
    Path("index.csv").write_text("\n".join(["file,label,top,left,bottom,right,page", *rows]))
    assert main(["evaluate", "index.csv", "--alphabet", "upper"]) == 0
    out, err = capsys.readouterr()
    assert "P1    100.00%" in out
    assert "1 of 2 rows are left out" in err

    Path("index.csv").write_text(f"file,label,top,left,bottom,right\nk.png,k,{box}")
    assert main(["evaluate", "index.csv", "--typeface", "roman"]) == 0
    out, err = capsys.readouterr()
    assert "P1    0.00%, or 100.00% if case is ignored" in out
    assert "a crop does not tell o from O" in err


def test_a_pages_table_is_an_index(letter, capsys):
    found = printed_json(capsys, "page", "k.png", "--out", "out")["letters"]
    assert [entry["label"] for entry in found] == ["K"]
    assert printed_json(capsys, "evaluate", "out/letters.csv")["P1"] == 1


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("read blank.png", "no ink"),
        ("read lost.png", "lost.png"),
        ("read k.png --box 200,200,240,240", "outside"),
        ("read k.png --box 1,2", "four numbers"),
        ("read k.png --page 1", "no page 1"),
        ("read k.png --priors k.png", "prior library"),
        ("read k.png --mask mask.txt", "mask.txt"),
        ("page blank.png", "no ink"),
        ("page k.png --out k.png", "folder"),
        ("page k.png --m 0", "m must"),
        ("page k.png --scheduler nonsense://", "scheduler"),
        ("evaluate k.png", "UTF-8"),
        ("priors build k.png --out x", "font"),
    ],
)
def test_bad_input_gets_one_line(letter, capsys, command, cause):
    assert main(command.split()) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert cause in err
