"""Captions, cell edges, marks and colour bars, drawn as one transparent picture over the layout.

One raster at the screen's resolution is several times quicker for napari to show than the same
lines as Shapes or Vectors.
"""

from functools import lru_cache
from pathlib import Path

import matplotlib
import numpy as np
from PIL import Image, ImageColor, ImageDraw, ImageFont

from hnb_core.arrays import Array
from hnb_viewer.model.moment import Moment
from hnb_viewer.render.tiles.layout import CAPTION, LEGEND, Tile, TileLayout
from hnb_viewer.render.tiles.pictures import FIELD, PARTITION, PARTITIONS, POSES, ROOT
from hnb_viewer.style import CELL_COLOUR, MARGINS, RATES, SPLIT_COLOUR, Theme, number

_WIDEST = 2000  # pixels: in 3-D, many drivers take no texture above 2,048
_SMALLEST_CELL = 4  # pixels on screen, below which edges would hide the colours
_NO_PICTURE = (
    "This problem has no image to show.",
    "Its search is in the plots and the Hypotheses tab.",
)


class AnnotationRaster:
    """`pixels` is RGBA and covers the layout, with `density` pixels to a unit of the world.

    `depth` gives the world's coordinates on the axes before the last two. Without it, as in
    napari's 3-D view, only the captions are drawn.
    """

    def __init__(
        self, layout: TileLayout, moment: Moment, theme: Theme, zoom: float, depth: Array | None
    ) -> None:
        self._layout, self._moment, self._theme, self._depth = layout, moment, theme, depth
        extent = layout.bounds[1] - layout.bounds[0]
        self.density = float(np.clip(zoom, 300 / extent[1], _WIDEST / extent.max()))
        side = layout.side * self.density
        self._em = max(7, round(np.clip(12, 0.082 * side, 0.1 * side)))
        pixels = np.zeros((*np.ceil(extent * self.density).astype(int), 4), np.uint8)
        for tile in layout.tiles:
            if tile.picture.cells is not None and depth is not None:
                self._edges(pixels, tile)
        self._image = Image.fromarray(pixels).copy()
        self._pen = ImageDraw.Draw(self._image)
        if layout.overlay:  # the user's image may lie behind the words
            width, height = self._image.size
            for top, bottom in ((0, CAPTION * side), (height - (LEGEND + 0.05) * side, height)):
                self._pen.rectangle((0, top, width, bottom), theme.background)
        for tile in layout.tiles:
            self._caption(tile)
            if depth is not None:
                self._marks(tile)
        if layout.tiles:
            self._legend()
        else:
            for row, line in enumerate(_NO_PICTURE):
                self._text((self._em, (6 + 2 * row) * self._em), line, theme.text)
        self.pixels = np.array(self._image)

    def to_pixels(self, world: Array) -> Array:
        return np.rint((world[..., -2:] - self._layout.bounds[0]) * self.density).astype(int)

    def _plane(self, tile: Tile) -> Array:
        """Return the field's coordinates of the slice that is shown."""
        assert self._depth is not None
        within = np.floor((self._depth - tile.corner[:-2]) / tile.scale[:-2]).astype(int)
        return tile.picture.start[:-2] + within

    def _edges(self, pixels: Array, tile: Tile) -> None:
        """Draw the edges of the cells, and for reference the outline of the shape in the image."""
        cells, problem = tile.picture.cells, self._moment.run.shapes
        assert cells is not None and problem is not None
        plane = self._plane(tile) - cells.start[:-2]
        if np.any((plane < 0) | (plane >= cells.shape[:-2])):
            return
        first, last = self.to_pixels(
            tile.to_world(cells.start + np.array([[0], [1]]) * cells.shape)
        )
        spans = zip(np.maximum(first, 0), np.minimum(last, pixels.shape[:2]), strict=True)
        ranges = [np.arange(*span) for span in spans]
        rows, columns = (
            ((r + 0.5 - a) * n / max(b - a, 1)).astype(int)
            for r, a, b, n in zip(ranges, first, last, cells.shape[-2:], strict=True)
        )
        if not (len(rows) and len(columns)):
            return
        view = pixels[ranges[0][0] : ranges[0][-1] + 1, ranges[1][0] : ranges[1][-1] + 1]
        if not self._moment.standing.active[cells.hypothesis]:  # let the active ones stand out
            view[:] = (70, 70, 70, 140)
        inside = problem.patches(cells.hypothesis)[0][tuple(plane)] > 0
        if not self._layout.overlay and _borders(inside).mean() < 0.11:  # noise has no outline
            view[_borders(inside[rows][:, columns])] = (60, 160, 255, 190)
        numbers = cells.cells[tuple(plane)][rows][:, columns]
        sides = (cells.boxes[:, 1, -2:] - cells.boxes[:, 0, -2:]) * tile.scale[-2:] * self.density
        strength = np.clip((sides.min(axis=1) - _SMALLEST_CELL + 1) * 25, 0, 150).astype(np.uint8)
        edges = _borders(numbers)
        bright = cells.margin > 0.4 * tile.picture.limits[1]
        view[edges] = np.where(bright[numbers[edges], None], 0, 255)
        view[edges, 3] = strength[numbers[edges]]

    def _marks(self, tile: Tile) -> None:
        moment, picture, theme = self._moment, tile.picture, self._theme
        whole, h = np.array([picture.start, picture.start + picture.size]), picture.hypothesis
        if picture.kind == FIELD and moment.run.shapes is not None:
            for shown in reversed(moment.shown(PARTITIONS)):
                width = 2 if shown == moment.focus else 1
                self._box(tile, moment.run.shapes.support(shown), theme.colour(shown), width)
        if picture.kind == POSES and moment.run.shapes is not None:
            centre = moment.run.shapes.support(moment.focus).sum(axis=0) // 2
            self._box(tile, np.array([centre, centre + 1]), "#ff3030", 2, 2)
        if picture.kind != PARTITION or h is None:
            if tile.slot is not None:
                self._box(tile, whole, theme.muted if h is None else theme.colour(h), 1, 1)
            return
        active = moment.standing.active[h]
        width = 4 if h == moment.picks.selected else 2 if active else 1
        corners = self._box(tile, whole, theme.colour(h), width, width)
        if corners is not None and not active:
            self._pen.line(corners, theme.colour(h), 1)
            self._pen.line((corners[0], corners[3], corners[2], corners[1]), theme.colour(h), 1)
        if moment.picks.point is not None and moment.cell is not None and moment.cell[0] == h:
            self._box(tile, moment.cell[1] + picture.start, CELL_COLOUR, 2, 1)
        if h == moment.refined and moment.split is not None and moment.phase:
            self._box(tile, moment.split + picture.start, SPLIT_COLOUR, 2, 1)

    def _box(
        self, tile: Tile, box: Array, colour: str, width: int, outward: int = 0
    ) -> tuple[int, int, int, int] | None:
        """Outline a box of the field, if the slice passes through it."""
        plane = self._plane(tile)
        if np.any((plane < box[0, :-2]) | (plane >= box[1, :-2])):
            return None
        if tile.slot is not None:
            box = np.clip(box, tile.picture.start, tile.picture.start + tile.picture.size)
        (top, left), (bottom, right) = self.to_pixels(tile.to_world(box)).tolist()
        corners = (
            left - outward,
            top - outward,
            max(left, right - 1) + outward,
            max(top, bottom - 1) + outward,
        )
        self._pen.rectangle(corners, outline=colour, width=width)
        return corners

    def _caption(self, tile: Tile) -> None:
        layout, picture, theme = self._layout, tile.picture, self._theme
        title, detail, room = picture.title, picture.detail, layout.side * self.density
        if tile.slot is not None:
            y, x = self.to_pixels(tile.slot - (CAPTION * layout.side, 0)).tolist()
        elif picture.kind == PARTITION:
            title, (y, x), room = (
                f"Partition of {title} over the input",
                (0, 0),
                self._image.width,
            )
            detail += ". The shapes are hidden layers: click their eyes to see them."
        else:
            return
        own = picture.kind == PARTITION and picture.hypothesis is not None
        colour = theme.colour(picture.hypothesis or 0) if own else theme.text
        if own and picture.hypothesis == self._moment.refined:
            title = f"▶ {title}"
        self._text((x, y), title, colour, room, bold=True)
        self._text((x, y + round(1.25 * self._em)), detail, theme.muted, room)

    def _legend(self) -> None:
        layout, em, width = self._layout, self._em, self._image.width
        top = self._image.height - round(LEGEND * layout.side * self.density)
        limit = next(t.picture.limits[1] for t in layout.tiles if t.picture.kind == PARTITION)
        bars = (
            (0.01, 0.27, RATES, 1.0, "0", "P(shape)", "1"),
            (
                0.33,
                0.43,
                MARGINS,
                ROOT,
                "0",
                "cell margin, nats",
                f"≥ {number(limit)}",
            ),
        )
        for start, share, name, gamma, low, middle, high in bars:
            x, length = round(start * width), round(share * width)
            colours = matplotlib.colormaps[name](np.linspace(0, 1, length) ** gamma, bytes=True)
            self._image.paste(Image.fromarray(np.tile(colours, (em * 2 // 3, 1, 1))), (x, top))
            self._pen.rectangle((x, top, x + length, top + em * 2 // 3), outline=self._theme.muted)
            for along, text in ((0.0, low), (0.5, middle), (1.0, high)):
                left = x + round(along * (length - _stamp(text, em, False).width))
                self._text((left, top + em), text, self._theme.text)
        x = round(0.8 * width)
        for row, (colour, text) in enumerate(
            ((SPLIT_COLOUR, "just split"), (CELL_COLOUR, "inspected"))
        ):
            y = top - em // 3 + round(1.3 * em * row)
            self._pen.rectangle((x, y + 2, x + em - 2, y + em), "black", colour, 2)
            self._text((x + em + em // 3, y), text, self._theme.text)

    def _text(
        self, place: tuple[int, int], text: str, colour: str, room: float = 1e9, bold: bool = False
    ) -> None:
        size = self._em
        while _stamp(text, size, bold).width > room and len(text) > 3:
            size, text = (size - 1, text) if size > 0.8 * self._em else (size, text[:-2] + "…")
        stamp = _stamp(text, size, bold)
        ink = Image.new("RGBA", stamp.size, ImageColor.getrgb(colour))
        ink.putalpha(stamp)
        self._image.alpha_composite(ink, (max(place[0], 0), max(place[1], 0)))


def _borders(values: Array) -> Array:
    """Mark the pixels that differ from the one above or to the left."""
    marks = np.zeros(values.shape, bool)
    marks[1:] = values[1:] != values[:-1]
    marks[:, 1:] |= values[:, 1:] != values[:, :-1]
    return marks


@lru_cache(maxsize=256)
def _stamp(text: str, size: int, bold: bool) -> Image.Image:
    font, line = _font(size, bold), " ".join(text.split())[:200]
    stamp = Image.new("L", (round(font.getlength(line)) + 1, round(1.25 * size)))
    ImageDraw.Draw(stamp).text((0, 0), line, 255, font)
    return stamp


@lru_cache(maxsize=16)
def _font(size: int, bold: bool) -> ImageFont.FreeTypeFont:
    name = "DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf"
    return ImageFont.truetype(Path(matplotlib.get_data_path(), "fonts", "ttf", name), size)
