"""Scans in PDF files, as libraries' programs lay them out."""

import zlib

import numpy as np
import pytest

from hnb_core import catch_notes, read_image

INK = np.random.default_rng(0).random((120, 300)) < 0.3  # Any resampling would show in noise.
INK[:10] = INK[50:60] = INK[110:] = INK[:, :10] = INK[:, 140:] = False
SCAN = np.where(INK, 0, 255).astype(np.uint8)
POINT = 72 / 300
PAPER, BLACK = np.full((40, 100), 255, np.uint8), np.zeros((30, 75), np.uint8)


class Pdf:
    """A page of 100 x 50 points, with room for `SCAN` at 300 dpi and a margin."""

    def __init__(self):
        self.objects, self.drawn, self.content = [], [], ""

    def add(self, entries, data=None):
        body = f"<< {entries} >>".encode()
        if data is not None:
            data = zlib.compress(data)
            head = f"<< {entries} /Filter /FlateDecode /Length {len(data)} >>\nstream\n"
            body = head.encode() + data + b"\nendstream"
        self.objects.append(body)
        return len(self.objects)

    def image(self, pixels, more=""):
        head = f"/Subtype /Image /Height {len(pixels)} /Width {pixels.shape[1]} {more}"
        if pixels.dtype == bool:
            return self.add(f"{head} /ImageMask true", np.packbits(~pixels, axis=1).tobytes())
        return self.add(f"{head} /ColorSpace /DeviceGray /BitsPerComponent 8", pixels.tobytes())

    def draw(self, pixels, more="", box=(0, 0, 120, 300)):
        top, left, bottom, right = (side * POINT for side in box)
        self.drawn.append(self.image(pixels, more))
        place = f"{right - left:.4f} 0 0 {bottom - top:.4f} {10 + left:.4f} {40 - bottom:.4f}"
        self.content += f"q {place} cm /X{self.drawn[-1]} Do Q "

    def resources(self):
        return f"/Resources << /XObject << {' '.join(f'/X{n} {n} 0 R' for n in self.drawn)} >> >>"

    def wrap_in_form(self):
        head = f"/Subtype /Form /BBox [0 0 100 50] /Matrix [2 0 0 2 0 0] {self.resources()}"
        self.drawn = [self.add(head, self.content.encode())]
        self.content = f"0.5 0 0 0.5 3 1 cm /X{self.drawn[0]} Do"

    def read(self, path, more=""):
        content = self.add("", self.content.encode())
        page = self.add(
            f"/Type /Page /Parent {content + 2} 0 R /MediaBox [0 0 100 50] "
            f"/Contents {content} 0 R {self.resources()} {more}"
        )
        pages = self.add(f"/Type /Pages /Count 1 /Kids [{page} 0 R]")
        root = self.add(f"/Type /Catalog /Pages {pages} 0 R")
        body = b"".join(b"%d 0 obj\n%b\nendobj\n" % pair for pair in enumerate(self.objects, 1))
        path.write_bytes(b"%%PDF-1.4\n%btrailer\n<< /Root %d 0 R >>\n%%%%EOF" % (body, root))
        with catch_notes() as notes:
            return read_image(path), notes


def plain(pdf):
    pdf.draw(SCAN)


def strips(pdf):
    for top, bottom in ((0, 56), (56, 112), (112, 120)):
        pdf.draw(SCAN[top:bottom], box=(top, 0, bottom, 300))


def mask(pdf):
    pdf.draw(PAPER)
    pdf.draw(BLACK, f"/Mask {pdf.image(INK)} 0 R")


def soft_mask(pdf):
    pdf.draw(PAPER)
    pdf.draw(BLACK, f"/SMask {pdf.image(255 - SCAN)} 0 R")


def stencils(pdf):
    pdf.draw(PAPER)
    for top in (10, 30, 60, 85):
        pdf.draw(INK[top : top + 25, 10:140], box=(top, 10, top + 25, 140))


def fine_stamp(pdf):
    pdf.draw(SCAN)
    pdf.draw(np.full((80, 80), 255, np.uint8), box=(10, 200, 30, 220))


LAYOUTS = [plain, strips, mask, soft_mask, stencils, fine_stamp]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("in_form", [False, True])
@pytest.mark.parametrize("turns", [0, 1, 2])
def test_the_ink_comes_out_pixel_for_pixel(tmp_path, layout, in_form, turns):
    layout(pdf := Pdf())
    if in_form:
        pdf.wrap_in_form()
    scan, notes = pdf.read(tmp_path / "a.pdf", f"/Rotate {90 * turns}")
    assert np.array_equal(scan, np.rot90(SCAN, -turns))
    assert not notes


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_crop_box_cuts_between_pixels(tmp_path, layout):
    layout(pdf := Pdf())
    scan, _ = pdf.read(tmp_path / "a.pdf", "/CropBox [14.87 0 58.05 35.15]")
    assert np.array_equal(scan, SCAN[20:, 20:200])


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("logo", [(7, 20), (20, 60), (80, 240)])
def test_a_logo_in_the_margin_is_left_out(tmp_path, layout, logo):
    layout(pdf := Pdf())
    pdf.draw(np.zeros(logo, np.uint8), box=(135, -30, 155, 30))
    scan, notes = pdf.read(tmp_path / "a.pdf")
    assert np.array_equal(scan, SCAN)
    assert "left out" in notes[0]


@pytest.mark.parametrize("is_stencil", [True, False])
def test_one_word_of_ink_sets_the_resolution(tmp_path, is_stencil):
    pdf, word = Pdf(), SCAN[10:30, 10:60]
    pdf.draw(PAPER)
    if is_stencil:
        pdf.draw(word == 0, box=(10, 10, 30, 60))
    else:
        pdf.draw(0 * word, f"/SMask {pdf.image(255 - word)} 0 R", box=(10, 10, 30, 60))
    assert np.array_equal(pdf.read(tmp_path / "a.pdf")[0][10:30, 10:60], word)


def test_a_small_block_of_text_is_no_logo(tmp_path):
    pdf = Pdf()
    pdf.draw(INK[:50], box=(0, 0, 50, 300))
    pdf.draw(INK[60:70, 10:50], box=(60, 10, 70, 50))
    assert np.array_equal(pdf.read(tmp_path / "a.pdf")[0][:, :50], SCAN[:70, :50])
