"""PDF files. A scanned page is taken at the resolution of its ink."""

import math
import threading
from pathlib import Path

import numpy as np
import pypdfium2 as pdfium

from hnb_core.files.decoders.base import Decoder, check_size
from hnb_core.files.decoders.pdf_layers import (
    Layer,
    area,
    finest_layer,
    hull,
    overlap,
    page_layers,
    without_logos,
)
from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError, catch_notes, note

_PDFIUM_LOCK = threading.RLock()  # PDFium must not be called from two threads at once.
_POINTS_PER_INCH = 72
_DRAWING_DPI = 300  # for a page that is not a scan
_MIN_SCAN_DPI = 100  # A coarser image under visible text is only a background.
_INSET = 0.05  # in pixels: above the rounding error in an image's place, and too little to see


class PdfDecoder(Decoder):
    """A PDF file.

    Pages are rendered, and not just unpacked, since a scan may be turned, or be stored in
    strips or as layers of ink and paper.
    """

    def __init__(self, path: Path) -> None:
        self._path = path
        with _PDFIUM_LOCK:
            try:
                self._document = pdfium.PdfDocument(path)
            except pdfium.PdfiumError as error:
                if "password" in str(error).lower():
                    raise InputError("the PDF needs a password: save a copy without one") from None
                raise
            self.page_count = len(self._document)

    def pixels(self, page: int) -> Array:
        with _PDFIUM_LOCK:
            sheet = self._document[page]
            scale = self._crop_to_scan(sheet, page)
            if scale is None:
                note(
                    f"page {page} of {self._path} is not a scan: it is drawn at {_DRAWING_DPI} dpi"
                )
                scale = (_DRAWING_DPI / _POINTS_PER_INCH,) * 2
            across, down = scale[::-1] if sheet.get_rotation() % 180 else scale
            width = max(round(sheet.get_width() * across), 1)
            height = max(round(sheet.get_height() * down), 1)
            check_size(width * height)
            pixels = _render(sheet, width, height)
        return pixels[..., 0].copy() if (pixels == pixels[..., :1]).all() else pixels

    def dots_per_inch(self, page: int) -> float | None:
        with _PDFIUM_LOCK, catch_notes():  # They are told when the pixels are read.
            scale = self._crop_to_scan(self._document[page], page)
        return _DRAWING_DPI if scale is None else max(scale) * _POINTS_PER_INCH

    def close(self) -> None:
        with _PDFIUM_LOCK:
            self._document.close()

    def _crop_to_scan(self, sheet: pdfium.PdfPage, page: int) -> tuple[float, float] | None:
        """Crop a scanned page to its scan, and return its pixels to a point, across and down.

        Return None for a page that is not a scan.
        """
        objects, visible = list(sheet.get_objects()), sheet.get_bbox()
        layers = page_layers(self._document, page, objects)
        layers = [layer for layer in layers if area(overlap(layer.bounds, visible)) > 0]
        if not layers:
            return None
        scan = without_logos(layers, visible)
        finest = finest_layer(scan)
        across, down = finest.scale
        covered = sum(area(layer.bounds) for layer in layers)
        is_minor = covered < area(visible) / 2 or across * _POINTS_PER_INCH < _MIN_SCAN_DPI
        if is_minor and any(map(_is_visible_text, objects)):
            return None
        if len(scan) < len(layers):
            note(f"page {page} of {self._path}: a small picture beside the scan is left out")
        if not math.isclose(across, down, rel_tol=0.05):
            across = down = max(across, down)
        # The page is cut between the ink's pixels, so that they need not be resampled.
        origin, scale = np.tile(finest.bounds[:2], 2), np.tile((across, down), 2)
        crop = origin + np.rint((overlap(hull(scan), visible) - origin) * scale) / scale
        sheet.set_mediabox(*crop)
        sheet.set_cropbox(*crop)
        for layer in scan:
            _inset(layer, _INSET / max(across, down))
        return across, down


def _inset(layer: Layer, points: float) -> None:
    """Shrink an image very slightly on every side.

    PDFium rounds an image's place outwards, so rounding error alone could add a row or a column,
    for which the whole image would be resampled.
    """
    x = points / math.hypot(layer.matrix.a, layer.matrix.b)
    y = points / math.hypot(layer.matrix.c, layer.matrix.d)
    shrink = pdfium.PdfMatrix(1 - 2 * x, 0, 0, 1 - 2 * y, x, y)
    layer.image.set_matrix(shrink.multiply(layer.image.get_matrix()))


def _is_visible_text(item: pdfium.PdfObject) -> bool:
    """Whether an object is text, other than the invisible text that OCR lays over a scan."""
    raw = pdfium.raw
    return bool(
        item.type == raw.FPDF_PAGEOBJ_TEXT
        and raw.FPDFTextObj_GetTextRenderMode(item) != raw.FPDF_TEXTRENDERMODE_INVISIBLE
    )


def _render(sheet: pdfium.PdfPage, width: int, height: int) -> Array:
    """Render to an exact size. `PdfPage.render` rounds the size up, which would blur a scan."""
    raw = pdfium.raw
    bitmap = pdfium.PdfBitmap.new_native(width, height, raw.FPDFBitmap_BGR)
    bitmap.fill_rect((255, 255, 255, 255), 0, 0, width, height)
    raw.FPDF_RenderPageBitmap(bitmap, sheet, 0, 0, width, height, 0, 0)
    pixels: Array = bitmap.to_numpy()[..., ::-1].copy()
    bitmap.close()
    return pixels
