"""PDF files. A scanned page is taken at the resolution of its own image."""

import math
import threading
from pathlib import Path

import numpy as np
import pypdfium2 as pdfium

from hnb_core.files.decoders.base import Decoder, check_size
from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError, note

_PDFIUM_LOCK = threading.RLock()  # PDFium must not be called from two threads at once.
_POINTS_PER_INCH = 72
_DRAWING_DPI = 300  # for a page that is not a scan
_LEAST_SCAN_DPI = 100  # A coarser image under visible text is only a background.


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
            scale = _crop_to_scan(sheet)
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

    def close(self) -> None:
        with _PDFIUM_LOCK:
            self._document.close()


def _crop_to_scan(sheet: pdfium.PdfPage) -> tuple[float, float] | None:
    """Crop a scanned page to its images, and return their pixels to a point, across and down.

    Return None for a page that is not a scan.
    """
    objects = list(sheet.get_objects())
    placed = [_placement(item) for item in objects if isinstance(item, pdfium.PdfImage)]
    placed = [(bounds, scale) for bounds, scale in placed if _area(bounds) > 0]
    if not placed:
        return None
    areas = [_area(bounds) for bounds, _ in placed]
    # Of the layers of a scan, that of the ink is the finest. A small logo may be finer still.
    large = [scale for (_, scale), area in zip(placed, areas, strict=True) if area > max(areas) / 5]
    across, down = max(large, key=math.prod)
    visible = sheet.get_bbox()
    is_minor = sum(areas) < _area(visible) / 2 or across * _POINTS_PER_INCH < _LEAST_SCAN_DPI
    if is_minor and any(map(_is_visible_text, objects)):
        return None
    corners = np.array([bounds for bounds, _ in placed])
    first = np.maximum(corners[:, :2].min(axis=0), visible[:2])
    last = np.minimum(corners[:, 2:].max(axis=0), visible[2:])
    if (first >= last).any():
        return None
    # PDFium rounds an image's place outwards. A margin far thinner than a pixel keeps rounding
    # error from adding a row or a column, for which the whole image would be resampled.
    margin = 0.01 / max(across, down)
    sheet.set_mediabox(*(first - margin), *(last + margin))
    sheet.set_cropbox(*(first - margin), *(last + margin))
    has_square_pixels = math.isclose(across, down, rel_tol=0.05)
    return (across, down) if has_square_pixels else (max(across, down),) * 2


def _placement(image: pdfium.PdfImage) -> tuple[tuple[float, ...], tuple[float, float]]:
    """Return an image's bounds on the page, and its pixels to a point, across and down."""
    matrix, form = image.get_matrix(), image.container
    while form is not None:
        matrix, form = matrix.multiply(form.get_matrix()), form.container
    width, height = image.get_px_size()
    along_rows = width / (math.hypot(matrix.a, matrix.b) or 1)
    along_columns = height / (math.hypot(matrix.c, matrix.d) or 1)
    is_sideways = abs(matrix.b) > abs(matrix.a)
    scale = (along_columns, along_rows) if is_sideways else (along_rows, along_columns)
    return matrix.on_rect(0, 0, 1, 1), scale


def _area(bounds: tuple[float, ...]) -> float:
    left, bottom, right, top = bounds
    return (right - left) * (top - bottom)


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
