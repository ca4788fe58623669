"""What the command makes of awkward fields and priors, and of a console with few characters."""

import io
import json
import sys

import numpy as np
import pytest

from hnb_core.files.images import write_image
from hnb_viewer.cli import main


def locate(capsys, *words):
    """Return the offsets that are found, and standard error."""
    assert main(["locate", *map(str, words), "--json"]) == 0
    out, error = capsys.readouterr()
    return [solution["offset"] for solution in json.loads(out)["solutions"]], error


@pytest.mark.parametrize(
    ("dark_field", "dark_prior", "option"),
    [(1, 1, "--invert"), (1, 0, "--invert-only field"), (0, 1, "--invert-only priors")],
)
def test_dark_on_light_gets_a_hint_that_works(tmp_path, capsys, dark_field, dark_prior, option):
    ell = np.pad(np.tri(6, dtype=bool), 2)
    files = tmp_path / "field.png", tmp_path / "ell.png"
    write_image(files[0], np.pad(ell, [(5, 9), (7, 3)]) ^ bool(dark_field))
    write_image(files[1], ell ^ bool(dark_prior))
    hint = locate(capsys, *files)[1]
    assert hint.startswith("hnb: note: white is the shape") and hint.endswith(f"{option}\n")
    assert locate(capsys, *files, *option.split()) == ([[5, 7]], "")


@pytest.mark.parametrize(
    ("field", "prior", "offset"),
    [
        ("vol.tif", "solid.tif", [6, 15, 18]),
        ("field_01.png", "ell_alpha_cut.png", [25, 40]),
        ("field_eps.npy", "napari_bool_ell.tif", [25, 40]),
        ("field.npz", "ell.png", [25, 40]),
    ],
)
def test_masks_as_programs_save_them(shared_data, capsys, field, prior, offset):
    folder = shared_data / "awkward" / "locate"
    assert locate(capsys, folder / field, folder / prior) == ([offset], "")


def test_a_cp1252_console_gets_words(monkeypatch):
    out, error = (io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True) for _ in "12")
    monkeypatch.setattr(sys, "stdout", out)
    monkeypatch.setattr(sys, "stderr", error)
    assert main(["locate", "τ.png", "ε.png"]) == 2
    assert error.buffer.getvalue().startswith(b"hnb: tau.png")
    print("γ ≥ Δ, ſchoͤn, é, ﬁ, Ж", end="")
    assert out.buffer.getvalue().decode("cp1252") == "gamma >= Delta, schoen, é, fi, <U+0416>"
