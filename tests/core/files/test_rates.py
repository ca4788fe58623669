import numpy as np
import pytest
import tifffile
from PIL import Image

from hnb_core import InputError
from hnb_core.files.rates import as_floats, as_rates
from hnb_core.support.errors import catch_notes
from tests.core.files.test_images import read_rates

ELL = np.zeros((20, 16), bool)
ELL[:, :6] = ELL[-6:] = True
WHITE = ELL * np.uint8(255)
LABELS = ELL * (1 + (np.arange(20) > 9))[:, None]

MASKS = {
    "bool": ELL,
    "0 and 255": WHITE,
    "0 and 65535": ELL * np.uint16(65535),
    "rounding error": ELL * (1 + 1e-7) - 1e-8,
    "white on transparent": np.dstack([np.full((20, 16, 3), 255, np.uint8), WHITE]),
    "black on transparent": np.dstack([np.zeros((20, 16, 3), np.uint8), WHITE]),
    "opaque": np.dstack([WHITE] * 3 + [np.full_like(WHITE, 255)]),
    "red": np.dstack([WHITE, 0 * WHITE, 0 * WHITE]),
    **{f"0 and 1 in {kind}": ELL.astype(kind) for kind in ("u1", "i1", "u2", "i4", "i8")},
    **{f"labels in {kind}": LABELS.astype(kind) for kind in ("u1", "u2", "u4", "i8")},
}


@pytest.mark.parametrize("name", MASKS)
def test_a_mask_is_the_same_from_an_array_and_from_files(tmp_path, name):
    values = MASKS[name]
    tifffile.imwrite(tmp_path / "a.tif", values)
    if values.dtype in (bool, np.uint8, np.uint16):
        Image.fromarray(values).save(tmp_path / "a.png")
    if values.ndim == 2:
        np.save(tmp_path / "a.npy", values)
        np.savez_compressed(tmp_path / "a.npz", values)
    with catch_notes() as notes:
        assert np.allclose(as_floats(as_rates(values, colour=values.ndim == 3)), ELL, atol=1e-6)
        for path in tmp_path.iterdir():
            assert np.allclose(read_rates(path), ELL, atol=1e-6), path
    assert bool(notes) == (name.startswith("labels") or name == "red")


@pytest.mark.parametrize("planes", [2, 3, 4, 5])
def test_a_stack_is_a_volume(tmp_path, planes):
    volume = np.stack([np.roll(WHITE, plane, 1) for plane in range(planes)])
    tifffile.imwrite(tmp_path / "imagej.tif", volume, imagej=True)
    tifffile.imwrite(tmp_path / "bool.tif", volume > 0, photometric="miniswhite")
    first, *rest = map(Image.fromarray, volume)
    first.save(tmp_path / "pages.tif", save_all=True, append_images=rest)
    for path in tmp_path.iterdir():
        assert np.array_equal(read_rates(path), volume / 255), path


def test_a_dim_field_is_not_taken_for_labels():
    field = np.random.default_rng(0).integers(0, 100, (20, 20), np.uint8)
    assert as_rates(field) is field


@pytest.mark.parametrize("value", [1.01, -0.01, np.nan, -1])
def test_what_is_no_rate_is_refused(value):
    with pytest.raises(InputError, match=r"at \(0, 1\): success rates lie in \[0, 1\]"):
        as_rates([[0, value]])


def test_an_npz_of_several_arrays_names_them(tmp_path):
    np.savez(tmp_path / "two.npz", field=ELL, prior=ELL)
    with pytest.raises(InputError, match="holds field, prior"):
        read_rates(tmp_path / "two.npz")
