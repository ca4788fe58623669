"""The images on a PDF page: which of them make up the scan, and how fine its ink is."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass
from io import BytesIO

import pypdfium2 as pdfium

Bounds = tuple[float, float, float, float]  # left, bottom, right and top, in points
Size = tuple[int, int]  # width and height, in pixels

# A picture with less than this share of the largest one's area may be a logo or a stamp.
_MIN_PICTURE_SHARE = 1 / 5
# Ink needs less, since a title page has only a few words of it.
_MIN_INK_SHARE = 1 / 100
_MAX_BACKGROUND_SCALE = 160 / 72  # in pixels to a point: backgrounds are kept at 150 dpi or less
_MAX_STRIP_GAP = 1  # in points, between strips of one scan


@dataclass(frozen=True, eq=False)
class Layer:
    """An image as it lies on the page.

    Attributes
    ----------
    scale
        Its pixels to a point, across and down, or those of its mask if that is finer.
    is_ink
        Whether it has one bit a pixel, as a stencil has, or is painted through a finer mask.
    is_masked
        Whether it has a mask of any size, as ink may have, but a logo too.
    """

    image: pdfium.PdfImage
    matrix: pdfium.PdfMatrix
    bounds: Bounds
    scale: tuple[float, float]
    is_ink: bool
    is_masked: bool

    @property
    def fineness(self) -> int:
        """The resolution in steps of about 9%, so that rounding in a file does not change it."""
        return round(4 * math.log2(math.prod(self.scale)))


def page_layers(document: pdfium.PdfDocument, page: int, objects: list[object]) -> list[Layer]:
    """Return the images among a page's objects, without those that have no area."""
    images = [item for item in objects if isinstance(item, pdfium.PdfImage)]
    mask_sizes = _mask_sizes(document, page) if images else {}
    layers = []
    for image in images:
        matrix, form = image.get_matrix(), image.container
        while form is not None:
            matrix, form = matrix.multiply(form.get_matrix()), form.container
        size = image.get_px_size()
        if matrix.a * matrix.d == matrix.b * matrix.c or 0 in size:
            continue
        finest = max(size, mask_sizes.get(size, size), key=math.prod)
        across = finest[0] / math.hypot(matrix.a, matrix.b)
        down = finest[1] / math.hypot(matrix.c, matrix.d)
        scale = (down, across) if abs(matrix.b) > abs(matrix.a) else (across, down)
        # Asking for an image's depth may decode it, which a lone image is spared.
        is_ink = finest != size or (len(images) > 1 and image.get_metadata().bits_per_pixel == 1)
        bounds = matrix.on_rect(0, 0, 1, 1)
        layers.append(Layer(image, matrix, bounds, scale, is_ink, size in mask_sizes))
    return layers


def without_logos(layers: list[Layer], visible: Bounds) -> list[Layer]:
    """Leave out the small images that stand in the margin round a scan."""
    largest = max(area(layer.bounds) for layer in layers)
    large = [layer for layer in layers if area(layer.bounds) > _MIN_PICTURE_SHARE * largest]
    frame, resolutions = hull(large), {layer.fineness for layer in large}
    fills_page = area(frame) > area(visible) / 2

    def is_logo(layer: Layer) -> bool:
        if area(overlap(layer.bounds, frame)) > 0.9 * area(layer.bounds):
            return False
        if layer.fineness in resolutions:  # It may be the last strip, or another block of text.
            return not (layer.is_ink or _touch(layer.bounds, frame))
        return fills_page or not layer.is_ink

    logos = set(filter(is_logo, layers))
    if sum(area(layer.bounds) for layer in logos) > _MIN_PICTURE_SHARE * area(frame):
        return layers
    return [layer for layer in layers if layer not in logos]


def finest_layer(layers: list[Layer]) -> Layer:
    """Return the layer that sets the scan's resolution. A small stamp may be finer still."""
    largest = max(layers, key=lambda layer: area(layer.bounds))
    on_background = max(largest.scale) < _MAX_BACKGROUND_SCALE
    # The ink may be cut into many blocks, so all layers of one resolution count together.
    areas: dict[int, float] = defaultdict(float)
    for layer in layers:
        areas[layer.fineness] += area(layer.bounds)

    def is_large(layer: Layer) -> bool:
        may_be_ink = layer.is_ink or (layer.is_masked and on_background)
        share = _MIN_INK_SHARE if may_be_ink else _MIN_PICTURE_SHARE
        return areas[layer.fineness] > share * area(largest.bounds)

    return max(filter(is_large, layers), key=lambda layer: (layer.fineness, area(layer.bounds)))


def hull(layers: list[Layer]) -> Bounds:
    """Return the bounds of all the layers together."""
    left, bottom, right, top = zip(*(layer.bounds for layer in layers), strict=True)
    return min(left), min(bottom), max(right), max(top)


def overlap(a: Bounds, b: Bounds) -> Bounds:
    """Return the common part. If there is none, its sides are in the wrong order."""
    return max(a[0], b[0]), max(a[1], b[1]), min(a[2], b[2]), min(a[3], b[3])


def area(bounds: Bounds) -> float:
    """Return the area in square points."""
    left, bottom, right, top = bounds
    return max(right - left, 0) * max(top - bottom, 0)


def _touch(a: Bounds, b: Bounds) -> bool:
    left, bottom, right, top = overlap(a, b)
    return max(left - right, bottom - top) <= _MAX_STRIP_GAP


def _mask_sizes(document: pdfium.PdfDocument, page: int) -> dict[Size, Size]:
    """Return the size of each mask and soft mask on a page, by the size of the image it masks.

    PDFium draws masks but has no call that describes them. It does write a copy of a page with
    every dictionary decrypted, uncompressed and spelt one way, so the sizes are read from that.
    """
    copy, file = pdfium.PdfDocument.new(), BytesIO()
    try:
        copy.import_pages(document, [page])
        copy.save(file)
    except pdfium.PdfiumError:  # A page with a broken reference may still be drawn.
        return {}
    finally:
        copy.close()
    objects = dict(re.findall(rb"\n(\d+) 0 obj(.*?)(?:stream|endobj)", file.getvalue(), re.S))

    def entry(dictionary: bytes, key: bytes) -> bytes:
        """Return a number, or the object that is referred to, or nothing."""
        found = re.search(rb"/%b (\d+)( 0 R)?" % key, dictionary)
        return b"" if not found else objects.get(found[1], b"") if found[2] else found[1]

    def size(image: bytes) -> Size:
        return int(entry(image, b"Width") or 0), int(entry(image, b"Height") or 0)

    masked = [image for image in objects.values() if entry(image, b"S?Mask")]
    pairs = [(size(image), size(entry(image, b"S?Mask"))) for image in masked]
    return dict(sorted(pairs, key=lambda pair: math.prod(pair[1])))  # The finest is kept.
