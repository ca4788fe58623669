import struct
import zlib

import numpy as np
import pytest
import tifffile
from PIL import Image, ImageOps

from hnb_core import InputError
from hnb_core.files.images import count_pages, read_image, read_rates, write_image
from hnb_core.files.pixels import as_scan, grey_of
from hnb_core.support.errors import InputNote

GREY = np.full((24, 16), 255, np.uint8)
GREY[:16, :8] = 0
DEEP = GREY.astype(np.uint16) * 257
RGB = np.stack([GREY] * 3, axis=-1)


def pillow(mode, **options):
    return lambda path: Image.fromarray(GREY).convert(mode).save(path, **options)


def tiff(pixels, **options):
    return lambda path: tifffile.imwrite(path, pixels, **options)


def in_alpha(colour):
    pixels = np.dstack([np.full_like(RGB, colour), 255 - GREY])
    return lambda path: Image.fromarray(pixels).save(path)


WRITERS = {
    "grey.png": pillow("L"),
    "сторінка é.png": pillow("RGB"),
    "palette.png": pillow("P"),
    "opaque.png": pillow("RGBA"),
    "keyed.png": pillow("L", transparency=255),
    "black-in-alpha.png": in_alpha(0),
    "white-in-alpha.png": in_alpha(255),
    "deep.png": lambda path: Image.fromarray(DEEP).save(path),
    "colour.jpg": pillow("RGB", quality=95),
    "cmyk.jpg": pillow("CMYK", quality=95),
    "wavelet.jp2": pillow("L"),
    "plain.bmp": pillow("RGB"),
    "bits.pbm": pillow("1"),
    "deep.pgm": lambda path: Image.fromarray(DEEP).save(path),
    "group4.tif": pillow("1", compression="group4"),
    "lzw.tif": pillow("RGB", compression="tiff_lzw"),
    "jpeg.tif": pillow("RGB", compression="jpeg"),
    "cmyk.tif": pillow("CMYK"),
    "white-is-0.tif": tiff(255 - GREY, photometric="miniswhite"),
    "deep-white-is-0.tif": tiff(65535 - DEEP, photometric="miniswhite"),
    "12-in-16.tif": tiff(DEEP >> 4),
    "float.tif": tiff(GREY / 255),
    "float-colour.tif": tiff((RGB / 255).astype(np.float32), photometric="rgb"),
    "planes.tif": tiff(np.stack([DEEP] * 3), photometric="rgb", planarconfig="separate"),
}


@pytest.mark.parametrize("name", WRITERS)
def test_every_format_gives_the_same_picture(tmp_path, name):
    WRITERS[name](tmp_path / name)
    scan = read_image(tmp_path / name)
    assert scan.dtype == np.uint8
    assert np.abs(grey_of(scan) - GREY).max() <= 4
    assert count_pages(tmp_path / name) == 1


@pytest.mark.parametrize("orientation", range(1, 9))
def test_orientation_tags(tmp_path, orientation):
    image = Image.fromarray(GREY)
    image.getexif()[274] = orientation
    upright = np.asarray(ImageOps.exif_transpose(image))
    image.save(tmp_path / "a.png", exif=image.getexif())
    for name, pixels in (("b.tif", GREY), ("c.tif", DEEP)):
        tifffile.imwrite(tmp_path / name, pixels, extratags=[(274, "H", 1, orientation)])
    for name in ("a.png", "b.tif", "c.tif"):
        assert np.array_equal(read_image(tmp_path / name), upright), name


def test_pages(tmp_path):
    path = tmp_path / "book.tif"
    Image.fromarray(GREY).save(path, save_all=True, append_images=[Image.fromarray(GREY.T)])
    assert count_pages(path) == 2
    assert np.array_equal(read_image(path, 1), GREY.T)
    with pytest.raises(InputError, match="no page 2"):
        read_image(path, 2)


@pytest.mark.parametrize("name", ["grey.png", "colour.jpg", "lzw.tif", "float.tif", "deep.pgm"])
@pytest.mark.parametrize("share", [0, 0.1, 0.5])
def test_a_truncated_file_is_refused(tmp_path, name, share):
    path = tmp_path / name
    WRITERS[name](path)
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    with pytest.raises(InputError, match="corrupt"):
        read_image(path)


@pytest.mark.parametrize("side", [13_000, 100_000])
def test_a_huge_image_is_refused_from_its_header(tmp_path, side):
    path = tmp_path / "huge.png"
    WRITERS["grey.png"](path)
    data = bytearray(path.read_bytes())
    data[16:24] = struct.pack(">II", side, side)
    data[29:33] = struct.pack(">I", zlib.crc32(data[12:29]))
    path.write_bytes(data)
    with pytest.raises(InputError, match="limit of 160,000,000"):
        read_image(path)


@pytest.mark.parametrize(
    ("low", "high"), [(0, 1e-9), (0, 0.01), (0, 1), (0, 2.1), (0, 40), (-3, -1), (1000, 1001)]
)
def test_a_float_image_keeps_its_grey_levels(low, high):
    ramp = as_scan(np.linspace(low, high, 256)[None])
    assert ramp[0].tolist() == list(range(256))


def test_rates_are_not_stretched(tmp_path):
    write_image(tmp_path / "dim.png", np.array([[0, 655]], np.uint16))
    with pytest.warns(InputNote, match="65,535 is taken for a rate of 1"):
        assert read_rates(tmp_path / "dim.png").tolist() == [[0, 655 / 65535]]
    write_image(tmp_path / "colour.png", RGB)
    assert np.allclose(read_rates(tmp_path / "colour.png"), GREY / 255)
    np.save(tmp_path / "volume.npy", np.full((2, 3, 4), 0.25, np.float32))
    assert np.array_equal(read_rates(tmp_path / "volume.npy"), np.full((2, 3, 4), 0.25))


def test_rates_are_never_unpickled(tmp_path):
    np.save(tmp_path / "objects.npy", np.array([{}]), allow_pickle=True)
    with pytest.raises(InputError, match="objects"):
        read_rates(tmp_path / "objects.npy")


def test_files_as_programs_write_them(shared_data):
    folder = shared_data / "formats"
    grey = {path.name: grey_of(read_image(path)) for path in folder.glob("*.*")}
    flat = {name for name, image in grey.items() if np.ptp(image) < 50}
    assert flat == {"leptonica_gray-alpha.tif", "pillow_multipage.tiff"}  # each of one colour
    assert np.abs(grey["exif_Landscape_6.jpg"] - grey["exif_Landscape_1.jpg"]).mean() < 5
    assert grey["pillow_g4_orientation_6.tif"].shape == (88, 590)
    assert grey["leptonica_lucasta.1.300.tif"].mean() > 200
    assert 60 < grey["pillow_16_bit_binary.pgm"].mean() < 200
    assert count_pages(folder / "pillow_g4-multi.tiff") == 3
