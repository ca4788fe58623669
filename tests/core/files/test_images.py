import struct
import zlib

import imagecodecs
import numpy as np
import pytest
import tifffile
from PIL import Image, ImageOps

from hnb_core import InputError
from hnb_core.files.images import (
    count_pages,
    read_image,
    read_values,
    stored_orientation,
    write_image,
)
from hnb_core.files.pixels import as_scan, grey_of
from hnb_core.files.rates import as_floats, as_rates
from hnb_core.support.errors import InputNote, catch_notes

GREY = np.full((24, 16), 255, np.uint8)
GREY[:16, :8] = 0
DEEP = GREY.astype(np.uint16) * 257
RGB = np.stack([GREY] * 3, axis=-1)


def read_rates(path):
    values, colour = read_values(path)
    return as_floats(as_rates(values, str(path), colour=colour))


def pillow(mode, **options):
    return lambda path: Image.fromarray(GREY).convert(mode).save(path, **options)


def tiff(pixels, **options):
    return lambda path: tifffile.imwrite(path, pixels, **options)


def in_alpha(colour):
    pixels = np.dstack([np.full_like(RGB, colour), 255 - GREY])
    return lambda path: Image.fromarray(pixels).save(path)


def jpeg2000(pixels, **options):
    return lambda path: path.write_bytes(imagecodecs.jpeg2k_encode(pixels, level=0, **options))


DEEP_RGB = np.dstack([DEEP] * 3)
OPAQUE, BLANK = np.full_like(DEEP, 65535), np.zeros_like(DEEP)
SIGNED = (DEEP.astype(int) - 32768).astype(np.int16)
WRITERS = {
    "48-bit.jp2": jpeg2000(DEEP_RGB),
    "36-bit.j2k": jpeg2000(DEEP_RGB >> 4, bitspersample=12, codecformat="j2k"),
    "64-bit.jp2": jpeg2000(np.dstack([DEEP_RGB, OPAQUE])),
    "16-bit.jp2": jpeg2000(DEEP),
    "12-bit.jp2": jpeg2000(DEEP >> 4, bitspersample=12),
    "grey-alpha.jp2": jpeg2000(np.dstack([DEEP, OPAQUE])),
    "signed.jp2": jpeg2000(np.dstack([SIGNED] * 3)),
    "signed.tif": tiff(SIGNED),
    "signed-bytes.tif": tiff((SIGNED >> 8).astype(np.int8)),
    "signed-white-is-0.tif": tiff(~SIGNED, photometric="miniswhite"),
    "deep-cmyk.tif": tiff(np.dstack([BLANK] * 3 + [~DEEP]), photometric="separated"),
    "deep-alpha.tif": tiff(np.dstack([BLANK, ~DEEP]), photometric="minisblack", extrasamples=[2]),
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


@pytest.mark.parametrize("kind", [np.uint8, np.uint16])
@pytest.mark.parametrize("colours", [1, 3])
@pytest.mark.parametrize("extras", [[0], [0, 0], [0, 2]])
def test_an_unspecified_channel_is_not_alpha(tmp_path, kind, colours, extras):
    planes = [DEEP] * colours + [DEEP if extra == 0 else OPAQUE for extra in extras]
    options = {"photometric": "rgb" if colours == 3 else "minisblack", "extrasamples": extras}
    tifffile.imwrite(tmp_path / "a.tif", np.dstack(planes).astype(kind), **options)
    with catch_notes() as notes:
        assert np.allclose(grey_of(read_image(tmp_path / "a.tif")), GREY)
    assert "neither colour nor alpha" in notes[0]


def test_premultiplied_colours_are_not_darkened(tmp_path):
    pixels = np.array([[[0, 65535], [65535, 65535], [32768, 32768], [0, 32768]]], np.uint16)
    tifffile.imwrite(tmp_path / "a.tif", pixels, photometric="minisblack", extrasamples=[1])
    assert read_image(tmp_path / "a.tif").tolist() == [[0, 255, 255, 127]]


@pytest.mark.parametrize("bits", [8, 16])
@pytest.mark.parametrize("space", ["cielab", "icclab"])
def test_lab_colours(tmp_path, bits, space):
    # White, black, and two colours whose Lab values under D50 are those of the ColorChecker chart.
    lab = np.array([[[100, 0, 0], [0, 0, 0], [42, 53, 28], [55, -38, 31]]])
    offset = (0, 128, 128) if space == "icclab" else 0
    stored = np.rint((lab + offset) * (2.55, 1, 1)).astype(int) << (bits - 8)
    tifffile.imwrite(tmp_path / "a.tif", stored.astype(f"uint{bits}"), photometric=space)
    expected = [[[255, 255, 255], [0, 0, 0], [179, 48, 57], [68, 148, 74]]]
    assert np.allclose(read_image(tmp_path / "a.tif"), expected, atol=6)


def test_a_fault_of_a_library_is_not_blamed_on_the_file(tmp_path, monkeypatch):
    WRITERS["grey.png"](tmp_path / "a.png")
    monkeypatch.delattr(ImageOps, "exif_transpose")
    with pytest.raises(InputError, match=r"reader failed \(AttributeError") as raised:
        read_image(tmp_path / "a.png")
    assert "corrupt" not in str(raised.value)


@pytest.mark.parametrize(
    "name",
    [
        "mrc-mask.pdf",
        "mrc-smask.pdf",
        "mrc-blocks.pdf",
        "logo.pdf",
        "plain.pdf",
        "rgb48.jp2",
        "scan.avif",
        "rgb16-extra-channel.tif",
        "lab16.tif",
    ],
)
def test_other_programs_files_give_the_plain_scan(shared_data, name):
    folder = shared_data / "failing" / "exchange"
    with catch_notes():
        scan, plain = (grey_of(read_image(folder / file)) for file in (name, "scan.png"))
    assert ((scan < 128) != (plain < 128)).mean() < 0.002


def test_the_orientation_is_that_of_the_page_that_is_read(tmp_path):
    path = tmp_path / "book.tif"
    with tifffile.TiffWriter(path) as file:
        file.write(GREY)
        file.write(GREY[::4, ::4], subfiletype=1)  # a thumbnail, which is no page
        file.write(GREY, extratags=[(274, "H", 1, 6)])
    assert np.array_equal(read_image(path, 1), np.rot90(GREY, -1))
    assert [stored_orientation(path, page) for page in (0, 1)] == [1, 6]
    assert stored_orientation(tmp_path / "absent.tif") == stored_orientation(None) == 1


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
