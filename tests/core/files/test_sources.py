import imagecodecs
import numpy as np
import pypdfium2 as pdfium
import pytest
import tifffile
from PIL import Image

from hnb_core import InputError
from hnb_core.files.images import count_pages, pixel_aspect, read_image
from hnb_core.files.sources import list_files, list_pages
from hnb_core.support.errors import InputNote, catch_notes

NOISE = np.random.default_rng(0).integers(0, 256, (67, 101), np.uint8)


def test_a_folder_is_listed_in_natural_order(tmp_path):
    for name in ("p10.png", "P2.TIF", "p1.pdf", "p3.heic", "._p1.png", "Thumbs.db", "notes.txt"):
        (tmp_path / name).touch()
    with catch_notes() as notes:
        names = [path.name for path in list_files(tmp_path)]
    assert names == ["p1.pdf", "P2.TIF", "p3.heic", "p10.png"]
    assert len(notes) == 1 and notes[0].endswith(": notes.txt")


def test_reduced_copies_are_not_pages(tmp_path):
    path = tmp_path / "book.tif"
    with tifffile.TiffWriter(path) as tiff:
        tiff.write(NOISE[::4, ::4], subfiletype=1)
        tiff.write(NOISE, tile=(16, 16))
        tiff.write(NOISE[::2, ::2], tile=(16, 16))
        tiff.write(NOISE.T)
    first, second = list_pages(path, "all")
    assert np.array_equal(first.read(), NOISE) and np.array_equal(second.read(), NOISE.T)
    assert second.name == "book-0001"
    with pytest.warns(InputNote, match="has 2 pages"):
        assert list_pages(path) == [first]


@pytest.mark.parametrize("turns", range(4))
@pytest.mark.parametrize("margin", [0, 13.3])
def test_a_pdf_gives_its_image_pixel_for_pixel(tmp_path, turns, margin):
    document = pdfium.PdfDocument.new()
    width, height = 101 * 72 / 317, 67 * 72 / 317
    page = document.new_page(width + 2 * margin, height + 2 * margin)
    image = pdfium.PdfImage.new(document)
    image.set_bitmap(pdfium.PdfBitmap.from_pil(Image.fromarray(NOISE)))
    image.set_matrix(pdfium.PdfMatrix().scale(width, height).translate(margin, margin))
    page.insert_obj(image)
    page.gen_content()
    page.set_rotation(90 * turns)
    document.new_page(72, 36)
    document.save(tmp_path / "a.pdf")
    document.close()
    assert count_pages(tmp_path / "a.pdf") == 2
    assert np.array_equal(read_image(tmp_path / "a.pdf"), np.rot90(NOISE, -turns))
    with pytest.warns(InputNote, match="drawn at 300 dpi"):
        assert read_image(tmp_path / "a.pdf", 1).shape == (150, 300)


WRITERS = {
    "a.gif": lambda path: Image.fromarray(NOISE).save(path),
    "a.webp": lambda path: Image.fromarray(NOISE).save(path, lossless=True),
    "a.tga": lambda path: Image.fromarray(NOISE).save(path),
    "a.jxl": lambda path: path.write_bytes(imagecodecs.jpegxl_encode(NOISE, lossless=True)),
    "a.jls": lambda path: path.write_bytes(imagecodecs.jpegls_encode(NOISE)),
    "a.jxr": lambda path: path.write_bytes(imagecodecs.jpegxr_encode(NOISE)),
    "jpeg2000.tif": lambda path: tifffile.imwrite(path, NOISE, compression="jpeg2000"),
    "png.tif": lambda path: tifffile.imwrite(path, NOISE, compression="png"),
}


@pytest.mark.parametrize("name", WRITERS)
def test_rarer_formats(tmp_path, name):
    WRITERS[name](tmp_path / name)
    assert np.array_equal(np.atleast_3d(read_image(tmp_path / name))[..., 0], NOISE)


@pytest.mark.parametrize(
    ("start", "message"), [(b"\0\0\0\x18ftypheic", "HEIC.*convert"), (b"AT&TFORM", "DjVu.*ddjvu")]
)
def test_a_format_that_cannot_be_read_is_named(tmp_path, start, message):
    (tmp_path / "scan").write_bytes(start + bytes(100))
    with pytest.raises(InputError, match=message):
        read_image(tmp_path / "scan")


@pytest.mark.parametrize("name", ["a.tif", "a.png", "a.jpg"])
def test_the_shape_of_pixels(tmp_path, name):
    Image.fromarray(NOISE).save(tmp_path / name)
    assert pixel_aspect(tmp_path / name) == 1
    Image.fromarray(NOISE).save(tmp_path / name, dpi=(204, 98))
    assert pixel_aspect(tmp_path / name) == pytest.approx(204 / 98, 1e-3)
